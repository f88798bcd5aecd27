"""Put cases to a candidate and a reference, tally the outcome, and shrink what fails."""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fortran_ref.build import subnormals_survive
from nr_port.catalog import VARIANTS
from nr_port.oracle import expected, implementations, severity, summary
from nr_port.oracle.cases import Case, exact_in
from nr_port.oracle.causes import Answers, Detective
from nr_port.oracle.compare import Answer, Comparison, Outcome
from nr_port.oracle.implementations import Implementation
from nr_port.oracle.report import Failure, OutputTally, Report, RoutineReport, Tally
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
    variant: tuple[str, str] | None = None  # the reference's; given, a failure's cause is sought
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
        if comparison.any_libm:
            raise ValueError("the accurate values depend on no C library; give a tolerance instead")
        if comparison.by_bits:  # which no true value can be held to
            comparison = replace(comparison, rtol=1e-9, atol=1e-12)
        trial = cls(candidate, implementations.accurate, precision, comparison, is_accurate=True)
        trial.about["reference"] = "the accurate values"
        return trial

    def _wanted(self, case: Case) -> Answer:
        if self.comparison.any_libm and self.variant:
            return implementations.under_any_libm(self.reference, *self.variant)(case)
        return self.reference(case)

    def _judge(self, case: Case, wanted: Answer, got: Answer) -> Outcome:
        precision = "double" if self.is_accurate else self.precision
        return self.comparison.judge(case, wanted, got, precision)

    def run(self, cases: Iterable[Case]) -> Report:
        """Compare every case."""
        report = Report(self.precision, self.about | {"comparison": str(self.comparison)})
        kept: tuple[dict[str, Answers], dict[str, Answers]] = {}, {}  # agreeing, and differing
        unused: dict[str, bool] = {}
        for case in cases:
            routine = report.routines.setdefault(case.routine, RoutineReport())
            if routine.abandoned or routine.not_tested:
                continue
            compared = self._compare(case, routine, unused)
            if compared is None:
                continue
            got, differs = compared
            if self.variant and differs is not None and report.answered <= _MOST_ANSWERS_KEPT:
                kept[differs].setdefault(case.routine, []).append((case, got))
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
        if not subnormals_survive():
            raise ValueError(
                "this process flushes subnormal numbers to zero, so the reference cannot be "
                "trusted; look for a library that was built with -Ofast or -ffast-math"
            )
        if report.verdict == "differing" and self.variant:
            self._seek_causes(report, self.variant, *kept)
        report.unused_patterns = [pattern for pattern, is_unused in unused.items() if is_unused]
        report.summary = summary.sentences(report)
        return report

    def _seek_causes(
        self,
        report: Report,
        variant: tuple[str, str],
        agreeing: dict[str, Answers],
        differing: dict[str, Answers],
    ) -> None:
        report.edition = variant[0]
        if report.answered <= _MOST_ANSWERS_KEPT:
            answers = [
                each for side in (differing, agreeing) for part in side.values() for each in part
            ]
            others = [other for other in VARIANTS if other != variant]
            report.fits_instead = [other for other in others if self._fits(answers, *other)]
        precisions = {precision for _, precision in report.fits_instead}
        broke_down = any(routine.abandoned for routine in report.routines.values())
        if not broke_down and (not precisions or self.precision in precisions):
            detective = Detective(self.candidate, self.comparison, variant, differing, agreeing)
            for name in differing:
                detective.examine(name)
            report.causes = detective.causes

    def _compare(
        self, case: Case, routine: RoutineReport, unused: dict[str, bool]
    ) -> tuple[Answer, bool | None] | None:
        """The candidate's answer and whether it differs, which is None if that is excused."""
        wanted = self._wanted(case)
        if wanted.status == "absent":
            routine.left_out += 1
            return None
        got = self.candidate(case)
        if got.status == "absent" and not routine.families:
            routine.not_tested = got.message or "the candidate lacks it"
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
            return got, None
        tally.worst_ulps = max(tally.worst_ulps, outcome.worst_ulps)
        if outcome.problem:
            tally.differing += 1
            self._record(routine, self._failure(case, wanted, got, outcome))
        return got, bool(outcome.problem)

    def _failure(self, case: Case, wanted: Answer, got: Answer, outcome: Outcome) -> Failure:
        wreck = severity.wreckage(case, wanted, self.variant)
        weight = severity.weigh(case, wanted, got, outcome, wreck)
        return Failure(case, got, outcome, weight, wreck, case.n)

    def _record(self, routine: RoutineReport, new: Failure) -> None:
        routine.breakdowns += new.answer.status == "broken"
        routine.abandoned = new.answer.status == "hung" or routine.breakdowns >= _MOST_BREAKDOWNS
        routine.reference_wrecked += bool(new.wreck)
        precision = "double" if self.is_accurate else self.precision
        for difference in new.outcome.differences:
            tally = routine.outputs.setdefault(severity.output_of(difference), OutputTally())
            tally.add(new.case, difference, not new.wreck, precision)
        old = routine.failure
        if (
            not old
            or new.answer.status == "hung"
            or (new.weight, old.case.n) > (old.weight, new.case.n)
        ):
            routine.failure = new

    def _shrink(self, failure: Failure) -> None:
        def fails_alike(case: Case) -> bool:
            wanted = self._wanted(case)
            if wanted.status == "absent":
                return False
            got = self.candidate(case)
            outcome = self._judge(case, wanted, got)
            if not outcome.problem or got.status != failure.answer.status:
                return False
            new = self._failure(case, wanted, got, outcome)
            if any(map(operator.lt, new.weight, failure.weight)):
                return False
            failure.answer, failure.outcome = got, outcome
            failure.weight, failure.wreck = new.weight, new.wreck
            return True

        failure.case, failure.minimal = shrink(failure.case, fails_alike, self.precision)

    def _fits(self, answers: Answers, edition: str, precision: str) -> bool:
        other = implementations.under_any_libm(
            implementations.port(edition, precision), edition, precision
        )
        compared = 0
        for case, got in answers:
            if case._replace(data=exact_in(case.data, precision)).is_valid():
                compared += 1
                if self.comparison.judge(case, other(case), got, precision).problem:
                    return False
        return compared > 0
