"""What a conformance run found, as data and as text."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nr_port import text
from nr_port.catalog import PRECISIONS, ROUTINES
from nr_port.oracle import severity
from nr_port.oracle.cases import Case
from nr_port.oracle.causes import Cause
from nr_port.oracle.compare import Answer, Difference, Outcome
from nr_port.oracle.severity import GRADES, Weight

_MOST_VALUES_SHOWN = 60


@dataclass
class Tally:
    """The counts for one family."""

    cases: int = 0
    differing: int = 0
    expected_failures: int = 0
    halts: int = 0
    worst_ulps: float = 0.0


@dataclass
class OutputTally:
    """One output's differences by grade, and the worst where the reference is sound."""

    grades: dict[str, int] = field(default_factory=lambda: dict.fromkeys(GRADES, 0))
    worst_case: str | None = None
    worst_error: float = 0.0

    def add(self, case: Case, difference: Difference, is_sound: bool, precision: str) -> None:
        """Count one more."""
        self.grades[severity.grade(difference, precision) if is_sound else GRADES[-1]] += 1
        if is_sound and (not self.worst_case or severity.size(difference) > self.worst_error):
            self.worst_case, self.worst_error = case.id, severity.size(difference)


@dataclass
class Failure:
    """The failing input that shows most about a routine. `wreck` is the reference's own trouble."""

    case: Case
    answer: Answer
    outcome: Outcome
    weight: Weight
    wreck: str
    original_n: int
    minimal: bool = False
    replay: str = ""

    def lines(self, precision: str) -> list[str]:
        """The input, both values, and the way to run it again."""
        case, real = self.case, PRECISIONS[precision]
        state = "shrunk" if self.minimal else "not fully shrunk"
        size = f" from n = {self.original_n} to {case.n}" if case.n < self.original_n else ""
        lines = [f"{case.id}, {state}{size}: {self.outcome.problem}"]
        for name, value in zip(ROUTINES[case.routine].inputs, case.arguments(), strict=True):
            shown = np.array2string(
                np.asarray(value, real),
                separator=", ",
                threshold=_MOST_VALUES_SHOWN,
                formatter={"float_kind": str},
                prefix=f"  {name} = ",
            )
            lines.append(f"  {name} = {shown}")
        for each in self.outcome.differences:
            expected, got = str(each).split("\n")
            lines += [
                f"  {expected}" + f"; the reference {self.wreck}" * bool(self.wreck),
                f"  {got}",
            ]
        if self.wreck and not self.outcome.differences:
            lines.append(f"  On this input the reference {self.wreck}.")
        return lines + ([f"  replay: {self.replay}"] if self.replay else [])

    def as_json(self) -> dict[str, Any]:
        """The same, whole."""
        names = ROUTINES[self.case.routine].inputs
        return {
            "id": self.case.id,
            "problem": self.outcome.problem,
            "input": dict(zip(names, self.case.arguments(), strict=True)),
            "minimal": self.minimal,
            "differences": [
                each._asdict() | {"expected_hex": each.expected.hex(), "got_hex": each.got.hex()}
                for each in self.outcome.differences
            ],
            "replay": self.replay,
            "reference_trouble": self.wreck or None,
        }


@dataclass
class RoutineReport:
    """One routine's tallies by family."""

    families: dict[str, Tally] = field(default_factory=dict)
    failure: Failure | None = None
    not_tested: str = ""  # the reason
    left_out: int = 0  # cases for which the reference has no value
    breakdowns: int = 0
    abandoned: bool = False
    whose: str = ""  # where some of the code may be ours
    outputs: dict[str, OutputTally] = field(default_factory=dict)
    reference_wrecked: int = 0  # among the differing cases

    def total(self) -> Tally:
        """All the families together."""
        parts = self.families.values()
        return Tally(
            sum(part.cases for part in parts),
            sum(part.differing for part in parts),
            sum(part.expected_failures for part in parts),
            sum(part.halts for part in parts),
            max((part.worst_ulps for part in parts), default=0.0),
        )

    def by_family(self, name: str) -> list[str]:
        """Where the differences lie."""
        bad = {family: tally for family, tally in self.families.items() if tally.differing}
        counts = ", ".join(f"{family} {t.differing}/{t.cases}" for family, t in bad.items())
        good = [family for family in self.families if family not in bad]
        lines = [f"{name} differs {'only ' if good else ''}in: {counts}"]
        lines += [f"{name} agrees in: {', '.join(good)}"] if good else []
        lines += [f"{name} was abandoned after a breakdown"] if self.abandoned else []
        if self.reference_wrecked:
            lines.append(
                f"In {self.reference_wrecked:,} of those the reference halts or is wrecked."
            )
        return [text.wrap(line, hanging="  ") for line in lines]

    def by_output(self, name: str) -> list[str]:
        """How much they matter."""
        rows = [["output", "last-bit", "small", "material", "wrecked", "worst case"]]
        for output in filter(self.outputs.__contains__, ROUTINES[name].outputs):
            tally = self.outputs[output]
            rows.append(
                [output, *(f"{n:,}" for n in tally.grades.values()), tally.worst_case or "-"]
            )
        return [
            f"  {row}" for row in text.table(rows, right=(1, 2, 3, 4)).split("\n") if self.outputs
        ]


