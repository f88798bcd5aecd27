"""Put cases to a candidate and a reference, tally the outcome, and shrink what fails."""

import contextlib
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from fortran_ref import BuildError
from fortran_ref.build import subnormals_survive
from nr_port.catalog import Variant
from nr_port.oracle import diagnosis, expected, implementations, severity
from nr_port.oracle.cases import Case, Selection
from nr_port.oracle.causes import Answers, evidence_from
from nr_port.oracle.compare import Answer, Comparison, Outcome
from nr_port.oracle.implementations import Candidate, Implementation
from nr_port.oracle.report import Failure, OutputTally, Report, RoutineReport, Tally
from nr_port.oracle.shrink import shrink

_MOST_BREAKDOWNS = 20  # each one costs a restart
_MOST_ANSWERS_KEPT = 3000  # of a routine's differing cases, and again of the others
_CASES_TO_PROBE = 10


@dataclass
class Trial:
    """One candidate against one reference, on cases that are exact in `precision`."""

    candidate: Candidate
    reference: Implementation
    precision: str
    comparison: Comparison
    replay: Callable[[Case], str] = lambda case: ""
    expected_failures: Sequence[str] = ()
    variant: Variant | None = None  # the reference's; given, a failure's cause is sought
    selection: Selection | None = None  # given, other options can be tried on it
    asked: Sequence[str] = ()  # the routines that were named, and so must be the candidate's own
    is_accurate: bool = False  # the reference's values are doubles, whatever the cases are
    about: dict[str, object] = field(default_factory=dict)

    @classmethod
    def of(
        cls, candidate: Candidate, against: str, variant: Variant, comparison: Comparison
    ) -> "Trial":
        """A trial against "book", the port in that variant, or "accurate", the true values."""
        if against == "book":
            trial = cls(candidate, implementations.port(*variant), variant.precision, comparison)
            trial.variant = variant
            trial.about["reference"] = f"nr_port, {variant}"
            return trial
        if comparison.any_libm:
            raise ValueError("the accurate values depend on no C library; give a tolerance instead")
        if comparison.by_bits:  # which no true value can be held to
            comparison = replace(comparison, rtol=1e-9, atol=1e-12)
        trial = cls(candidate, implementations.accurate, variant.precision, comparison)
        trial.is_accurate = True
        trial.about["reference"] = "the accurate values"
        return trial

    @property
    def _judged_in(self) -> str:
        return "double" if self.is_accurate else self.precision

    def _wanted(self, case: Case) -> Answer:
        if self.comparison.any_libm and self.variant:
            return implementations.under_any_libm(self.reference, *self.variant)(case)
        return self.reference(case)

    def run(self, cases: Iterable[Case]) -> Report:
        """Compare every case, and look into what differs."""
        kept: defaultdict[tuple[str, bool], Answers] = defaultdict(list)
        report = self.tally(cases, kept)
        for name, routine in report.routines.items():
            if routine.failure and routine.failure.answer.status == "raised":
                routine.answered = routine.answered or self._ever_answers(name)
            if routine.failure:
                routine.failure.replay = self.replay(routine.failure.case)
                if routine.answered and routine.failure.answer.status != "hung":
                    self._shrink(routine.failure)
        has_broken_down = any(routine.abandoned for routine in report.routines.values())
        if report.differing and report.answered and self.variant and not has_broken_down:
            self._diagnose(report, self.variant, kept)
        report.unused_files = self.candidate.unused_files()
        return report

    def tally(
        self, cases: Iterable[Case], kept: defaultdict[tuple[str, bool], Answers] | None = None
    ) -> Report:
        """Compare every case. `kept` gains answers by their routine, and whether they differ."""
        about = self.about | {"comparison": str(self.comparison)}
        report = Report(self.precision, about, self.variant, self.asked)
        unused: dict[str, bool] = {}
        for case in cases:
            routine = report.routines.setdefault(case.routine, RoutineReport())
            if routine.abandoned or routine.not_tested:
                continue
            if (compared := self._compare(case, routine, unused)) and kept is not None:
                got, differs = compared
                if len(answers := kept[case.routine, differs]) < _MOST_ANSWERS_KEPT:
                    answers.append((case, got))
            if routine.abandoned and not report.answered:
                break
        for name in self.asked:
            report.routines.setdefault(name, RoutineReport(not_tested="no case of it was run"))
        for name, routine in report.routines.items():
            routine.whose = self.candidate.whose(name) if routine.families else ""
            routine.is_stand_in = name in self.candidate.stand_ins()
            if not routine.families and not routine.not_tested:
                routine.not_tested = "the reference has no value for it"
        if not subnormals_survive():
            raise ValueError(
                "this process flushes subnormal numbers to zero, so the reference cannot be "
                "trusted; look for a library that was built with -Ofast or -ffast-math"
            )
        report.unused_patterns = [pattern for pattern, is_unused in unused.items() if is_unused]
        return report

    def _ever_answers(self, routine: str) -> bool:
        """A failing case that is replayed alone must not make the candidate unusable."""
        cases = Selection([routine], cases=_CASES_TO_PROBE, max_n=100).generate(self.precision)
        return any(self.candidate(case).status == "answered" for case in cases)

    def _diagnose(
        self, report: Report, variant: Variant, kept: defaultdict[tuple[str, bool], Answers]
    ) -> None:
        evidence = {
            name: evidence_from(kept[name, True], kept[name, False])
            for name, routine in report.routines.items()
            if routine.answered
        }
        stand_ins, precisions = self.candidate.stand_ins(), self.candidate.precisions()
        report.diagnosis = found = diagnosis.diagnose(
            self.candidate, stand_ins, self.comparison, variant, evidence, precisions
        )
        report.advice = diagnosis.advice(found, variant, self.comparison, self._retry)
        if report.advice and not (report.advice.families or report.advice.any_libm):
            report.fits_instead = diagnosis.alike(report.advice.variant, evidence)

    def _retry(self, variant: Variant, comparison: Comparison) -> dict[str, bool]:
        conforms: dict[str, bool] = {}
        with contextlib.suppress(ValueError, BuildError):
            trial = Trial.of(self.candidate.under(variant), "book", variant, comparison)
            trial.expected_failures = self.expected_failures
            cases = self.selection.generate(variant.precision) if self.selection else ()
            for routine in trial.tally(cases).routines.values():
                if routine.abandoned:
                    return {}
                for family, tally in routine.families.items():
                    conforms[family] = conforms.get(family, True) and not tally.differing
        return conforms

    def _compare(
        self, case: Case, routine: RoutineReport, unused: dict[str, bool]
    ) -> tuple[Answer, bool] | None:
        """The candidate's answer and whether it differs; None if it is lacking or excused."""
        wanted = self._wanted(case)
        if wanted.status == "absent":
            routine.left_out += 1
            return None
        got = self.candidate(case)
        if got.status in ("absent", "blocked") and not routine.families:
            routine.not_tested = got.message or "the candidate lacks it"
            routine.is_blocked = got.status == "blocked"
            return None
        routine.answered = routine.answered or got.status in ("answered", "stopped")
        outcome = self.comparison.judge(case, wanted, got, self._judged_in)
        tally = routine.families.setdefault(case.family, Tally())
        tally.cases += 1
        tally.halts += bool(wanted.halted)
        excuses = expected.matching(self.expected_failures, case.id)
        for pattern in excuses:
            unused[pattern] = unused.get(pattern, True) and not outcome.problem
        if outcome.problem and excuses:
            tally.expected_failures += 1
            return None
        tally.worst_ulps = max(tally.worst_ulps, outcome.worst_ulps)
        if outcome.problem:
            tally.differing += 1
            self._record(routine, self._failure(case, wanted, got, outcome))
        return got, bool(outcome.problem)

    def _failure(self, case: Case, wanted: Answer, got: Answer, outcome: Outcome) -> Failure:
        trouble = severity.trouble_in_reference(case, wanted, self.variant)
        weight, true_value = severity.weigh(case, wanted, got, outcome, trouble)
        return Failure(case, got, outcome, weight, trouble, case.n, true_value)

    def _record(self, routine: RoutineReport, new: Failure) -> None:
        has_hung = new.answer.status == "hung"
        routine.breakdowns += new.answer.status == "broken"
        routine.abandoned = has_hung or routine.breakdowns >= _MOST_BREAKDOWNS
        routine.reference_wrecked += bool(new.trouble)
        for difference in new.outcome.differences:
            tally = routine.outputs.setdefault(severity.output_of(difference), OutputTally())
            tally.add(new.case, difference, not new.trouble, self._judged_in)
        if not new.weight.is_no_better and not routine.improvement:
            routine.improvement = new
        old = routine.failure
        # The weightier makes the better example, and then the shorter.
        if not old or has_hung or (new.weight, old.case.n) > (old.weight, new.case.n):
            routine.failure = new

    def _shrink(self, failure: Failure) -> None:
        def fails_alike(case: Case) -> bool:
            wanted = self._wanted(case)
            if wanted.status == "absent":
                return False
            got = self.candidate(case)
            outcome = self.comparison.judge(case, wanted, got, self._judged_in)
            if not outcome.problem or got.status != failure.answer.status:
                return False
            new = self._failure(case, wanted, got, outcome)
            if any(map(operator.lt, new.weight, failure.weight)):
                return False
            if new.weight.is_no_better != failure.weight.is_no_better:
                return False
            failure.answer, failure.outcome, failure.weight = got, outcome, new.weight
            failure.trouble, failure.true_value = new.trouble, new.true_value
            return True

        failure.case, failure.minimal = shrink(failure.case, fails_alike, self.precision)
