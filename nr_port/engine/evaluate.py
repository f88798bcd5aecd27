"""Run a routine on checked, 1-based REAL arrays, by the quickest way that keeps its bits."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nr_port.catalog import PAIRED, PRECISIONS, ROUTINES
from nr_port.engine import compiler, threads
from nr_port.engine.counting import Codes
from nr_port.engine.linker import Program
from nr_port.engine.loops import Sizes, Table
from nr_port.engine.ranking import EXACT_SUMS_UP_TO
from nr_port.routines.intrinsics import Flag, Real, Reals

KENDL1_QUADRATIC_LIMIT = 100_000
KENDL2_CELL_LIMIT = 40_000
_COUNT_BY_SORTING_FROM = 210
_SORT_ON_THREADS_FROM = 50_000


def seconds(name: str, n: int) -> float:
    """Roughly how long CPython takes over one call on n pairs, values or cells."""
    if name == "kendl2" or (name == "kendl1" and n < _COUNT_BY_SORTING_FROM):
        steps = n * n / 5
    elif name in ("spear", "sort2", "kendl1"):
        steps = 2 * n * math.log2(n + 1)
    else:
        steps = 2 * n
    return 1e-6 * (steps + (10 if name in ("erfcc", "gammln") else 100))


def choose(name: str, edition: str, precision: str, n: int, count: int = 1) -> Program:
    """The program for `count` calls of size n."""
    return compiler.program_for(name, edition, precision, count * seconds(name, n))


def one_based(arrays: Sequence[Any], real: type[Real]) -> Reals:
    """Equal-length series as rows of REALs, behind an unused slot 0."""
    data = np.zeros((len(arrays), len(arrays[0]) + 1), real)
    for row, values in zip(data, arrays, strict=True):
        row[1:] = values
    return data


def series(program: Program, name: str, data: Reals, sizes: Sizes) -> tuple[Table, Flag]:
    """pearsn, spear or kendl1 on a batch. A series of fewer than 2 pairs gets NaN."""
    count, longest = len(sizes), data.shape[2] - 1
    out = np.empty((len(ROUTINES[name].outputs), count))
    out.fill(np.nan)
    halted = np.zeros(count, bool)
    loop = getattr(program, "each_" + name)
    one_by_one = None
    if program.shortcuts and name == "kendl1" and longest >= _COUNT_BY_SORTING_FROM:
        one_by_one = _long_kendl1
    elif program.shortcuts and program.compiled and name == "spear":
        if longest <= EXACT_SUMS_UP_TO:
            loop = program.each_short_spear
        elif longest >= _SORT_ON_THREADS_FROM:
            one_by_one = _long_spear
    if one_by_one:
        for k in np.flatnonzero(sizes >= 2):
            x, y = data[:, k, : sizes[k] + 1]
            out[:, k] = one_by_one(program, x, y, halted[k:])
    else:
        _share(program, loop, (data, sizes, out, halted), count, name, longest)
    return out, halted


def elementwise(program: Program, name: str, arguments: Reals) -> tuple[Table, Flag]:
    """betai, betacf, gammln or erfcc on each column of arguments."""
    count = arguments.shape[1]
    out, halted = np.empty(count), np.zeros(count, bool)
    _share(program, getattr(program, "each_" + name), (arguments, out, halted), count, name, 1)
    return out, halted


def _share(
    program: Program,
    loop: Callable[..., None],
    arguments: tuple[Any, ...],
    count: int,
    name: str,
    n: int,
) -> None:
    if count > 1 and program.compiled and count * seconds(name, n) > threads.WORTH_THREADS:
        parts = min(count, threads.cores())
        ends = [count * part // parts for part in range(parts + 1)]
        threads.run_all(loop, [(*arguments, *span) for span in pairwise(ends)])
    else:
        loop(*arguments, 0, count)


def table(program: Program, counts: Reals) -> tuple[Real, ...]:
    """kendl2 on an ordinary, 0-based table."""
    rows, columns = counts.shape
    tab = np.zeros((rows + 1, columns + 1), counts.dtype)
    tab[1:, 1:] = counts
    return tuple(program.kendl2(tab, rows, columns, rows, columns))


def sort(program: Program, keys: Reals, other: Reals) -> None:
    """sort2 in place. The sides of a split are independent, so long ones go to threads."""
    n = len(keys) - 1
    is_quicksort = hasattr(program, "insrt2")
    if not (program.shortcuts and program.compiled and is_quicksort and n >= _SORT_ON_THREADS_FROM):
        program.sort2(n, keys, other)
        return
    spans = [(n, 1)]  # length and first position, longest first
    while spans[0][0] > 0.7 * n / threads.cores() and len(spans) < 32:
        length, lo = spans.pop(0)
        hi = lo + length - 1
        i, j = program.split2(lo, hi, keys, other)
        spans = sorted([*spans, (j - lo, lo), (hi - i + 1, i)], reverse=True)
    jobs = [(length, keys[lo - 1 :], other[lo - 1 :]) for length, lo in spans]
    threads.run_all(program.sort2, jobs)


def _long_spear(program: Program, x: Reals, y: Reals, halted: Flag) -> tuple[Real, ...]:
    real, n = x.dtype.type, len(x) - 1
    x, y = x.copy(), y.copy()
    sort(program, x, y)
    f = real(program.crank(n, x))
    sort(program, y, x)
    g = real(program.crank(n, y))
    d = real(program.squared_gaps(x, y))
    return (d, *program.rhosig(n, d, f, g, halted))


def _long_kendl1(program: Program, x: Reals, y: Reals, halted: Flag) -> tuple[Real, ...]:
    n = len(x) - 1
    if products_are_sound(program, x[1:], y[1:]):
        counts = pair_counts(program, order_codes(x[1:]), order_codes(y[1:]))
        return tuple(program.cntsig(*counts, n, x.dtype.type))
    if n > KENDL1_QUADRATIC_LIMIT:
        raise ValueError(
            f"x and y are on a scale where kendl1's differences overflow or their products "
            f"underflow, so it must visit every pair; that is limited to "
            f"{KENDL1_QUADRATIC_LIMIT:,} points, not {n:,}. Rescale the data, or use "
            f"nr_port.stats.kendall"
        )
    return tuple(program.kendl1(x, y, n))


def products_are_sound(program: Program, x: Reals, y: Reals) -> bool:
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


def pair_counts(program: Program, x: Codes, y: Codes) -> tuple[int, int, int]:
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


def call(program: Program, name: str, arguments: Sequence[Any], precision: str) -> tuple[Any, bool]:
    """One call of any routine on plain arguments, unchecked: its outputs, and whether it halted."""
    real = PRECISIONS[precision]
    with np.errstate(all="ignore"):
        if name == "kendl2":
            return tuple(map(float, table(program, np.asarray(arguments[0], real)))), False
        if ROUTINES[name].takes == "scalars":
            out, halted = elementwise(program, name, np.array(arguments, real)[:, None].copy())
            return tuple(out.tolist()), bool(halted[0])
        data = one_based(arguments, real)
        n = data.shape[1] - 1
        if name in PAIRED:
            out, halted = series(program, name, data.reshape(2, 1, -1), np.array([n]))
            return tuple(out[:, 0].tolist()), bool(halted[0])
        if name == "crank":
            s = program.crank(n, data[0])
            return (data[0, 1:].astype(float), float(s)), False
        sort(program, data[0], data[1])
        return tuple(data[:, 1:].astype(float)), False
