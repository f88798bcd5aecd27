"""The public routines. Each returns the book's number, and warns where that is wrecked."""

import math
import warnings
from typing import Any

import numpy as np

from nr_port import checked
from nr_port.inputs import Data
from nr_port.results import (
    CrankResult,
    KendallResult,
    PearsnResult,
    Sort2Result,
    SpearResult,
    Value,
)
from nr_port.wrecks import LegacyWarning


def pearsn(
    x: Data,
    y: Data,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
    axis: int = -1,
) -> PearsnResult:
    """Pearson's r, the two-sided p of its t test, and Fisher's z.

    `edition` names a printing of the book, and `precision` is "single" or "double".
    `nan_policy="omit"` leaves out the pairs that have a missing value. N-dimensional
    inputs hold series along `axis`; they broadcast, and each output is then an array.

    >>> r, prob, z = pearsn([1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 4, 3, 7, 5, 8, 6])
    >>> print(f"{r:.7f} {prob:.5f} {z:.5f}")
    0.8333333 0.01018 1.19895
    >>> pearsn([1, 2, 3], [[1, 3, 2], [3, 1, 2]]).r
    array([ 0.5, -0.5])
    """
    run = checked.paired("pearsn", x, y, edition, precision, nan_policy, axis)
    return PearsnResult(*_warned(run))


def spear(
    x: Data,
    y: Data,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
    axis: int = -1,
) -> SpearResult:
    """The sum of squared rank differences d, Spearman's rs, and a test of each.

    The keywords are those of `pearsn`.

    >>> d, zd, probd, rs, probrs = spear([1, 2, 3, 4, 5], [1, 4, 9, 25, 16])
    >>> print(f"{d} {rs:.4f} {probrs:.4f}")
    2.0 0.9000 0.0374
    """
    run = checked.paired("spear", x, y, edition, precision, nan_policy, axis)
    return SpearResult(*_warned(run))


def kendl1(
    x: Data,
    y: Data,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
    axis: int = -1,
) -> KendallResult:
    """Kendall's tau-b, its normal score (with no allowance for ties) and two-sided p.

    The keywords are those of `pearsn`. The time is O(n log n), except where differences
    overflow or their products underflow: that case is quadratic, and limited to 100,000 points.

    >>> tau, z, prob = kendl1([12, 2, 1, 12, 2], [1, 4, 7, 1, 0])
    >>> print(f"{tau:.5f} {prob:.6f}")
    -0.47140 0.248213
    """
    run = checked.paired("kendl1", x, y, edition, precision, nan_policy, axis)
    return KendallResult(*_warned(run))


def kendl2(table: Data, *, edition: str = "f77", precision: str = "single") -> KendallResult:
    """What `kendl1` gives, from counts in ordered rows and columns (40,000 cells at most).

    >>> kendl2([[3, 1], [1, 3]]).tau
    0.5
    """
    return KendallResult(*_warned(checked.table(table, edition, precision)))


def crank(w: Data, *, edition: str = "f77", precision: str = "single") -> CrankResult:
    """The midranks of sorted values, and s, the sum of f³ - f over runs of f equal values.

    >>> crank([5, 7, 7, 9])
    CrankResult(ranks=array([1. , 2.5, 2.5, 4. ]), s=6.0)
    """
    return CrankResult(*_warned(checked.crank(w, edition, precision)))


def sort2(
    keys: Data,
    other: Data,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
) -> Sort2Result:
    """Both arrays, rounded to the precision, in the order of the keys. It is not stable.

    >>> sort2([3, 1, 2], [30, 10, 20])
    Sort2Result(keys=array([1., 2., 3.]), other=array([10., 20., 30.]))
    """
    return Sort2Result(*_warned(checked.sort2(keys, other, edition, precision, nan_policy)))


def betai(a: Data, b: Data, x: Data, *, edition: str = "f77", precision: str = "single") -> Value:
    """The regularised incomplete beta function, for a > 0, b > 0 and 0 ≤ x ≤ 1. It broadcasts.

    >>> betai(2, 3, [0, 0.5, 1]).round(5)
    array([0.    , 0.6875, 1.    ])
    """
    return _warned(checked.function("betai", {"a": a, "b": b, "x": x}, edition, precision))


def betacf(a: Data, b: Data, x: Data, *, edition: str = "f77", precision: str = "single") -> Value:
    """The continued fraction in `betai`, on the same domain. It broadcasts.

    >>> betacf(1, 1, 0.5)
    2.0
    """
    return _warned(checked.function("betacf", {"a": a, "b": b, "x": x}, edition, precision))


def gammln(x: Data, *, edition: str = "f77", precision: str = "single") -> Value:
    """The logarithm of the gamma function, for x > 0. It broadcasts.

    >>> round(gammln(5), 5)  # ln 24
    3.17805
    """
    return _warned(checked.function("gammln", {"x": x}, edition, precision))


def erfcc(x: Data, *, edition: str = "f77", precision: str = "single") -> Value:
    """The complementary error function, to about 7 digits in either precision. It broadcasts.

    >>> round(erfcc(1), 6)
    0.157299
    """
    return _warned(checked.function("erfcc", {"x": x}, edition, precision))


def _warned(run: checked.Run) -> Any:
    """The outputs, after one warning for each hazard, aimed at the public function's caller."""
    for code, places in run.wrecks.items():
        where = run.routine
        if run.shape:
            first = ", ".join(map(str, np.unravel_index(places[0], run.shape)))
            where += f", {len(places)} of {math.prod(run.shape)} results, first at [{first}]"
        warnings.warn(LegacyWarning(code, where), stacklevel=3)
    return run.outputs
