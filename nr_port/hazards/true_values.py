"""The coefficients that a call would have given without error, found without loading SciPy."""

import math
from typing import NamedTuple

import numpy as np

from nr_port.engine import shortcuts, witness
from nr_port.engine.loops import Table
from nr_port.engine.program import Program
from nr_port.hazards.attribution import Coefficient
from nr_port.inputs import Numbers
from nr_port.inputs.batch import Batch
from nr_port.routines.intrinsics import Reals


class Truth(NamedTuple):
    """The coefficient of the data as the caller gave it, and as the routine held it."""

    as_given: Coefficient
    as_rounded: Coefficient
    tie_corrected_p: float = math.nan


class Series(NamedTuple):
    """Series k of a batch, with its reported coefficient and the witness's sums."""

    program: Program
    batch: Batch
    k: int
    coefficient: float
    sums: Table

    @property
    def n(self) -> int:
        """How many complete pairs it has."""
        return int(self.batch.sizes[self.k])


def _pearson(series: Series, sums_suffice: bool) -> Truth:
    x, y = series.batch.rounded(series.k)
    if not sums_suffice:
        return Truth(_exact_r(*series.batch.unrounded(series.k)), _exact_r(x, y))
    (as_given,) = series.sums.tolist()
    return Truth(Coefficient.of(as_given), Coefficient.of(series.program.correlation(x, y)))


def _exact_r(x: Numbers, y: Numbers) -> Coefficient:
    from nr_port.engine.exact import Moments, over_root  # Fraction and Decimal are slow to import

    if (x == x[0]).all() or (y == y[0]).all():
        return Coefficient.of(math.nan)
    xx, yy, xy = Moments.of(x, y)
    return Coefficient(over_root(xy, xx * yy), (xx * yy - xy * xy) / (xx * yy))


def _spearman(series: Series, sums_suffice: bool) -> Truth:
    as_rounded = Coefficient.of(witness.spearman_rs(series.n, *series.sums))
    if sums_suffice:
        return Truth(as_rounded, as_rounded)
    ranks, tie_sums = [], []
    for values in series.batch.unrounded(series.k):
        _, levels, counts = np.unique(values, return_inverse=True, return_counts=True)
        sizes = counts.astype(float)
        ranks.append((sizes.cumsum() - (sizes - 1) / 2)[levels])
        tie_sums.append((sizes * sizes * sizes - sizes).sum())
    d = np.square(ranks[0] - ranks[1]).sum()
    return Truth(Coefficient.of(witness.spearman_rs(series.n, d, *tie_sums)), as_rounded)


def _kendall(series: Series, sums_suffice: bool) -> Truth:
    tau, ties = series.coefficient, series.sums  # kendl1's counts have no rounding errors
    if not sums_suffice:
        x, y = (
            np.unique(values, return_inverse=True)[1].astype(np.int32)
            for values in series.batch.unrounded(series.k)
        )
        counts = shortcuts.pair_counts(series.program, x, y)
        pairs = np.float64(math.comb(series.n, 2))
        tau = float(counts.net / np.sqrt((pairs - counts.x.pairs) * (pairs - counts.y.pairs)))
        ties = np.array([*counts.x, *counts.y], float)
    corrected = witness.tie_corrected_p_from_ties(tau, series.n, ties)
    return Truth(Coefficient.of(tau), Coefficient.of(series.coefficient), corrected)


OF_SERIES = {"Pearson": _pearson, "Spearman": _spearman, "Kendall": _kendall}


class Untied(NamedTuple):
    """The pairs, and the triples, that do not lie all in one row (or column) of a table."""

    pairs: float
    triples: float

    @classmethod
    def of(cls, margin: Reals) -> "Untied":
        """From sums of positive terms alone, so that one huge count cannot swallow the others."""
        own, earlier = margin[1:], margin.cumsum()[:-1]
        return cls((own * earlier).sum(), (own * earlier * (own + earlier - 2) / 2).sum())


def of_table(given: Reals, rounded: Reals) -> Truth:
    """Kendall's tau."""
    margins = _margins(given)
    tau = _tau(given, *margins)
    rounded_tau = tau if np.array_equal(given, rounded) else _tau(rounded, *_margins(rounded))
    corrected = witness.tie_corrected_p(tau, given.sum(), *margins[0], *margins[1])
    return Truth(Coefficient.of(tau), Coefficient.of(rounded_tau), corrected)


def _margins(counts: Reals) -> tuple[Untied, Untied]:
    return Untied.of(counts.sum(axis=1)), Untied.of(counts.sum(axis=0))


def _tau(counts: Reals, rows: Untied, columns: Untied) -> float:
    concordant, discordant = (
        (cells[1:, 1:] * cells.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]).sum()
        for cells in (counts, counts[:, ::-1])
    )
    return float((concordant - discordant) / (np.sqrt(rows.pairs) * np.sqrt(columns.pairs)))
