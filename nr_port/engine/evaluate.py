"""Run a routine on checked, 1-based REAL arrays, by the quickest way that keeps its bits."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nr_port.catalog import PAIRED, PRECISIONS, ROUTINES
from nr_port.engine import compiler, counting, ranking, threads
from nr_port.engine.linker import Program
from nr_port.engine.loops import Sizes, Table
from nr_port.routines.intrinsics import Flag, Real, Reals

KENDL2_CELL_LIMIT = 40_000
_WITNESS_SUMS = {"pearsn": 0, "spear": 3, "kendl1": 2}


def seconds(name: str, n: int) -> float:
    """Roughly how long CPython takes over one call on n pairs, values or cells."""
    if name == "kendl2" or (name == "kendl1" and n < counting.BY_SORTING_FROM):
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
    """pearsn, spear or kendl1 on a batch. A series of fewer than 2 pairs gets NaN.

    Below the outputs are sums for the witness, in double precision: spear's d and tie sums, and
    kendl1's pairs untied in x and in y, which are NaN where the twin keeps them to itself.
    """
    count, longest = len(sizes), data.shape[2] - 1
    out = np.empty((len(ROUTINES[name].outputs) + _WITNESS_SUMS[name], count))
    out.fill(np.nan)
    halted = np.zeros(count, bool)
    loop = program.loops[name]
    one_by_one = None
    if program.shortcuts and name == "kendl1" and longest >= counting.BY_SORTING_FROM:
        one_by_one = counting.long_kendl1
    elif program.shortcuts and program.compiled and name == "spear":
        if longest <= ranking.EXACT_SUMS_UP_TO:
            loop = program.loops["short_spear"]
        elif longest >= ranking.ON_THREADS_FROM:
            one_by_one = ranking.long_spear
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
    _share(program, program.loops[name], (arguments, out, halted), count, name, 1)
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
            return tuple(out[: len(ROUTINES[name].outputs), 0].tolist()), bool(halted[0])
        if name == "crank":
            s = program.crank(n, data[0])
            return (data[0, 1:].astype(float), float(s)), False
        ranking.sort(program, data[0], data[1])
        return tuple(data[:, 1:].astype(float)), False
