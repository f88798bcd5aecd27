"""Tests on data, by the best method that the sample allows."""

import math
from typing import NamedTuple

from nr_port.catalog import check_choice
from nr_port.inputs import Data
from nr_port.stats import kendall_null, permutation, spearman_null
from nr_port.stats.accurate import kendall_from, spearman_from
from nr_port.stats.sums import Sample
from nr_port.stats.tails import p_value


class Significance(NamedTuple):
    """A coefficient, its p, and the name of the method that gave the p.

    >>> Significance._fields
    ('statistic', 'p', 'method')
    """

    statistic: float
    p: float
    method: str


def spearman_test(
    x: Data,
    y: Data,
    *,
    alternative: str = "two-sided",
    method: str = "auto",
    nan_policy: str = "raise",
) -> Significance:
    """Spearman's rs and its p. "auto" takes the first of these methods that applies:

    "exact" (no ties, n ≤ 22), "permutation" (n ≤ 12), "series" (no ties), "t".

    >>> _, p, method = spearman_test([10, 10, 20, 30, 30], [1, 2, 3, 4, 5])
    >>> round(p, 7), method
    (0.0666667, 'permutation')
    """
    return spearman_test_from(Sample(x, y, nan_policy), alternative, method)


def kendall_test(
    x: Data,
    y: Data,
    *,
    alternative: str = "two-sided",
    method: str = "auto",
    nan_policy: str = "raise",
) -> Significance:
    """Kendall's tau-b and its p. "auto" takes the first of these methods that applies:

    "exact" (no ties, n ≤ 150), "permutation" (n ≤ 12), "normal" (tie-corrected).
    "continuity" is "normal" with S moved one step toward 0.

    >>> kendall_test([0, 1, 2, 3, 4], [3, 2, 0, 4, 1])
    Significance(statistic=-0.2, p=0.8166666666666667, method='exact')
    """
    return kendall_test_from(Sample(x, y, nan_policy), alternative, method)


def _choose(method: str, sample: Sample, largest_exact: int, others: dict[str, bool]) -> str:
    applies = {
        "exact": not sample.has_ties and sample.n <= largest_exact,
        "permutation": sample.n <= permutation.LARGEST_N,
    } | others
    check_choice("method", method, ["auto", *applies])
    usable = [name for name, does in applies.items() if does]
    if method != "auto" and method not in usable:
        ties = "with" if sample.has_ties else "without"
        raise ValueError(
            f"method {method!r} does not apply to {sample.n} pairs {ties} ties; "
            f"use one of {', '.join(map(repr, usable))}"
        )
    return usable[0] if method == "auto" else method


def spearman_test_from(
    sample: Sample, alternative: str = "two-sided", method: str = "auto"
) -> Significance:
    largest = spearman_null.LARGEST_EXACT_N
    others = {"series": not sample.has_ties and sample.n >= largest, "t": True}
    method = _choose(method, sample, largest, others)
    *_, rs, p = spearman_from(sample, alternative)
    if method == "exact":
        p = spearman_null.spearman_exact_p(int(sample.d), sample.n, alternative)
    elif method == "series":
        p = spearman_null.spearman_series_p(int(sample.d), sample.n, alternative)
    elif method == "permutation" and not math.isnan(rs):
        p = p_value(*permutation.spearman_tails(sample), alternative)
    return Significance(rs, p, method)


def kendall_test_from(
    sample: Sample, alternative: str = "two-sided", method: str = "auto"
) -> Significance:
    others = {"normal": True, "continuity": True}
    method = _choose(method, sample, kendall_null.LARGEST_EXACT_N, others)
    tau, _, p = kendall_from(sample.pair_counts, alternative, method == "continuity")
    if method == "exact":
        p = kendall_null.kendall_exact_p(int(sample.pair_counts.s), sample.n, alternative)
    elif method == "permutation" and not math.isnan(tau):
        p = p_value(*permutation.kendall_tails(sample), alternative)
    return Significance(tau, p, method)
