"""Which routine was changed, found by experiment.

If your gammln differs, your betai will too. To tell the two apart, our betai is run on top of your
gammln. If that gives your answers, your betai is ours, and the difference comes through gammln.
For a callee that cannot be called apart, each edition's is tried in its place.
"""

import functools
import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nr_port.catalog import EDITIONS, PRECISIONS, ROUTINES, Variant
from nr_port.engine import linker
from nr_port.oracle import implementations, severity
from nr_port.oracle.cases import Case, Selection, exact_in
from nr_port.oracle.compare import Answer, Comparison
from nr_port.oracle.implementations import Implementation

Answers: TypeAlias = list[tuple[Case, Answer]]
Mixture: TypeAlias = Mapping[str, str]  # each routine's edition; the others are the candidate's

_POINTS = 4000  # in each part of the evidence, which runs uncompiled
_LONGEST = 300  # points in a case, where there is a choice
_CASES_TO_STEER_BY = 6
_CASES_IF_NOT_ASKED = 200
_MOST_HALTS = 10  # among those, since each costs a restart
# The routines that bear on one output, and so must be guessed together.
_GUESSED_TOGETHER = ("betai", "betacf", "gammln"), ("erfcc",), ("sort2",), ("crank",)


class Cause(NamedTuple):
    """The editions that a routine's own text fits on ordinary data, if any does."""

    editions: list[str]
    through: list[str]  # the callees that make it differ from the reference
    hidden: dict[str, str]  # those of them that could only be seen through it, and their editions
    cases: int
    also_on_unusual_data: bool = True
    needs_any_libm: bool = False
    inner: Sequence[str] = ()  # its callees that cannot be called apart


class Evidence(NamedTuple):
    """Some of the candidate's answers for one routine; those that differ come first."""

    ordinary: Answers
    unusual: Answers


class _Halt(Exception):
    pass


_all_functions = functools.cache(linker.functions)


def _sample(answers: Answers) -> Answers:
    """From every family in turn, and at least one."""
    short = [each for each in answers if each[0].n <= _LONGEST]
    ends = np.cumsum([case.n + 10 for case, _ in short])
    short = sorted(short[: int((ends <= _POINTS).sum())], key=lambda each: each[0].n)
    return short or sorted(answers, key=lambda each: each[0].n)[:2]


def evidence_from(differing: Answers, agreeing: Answers) -> Evidence:
    """Only real answers count, and a halt."""
    evidence = Evidence([], [])
    for answers in (differing, agreeing):
        given = [each for each in answers if each[1].status in ("answered", "stopped")]
        is_ordinary = [severity.is_ordinary(*each) for each in given]
        evidence.ordinary.extend(_sample(list(itertools.compress(given, is_ordinary))))
        evidence.unusual.extend(
            _sample([e for e, o in zip(given, is_ordinary, strict=True) if not o])
        )
    return evidence if evidence.ordinary else Evidence(evidence.unusual, [])


