"""Kendall's pair counts in O(n log n), from integers that are ordered as the data is."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nr_port.errors import WorkLimitError
from nr_port.routines.intrinsics import Flag, Reals

if TYPE_CHECKING:
    from nr_port.engine.linker import Program

Codes = NDArray[np.signedinteger[Any]]
BY_SORTING_FROM = 210
QUADRATIC_LIMIT = 100_000


def long_kendl1(program: "Program", x: Reals, y: Reals, halted: Flag) -> tuple[Any, ...]:
    """kendl1, by sorting wherever that gives its counters."""
    n = len(x) - 1
    if products_are_sound(program, x[1:], y[1:]):
        counts = pair_counts(program, order_codes(x[1:]), order_codes(y[1:]))
        return *program.cntsig(*counts, n, x.dtype.type), *counts[1:]
    if n > QUADRATIC_LIMIT:
        raise WorkLimitError(
            f"x and y are on a scale where kendl1's differences overflow or their products "
            f"underflow, so it must visit every pair; that is limited to "
            f"{QUADRATIC_LIMIT:,} points, not {n:,}. Rescale the data, or use "
            f"nr_port.stats.kendall"
        )
    return *program.kendl1(x, y, n), np.nan, np.nan


def products_are_sound(program: "Program", x: Reals, y: Reals) -> bool:
    """Whether each product of differences in kendl1 has the sign that the order of x, y gives."""
    if program.is_plain(x) and program.is_plain(y):
        return True
    if np.isinf(np.ptp(x)) or np.isinf(np.ptp(y)):
        return False
    y_gaps = np.diff(np.unique(y))
    if y_gaps.size == 0:
        return True
    order = np.argsort(x)
    return not program.some_product_underflows(x[order], y[order], y_gaps.min(), 200 * len(x))


def pair_counts(program: "Program", x: Codes, y: Codes) -> tuple[int, int, int]:
    """kendl1's three counters, unwrapped. The codes are overwritten."""
    # Allocated here, since NumPy asks for huge pages and Numba does not.
    net, x_untied, y_untied = program.count_pairs(x, y, np.empty((2, len(x)), x.dtype))
    return net, x_untied, y_untied


def order_codes(values: Reals) -> Codes:
    """Integers that are ordered as the floats are, with -0 equal to 0."""
    bits = values.view(f"i{values.itemsize}")
    sign = bits >> (8 * values.itemsize - 1)
    codes: Codes = bits & np.iinfo(bits.dtype).max
    codes ^= sign
    codes -= sign
    return codes


def count_pairs(x: Codes, y: Codes, spare: Codes) -> tuple[int, int, int]:
    """Concordant less discordant pairs; pairs that differ in x; in y.

    x and y are overwritten, and `spare` is room for two more such arrays.
    """
    n = len(x)
    radix_sort(y, x, spare)
    y_ties = tied_pairs(y, y)
    rank, previous = 0, y[0]
    for j in range(n):
        rank += int(y[j] != previous)
        previous = y[j]
        y[j] = rank
    # The sort is stable, so y ascends within each tie in x and adds no inversion there.
    radix_sort(x, y, spare)
    pairs = n * (n - 1) // 2
    x_ties = tied_pairs(x, x)
    untied = pairs - x_ties - y_ties + tied_pairs(x, y)
    return untied - 2 * inversions(y, rank, spare.ravel()), pairs - x_ties, pairs - y_ties


def radix_sort(keys: Codes, other: Codes, spare: Codes) -> None:
    """Sort the keys stably, lowest byte first, and move `other` with them."""
    if is_sorted(keys):
        return
    source, target = (keys, other), (spare[0], spare[1])
    in_spare = False
    for byte in range(keys.itemsize):
        shift = 8 * byte
        # Flipping the sign bit puts the negative keys first.
        flip = 128 if byte == keys.itemsize - 1 else 0
        starts = np.zeros(256, np.int64)
        for j in range(len(keys)):
            starts[((source[0][j] >> shift) ^ flip) & 255] += 1
        if starts.max() == len(keys):
            continue
        starts = np.cumsum(starts) - starts
        for j in range(len(keys)):
            key = source[0][j]
            digit = ((key >> shift) ^ flip) & 255
            place = np.uintp(starts[digit])
            starts[digit] += 1
            target[0][place] = key
            target[1][place] = source[1][j]
        source, target, in_spare = target, source, not in_spare
    if in_spare:
        for j in range(len(keys)):
            keys[j], other[j] = spare[0, j], spare[1, j]


def tied_pairs(first: Codes, second: Codes) -> int:
    """Pairs that are equal in both arrays, given that such points are neighbours."""
    total = run = 0
    for j in range(len(first) - 1):
        run = (run + 1) * int((first[j] == first[j + 1]) & (second[j] == second[j + 1]))
        total += run
    return total


def inversions(ranks: Codes, highest: int, room: Codes) -> int:
    """Pairs whose earlier rank is the greater, each counted at the base-4 digit where they part."""
    if is_sorted(ranks):
        return 0
    total = shift = 0
    while highest >> shift:
        # above[prefix]: the ranks so far that begin as prefix does, but for a higher last digit
        above = room[: (highest >> shift | 3) + 1]
        above[:] = 0
        for j in range(len(ranks)):
            prefix = ranks[j] >> shift
            digit = prefix & 3
            total += int(above[np.uintp(prefix)])
            for lower in range(3):
                above[np.uintp(prefix - digit + lower)] += lower < digit
        shift += 2
    return total


def is_sorted(values: Codes) -> bool:
    """Whether no value is below the one before it."""
    descents = 0
    for j in range(len(values) - 1):
        descents += values[j] > values[j + 1]
    return descents == 0


def some_product_underflows(x: Reals, y: Reals, y_gap: float, budget: int) -> bool:
    """Whether kendl1 would take an untied pair for a tie; True too if `budget` pairs cannot tell.

    x is sorted, and `y_gap` is the least distance between two different y.
    """
    later = 0
    for j in range(len(x)):
        while later < len(x) and x[later] <= x[j]:
            later += 1
        for k in range(later, len(x)):
            delta = x[k] - x[j]
            if delta * y_gap != 0:
                break
            budget -= 1
            if budget < 0 or (y[k] != y[j] and delta * (y[k] - y[j]) == 0):
                return True
    return False
