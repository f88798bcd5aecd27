"""Shortcuts for sort2 and spear, with the bits of their twins. They pay only when compiled."""

import numpy as np

from nr_port.engine.loops import Sizes, Table
from nr_port.routines.intrinsics import Flag, Real, Reals
from nr_port.routines.rhosig import rhosig
from nr_port.routines.sort2 import pivot2, swap2

BLOCK = 48
# Up to here d < 2**22 and the tie sums < 2**24, so they are exact in any order.
EXACT_SUMS_UP_TO = 200


def lowest_bit(mask: int) -> int:
    """The position of the lowest 1."""
    return (mask & -mask).bit_length() - 1


def split_by_blocks(lo: int, hi: int, arr: Reals, brr: Reals) -> tuple[int, int]:
    """split2, but once a span shows itself unsorted, its exchanges are made by blocks."""
    pivot2(lo, hi, arr, brr)
    pivot = arr[lo + 1]
    i, j = lo + 1, hi
    while True:
        i += 1
        while arr[i] < pivot:
            i += 1
        j -= 1
        while arr[j] > pivot:
            j -= 1
        if j < i:
            break
        swap2(i, j, arr, brr)
        if j - i > 4:
            i, j = exchange_by_blocks(i, j, pivot, arr, brr)
    swap2(lo + 1, j, arr, brr)
    return i, j


def exchange_by_blocks(i: int, j: int, pivot: Real, arr: Reals, brr: Reals) -> tuple[int, int]:
    """Go on from split2's exchange of i and j, and return the last pair exchanged.

    split2 exchanges the k-th key that stops its upward scan with the k-th that stops its downward
    one, and mispredicts a branch at every other key. Here a block's stops are the bits of a mask.
    """
    left, right = i + 1 - BLOCK, j - 1 + BLOCK  # the outer ends of the two blocks
    left_stops = right_stops = 0
    while True:
        if left_stops == 0:
            left += BLOCK
            if left >= min(j, right + 1):
                return i, j
            for k in range(min(BLOCK, j - left)):
                left_stops |= int(arr[np.uintp(left + k)] >= pivot) << k
        elif right_stops == 0:
            right -= BLOCK
            if right <= max(i, left - 1):
                return i, j
            for k in range(min(BLOCK, right - i)):
                right_stops |= int(arr[np.uintp(right - k)] <= pivot) << k
        else:
            up, down = left + lowest_bit(left_stops), right - lowest_bit(right_stops)
            if up >= down:
                return i, j
            i, j = up, down
            # Unsigned indices spare Numba its test for negative ones.
            swap2(np.uintp(i), np.uintp(j), arr, brr)  # type: ignore[arg-type]
            left_stops &= left_stops - 1
            right_stops &= right_stops - 1


def squared_gaps(first: Reals, second: Reals) -> Real:
    """spear's d, from ranks that are already in the order that sort2 leaves."""
    d: Real = first.dtype.type(0.0)
    for j in range(1, len(first)):
        gap = first[j] - second[j]
        d = d + gap * gap
    return d


def each_short_spear(
    data: Reals, sizes: Sizes, out: Table, halted: Flag, start: int, stop: int
) -> None:
    """spear without sorting: a midrank follows from how many values are below it and equal it."""
    real = data.dtype.type
    width = (data.shape[2] + 14) // 16 * 16  # whole vector registers
    values = np.zeros(width, data.dtype)
    below = np.empty((2, width), np.int32)
    equal = np.empty((2, width), np.int32)
    for k in range(start, stop):
        n = sizes[k]
        if n < 2:
            continue
        below[:] = 0
        equal[:] = 0
        for side in range(2):
            for j in range(n):
                values[j] = data[side, k, j + 1]
            for j in range(n):
                value = values[j]
                for m in range(width):
                    below[side, m] += value < values[m]
                    equal[side, m] += value == values[m]
        four_d = f = g = 0
        for j in range(n):
            twice_gap = 2 * (below[0, j] - below[1, j]) + equal[0, j] - equal[1, j]
            four_d += twice_gap * twice_gap
            f += equal[0, j] * equal[0, j] - 1
            g += equal[1, j] * equal[1, j] - 1
        d = real(four_d / 4)
        out[0, k] = d
        out[1, k], out[2, k], out[3, k], out[4, k] = rhosig(n, d, real(f), real(g), halted[k:])
