"""What the routines return, in the book's order."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A float, or an array where the input held several series. A union would fit neither use.
Value: TypeAlias = Any


class PearsnResult(NamedTuple):
    """Pearson's r, the p of its t test, and Fisher's z.

    >>> PearsnResult._fields
    ('r', 'prob', 'z')
    """

    r: Value
    prob: Value
    z: Value


class SpearResult(NamedTuple):
    """The sum of squared rank differences, its normal score and p; Spearman's rs and its p.

    >>> SpearResult._fields
    ('d', 'zd', 'probd', 'rs', 'probrs')
    """

    d: Value
    zd: Value
    probd: Value
    rs: Value
    probrs: Value


class KendallResult(NamedTuple):
    """Kendall's tau-b, its normal score and p.

    >>> KendallResult._fields
    ('tau', 'z', 'prob')
    """

    tau: Value
    z: Value
    prob: Value


class CrankResult(NamedTuple):
    """The midranks, and the sum of f³ - f over the groups of f equal values.

    >>> CrankResult._fields
    ('ranks', 's')
    """

    ranks: NDArray[np.float64]
    s: float


class Sort2Result(NamedTuple):
    """The sorted keys, and the other array in the same order.

    >>> Sort2Result._fields
    ('keys', 'other')
    """

    keys: NDArray[np.float64]
    other: NDArray[np.float64]
