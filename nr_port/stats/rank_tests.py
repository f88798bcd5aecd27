"""Tests on data, by the best method that the sample allows."""

import math
from collections.abc import Callable
from fractions import Fraction
from types import ModuleType
from typing import NamedTuple

import numpy as np

from nr_port import inputs
from nr_port.catalog import check_choice
from nr_port.inputs import Data, Numbers
from nr_port.stats import (
    all_tables,
    kendall_null,
    monte_carlo,
    permutation,
    saddlepoint,
    spearman_null,
)
from nr_port.stats.accurate import kendall_from, rank_moments, spearman_from
from nr_port.stats.margins import Observed
from nr_port.stats.sums import PairCounts, Sample, table_pair_counts
from nr_port.stats.tails import p_value

EXACT_METHODS = ("exact", "permutation")
Tails = tuple[float | Fraction, ...]  # that of negative association, then that of positive
Method = Callable[[], Tails | None]  # None where it does not apply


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

    Without ties, "exact" (n ≤ 22, or rs next to ±1), "series", or in its far tail "saddlepoint".
    With ties, "permutation" (exact too), "monte-carlo" (where the last is in doubt), or "t".

    >>> _, p, method = spearman_test([10, 10, 20, 30, 30], [1, 2, 3, 4, 5])
    >>> round(p, 7), method
    (0.0666667, 'permutation')
    """
    return spearman_test_from(Sample(x, y, nan_policy), method).significance(alternative)


def kendall_test(
    x: Data,
    y: Data,
    *,
    alternative: str = "two-sided",
    method: str = "auto",
    nan_policy: str = "raise",
) -> Significance:
    """Kendall's tau-b and its p. "auto" takes the first of these methods that applies:

    Without ties, "exact" (n ≤ 150, or tau next to ±1) or "saddlepoint". With ties,
    "permutation" (exact too), "monte-carlo" (where the last is in doubt), or "normal".
    "continuity" is "normal" with S moved one step toward 0.

    >>> kendall_test([0, 1, 2, 3, 4], [3, 2, 0, 4, 1])
    Significance(statistic=-0.2, p=0.8166666666666667, method='exact')
    """
    return kendall_test_from(Sample(x, y, nan_policy), method).significance(alternative)


def kendall_table_test(
    table: Data, *, alternative: str = "two-sided", method: str = "auto"
) -> Significance:
    """`kendall_test` on the pairs that a table counts. Fractional counts have only the normal p.

    >>> _, p, method = kendall_table_test([[25, 1], [1, 2]])
    >>> round(p, 8), method
    (0.04324028, 'permutation')
    """
    return table_test_from(inputs.contingency_table(table), method).significance(alternative)


class Tested(NamedTuple):
    """A coefficient with both of its tails. A tail that equals `resolution` is an upper bound."""

    statistic: float
    less: float | Fraction
    greater: float | Fraction
    method: str
    resolution: float = -1.0

    def significance(self, alternative: str = "two-sided") -> Significance:
        """For one alternative."""
        return Significance(
            self.statistic, p_value(self.less, self.greater, alternative), self.method
        )

    def is_bound(self, alternative: str = "two-sided") -> bool:
        """Whether no random pairing was as extreme, so that p is only an upper bound."""
        tails = {"less": self.less, "greater": self.greater}
        return tails.get(alternative, min(tails.values())) == self.resolution


def spearman_test_from(sample: Sample, method: str = "auto") -> Tested:
    n, d = sample.n, int(sample.d)
    sums = spearman_null.largest_d(n) - d, d
    is_long = not sample.has_ties and n >= spearman_null.LARGEST_EXACT_N

    def by(tail: Callable[[int, int], float | Fraction]) -> Method:
        return lambda: tuple(tail(each, n) for each in sums) if is_long else None

    observed = _observed(sample, rank_moments(sample).xy // 6, False)
    methods: dict[str, Method] = {
        "exact": lambda: None if sample.has_ties else _counted(spearman_null, sums, n),
        "series": by(spearman_null.series_tail),
        "saddlepoint": by(saddlepoint.spearman_tail),
        "t": lambda: tuple(spearman_from(sample, side).probrs for side in ("less", "greater")),
    }
    is_far = is_long and spearman_null.series_tail(min(sums), n) < saddlepoint.SERIES_DOWN_TO
    untied = ["exact", "saddlepoint" if is_far else "series"]
    return _test(spearman_from(sample).rs, observed, sample, method, methods, untied, "t")


def kendall_test_from(sample: Sample, method: str = "auto") -> Tested:
    counts = sample.pair_counts
    return _kendall(counts, _observed(sample, int(counts.s), True), sample, method)


def table_test_from(table: Numbers, method: str = "auto") -> Tested:
    counts = table_pair_counts(table)
    if (table % 1).any() or not 2 <= counts.n < 2**53:
        return _kendall(counts, None, None, method)
    cells = table.astype(np.int64)
    if counts.n <= permutation.LARGEST_N:
        points = np.repeat(np.arange(cells.size), cells.ravel())
        return kendall_test_from(Sample(*np.divmod(points, cells.shape[1])), method)
    rows, columns = (sizes[sizes > 0] for sizes in (cells.sum(axis=1), cells.sum(axis=0)))
    return _kendall(counts, Observed(rows, columns, int(counts.s), True), None, method)


def _observed(sample: Sample, value: int, is_kendall: bool) -> Observed:
    return Observed(sample.rankings[0].sizes, sample.rankings[1].sizes, value, is_kendall)


def _is_untied(observed: Observed | None) -> bool:
    return observed is not None and len(observed.rows) == len(observed.columns) == observed.n


def _kendall(
    counts: PairCounts, observed: Observed | None, sample: Sample | None, method: str
) -> Tested:
    n, is_untied = int(counts.n), _is_untied(observed)
    sums = tuple(int(n * (n - 1) // 2 + sign * counts.s) // 2 for sign in (1, -1))

    def normal(continuity: bool) -> Method:
        return lambda: tuple(kendall_from(counts, s, continuity).prob for s in ("less", "greater"))

    methods: dict[str, Method] = {
        "exact": lambda: _counted(kendall_null, sums, n) if is_untied else None,
        "saddlepoint": lambda: (
            tuple(saddlepoint.kendall_tail(each, n) for each in sums) if is_untied else None
        ),
        "normal": normal(False),
        "continuity": normal(True),
    }
    tau = kendall_from(counts).tau
    return _test(tau, observed, sample, method, methods, ["exact", "saddlepoint"], "normal")


def _counted(null: ModuleType, sums: tuple[int, ...], n: int) -> Tails | None:
    if not null.is_counted(min(sums), n):
        return None
    # Where only the near tail is counted, the far one is 1 to the last digit.
    return tuple(null.exact_tail(each, n) if null.is_counted(each, n) else 1.0 for each in sums)


def _test(
    statistic: float,
    observed: Observed | None,
    sample: Sample | None,
    method: str,
    methods: dict[str, Method],
    untied: list[str],
    approximation: str,
) -> Tested:
    """By the method named, or else the first that applies. `observed` is None for weights."""

    def over_all_pairings() -> Tails | None:
        if sample and observed and sample.n <= permutation.LARGEST_N:
            count = permutation.kendall_tails if observed.is_kendall else permutation.spearman_tails
            return count(sample)
        return methods["exact"]() or (observed and all_tables.tails(observed))

    methods = methods | {
        "permutation": over_all_pairings,
        "monte-carlo": lambda: observed and monte_carlo.tails(observed),
    }
    check_choice("method", method, ["auto", *methods])
    if math.isnan(statistic):
        return Tested(statistic, math.nan, math.nan, approximation if method == "auto" else method)
    if method != "auto" or _is_untied(observed):
        choices = untied if method == "auto" else [method]
    else:
        in_doubt = observed is not None and observed.is_far_from_normal()
        choices = ["permutation", *["monte-carlo"] * in_doubt, approximation]
    for name in choices:
        if tails := methods[name]():
            less, greater, *resolution = tails
            if observed and name not in EXACT_METHODS:
                less, greater = map(max, (less, greater), observed.least_tails())
            return Tested(statistic, less, greater, name, *map(float, resolution))
    ties = "without" if _is_untied(observed) else "with"
    data = f"these {observed.n} pairs {ties} ties" if observed else "a table of weights"
    raise ValueError(f"method {method!r} does not apply to {data}; use 'auto' or {approximation!r}")
