"""Why a source's result is not the true one.

The gap is taken apart in steps: rounding the input, the sums, the evaluation of p, and the
approximation that p rests on. A step is named only if it moves the result enough to matter.
"""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from nr_port import drift, stats, text
from nr_port.catalog import COEFFICIENTS, EDITIONS, PRECISIONS
from nr_port.hazard_codes import HAZARDS
from nr_port.legacy.claims import P_VALUES
from nr_port.legacy.conventions import CONVENTIONS
from nr_port.legacy.sources import Source
from nr_port.legacy.subjects import Values
from nr_port.stats.tails import normal_p

_COEFFICIENT_SHIFT = 2e-5
_CONVENTION_SHIFT = 0.005
_P_SHIFT = 0.01  # relative
_SMALL_SAMPLE_SHIFT = 0.1, 0.001  # relative and absolute
Finding = tuple[str, Collection[str]]  # a code, and the outputs that it reaches


@dataclass(frozen=True)
class Hazard:
    """One cause of error, with the routines and the sources that it was found in."""

    code: str
    cause: str
    remedy: str
    routines: tuple[str, ...]
    sources: tuple[str, ...]

    def __str__(self) -> str:
        heading = f"{self.code} ({', '.join(self.routines)})"
        return text.wrap(f"{heading}: {self.cause} {self.remedy}", "  ", "  ")


def gather(found: Iterable[tuple[str, str, str]]) -> list[Hazard]:
    """One hazard for each code, from triples of code, routine and source."""
    triples = list(found)
    return [
        Hazard(
            code,
            HAZARDS[code].cause,
            HAZARDS[code].remedy,
            tuple(dict.fromkeys(routine for each, routine, _ in triples if each == code)),
            tuple(dict.fromkeys(source for each, _, source in triples if each == code)),
        )
        for code in dict.fromkeys(code for code, _, _ in triples)
    ]


def diagnose(source: Source, outputs: Collection[str], alpha: float) -> list[str]:
    """The codes of the hazards that reach any of `outputs`."""
    findings = _Diagnosis(source, alpha).findings()
    return list(dict.fromkeys(code for code, reach in findings if set(reach) & set(outputs)))