@dataclass
class Report:
    """A whole run. `about` describes the two sides and the machine."""

    precision: str
    about: dict[str, Any] = field(default_factory=dict)
    routines: dict[str, RoutineReport] = field(default_factory=dict)
    answered: int = 0  # cases that got an answer, right or wrong
    fits_instead: list[tuple[str, str]] = field(default_factory=list)
    unused_patterns: list[str] = field(default_factory=list)
    edition: str = ""
    causes: dict[str, Cause] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    summary: list[str] = field(default_factory=list)

    @property
    def cases(self) -> int:
        """How many cases were compared."""
        return sum(routine.total().cases for routine in self.routines.values())

    @property
    def differing(self) -> int:
        """How many failed without being expected to."""
        return sum(routine.total().differing for routine in self.routines.values())

    @property
    def verdict(self) -> str:
        """One of "conforming", "differing" and "unusable"."""
        expected = sum(routine.total().expected_failures for routine in self.routines.values())
        if not self.answered or self.cases == expected:
            return "unusable"
        return "differing" if self.differing else "conforming"

    def as_json(self) -> dict[str, Any]:
        """Everything, for `text.to_json`."""
        return self.about | {
            "verdict": self.verdict,
            "cases": self.cases,
            "differing": self.differing,
            "summary": self.summary,
            "causes": {name: cause._asdict() for name, cause in self.causes.items()},
            "routines": {
                name: vars(routine.total())
                | {
                    "not_tested": routine.not_tested or None,
                    "left_out": routine.left_out,
                    "abandoned": routine.abandoned,
                    "whose": routine.whose or None,
                    "reference_wrecked": routine.reference_wrecked,
                    "outputs": {key: vars(tally) for key, tally in routine.outputs.items()},
                    "families": {key: vars(tally) for key, tally in routine.families.items()},
                    "failure": routine.failure and routine.failure.as_json(),
                }
                for name, routine in self.routines.items()
            },
            "fits_instead": [{"edition": e, "precision": p} for e, p in self.fits_instead],
            "unused_expected_failures": self.unused_patterns,
        }

    def __str__(self) -> str:
        about = [[f"{key.replace('_', ' ')}:", str(value)] for key, value in self.about.items()]
        lead = " ".join(self.summary)
        lines = [text.wrap(lead), ""] * bool(lead) + [text.table(about), "", self._table()]
        for name, routine in self.routines.items():
            if routine.failure:
                lines += ["", *routine.by_family(name), *routine.by_output(name)]
                lines += routine.failure.lines(self.precision)
        lines.append("")
        for pattern in self.unused_patterns:
            lines.append(f"Expected to fail, but did not: {pattern}")
        return "\n".join([*lines, self._conclusion()])

    def _table(self) -> str:
        rows = [["routine", "cases", "differing", "halts", "worst error", ""]]
        for name, routine in self.routines.items():
            total = routine.total()
            if not total.cases:
                rows.append([name, "-", "-", "-", "-", f"not tested: {routine.not_tested}"])
                continue
            notes = [routine.whose] * bool(routine.whose)
            notes += [f"{total.expected_failures:,} expected to fail"] * (
                total.expected_failures > 0
            )
            notes += [f"{routine.left_out:,} have no true value"] * (routine.left_out > 0)
            worst = f"{total.worst_ulps:.3g} ulps" if total.worst_ulps < math.inf else "NaN or inf"
            counts = [f"{count:,}" for count in (total.cases, total.differing, total.halts)]
            rows.append([name, *counts, worst, "; ".join(notes)])
        return text.table(rows, right=(1, 2, 3, 4))

    def _conclusion(self) -> str:
        if self.verdict == "differing":
            return f"DIFFERS: {self.differing:,} of {self.cases:,} cases."
        if self.verdict == "conforming":
            return f"CONFORMS: {self.cases:,} cases, with no unexpected difference."
        if not self.cases:
            return "UNUSABLE: no case was compared."
        return "UNUSABLE: " + ("every case was excused." if self.answered else "nothing answered.")
