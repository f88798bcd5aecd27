"""Statistics that other programs print, to and from the coefficient behind them."""

import math

import numpy as np

from nr_port import stats
from nr_port.catalog import COEFFICIENTS, Values
from nr_port.legacy.subjects import Subject
from nr_port.stats.accurate import falling, variance_of_s
from nr_port.stats.tails import normal_p


def basis(output: str, routine: str, values: Values) -> str:
    """The routine's own output that this one restates."""
    return output if output in values else "zd" if output == "z" else COEFFICIENTS[routine]


def _line(output: str, subject: Subject, routine: str) -> tuple[float, float]:
    """The intercept and slope of a statistic that is linear in the coefficient."""
    n = subject.n
    if routine == "spear":
        if output in ("S", "d"):  # R's S is d only without ties
            return (n**3 - n) / 6, -(n**3 - n) / 6
        return 0.0, math.sqrt(n - 1) * (-1 if output == "zd" else 1)
    counts = subject.pair_counts
    pairs, x_tied, y_tied = (falling(each, 2) / 2 for each in ({counts.n: 1}, *counts[2:]))
    s = math.sqrt(max(0, pairs - x_tied)) * math.sqrt(max(0, pairs - y_tied))
    if output == "T":  # the concordant pairs
        return float(pairs - x_tied - y_tied + falling(subject.cells, 2) / 2) / 2, s / 2
    variance = float(variance_of_s(counts))
    return 0.0, s if output == "S" else s / math.sqrt(variance) if variance > 0 else math.nan


def value(output: str, subject: Subject, routine: str, values: Values) -> float:
    """r2, t, S, T or Spearman's z."""
    r = np.float64(values[COEFFICIENTS[routine]])
    with np.errstate(all="ignore"):
        if output in ("r2", "t"):
            return float(r * r if output == "r2" else r * np.sqrt((subject.n - 2) / (1 - r * r)))
        if output == "z":
            return -values["zd"]
        intercept, slope = _line(output, subject, routine)
        return float(intercept + slope * r)


def coefficient(output: str, stated: float, subject: Subject, routine: str) -> float:
    """The coefficient that a statistic stands for. That of r2 has no sign."""
    if output == COEFFICIENTS[routine] or output == "r2":
        return math.sqrt(abs(stated)) if output == "r2" else stated
    if output == "t":
        return math.sin(math.atan2(stated, math.sqrt(subject.n - 2)))
    if routine == "pearsn":
        return math.tanh(stated)
    intercept, slope = _line(output, subject, routine)
    return (stated - intercept) / slope if slope else math.nan


def implied_p(r: float, subject: Subject, routine: str, alternative: str) -> float:
    """The p that the usual approximation gives to such a coefficient, on data of this size."""
    if math.isnan(r) or subject.n <= 2:
        return math.nan
    r = max(-1.0, min(1.0, r))
    if COEFFICIENTS[routine] == "tau":
        return normal_p(r * _line("z", subject, routine)[1], alternative)
    return stats.pearson_t_p(r, int(subject.n), alternative)
