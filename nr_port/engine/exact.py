"""Sums of products as exact integers. Rounding happens once, at the very end."""

import math
from decimal import Context
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nr_port.inputs import Numbers

Exact = int | Fraction
_WIDE = Context(prec=40)


def over_root(top: Exact, square: Exact) -> float:
    """top / sqrt(square), whatever their size. It is NaN or infinite if square is not positive."""
    if square <= 0:
        return math.nan if top == 0 or square < 0 else math.inf if top > 0 else -math.inf
    ratio = Fraction(top * top, square)
    size = float(_WIDE.sqrt(_WIDE.divide(ratio.numerator, ratio.denominator)))
    return size if top >= 0 else -size


def as_integers(values: Numbers) -> tuple[NDArray[Any], Fraction]:
    """Python integers, and the unit that they count in."""
    if values.dtype.kind in "iub":
        return (values + 0).astype(object), Fraction(1)
    if values.dtype.kind == "f" and values.itemsize <= 8:
        fractions, exponents = np.frexp(values.astype(float))
        lowest = int(exponents.min())
        digits = np.ldexp(fractions, 53).astype(np.int64).astype(object)
        return digits << (exponents - lowest).astype(object), Fraction(2) ** (lowest - 53)
    ratios = [value.as_integer_ratio() for value in values.flat]
    common = math.lcm(*(bottom for _, bottom in ratios))
    scaled = np.array([top * (common // bottom) for top, bottom in ratios], object)
    return scaled.reshape(values.shape), Fraction(1, common)


class Moments(NamedTuple):
    """n times the sums of squares and products about the means."""

    xx: int
    yy: int
    xy: int

    @classmethod
    def of(cls, x: Numbers, y: Numbers) -> "Moments":
        """The moments of two series, each in a unit of its own."""
        (u, _), (v, _) = as_integers(x), as_integers(y)
        n, u_sum, v_sum = len(u), u.sum(), v.sum()
        return cls(n * (u @ u) - u_sum**2, n * (v @ v) - v_sum**2, n * (u @ v) - u_sum * v_sum)
