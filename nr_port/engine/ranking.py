"""Shortcuts for sort2 and spear, with the bits of their twins. They pay only when compiled."""

import numpy as np

from nr_port.engine.loops import Sizes, Table
from nr_port.routines.intrinsics import Flag, Real, Reals
from nr_port.routines.rhosig import rhosig
from nr_port.routines.sort2 import pivot2, swap2

BLOCK = 32
# Up to here d < 2**22 and the tie sums < 2**24, so they are exact in any order.
EXACT_SUMS_UP_TO = 200


def lowest_bit(mask: int) -> int:
    """The position of the lowest 1."""
    return (mask & -mask).bit_length() - 1


def split_by_blocks(lo: int, hi: int, arr: Reals, brr: Reals) -> tuple[int, int]:
    """split2, without a mispredicted branch at every other key.

    split2 exchanges the k-th key from the left that stops its upward scan with the k-th from the
    right that stops its downward one. Here a block's stops are found at once, as bits of a mask.
    """
    pivot2(lo, hi, arr, brr)
    pivot = arr[lo + 1]
    i, j = lo + 1, hi  # the last pair exchanged
    left, right = i + 1 - BLOCK, j - 1 + BLOCK  # the outer ends of the two blocks
    left_stops = right_stops = 0
    while True:
        if left_stops == 0:
            left += BLOCK
            if left >= min(j, right + 1):
                break
            for k in range(min(BLOCK, j - left)):
                left_stops |= int(arr[np.uintp(left + k)] >= pivot) << k
        elif right_stops == 0:
            right -= BLOCK
            if right <= max(i, left - 1):
                break
            for k in range(min(BLOCK, right - i)):
                right_stops |= int(arr[np.uintp(right - k)] <= pivot) << k
        else:
            up, down = left + lowest_bit(left_stops), right - lowest_bit(right_stops)
            if up >= down:
                break
            i, j = up, down
            swap2(np.uintp(i), np.uintp(j), arr, brr)  # type: ignore[arg-type]
            left_stops &= left_stops - 1
            right_stops &= right_stops - 1
    # From the last exchange on, finish as split2 does.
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
    swap2(lo + 1, j, arr, brr)
    return i, j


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
