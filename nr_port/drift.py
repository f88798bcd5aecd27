"""Tell when rounding has carried a result away from what its own formula gives, and name the step.

The steps are those from the data as given to the REALs that hold it (input-rounding), from those
to the coefficient (accumulation), and from the coefficient to its p (cancellation).
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from nr_port import inputs
from nr_port.batch import Batch
from nr_port.engine import evaluate, witness
from nr_port.engine.linker import Program
from nr_port.engine.witness import Readings, severity
from nr_port.inputs import Numbers
from nr_port.routines.intrinsics import Reals

CODES = ("input-rounding", "accumulation", "cancellation")
# Beside these, which leave the result meaningless, there is nothing to add.
_TOTAL_WRECKS = {"overflow", "underflow", "counter-overflow", "constant-input"}
_SPOILT_P = {"r-exceeds-one", "no-convergence"}
# Up to this sum of its shapes, betai's logarithms leave it three digits.
_SAFE_SHAPES = {4: 250, 8: 1e5}
Found = dict[str, list[int]]


def in_batch(
    program: Program, name: str, edition: str, batch: Batch, out: Numbers, wrecks: Found
) -> Found:
    """The series that each step has carried off, given those that are wrecked already."""
    true, marks = np.zeros((3, batch.count)), np.zeros(batch.count, np.int8)
    x, y, is_exact = batch.floats()
    if name == "pearsn":
        marked = program.witness_pearsn(x, y, batch.sizes, out, true, marks)
    else:
        look = program.witness_spear if name == "spear" else program.witness_kendl1
        marked = look(x, y, batch.sizes, out, true, marks, batch.data)
    if not is_exact:
        marks[batch.sizes >= 2] = witness.UNSURE
    elif not marked:
        return {}
    wrecked = {code: set(places) for code, places in wrecks.items()}
    found: Found = {}
    for k in marks.nonzero()[0].tolist():
        codes = {code for code, places in wrecked.items() if k in places}
        if not codes & _TOTAL_WRECKS:
            series = _Series(program, name, edition, batch, k)
            seen = true[0, k], true[1, k], true[2, k]
            is_sure, has_p = marks[k] == witness.OFF, not codes & _SPOILT_P
            for code in series.causes(_readings(name, out[:, k].tolist()), seen, is_sure, has_p):
                found.setdefault(code, []).append(k)
        elif "constant-input" in codes and all((v != v[:1]).any() for v in batch.unrounded(k)):
            found.setdefault("input-rounding", []).append(k)
    return found


def _readings(name: str, out: Sequence[float]) -> Readings:
    if name == "spear":
        return out[3], out[4], out[2]
    return (out[0], out[1], 0.0) if name == "pearsn" else (out[0], 0.0, out[2])


class _Series:
    def __init__(self, program: Program, name: str, edition: str, batch: Batch, k: int) -> None:
        self.program, self.name, self.edition, self.batch, self.k = program, name, edition, batch, k
        self.n = int(batch.sizes[k])

    def causes(self, got: Readings, seen: Readings, is_sure: bool, has_p: bool) -> list[str]:
        """`seen` is what the witness made of it."""
        true = seen if is_sure else self._exactly()
        if abs(true[0]) == 1 == abs(got[0]) and true[1] == 0:
            got = got[0], 0.0, got[2]  # the book's epsilon gives a perfect line a p of its own
        if not has_p:
            got = got[0], true[1], true[2]
        if severity(got, true, self.n) <= 1:
            return []
        held = true if self.name == "pearsn" else seen
        if self.name == "pearsn" and abs(got[0] - true[0]) * math.sqrt(self.n) > 0.001:
            held = self._at(self.program.correlation(*self.batch.rounded(self.k)))
        own = got if self.name == "kendl1" else (got[0], self._at(got[0])[1], got[2])
        chain = [true, held, own, got]
        if not has_p:
            chain = [(each[0], 0.0, 0.0) for each in chain]
        elif abs(true[0]) > 0.999 and abs(got[0] - true[0]) < 1e-5:
            return ["cancellation"]  # in 1 - r, whatever moved the last digits of r
        return list(_steps(chain, self.n))

    def _at(self, r: float) -> Readings:
        return r, self.program.t_test((1 - r) * (1 + r), self.n), 0.0

    def _exactly(self) -> Readings:
        given = self.batch.unrounded(self.k)
        if self.name == "pearsn":
            from nr_port.exact import Moments, over_root  # Fraction and Decimal are slow to import

            xx, yy, xy = Moments.of(*given)
            unexplained = (xx * yy - xy * xy) / (xx * yy)
            return over_root(xy, xx * yy), self.program.t_test(unexplained, self.n), 0.0
        edition = "c" if self.name == "kendl1" else self.edition  # whose counters cannot wrap
        # spear only compares values, so any that doubles hold will do; kendl1 multiplies them.
        if self.name == "kendl1" or not all(map(inputs.fits_doubles, given)):
            given = [np.unique(values, return_inverse=True)[1] for values in given]
        program = evaluate.choose(self.name, edition, "double", self.n)
        out, _ = evaluate.call(program, self.name, given, "double")
        return witness.rank_readings(*_readings(self.name, out))


def _steps(chain: Sequence[Readings], n: float) -> Iterator[str]:
    """The steps that are too long, or else the longest."""
    lengths = [severity(later, earlier, n) for earlier, later in pairwise(chain)]
    longest = max(lengths)
    return (code for code, size in zip(CODES, lengths, strict=False) if size > 1 or size == longest)


def in_table(given: Numbers, counts: Reals, out: Sequence[float]) -> list[str]:
    """The steps that have carried kendl2's result off."""
    got, (true, n) = _readings("kendl2", out), _table_readings(inputs.to_real(given))
    if severity(got, true, n) <= 1:
        return []
    return list(_steps([true, _table_readings(counts.astype(float))[0], got], n))


