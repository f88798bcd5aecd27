"""The book's formulas again in double precision, cheaply enough to stand beside every call.

A result is reduced to three readings: its coefficient, the p of its t test, and the p of its
normal score, with 0 for a test that it lacks. Each witness fills in `true[reading, series]`,
marks the series that are OFF or of which it is UNSURE, and returns how many it marked.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nr_port.engine.loops import Sizes, Table
from nr_port.routines.betai import betai
from nr_port.routines.intrinsics import Reals, double
from nr_port.routines.rhosig import rhosig

Readings = tuple[float, float, float]
Marks = NDArray[np.int8]
OFF, UNSURE = 1, 2
# A variable's ties are negligible if they can move a normal score by no more than this.
_SLIGHT = 1.5e-3


def severity(got: Readings, true: Readings, n: float) -> float:
    """How far apart two results are. Above 1 is half of what must never go without a warning."""
    gap = abs(got[0] - true[0]) / min(0.0005, 0.05 / math.sqrt(n))
    return max(math.inf if gap != gap else gap, p_gap(got[1], true[1]), p_gap(got[2], true[2]))


def p_gap(p: float, true: float) -> float:
    """The same for a probability: 1 is a difference of 0.005, or a factor of 1.5."""
    if (p < 5e-31 and true < 5e-31) or (p != p and true != true):
        return 0.0
    if not (p > 0 and true > 0):
        return math.inf
    return max(abs(p - true) / 0.005, 2 * (max(p, true) / min(p, true) - 1))


def t_test(unexplained: float, n: int) -> float:
    """The two-sided p, from 1 - r^2."""
    if unexplained <= 0 or n < 3:
        return 0.0
    return float(betai(double(n / 2 - 1), double(0.5), double(unexplained), np.zeros(1, np.bool_)))


def correlation(x: Reals, y: Reals) -> float:
    """r in one pass. Taking off the first point leaves the sums too little to cancel."""
    su = sv = suu = svv = suv = double(0.0)
    x0, y0, n = double(x[0]), double(y[0]), len(x)
    for j in range(n):
        u, v = double(x[j]) - x0, double(y[j]) - y0
        su, sv = su + u, sv + v
        suu, svv, suv = suu + u * u, svv + v * v, suv + u * v
    return float((suv - su * sv / n) / np.sqrt((suu - su * su / n) * (svv - sv * sv / n)))


def witness_pearsn(x: Reals, y: Reals, sizes: Sizes, out: Table, true: Table, marks: Marks) -> int:
    """Of the data as given."""
    for k in range(len(sizes)):
        n = sizes[k]
        if n >= 2:
            r = correlation(x[k, :n], y[k, :n])
            p = t_test((1 - r) * (1 + r), n)
            true[0, k], true[1, k] = r, p
            # On a few points near a line, p depends on digits of r that a double lacks.
            if not abs(r) < 1 + (1e-9 if n >= 12 else -1e-9):
                marks[k] = UNSURE
            elif severity((out[0, k], out[1, k], 0.0), (r, p, 0.0), n) > 1:
                marks[k] = OFF
    return int(np.count_nonzero(marks))


def merges(given: Reals, held: Reals) -> bool:
    """Whether rounding made two different values equal."""
    changed = 0
    for j in range(len(given)):
        changed += given[j] != held[j]
    if changed == 0:
        return False
    # A hash table of where each REAL first occurs. Only single precision gets this far.
    bits = 1 + math.ceil(math.log2(len(given)))
    first = np.zeros(1 << bits, np.int32)
    for j in range(len(given)):
        key = int(np.float32(held[j] + 0).view(np.int32))
        slot = (key * 2654435761 & 0xFFFFFFFF) >> (32 - bits)
        while first[slot] and held[first[slot] - 1] != held[j]:
            slot = (slot + 1) % len(first)
        if not first[slot]:
            first[slot] = j + 1
        elif given[first[slot] - 1] != given[j]:
            return True
    return False


def side_merges(x: Reals, y: Reals, data: Reals, side: int, k: int, n: int) -> bool:
    """In x or y of series k. They may differ in type, so no one variable can hold either."""
    held = data[side, k, 1:]
    return merges(y[k, :n], held) if side else merges(x[k, :n], held)


def rank_readings(rs: float, probrs: float, probd: float) -> Readings:
    """With ties, a perfect rs can miss 1 by a rounding, which gives a few points a p."""
    return (math.copysign(1.0, rs), 0.0, probd) if abs(abs(rs) - 1) < 1e-12 else (rs, probrs, probd)


def witness_spear(
    x: Reals, y: Reals, sizes: Sizes, out: Table, true: Table, marks: Marks, data: Reals
) -> int:
    """Of the data as REALs, which is sure unless rounding may have made enough ties to matter."""
    halted = np.zeros(1, np.bool_)
    for k in range(len(sizes)):
        n = sizes[k]
        if n >= 2:
            _, probd, rs, probrs = rhosig(n, out[5, k], out[6, k], out[7, k], halted)
            held = rank_readings(float(rs), float(probrs), float(probd))
            true[0, k], true[1, k], true[2, k] = held
            if severity((out[3, k], out[4, k], out[2, k]), held, n) > 1:
                marks[k] = OFF
            for side in range(2):
                # Ties turn a vector of ranks through this angle, and rs is a cosine.
                turn = np.sqrt(out[6 + side, k] / (double(n) * n * n - n - out[6 + side, k]))
                if not turn * math.sqrt(n) <= _SLIGHT and side_merges(x, y, data, side, k, n):
                    marks[k] = UNSURE
    return int(np.count_nonzero(marks))


def witness_kendl1(
    x: Reals, y: Reals, sizes: Sizes, out: Table, true: Table, marks: Marks, data: Reals
) -> int:
    """Likewise. kendl1 counts in integers, so only the rounding of its input can mislead it."""
    for k in range(len(sizes)):
        n = sizes[k]
        if n >= 2:
            true[0, k], true[2, k] = out[0, k], out[2, k]
            for side in range(2):
                tied = double(n) * (n - 1) / 2 - out[3 + side, k]
                shift = tied / np.sqrt(out[3, k] * out[4, k]) + tied / out[3 + side, k] / 2
                is_slight = shift * 1.5 * math.sqrt(n) <= _SLIGHT
                if not is_slight and side_merges(x, y, data, side, k, n):
                    marks[k] = UNSURE
    return int(np.count_nonzero(marks))
