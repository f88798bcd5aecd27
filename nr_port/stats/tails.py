"""From a statistic and its null distribution to a p-value."""

from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from scipy import special

from nr_port.catalog import check_choice

ALTERNATIVES = ("two-sided", "less", "greater")
Alternative: TypeAlias = Literal["two-sided", "less", "greater"] | str
STANDARD_ERRORS = 4  # on each side of an estimate from random draws; 1 in 16,000 lies beyond


class Tail(NamedTuple):
    """The chance of a result at least as extreme, and the range in which the true one lies."""

    p: float | Fraction
    low: float | Fraction
    high: float | Fraction
    is_bound: bool = False  # no draw reached it, so p says only how many draws were made

    @classmethod
    def exact(cls, p: float | Fraction) -> "Tail":
        """One that is known."""
        return cls(p, p, p)

    @classmethod
    def within(cls, p: float, factor: float) -> "Tail":
        """One that may be off by this factor either way."""
        return cls(p, p / factor, min(1.0, p * factor))

    def at_least(self, least: float) -> "Tail":
        """The same, given that no tail can be smaller."""
        return Tail(max(self.p, least), max(self.low, least), max(self.high, least), self.is_bound)


class Tails(NamedTuple):
    """That of negative association, and that of positive."""

    less: Tail
    greater: Tail


def p_value(less: float | Fraction, greater: float | Fraction, alternative: str) -> float:
    """One tail, or twice the smaller and at most 1. `greater` is that of positive association."""
    check_choice("alternative", alternative, ALTERNATIVES)
    if alternative != "two-sided":
        return float(less if alternative == "less" else greater)
    doubled = float(2 * min(less, greater))
    return 1.0 if doubled > 1 else doubled


def normal_p(z: float, alternative: str = "two-sided") -> float:
    """The p of a standard normal score."""
    return p_value(special.ndtr(z), special.ndtr(-z), alternative)


def student_p(t: float, freedom: int, alternative: str = "two-sided") -> float:
    """The p of Student's t."""
    return p_value(special.stdtr(freedom, t), special.stdtr(freedom, -t), alternative)


def tail_level(alpha: float, alternative: str) -> Fraction:
    """What one tail may hold at level alpha, which is read as the decimal that was written."""
    check_choice("alternative", alternative, ALTERNATIVES)
    return Fraction(repr(alpha)) / (2 if alternative == "two-sided" else 1)
