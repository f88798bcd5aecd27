"""From a statistic and its null distribution to a p-value."""

from fractions import Fraction

from scipy import special

from nr_port.catalog import check_choice

ALTERNATIVES = ("two-sided", "less", "greater")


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
