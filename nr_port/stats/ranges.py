"""How far the true tail can be from a normal approximation to it."""

import numpy as np
from scipy import special

from nr_port.stats.margins import Observed
from nr_port.stats.tails import Tail

_SAFETY = 2  # times the leading terms of the error, to cover the rest
_LARGEST_LOG_ERROR = 1.0  # beyond which those terms no longer lead
_UNTIED_EXCESS = 6  # over n: the most that either statistic's kurtosis lacks without ties


def around_normal(p: float, z: float, observed: Observed) -> Tail:
    """The range of P(score ≥ z), to go with an approximate p. z has mean 0 and variance 1."""
    if z < 0:
        other = around_normal(1 - p, -z, observed)
        return Tail(p, min(p, 1 - other.high), max(p, 1 - other.low))
    shape = observed.shape()
    excess = abs(shape.excess) + _UNTIED_EXCESS / observed.n
    at = np.linspace(0, z, 50)
    # As shares of the tail: the first terms of Edgeworth's series, and half a step.
    log_error = _SAFETY * (
        abs(shape.skew) * (at**3 + 3 * at + 1) / 6
        + excess * (at**4 + 3 * at**2) / 24
        + shape.step * (at + 1) / 2
    )
    holds = log_error <= _LARGEST_LOG_ERROR
    low = special.ndtr(-z) * np.exp(-log_error[-1]) if holds[-1] else 0.0
    # A tail only falls, so a bound nearer the centre holds here too; and so does Cantelli's.
    high = (special.ndtr(-at[holds]) * np.exp(log_error[holds])).min(initial=1 / (1 + z * z))
    return Tail(p, min(p, float(low)), max(p, float(high)))
