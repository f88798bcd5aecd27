"""The result of a test, with the range in which its true p lies."""

from typing import NamedTuple

from nr_port.stats.tails import Tail, Tails, p_value

EXACT_METHODS = ("exact", "permutation")


class _Three(NamedTuple):
    statistic: float
    p: float
    method: str


class Significance(_Three):
    """A coefficient, its p, and the name of the method that gave the p. It unpacks into these.

    Attributes
    ----------
    low, high : float
        The true p lies between them. They are equal where p is exact, and far apart, down to 0,
        where only an approximation could be afforded.

    Examples
    --------
    >>> result = Significance(0.5, 0.04, "monte-carlo", low=0.039, high=0.041)
    >>> statistic, p, method = result
    >>> result.low, result.high
    (0.039, 0.041)
    """

    low = 0.0
    high = 1.0

    def __new__(
        cls, statistic: float, p: float, method: str, *, low: float = 0.0, high: float = 1.0
    ) -> "Significance":
        result = super().__new__(cls, statistic, p, method)
        result.low, result.high = low, high
        return result


class Tested(NamedTuple):
    """A coefficient with both of its tails."""

    statistic: float
    tails: Tails
    method: str

    def significance(self, alternative: str = "two-sided") -> Significance:
        """For one alternative."""
        less, greater = self.tails
        return Significance(
            self.statistic,
            p_value(less.p, greater.p, alternative),
            self.method,
            low=p_value(less.low, greater.low, alternative),
            high=p_value(less.high, greater.high, alternative),
        )

    def is_bound(self, alternative: str = "two-sided") -> bool:
        """Whether no random pairing was as extreme, so that p is only an upper bound."""
        nearer: Tail = min(self.tails, key=lambda tail: tail.p)
        return bool(self.tails._asdict().get(alternative, nearer).is_bound)
