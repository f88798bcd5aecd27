"""Tied data as a table. Under independence, a rank statistic's law depends on its margins alone."""

import math
from typing import NamedTuple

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

    def shape(self) -> "Shape":
        """How the statistic's law departs from the normal one."""
        x, y, root = _shape(self.rows), _shape(self.columns), math.sqrt(self.n)
        step = x.step * y.step / root
        if self.is_kendall:
            step += 6 / root**3  # S moves in twos, however fine the ranks are
        return Shape(x.skew * y.skew / root, x.excess * y.excess / self.n, step)

    def is_far_from_normal(self) -> bool:
        """Whether the sample is small, or the statistic's skewness and kurtosis spoil its tail."""
        skew, excess, _ = self.shape()
        # The Edgeworth terms at z = 3.3.
        return self.n < _SMALL_N or 6 * abs(skew) + 5 * abs(excess) > _LARGEST_TAIL_ERROR


class Shape(NamedTuple):
    """A law's skewness, its excess kurtosis, and its widest step in standard deviations."""

    skew: float
    excess: float
    step: float


def scores(sizes: Sizes) -> Sizes:
    """For each group, the values below it less those above: twice its midrank, centred."""
    centred: Sizes = 2 * sizes.cumsum() - sizes - sizes.sum()
    return centred


def _log_factorials(counts: Sizes) -> float:
    return float(special.gammaln(counts[counts > 1] + 1.0).sum())


def _shape(sizes: Sizes) -> Shape:
    """That of the midranks."""
    centred, shares = scores(sizes).astype(float), sizes / sizes.sum()
    squares = shares * centred * centred
    variance = squares.sum()
    skew, kurtosis = squares @ centred / variance**1.5, (squares * centred) @ centred / variance**2
    return Shape(float(skew), float(kurtosis) - 3, float(np.diff(centred).max() / variance**0.5))
