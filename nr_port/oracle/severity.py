"""How much a difference matters, and how ordinary the data is on which it shows."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nr_port import calls
from nr_port.catalog import PRECISIONS, ROUTINES, Variant
from nr_port.hazards.table import HAZARDS
from nr_port.oracle import implementations
from nr_port.oracle.cases import Case
from nr_port.oracle.compare import Answer, Difference, Outcome
from nr_port.oracle.draws import Floats

GRADES = ("last_bit", "small", "material", "reference_wrecked")
_LAST_BITS, _MATERIAL = 16, 1e-3  # in ulps, and as a share
_TAILS = ("prob", "probd", "probrs", "betai", "erfcc")
# What data that people really bring is like.
_LARGEST, _SMALLEST_ARGUMENT, _SMALLEST_P = 1e4, 0.01, 1e-12
_FEWEST = 6  # points
_LEAST_SPREAD = 1e-3  # as a share of the values' size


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


def trouble_in_reference(case: Case, wanted: Answer, variant: Variant | None) -> str:
    """Why the reference's own answer means nothing; or "" if it is sound."""
    if wanted.halted:
        return "halts"
    diagnoses = calls.run(case.routine, case.arguments(), variant).diagnoses if variant else {}
    codes = [code for each in diagnoses.values() for code in each.codes]
    if errors := [code for code in codes if not HAZARDS[code].is_approximation]:
        return f"goes wrong by {', '.join(errors)}"
    return "" if all(map(math.isfinite, wanted.values)) else "has no finite answer"


def _is_varied(values: Floats) -> bool:
    is_spread_out = np.ptp(values) > _LEAST_SPREAD * max(1, abs(values).max())
    return len(set(values)) >= 3 and bool(is_spread_out)


def _is_used_by_betai(data: Floats) -> bool:
    a, b, x = data[0]
    return bool(x < (a + 1) / (a + b + 2))


# Beyond these, a routine has no one right answer, or none that any statistic depends on.
_ALSO_NEEDED: dict[str, Callable[[Floats], bool]] = {
    "sort2": lambda data: len(set(data[0])) == len(data[0]),
    "betacf": _is_used_by_betai,
}


def is_ordinary(case: Case, answer: Answer) -> bool:
    """Whether someone might really bring this input. `answer` shows how far out its p lies."""
    data, takes = case.data, ROUTINES[case.routine].takes
    outputs = dict(zip(case.output_names(), answer.values, strict=False))
    is_far_out = any(not _SMALLEST_P < outputs[p] < 2 for p in _TAILS if p in outputs)
    if abs(data).max() > _LARGEST or is_far_out or outputs.get("betai") == 1:
        return False
    if case.routine in _ALSO_NEEDED and not _ALSO_NEEDED[case.routine](data):
        return False
    if takes == "series":
        return case.n >= _FEWEST and all(map(_is_varied, data))
    if takes == "table":
        return bool(min(data.shape) > 1 and data.sum() >= _FEWEST and (data % 1 == 0).all())
    return bool((abs(data) > _SMALLEST_ARGUMENT).all())


class Weight(NamedTuple):
    """The greater of two makes the better example."""

    broke_down: bool
    reference_is_sound: bool
    material: bool
    ordinary: bool
    is_no_better: bool  # the candidate is not shown to be nearer the true value than the book
    in_coefficient: bool


def most_telling(case: Case, outcome: Outcome) -> Difference:
    """A material difference in the coefficient, or else the largest."""
    coefficient = ROUTINES[case.routine].coefficient
    return max(
        outcome.differences,
        key=lambda each: (each.output == coefficient and size(each) > _MATERIAL, size(each)),
    )


def weigh(
    case: Case, wanted: Answer, got: Answer, outcome: Outcome, trouble: str
) -> tuple[Weight, float | None]:
    """What there is to be said for a failing case; and the true value, where it counts."""
    material = [each for each in outcome.differences if size(each) > _MATERIAL]
    ordinary, true_value, is_better = is_ordinary(case, wanted), None, False
    if material and ordinary and not ROUTINES[case.routine].array_outputs:
        true = dict(zip(case.output_names(), implementations.accurate(case).values, strict=False))
        true_value = true.get(most_telling(case, outcome).output)
        is_better = bool(true) and all(
            abs(each.got - true[each.output]) < abs(each.expected - true[each.output])
            for each in material
        )
    weight = Weight(
        broke_down=got.status in ("broken", "hung"),
        reference_is_sound=not trouble,
        material=bool(material) or not outcome.differences,
        ordinary=ordinary,
        is_no_better=not is_better,
        in_coefficient=any(each.output == ROUTINES[case.routine].coefficient for each in material),
    )
    return weight, true_value