class Detective:
    """Supposes that the candidate works in `variant.precision`, and prefers `variant.edition`."""

    def __init__(
        self,
        candidate: Implementation,
        stand_ins: Collection[str],
        comparison: Comparison,
        variant: Variant,
        evidence: Mapping[str, Evidence],
    ) -> None:
        self._candidate, self._stand_ins, self._comparison = candidate, stand_ins, comparison
        self._variant, self._evidence = variant, dict(evidence)
        in_order = dict.fromkeys([variant.edition, *EDITIONS])
        self._editions = [
            each for each in in_order if variant.precision in EDITIONS[each].precisions
        ]
        self.causes: dict[str, Cause] = {}

    def examine(self, routine: str) -> None:
        """Add the cause for a routine, and those for its callees."""
        if routine in self.causes or not self._is_offered(routine):
            return
        callees = ROUTINES[routine].calls
        for callee in callees:
            self.examine(callee)
        offered = [name for name in callees if name in self.causes]
        behind = {name for callee in offered for name in (callee, *ROUTINES[callee].calls)}
        ours = {name: self._variant.edition for name in callees if name in self._stand_ins}
        hidden = [name for name in callees if name not in behind and name not in ours]
        cause = None
        for any_libm in (False, True):
            comparison = replace(self._comparison, any_libm=any_libm or self._comparison.any_libm)
            cause = cause or self._cause(routine, hidden, ours, comparison)
            # It may not call the routines that it offers, but copies of its own.
            if not cause and offered and not self._stand_ins:
                cause = self._cause(routine, list(callees), {}, comparison)
        cases = sum(map(len, self._evidence[routine]))
        self.causes[routine] = cause or Cause([], [], {}, cases, inner=hidden)

    def _is_offered(self, routine: str) -> bool:
        """Whether the candidate's own code gives numbers for it. Halts alone prove nothing."""
        if routine in self._stand_ins:
            return False
        if routine not in self._evidence:  # it was not asked for, but one that was depends on it
            self._evidence[routine] = evidence_from([], list(self._ask(routine)))
        return any(got.status == "answered" for _, got in self._evidence[routine].ordinary)

    def _ask(self, routine: str) -> Iterator[tuple[Case, Answer]]:
        selection = Selection([routine], cases=_CASES_IF_NOT_ASKED, max_n=_LONGEST)
        halts = 0
        for case in selection.generate(self._variant.precision):
            got = self._candidate(case)
            halts += got.status == "stopped"
            if got.status not in ("answered", "stopped", "raised") or halts > _MOST_HALTS:
                return
            yield case, got

    def _versions(self, routine: str) -> list[list[str]]:
        """The editions in groups that share the routine's text."""
        groups: dict[frozenset[object], list[str]] = {}
        for edition in self._editions:
            groups.setdefault(frozenset(linker.own_text(routine, edition).values()), []).append(
                edition
            )
        return list(groups.values())

    def _cause(
        self, routine: str, hidden: Sequence[str], ours: Mixture, comparison: Comparison
    ) -> Cause | None:
        ordinary, unusual = self._evidence[routine]

        def fits(mixture: Mixture, answers: Answers) -> bool:
            return not any(self._misses(routine, {**ours, **mixture}, answers, comparison))

        guesses: dict[tuple[str, ...], list[str]] = {}  # editions that amount to the same are one
        for edition in self._editions:
            texts = (self._group(name, edition)[0] for name in (routine, *hidden))
            guesses.setdefault(tuple(texts), []).append(edition)
        mixtures: list[tuple[Mixture, list[str]]] = [
            (dict.fromkeys([routine, *hidden], each[0]), each) for each in guesses.values()
        ]
        fitting = [each for each in mixtures if fits(each[0], ordinary)]
        if not fitting and hidden and not comparison.any_libm:
            mixture = self._best_mixture(routine, hidden, ours, comparison)
            if fits(mixture, ordinary):
                fitting = [(mixture, self._group(routine, mixture[routine]))]
        if not fitting:
            return None
        closest = [each for each in fitting if fits(each[0], unusual)]
        best = closest or fitting
        editions = [edition for _, group in best for edition in group]
        chosen = {**ours, **best[0][0]}
        same_text = self._group(routine, chosen[routine])
        is_reference = self._variant.edition in same_text
        is_one_edition = len(set(best[0][0].values())) == 1 and not is_reference
        # A hidden callee is named only if the routine's own edition of it does not do as well.
        own, fitted = same_text[0], ordinary + unusual if closest else ordinary
        odd = {
            name: chosen[name]
            for name in ([] if is_one_edition else hidden)
            if own not in self._group(name, chosen[name])
            and not fits({**chosen, name: own}, fitted)
        }
        return Cause(
            editions=same_text if odd else editions,
            through=self._to_blame(routine, chosen) if is_reference else [],
            hidden=odd,
            cases=len(ordinary) + len(unusual),
            also_on_unusual_data=bool(closest),
            needs_any_libm=comparison.any_libm and not self._comparison.any_libm,
            inner=hidden,
        )

    def _group(self, routine: str, edition: str) -> list[str]:
        return next(group for group in self._versions(routine) if edition in group)

    def _is_changed(self, routine: str, edition: str) -> bool:
        return self._editions[0] not in self._group(routine, edition)

    def _best_mixture(
        self, routine: str, hidden: Sequence[str], ours: Mixture, comparison: Comparison
    ) -> Mixture:
        """Change a few routines at a time, for as long as fewer outputs differ."""
        ordinary = self._evidence[routine].ordinary
        few = ordinary[:: max(1, len(ordinary) // _CASES_TO_STEER_BY)]

        def misses(mixture: Mixture) -> int:
            return sum(self._misses(routine, {**ours, **mixture}, few, comparison))

        names = [routine, *hidden]
        best: Mixture = min((dict.fromkeys(names, each) for each in self._editions), key=misses)
        for together in _GUESSED_TOGETHER * 2:
            changed = [name for name in hidden if name in together]
            changed += [routine] if len(changed) < len(_GUESSED_TOGETHER[0]) else []
            if misses(best) and changed != [routine]:
                choices = [[group[0] for group in self._versions(name)] for name in changed]
                trials = (
                    {**best, **dict(zip(changed, each, strict=True))}
                    for each in itertools.product(*choices)
                )
                best = min([best, *trials], key=misses)
        return best

    def _to_blame(self, routine: str, fitted: Mixture) -> list[str]:
        """The callees that differ in themselves, and that alone make our routine differ."""
        reference = dict.fromkeys([routine, *ROUTINES[routine].calls], self._editions[0])
        cases = [case for answers in self._evidence[routine] for case, _ in answers]
        port = implementations.port(self._editions[0], self._variant.precision)
        answers = [(case, port(case)) for case in cases if self._is_valid(case)]
        blamed = []
        for callee in ROUTINES[routine].calls:
            others = {name: edition for name, edition in reference.items() if name != callee}
            if callee in fitted and self._is_changed(callee, fitted[callee]):
                others[callee] = fitted[callee]
            elif callee in fitted or not self.is_at_fault(callee):
                continue
            if any(self._misses(routine, others, answers, self._comparison)):
                blamed.append(callee)
        return blamed

    def is_at_fault(self, routine: str) -> bool:
        """Whether its own text is not the reference's."""
        cause = self.causes.get(routine)
        if cause is None:
            return False
        is_reference = self._variant.edition in cause.editions and cause.also_on_unusual_data
        return not is_reference or cause.needs_any_libm or bool(cause.hidden)

    def _is_valid(self, case: Case) -> bool:
        return case._replace(data=exact_in(case.data, self._variant.precision)).is_valid()

    def _misses(
        self, routine: str, mixture: Mixture, answers: Answers, comparison: Comparison
    ) -> Iterator[int]:
        """For each answer, how many outputs the mixture gives otherwise."""
        edition, precision = self._editions[0], self._variant.precision
        functions: dict[str, Callable[..., Any]] = dict(_all_functions(edition))
        for name, source in mixture.items():
            functions |= linker.own_text(name, source)
        unchanged = linker.interpreted(edition).functions
        for name in self.causes.keys() - mixture.keys():
            functions[name] = functools.partial(self._borrowed, name, unchanged[name])
        program = linker.program_of(mixture[routine], functions)
        twin = implementations.port(edition, precision, program)
        twin = implementations.under_any_libm(twin, mixture[routine], precision, functions)
        for case, got in answers:
            if not self._is_valid(case):
                continue
            try:
                outcome = comparison.judge(case, twin(case), got, precision)
                yield len(outcome.differences) or bool(outcome.problem)
            except _Halt:
                yield got.status == "answered"

    def _borrowed(self, name: str, twin: Callable[..., Any], *arguments: Any) -> Any:
        """The candidate's routine with the twin's calling sequence. A NaN goes to the twin."""
        is_function = ROUTINES[name].takes == "scalars"
        arrays = [] if is_function else [array[1:] for array in arguments[1:]]
        data = [arguments[: len(ROUTINES[name].inputs)]] if is_function else arrays
        case = Case(name, "", "", np.array(data, float))
        if not case.is_valid():
            return twin(*arguments)
        got = self._candidate(case)
        if got.status != "answered" or len(got.values) != len(case.output_names()):
            raise _Halt
        for k, array in enumerate(arrays):
            array[:] = got.values[k * case.n : (k + 1) * case.n]
        if is_function:
            twin(*arguments)  # for its halt flag, which a candidate that goes on does not show
        return PRECISIONS[self._variant.precision](got.values[-1])
