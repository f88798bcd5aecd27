"""Loops that carry the twins over many series or many arguments. They are compiled with them.

A batch is `data[variable, series, 1:]`, and `sizes[series]` says how much of each row is used.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nr_port.routines.betacf import betacf
from nr_port.routines.betai import betai
from nr_port.routines.erfcc import erfcc
from nr_port.routines.gammln import gammln
from nr_port.routines.intrinsics import Flag, Reals, double
from nr_port.routines.kendl1 import kendl1
from nr_port.routines.pearsn import pearsn
from nr_port.routines.spear import spear

Sizes = NDArray[np.int64]
Table = NDArray[Any]  # [output, series]


def is_plain(values: Reals) -> bool:
    """Whether a series is finite, varied and of a scale at which no routine can go wrong."""
    real = values.dtype.type
    largest = real(2e9 / np.sqrt(len(values)))  # pearsn's product of sums stays finite
    smallest = real(2.0**-51)  # kendl1's product of differences stays above zero
    spread = real(1e-7)  # pearsn's eps stays negligible
    extreme = 0
    for j in range(len(values)):
        size = abs(values[j])
        extreme += (size != 0) & ((size < smallest) | (size > largest) | (size != size))
    if extreme == 0:
        for j in range(len(values)):
            if abs(values[j] - values[0]) > spread:
                return True
    return False


def screen(data: Reals, sizes: Sizes, doubtful: Flag) -> int:
    """Set each series' size to the whole row; mark and count those that are not plain."""
    count = 0
    for k in range(len(sizes)):
        sizes[k] = data.shape[2] - 1
        doubtful[k] = not (is_plain(data[0, k, 1:]) and is_plain(data[1, k, 1:]))
        count += doubtful[k]
    return count


def each_pearsn(data: Reals, sizes: Sizes, out: Table, halted: Flag, start: int, stop: int) -> None:
    for k in range(start, stop):
        if sizes[k] >= 2:
            out[0, k], out[1, k], out[2, k] = pearsn(data[0, k], data[1, k], sizes[k], halted[k:])


def each_spear(data: Reals, sizes: Sizes, out: Table, halted: Flag, start: int, stop: int) -> None:
    work = np.empty((2, data.shape[2]), data.dtype)
    for k in range(start, stop):
        if sizes[k] >= 2:
            result = spear(data[0, k], data[1, k], sizes[k], work[0], work[1], halted[k:])
            out[0, k], out[1, k], out[2, k], out[3, k], out[4, k] = result
            out[5, k], out[6, k], out[7, k] = rank_sums(work[0], work[1], sizes[k])


def rank_sums(first: Reals, second: Reals, n: int) -> tuple[float, float, float]:
    """spear's d and tie sums from the ranks that it leaves, without its own rounding errors."""
    d = f = g = 0.0
    for j in range(1, n + 1):
        r, s = double(first[j]), double(second[j])
        d += (r - s) * (r - s)
        # Ties take a twelfth of their sum from the sum of the squared ranks.
        f += (j - r) * (j + r - (n + 1))
        g += (j - s) * (j - s)  # since these are in order
    return d, 12 * abs(f), 12 * g


def each_kendl1(data: Reals, sizes: Sizes, out: Table, halted: Flag, start: int, stop: int) -> None:
    for k in range(start, stop):
        if sizes[k] >= 2:
            out[0, k], out[1, k], out[2, k] = kendl1(data[0, k], data[1, k], sizes[k])


def each_betai(arguments: Reals, out: Table, halted: Flag, start: int, stop: int) -> None:
    for k in range(start, stop):
        out[k] = betai(arguments[0, k], arguments[1, k], arguments[2, k], halted[k:])


def each_betacf(arguments: Reals, out: Table, halted: Flag, start: int, stop: int) -> None:
    for k in range(start, stop):
        out[k] = betacf(arguments[0, k], arguments[1, k], arguments[2, k], halted[k:])


def each_gammln(arguments: Reals, out: Table, halted: Flag, start: int, stop: int) -> None:
    for k in range(start, stop):
        out[k] = gammln(arguments[0, k])


def each_erfcc(arguments: Reals, out: Table, halted: Flag, start: int, stop: int) -> None:
    for k in range(start, stop):
        out[k] = erfcc(arguments[0, k])
