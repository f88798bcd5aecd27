"""How much a difference matters, and how ordinary the data is on which it shows."""

import math
from typing import NamedTuple

import numpy as np

from nr_port import calls
from nr_port.catalog import COEFFICIENTS, PRECISIONS, ROUTINES, Variant
from nr_port.hazards.table import HAZARDS
from nr_port.oracle.cases import Case
from nr_port.oracle.compare import Answer, Difference, Outcome

GRADES = ("last_bit", "small", "material", "reference_wrecked")
_LAST_BITS, _MATERIAL = 16, 1e-3  # in ulps, and as a share
_TAILS = ("prob", "probd", "probrs", "betai", "erfcc")


def output_of(difference: Difference) -> str:
    """Its output's name, without a place in an array."""
    return difference.output.partition("[")[0]


def size(difference: Difference) -> float:
    """The relative error. All but a probability may be 0 by chance, so count as 0.1 at least."""
    least = 1e-30 if difference.output in _TAILS else 0.1
    error = abs(difference.got - difference.expected) / max(abs(difference.expected), least)
    return error if error == error else math.inf


def grade(difference: Difference, precision: str) -> str:
    """One of the first three GRADES."""
    if size(difference) > _MATERIAL:
        return "material"
    is_last = size(difference) <= _LAST_BITS * float(np.finfo(PRECISIONS[precision]).eps)
    return "last_bit" if is_last else "small"


def wreckage(case: Case, wanted: Answer, variant: tuple[str, str] | None) -> str:
    """Why the reference's own answer means nothing; or "" if it is sound."""
    if wanted.halted:
        return "halts"
    diagnoses = (
        calls.run(case.routine, case.arguments(), Variant(*variant)).diagnoses if variant else {}
    )
    codes = [code for each in diagnoses.values() for code in each.codes]
    if errors := [code for code in codes if not HAZARDS[code].is_approximation]:
        return f"is wrecked by {', '.join(errors)}"
    return "" if all(map(math.isfinite, wanted.values)) else "has no finite answer"


def is_ordinary(case: Case, wanted: Answer) -> bool:
    """Whether someone might really bring this input."""
    data, takes = case.data, ROUTINES[case.routine].takes
    outputs = dict(zip(case.output_names(), wanted.values, strict=True))
    if abs(data).max() > 1e4 or any(not 1e-12 < outputs[p] < 2 for p in _TAILS if p in outputs):
        return False
    if takes == "series":
        is_varied = all(
            len(set(row)) >= 3 and np.ptp(row) > 1e-3 * max(1, *abs(row)) for row in data
        )
        return case.n >= 6 and is_varied
    if takes == "table":
        return bool(min(data.shape) > 1 and data.sum() >= 6 and (data % 1 == 0).all())
    return bool((abs(data) > 0.01).all() and outputs.get("betai") != 1)


class Weight(NamedTuple):
    """The greater of two makes the better example."""

    broke_down: bool
    reference_is_sound: bool
    material: bool
    ordinary: bool
    in_coefficient: bool


def weigh(case: Case, wanted: Answer, got: Answer, outcome: Outcome, wreck: str) -> Weight:
    """What there is to be said for a failing case."""
    material = [each.output for each in outcome.differences if size(each) > _MATERIAL]
    return Weight(
        got.status in ("broken", "hung"),
        not wreck,
        bool(material) or not outcome.differences,
        is_ordinary(case, wanted),
        COEFFICIENTS.get(case.routine) in material,
    )
