"""Which routine was changed: fit the editions routine by routine.

A routine's own text is an edition's if that edition's twin, calling the candidate's own routines,
gives the candidate's answers. For any that the candidate does not offer, each edition's is tried.
"""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nr_port.catalog import EDITIONS, ROUTINES
from nr_port.engine import linker
from nr_port.oracle import implementations
from nr_port.oracle.cases import Case, Selection
from nr_port.oracle.compare import Answer, Comparison
from nr_port.oracle.implementations import Implementation

Answers = list[tuple[Case, Answer]]
_POINTS = 25_000  # of a routine's differing cases, and again of the others; they run uncompiled


class Cause(NamedTuple):
    """The editions that a routine's own text fits, and its callees that are not the reference's.

    `hidden` gives the edition of each callee that could only be seen through this routine.
    """

    editions: list[str]
    through: list[str]
    hidden: dict[str, str]
    cases: int


class _Halt(Exception):
    pass


_own_text = functools.cache(linker.own_text)


def _versions(routine: str, first: str) -> list[list[str]]:
    """The editions in groups that share the routine's text, beginning with that of `first`."""
    groups: dict[frozenset[Any], list[str]] = {}
    for edition in dict.fromkeys([first, *EDITIONS]):
        groups.setdefault(frozenset(_own_text(routine, edition).values()), []).append(edition)
    return list(groups.values())


def _sample(answers: Answers) -> Answers:
    """The shortest first, from every family in turn, and at least one."""
    ends = np.cumsum([case.n + 10 for case, _ in answers if case.n <= 300])
    short = [each for each in answers if each[0].n <= 300][: int((ends <= _POINTS).sum())]
    return sorted(short, key=lambda each: each[0].n) or sorted(answers, key=lambda e: e[0].n)[:2]


class Detective:
    """`differing` and `agreeing` hold the candidate's answers, by routine."""

    def __init__(
        self,
        candidate: Implementation,
        comparison: Comparison,
        variant: tuple[str, str],
        differing: Mapping[str, Answers],
        agreeing: Mapping[str, Answers],
    ) -> None:
        self._candidate, self._comparison = candidate, comparison
        self._edition, self._precision = variant
        self._differing, self._agreeing = differing, agreeing
        self.causes: dict[str, Cause] = {}
        self._is_offered: dict[str, bool] = {}

    def examine(self, routine: str) -> None:
        """Add the cause of the routine's differences, if it has any, and those of its callees."""
        if routine in self._is_offered:
            return
        differing, agreeing = self._evidence(routine)
        self._is_offered[routine] = bool(differing or agreeing)
        if not differing:
            return
        callees = ROUTINES[routine].calls
        for callee in callees:
            self.examine(callee)
        evidence = _sample(differing) + _sample(agreeing)
        changed = [name for name in callees if name in self.causes]
        through = [name for name in changed if self._edition not in self.causes[name].editions]
        through += [name for callee in changed for name in self.causes[callee].hidden]
        offered = [name for name in callees if self._is_offered[name]]
        self.causes[routine] = Cause([], [], {}, len(evidence))
        for editions, hidden in self._guesses(routine, offered):
            if self._fits(hidden | {routine: editions[0]}, offered, evidence):
                odd = {n: e for n, e in hidden.items() if e not in _versions(n, self._edition)[0]}
                through = list(dict.fromkeys([*through, *odd]))
                self.causes[routine] = Cause(editions, through, odd, len(evidence))
                return

    def _evidence(self, routine: str) -> tuple[Answers, Answers]:
        if routine in self._differing or routine in self._agreeing:
            return self._differing.get(routine, []), self._agreeing.get(routine, [])
        # It was not asked for, but one that was depends on it.
        reference = implementations.port(self._edition, self._precision)
        reference = implementations.under_any_libm(reference, self._edition, self._precision)
        sides: tuple[Answers, Answers] = [], []
        for case in Selection([routine], cases=200, max_n=300).generate(self._precision):
            if (got := self._candidate(case)).status in ("absent", "hung"):
                break
            outcome = self._comparison.judge(case, reference(case), got, self._precision)
            sides[not outcome.problem].append((case, got))
        return sides

    def _guesses(
        self, routine: str, offered: Sequence[str]
    ) -> Iterator[tuple[list[str], dict[str, str]]]:
        """Its own editions, and one for each hidden callee: first the plain, then the mixtures."""
        behind = {name for callee in offered for name in (callee, *ROUTINES[callee].calls)}
        hidden = [name for name in ROUTINES[routine].calls if name not in behind]
        groups = _versions(routine, self._edition)
        for editions in groups:
            for edition in editions if hidden else editions[:1]:
                yield editions, dict.fromkeys(hidden, edition)
        choices = [[group[0] for group in _versions(name, self._edition)] for name in hidden]
        for editions, mixture in (
            itertools.product(groups, itertools.product(*choices)) if hidden else ()
        ):
            yield editions, dict(zip(hidden, mixture, strict=True))

    def _fits(self, editions: Mapping[str, str], offered: Sequence[str], evidence: Answers) -> bool:
        functions: dict[str, Any] = linker.functions(self._edition)
        for name, edition in editions.items():
            functions |= _own_text(name, edition)
        ours = linker.bind(functions)
        functions |= {name: functools.partial(self._borrowed, name, ours[name]) for name in offered}
        program = linker.program_of(self._edition, functions)
        twin = implementations.port(self._edition, self._precision, program)
        twin = implementations.under_any_libm(twin, self._edition, self._precision, functions)
        for k, (case, got) in enumerate(evidence):
            try:
                fits = not self._comparison.judge(case, twin(case), got, self._precision).problem
            except _Halt:
                fits = got.status != "answered"
            if not fits:
                evidence.insert(0, evidence.pop(k))  # it will likely refute the next guess too
                return False
        return True

    def _borrowed(self, name: str, twin: Any, *arguments: Any) -> Any:
        """The candidate's routine with the twin's calling sequence. A NaN goes to the twin."""
        if ROUTINES[name].takes == "scalars":
            arrays, real = [], type(arguments[0])
            data = np.array([arguments[: len(ROUTINES[name].inputs)]], float)
        else:
            arrays, real = [array[1:] for array in arguments[1:]], arguments[1].dtype.type
            data = np.array(arrays, float)
        case = Case(name, "", "", data)
        if not case.is_valid():
            return twin(*arguments)
        got = self._candidate(case)
        if got.status != "answered" or len(got.values) != len(case.output_names()):
            raise _Halt
        for k, array in enumerate(arrays):
            array[:] = got.values[k * case.n : (k + 1) * case.n]
        if "beta" in name:
            twin(*arguments)  # for its halt flag, which a candidate that goes on does not show
        return real(got.values[-1])
