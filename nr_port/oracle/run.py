"""Put cases to a candidate and a reference, tally the outcome, and shrink what fails."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from nr_port.catalog import VARIANTS
from nr_port.oracle import expected, implementations
from nr_port.oracle.cases import Case, exact_in
from nr_port.oracle.compare import Answer, Comparison, Outcome
from nr_port.oracle.implementations import Implementation
from nr_port.oracle.report import Failure, Report, RoutineReport, Tally
from nr_port.oracle.shrink import shrink

_MOST_BREAKDOWNS = 20  # each one costs a restart
_MOST_ANSWERS_KEPT = 500_000


@dataclass
class Trial:
    """One candidate against one reference, on cases that are exact in `precision`."""

    candidate: Implementation
    reference: Implementation
    precision: str
    comparison: Comparison
    replay: Callable[[Case], str] = lambda case: ""
    expected_failures: Sequence[str] = ()
    variant: tuple[str, str] | None = None  # given, the other variants are tried after a failure
    is_accurate: bool = False  # the reference's values are doubles, whatever the cases are
    about: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        candidate: Implementation,
        against: str,
        edition: str,
        precision: str,
        comparison: Comparison,
    ) -> "Trial":
        """A trial against "book", the port in that variant, or "accurate", the true values."""
        if against == "book":
            trial = cls(candidate, implementations.port(edition, precision), precision, comparison)
            trial.variant = edition, precision
            trial.about["reference"] = f"nr_port, {edition}, {precision}"
            return trial
        if comparison.by_bits:  # which no true value can be held to
            comparison = replace(comparison, rtol=1e-9, atol=1e-12)
        trial = cls(candidate, implementations.accurate, precision, comparison, is_accurate=True)
        trial.about["reference"] = "the accurate values"
        return trial

    def _judge(self, case: Case, wanted: Answer, got: Answer) -> Outcome:
        precision = "double" if self.is_accurate else self.precision
        return self.comparison.judge(case, wanted, got, precision)

    def run(self, cases: Iterable[Case]) -> Report:
        """Compare every case."""
        report = Report(self.precision, self.about | {"comparison": str(self.comparison)})
        answers: list[tuple[Case, Answer]] = []
        unused: dict[str, bool] = {}
        for case in cases:
            routine = report.routines.setdefault(case.routine, RoutineReport())
            if routine.abandoned or routine.not_tested:
                continue
            got = self._compare(case, routine, unused)
            if got is None:
                continue
            if self.variant and len(answers) <= _MOST_ANSWERS_KEPT:
                answers.append((case, got))
            report.answered += got.status not in ("broken", "hung")
            if routine.abandoned and not report.answered:
                break
        for routine in report.routines.values():
            if not routine.families and not routine.not_tested:
                routine.not_tested = "the reference has no value for it"
            if routine.failure:
                routine.failure.replay = self.replay(routine.failure.case)
                if report.answered and routine.failure.answer.status != "hung":
                    self._shrink(routine.failure)
        if report.differing and self.variant and len(answers) <= _MOST_ANSWERS_KEPT:
            others = [variant for variant in VARIANTS if variant != self.variant]
            report.fits_instead = [other for other in others if self._fits(answers, *other)]
        report.unused_patterns = [pattern for pattern, is_unused in unused.items() if is_unused]
        return report

    def _compare(
        self, case: Case, routine: RoutineReport, unused: dict[str, bool]
    ) -> Answer | None:
        wanted = self.reference(case)
        if wanted.status == "absent":
            routine.left_out += 1
            return None
        got = self.candidate(case)
        if got.status == "absent" and not routine.families:
            routine.not_tested = "the candidate lacks it"
            return None
        outcome = self._judge(case, wanted, got)
        tally = routine.families.setdefault(case.family, Tally())
        tally.cases += 1
        tally.halts += bool(wanted.halted)
        excuses = expected.matching(self.expected_failures, case.id)
        for pattern in excuses:
            unused[pattern] = unused.get(pattern, True) and not outcome.problem
        if outcome.problem and excuses:
            tally.expected_failures += 1
            return got
        tally.worst_ulps = max(tally.worst_ulps, outcome.worst_ulps)
        if outcome.problem:
            tally.differing += 1
            routine.breakdowns += got.status == "broken"
            routine.abandoned = got.status == "hung" or routine.breakdowns >= _MOST_BREAKDOWNS
            if not routine.failure or case.n < routine.failure.case.n or got.status == "hung":
                routine.failure = Failure(case, got, outcome, case.n)
        return got

    def _shrink(self, failure: Failure) -> None:
        def fails_alike(case: Case) -> bool:
            wanted = self.reference(case)
            if wanted.status == "absent":
                return False
            got = self.candidate(case)
            outcome = self._judge(case, wanted, got)
            if not outcome.problem or got.status != failure.answer.status:
                return False
            failure.answer, failure.outcome = got, outcome
            return True

        failure.case, failure.minimal = shrink(failure.case, fails_alike, self.precision)

    def _fits(self, answers: list[tuple[Case, Answer]], edition: str, precision: str) -> bool:
        other = implementations.port(edition, precision)
        compared = 0
        for case, got in answers:
            if case._replace(data=exact_in(case.data, precision)).is_valid():
                compared += 1
                if self.comparison.judge(case, other(case), got, precision).problem:
                    return False
        return compared > 0