def untied_pairs(counts: Reals) -> list[float]:
    """The pairs in different rows of a table, and those in different columns."""
    margins = counts.sum(axis=1), counts.sum(axis=0)
    return [(margin[1:] * margin.cumsum()[:-1]).sum() for margin in margins]


def _table_readings(counts: Reals) -> tuple[Readings, float]:
    # Sums of positive terms alone, so that one huge cell cannot swallow the others.
    concordant, discordant = (
        (cells[1:, 1:] * cells.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]).sum()
        for cells in (counts, counts[:, ::-1])
    )
    tau, n = (concordant - discordant) / np.sqrt(untied_pairs(counts)).prod(), float(counts.sum())
    return (tau, 0.0, math.erfc(abs(tau) * math.sqrt(9 * n * ((n - 1) / (8 * n + 20))))), n


def in_betai(given: Sequence[Numbers], held: Reals, out: Numbers, wrecks: Found) -> Found:
    """The elements of betai's result that each step has carried off."""
    a, b, x = held
    # A tiny shape cancels in 1 - I(1 - x), and the ends of x lose their digits on entry.
    doubtful = (a + b > _SAFE_SHAPES[held.itemsize]) | (np.minimum(a, b) < 0.02)
    if np.result_type(given[2]) != held.dtype:
        doubtful |= (x > 0.9999) | (x < np.finfo(held.dtype).tiny)
    for places in wrecks.values():
        doubtful[places] = False
    if not doubtful.any():
        return {}
    exact = np.array([inputs.to_real(v).ravel()[doubtful] for v in np.broadcast_arrays(*given)])
    inside = (exact[2] > 0) & (exact[2] < 1)  # the ends themselves are exact, and need no SciPy
    places, exact = np.flatnonzero(doubtful)[inside].tolist(), exact[:, inside]
    if not places:
        return {}
    from scipy.special import betainc

    chains = zip(betainc(*exact), betainc(*held[:, places].astype(float)), out[places], strict=True)
    found: Found = {}
    for k, (true, as_held, got) in zip(places, chains, strict=True):
        if witness.p_gap(got, true) > 1:
            for code in _steps([(0.0, p, 0.0) for p in (true, as_held, as_held, got)], 1):
                found.setdefault(code, []).append(k)
    return found