class _Diagnosis:
    def __init__(self, source: Source, alpha: float) -> None:
        self.subject, self.routine, self.source = source.subject, source.routine, source
        self.got, self.truth = source.values, self.subject.accurate(self.routine)
        self.coefficient, self.alpha = COEFFICIENTS[self.routine], alpha
        self.p_names = [name for name in self.truth if name in P_VALUES]
        self.best_p = self.subject.best(self.routine).significance().p

    def findings(self) -> Iterator[Finding]:
        if math.isnan(self.truth[self.coefficient]):
            yield "constant-input", self.truth
        elif self.source.name in CONVENTIONS:
            yield from self._in_convention()
        elif self.source.name in EDITIONS:
            yield from self._in_edition()
        else:
            yield from self._in_approximation()

    def _in_convention(self) -> Iterator[Finding]:
        code = CONVENTIONS[self.source.name].hazard
        # A formula of one's own is a choice, until it shows; a program's error is never one.
        limit = _CONVENTION_SHIFT if code == "convention" else _COEFFICIENT_SHIFT
        if not abs(self.got[self.coefficient] - self.truth[self.coefficient]) <= limit:
            yield code, self.truth
        for name in self.p_names:
            p = self.got[name]
            # IDL shares the book's variance of tau, so its own fault is what it adds to that.
            is_books = self.source.name == "idl" and name == "prob"
            moved = self._p_moved(p, normal_p(self.got["z"]) if is_books else self.truth[name])
            if is_books and self._ties_shift_z():
                yield "tie-variance", ("z", "prob")
            if moved and (self._misleads(p) or code != "convention" or p < self.best_p / 10):
                yield code, [name]
            elif self._misleads(p):
                yield "small-sample", [name]

    def _in_edition(self) -> Iterator[Finding]:
        # The routines warn of gross drift only; the finer limits here take its place.
        wrecks = {c: HAZARDS[c].reaches for c in self.source.wrecks if c not in drift.CODES}
        yield from ((code, reach or self.truth) for code, reach in wrecks.items())
        if "constant-input" in wrecks:  # though the data itself varies
            yield "input-rounding", self.truth
        if not all(wrecks.values()):
            return
        in_sums = list(self._in_sums())
        yield from ((code, self.truth) for code in in_sums)
        for name in self.p_names:
            if not any(name in reach for reach in wrecks.values()):
                yield from ((code, [name]) for code in self._in_p(name, bool(in_sums)))
        if self._ties_shift_z():
            yield "tie-variance", ("z", "prob")
        yield from self._in_approximation()

    def _in_approximation(self) -> Iterator[Finding]:
        return (
            ("small-sample", [name]) for name in self.p_names if self._misleads(self.truth[name])
        )

    def _misleads(self, p: float) -> bool:
        relative, absolute = _SMALL_SAMPLE_SHIFT
        is_far = abs(p - self.best_p) > max(relative * self.best_p, absolute)
        return is_far or self._flips(p, self.best_p)

    def _flips(self, first: float, second: float) -> bool:
        return (first <= self.alpha) != (second <= self.alpha)

    def _p_moved(self, p: float, true_p: float) -> bool:
        return not abs(p - true_p) <= _P_SHIFT * true_p or self._flips(p, true_p)

    def _coefficient_moved(self, first: Values, second: Values) -> bool:
        return not abs(first[self.coefficient] - second[self.coefficient]) <= _COEFFICIENT_SHIFT

    def _in_sums(self) -> Iterator[str]:
        if self._coefficient_moved(self.got, self.truth):
            as_held = self.subject.rounded(self.routine, self.source.precision).accurate(
                self.routine
            )
            rounding = self._coefficient_moved(as_held, self.truth)
            if rounding:
                yield "input-rounding"
            in_sums = not rounding or self._coefficient_moved(self.got, as_held)
            if in_sums and "first-edition-ties" not in self.source.wrecks:
                yield "accumulation"

    def _in_p(self, name: str, sums_are_off: bool) -> Iterator[str]:
        """Compare p with what the source's own statistic should have given."""
        p, true_p, r = self.got[name], self.truth[name], self.got[self.coefficient]
        is_t_test = name == "probrs" or self.routine == "pearsn"
        if is_t_test and (self.subject.n < 3 or abs(self.truth[self.coefficient]) == 1):
            return
        if is_t_test:
            ideal = stats.pearson_t_p(max(-1.0, min(1.0, r)), int(self.subject.n))
        else:
            ideal = normal_p(self.got["zd" if name == "probd" else "z"])
        tiny = float(np.finfo(PRECISIONS[self.source.precision]).tiny)
        should_vanish = (true_p if is_t_test and abs(r) >= 1 else ideal) < tiny
        if should_vanish and (p == 0 or (p < tiny and self._p_moved(p, ideal))):
            yield "p-underflow"
        elif self._p_moved(p, ideal):
            yield "cancellation"
        elif "kendl" not in self.routine and not sums_are_off and self._p_moved(p, true_p):
            # A shift too small to show in r can still show in 1 - r, or far out in the tail.
            yield "cancellation" if abs(r) > 0.999 else "accumulation"

    def _ties_shift_z(self) -> bool:
        if "tau" not in self.truth:
            return False
        n, true_z = self.subject.n, self.truth["z"]
        z = self.truth["tau"] * math.sqrt(9 * n * ((n - 1) / (4 * n + 10)))
        z_moved = abs(z - true_z) > _P_SHIFT * abs(true_z)
        return z_moved or self._p_moved(normal_p(z), self.truth["prob"])
