"""Tied data as a table. Under independence, a rank statistic's law depends on its margins alone."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

Sizes = NDArray[np.int64]
_SMALL_N = 50
_LARGEST_TAIL_ERROR = 0.2  # relative, near p = 0.001


class Observed(NamedTuple):
    """The sizes of the groups of equal x and of equal y, in rising order, and a statistic.

    `value` is Kendall's S, or else the sum of the products of `scores`, which rises with rs.
    """

    rows: Sizes
    columns: Sizes
    value: int
    is_kendall: bool

    @property
    def n(self) -> int:
        """How many pairs of values there are."""
        return int(self.rows.sum())

    def transposed(self) -> "Observed":
        """With x and y exchanged, which changes neither statistic."""
        return self._replace(rows=self.columns, columns=self.rows)

    def least_tails(self) -> tuple[float, float]:
        """The chances of the most falling and the most rising table, below which no tail can be."""
        n = self.n
        if len(self.rows) == len(self.columns) == n:
            return (1 / math.factorial(min(n, 200)),) * 2
        common = _log_factorials(self.rows) + _log_factorials(self.columns) - math.lgamma(n + 1)
        chances = []
        for columns in (self.columns[::-1], self.columns):
            ends = np.sort(
                np.concatenate([[0], self.rows.cumsum(), columns.cumsum()]), kind="stable"
            )
            chances.append(math.exp(min(0.0, common - _log_factorials(np.diff(ends)))))
        return chances[0], chances[1]

    def is_far_from_normal(self) -> bool:
        """Whether the sample is small, or the statistic's skewness and kurtosis spoil its tail."""
        (x_skew, x_excess), (y_skew, y_excess) = _shape(self.rows), _shape(self.columns)
        skew, excess = x_skew * y_skew / math.sqrt(self.n), x_excess * y_excess / self.n
        # The Edgeworth terms at z = 3.3.
        return self.n < _SMALL_N or 6 * abs(skew) + 5 * abs(excess) > _LARGEST_TAIL_ERROR


def scores(sizes: Sizes) -> Sizes:
    """For each group, the values below it less those above: twice its midrank, centred."""
    centred: Sizes = 2 * sizes.cumsum() - sizes - sizes.sum()
    return centred


def _log_factorials(counts: Any) -> float:
    return float(special.gammaln(counts[counts > 1] + 1.0).sum())


def _shape(sizes: Sizes) -> tuple[float, float]:
    """The skewness and the excess kurtosis of the midranks."""
    centred, shares = scores(sizes).astype(float), sizes / sizes.sum()
    squares = shares * centred * centred
    variance = squares.sum()
    skew, kurtosis = squares @ centred / variance**1.5, (squares * centred) @ centred / variance**2
    return float(skew), float(kurtosis) - 3
