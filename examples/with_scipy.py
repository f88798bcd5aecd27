"""SciPy under the book's names: nr-port conform --python examples/with_scipy.py"""

import math

from scipy import stats


def pearsn(x, y):
    r, prob = stats.pearsonr(x, y)
    return r, prob, math.atanh(r) if abs(r) != 1 else r * math.inf


def kendl1(x, y):
    tau, prob = stats.kendalltau(x, y, method="asymptotic")
    return tau, math.nan, prob  # SciPy gives no z
