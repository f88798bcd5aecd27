"""What a conformance run found."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from nr_port import text
from nr_port.catalog import Variant
from nr_port.oracle import severity
from nr_port.oracle.cases import Case
from nr_port.oracle.compare import Answer, Difference, Outcome
from nr_port.oracle.diagnosis import Advice, Diagnosis
from nr_port.oracle.severity import GRADES, Weight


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
    """The failing input that shows most about a routine. `trouble` is the reference's own."""

    case: Case
    answer: Answer
    outcome: Outcome
    weight: Weight
    trouble: str
    original_n: int
    true_value: float | None  # of the output that differs most, where that is material
    minimal: bool = False
    replay: str = ""


@dataclass
class RoutineReport:
    """One routine's tallies by family."""

    families: dict[str, Tally] = field(default_factory=dict)
    failure: Failure | None = None
    improvement: Failure | None = None  # a case in which it is nearer the truth than the book
    not_tested: str = ""  # the reason
    is_blocked: bool = False  # the candidate has it, but it could not be built
    is_stand_in: bool = False  # the candidate lacks it, and ours ran on top of its callees
    answered: bool = False  # some case got an answer, right or wrong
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
            cases=sum(part.cases for part in parts),
            differing=sum(part.differing for part in parts),
            expected_failures=sum(part.expected_failures for part in parts),
            halts=sum(part.halts for part in parts),
            worst_ulps=max((part.worst_ulps for part in parts), default=0.0),
        )


@dataclass
class Report:
    """A whole run, with an entry for each routine. The verdict follows from those alone."""

    precision: str
    about: dict[str, object]  # the two sides, and the machine
    variant: Variant | None  # the reference's
    asked: Sequence[str]  # the routines that were named
    routines: dict[str, RoutineReport] = field(default_factory=dict)
    unused_patterns: list[str] = field(default_factory=list)
    unused_files: list[str] = field(default_factory=list)
    diagnosis: Diagnosis | None = None
    advice: Advice | None = None
    fits_instead: list[Variant] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def cases(self) -> int:
        """How many cases were compared."""
        return sum(routine.total().cases for routine in self.routines.values())

    @property
    def differing(self) -> int:
        """How many failed without being expected to."""
        return sum(routine.total().differing for routine in self.routines.values())

    @property
    def answered(self) -> bool:
        """Whether any case got an answer."""
        return any(routine.answered for routine in self.routines.values())

    @property
    def tested(self) -> list[str]:
        """The candidate's own routines that ran."""
        return [n for n, each in self.routines.items() if each.families and not each.is_stand_in]

    @property
    def missing(self) -> list[str]:
        """The routines that were asked for, and that are not among those."""
        has_no_truth = [name for name, each in self.routines.items() if each.left_out]
        return [name for name in self.asked if name not in (*self.tested, *has_no_truth)]

    @property
    def why_unusable(self) -> str:
        """Or "" if there is a verdict."""
        blocked = [name for name, each in self.routines.items() if each.is_blocked]
        excused = sum(routine.total().expected_failures for routine in self.routines.values())
        if not self.cases:
            return "no case was compared"
        if not self.answered:
            return "nothing answered"
        if self.cases == excused:
            return "every case was excused"
        if self.missing or (blocked and not self.differing):
            return f"{text.listed(self.missing or blocked)} could not be tested"
        return ""

    @property
    def verdict(self) -> str:
        """One of "conforming", "differing" and "unusable"."""
        if self.why_unusable:
            return "unusable"
        return "differing" if self.differing else "conforming"
