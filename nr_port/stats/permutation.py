"""Exact null distributions for small samples with ties, over all n! pairings."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations

import numpy as np

from nr_port.stats.sums import Sample

LARGEST_N = 12
_SLOT = 32  # bits for one count; 12! fits
Tails = tuple[Fraction, Fraction]  # P(statistic ≤ observed), P(statistic ≥ observed)


def spearman_tails(sample: Sample) -> Tails:
    """Of the sum of products of midranks, which rises as D falls."""
    x, y = (ranking.twice_ranks.tolist() for ranking in sample.rankings)
    return _tails(x, lambda x_rank, point, used: x_rank * y[point])


def kendall_tails(sample: Sample) -> Tails:
    """Of S, which is the count below less the same constant for every pairing."""
    x, y = (ranking.twice_ranks for ranking in sample.rankings)
    bits = 1 << np.arange(sample.n)
    below, equal = (((y < y[:, None]) @ bits).tolist(), ((y == y[:, None]) @ bits).tolist())

    def gain(x_rank: int, point: int, used: int) -> int:
        return int(2 * (used & below[point]).bit_count() + (used & equal[point]).bit_count())

    return _tails(x.tolist(), gain)


def _tails(x: list[int], gain: Callable[[int, int, int], int]) -> Tails:
    """Deal the y values out to the groups of equal x, from the lowest group up.

    `gain` is what a y value adds, given the set of those dealt to lower groups. For each such
    set, the counts by statistic are packed into one integer, so a gain is a shift.
    """
    ways = {0: 1}
    observed = observed_used = 0
    for x_rank in sorted(set(x)):
        group = [point for point, rank in enumerate(x) if rank == x_rank]
        observed += sum(gain(x_rank, point, observed_used) for point in group)
        observed_used += sum(1 << point for point in group)
        extended: dict[int, int] = defaultdict(int)
        for used, counts in ways.items():
            free = [point for point in range(len(x)) if not used >> point & 1]
            for chosen in combinations(free, len(group)):
                shift = _SLOT * sum(gain(x_rank, point, used) for point in chosen)
                extended[used + sum(1 << point for point in chosen)] += counts << shift
        ways = extended
    (packed,) = ways.values()
    by_value = [
        packed >> start & (1 << _SLOT) - 1 for start in range(0, packed.bit_length(), _SLOT)
    ]
    total = sum(by_value)
    return Fraction(sum(by_value[: observed + 1]), total), Fraction(sum(by_value[observed:]), total)
