"""Tell when the book's arithmetic has wrecked a result."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from nr_port.batch import Batch
from nr_port.catalog import EDITIONS
from nr_port.drift import untied_pairs
from nr_port.engine import counting, evaluate
from nr_port.engine.linker import Program
from nr_port.engine.ranking import EXACT_SUMS_UP_TO
from nr_port.hazard_codes import HAZARDS
from nr_port.inputs import Numbers
from nr_port.routines.intrinsics import Flag, Real, Reals

_VISIBLE = 1e-5  # a relative change that shows in the digits that people print
_SPEAR_VARIANCE_OVERFLOWS_FROM = 5e7  # n**5 in single precision
_COUNTERS_CAN_WRAP_FROM = 65_537


class LegacyWarning(UserWarning):
    """The book's number was returned, but it is wrong. `code` names the cause.

    >>> import warnings, nr_port
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     nr_port.pearsn([3, 3, 3], [1, 2, 4]).r
    0.0
    >>> caught[0].message.code
    'constant-input'
    """

    def __init__(self, code: str, where: str) -> None:
        super().__init__(code, where)
        self.code = code

    def __str__(self) -> str:
        cause, remedy, _ = HAZARDS[self.code]
        return f"{self.args[1]} [{self.code}]: {cause} {remedy}"


def in_batch(
    program: Program, name: str, edition: str, batch: Batch, out: Numbers, halted: Flag, odd: Flag
) -> dict[str, list[int]]:
    """The series that each hazard has wrecked. `odd` marks those that failed the screen."""
    suspects = odd | halted
    if name == "spear":
        if EDITIONS[edition].wrong_with_ties or batch.n >= _SPEAR_VARIANCE_OVERFLOWS_FROM:
            suspects[:] = True
        elif batch.n > EXACT_SUMS_UP_TO:
            suspects |= abs(out[3]) > 1 + _VISIBLE
    elif name == "kendl1" and not EDITIONS[edition].is_c and batch.n >= _COUNTERS_CAN_WRAP_FROM:
        suspects[:] = True
    found: dict[str, list[int]] = {}
    for k in suspects.nonzero()[0].tolist():
        for code in _in_series(program, name, edition, batch, k, out[:, k], halted[k], odd[k]):
            found.setdefault(code, []).append(k)
    return found


def _in_series(
    program: Program,
    name: str,
    edition: str,
    batch: Batch,
    k: int,
    out: Numbers,
    halted: bool,
    odd: bool,
) -> list[str]:
    pair = batch.rounded(k)
    if pair.shape[1] < 2:
        return ["constant-input"]
    if odd:
        # Ranks feel the loss of any small value; r only that of a whole variable.
        small = abs(pair) < np.finfo(pair.dtype).tiny
        exposed = small.all(axis=1).any() if name == "pearsn" else small.any()
        if exposed and any(map(flushed, pair, batch.unrounded(k))):
            return ["underflow"]
        if (pair == pair[:, :1]).all(axis=1).any():
            return ["constant-input"]
    if name == "pearsn":
        codes = list(_pearsn_scale(program, pair, out[0])) if odd else []
    elif name == "spear":
        codes = list(_spear(pair, edition))
    else:
        codes = list(_kendl1(program, pair, edition, odd))
    if not codes and name != "kendl1":
        size = abs(out[0 if name == "pearsn" else 3])
        if size > (1 if halted else 1 + _VISIBLE):
            return ["r-exceeds-one"]
        if halted:
            return ["no-convergence"]
    return codes


def flushed(rounded: Reals, given: Numbers) -> bool:
    """Whether different values below REAL's range were made equal on entry."""
    small = abs(rounded) < np.finfo(rounded.dtype).tiny
    return len(np.unique(rounded[small])) < len(np.unique(given[small]))


def _pearsn_scale(program: Program, pair: Reals, r: float) -> Iterator[str]:
    """Scaling by a power of two changes no rounding, so if it changes r, the scale is to blame."""
    suu, svv, _ = map(pair.dtype.type, _sums(program, list(pair)))
    if not np.isfinite(suu * svv):
        yield "overflow"
        return
    scaled = [np.ldexp(v, -np.frexp(np.ptp(v))[1]) for v in pair]
    xx, yy, xy = map(float, _sums(program, scaled))
    sound = xy / math.sqrt(xx * yy)
    if not abs(r - sound) <= _VISIBLE * abs(sound):
        yield "underflow"


def _sums(program: Program, pair: list[Reals]) -> tuple[Real, Real, Real]:
    x, y = evaluate.one_based(pair, pair[0].dtype.type)
    return program.devsum(x, y, len(pair[0]))


def _tie_sizes(values: Reals) -> Any:
    return np.unique(values, return_counts=True)[1].astype(float)


def _spear(pair: Reals, edition: str) -> Iterator[str]:
    n = pair.shape[1]
    if EDITIONS[edition].wrong_with_ties:
        tie_sum = sum((f**3 - f).sum() for f in map(_tie_sizes, pair))
        if tie_sum / (n**3 - n) > _VISIBLE / 100:
            yield "first-edition-ties"
    if not EDITIONS[edition].is_c and n**5 > float(np.finfo(pair.dtype).max):
        yield "overflow"


def _kendl1(program: Program, pair: Reals, edition: str, odd: bool) -> Iterator[str]:
    x, y = pair
    n = len(x)
    if odd and not counting.products_are_sound(program, x, y):
        yield from _unsound_products(x, y)
    if (
        not EDITIONS[edition].is_c
        and n >= _COUNTERS_CAN_WRAP_FROM
        and any(map(_untied_pairs_wrap, pair))
    ):
        yield "counter-overflow"


def _unsound_products(x: Reals, y: Reals) -> Iterator[str]:
    # An infinite difference keeps its sign; it does harm only times a tie's zero.
    for wide, other in ((x, y), (y, x)):
        order = np.lexsort((wide, other))
        starts = np.unique(other[order], return_index=True)[1]
        spans = np.maximum.reduceat(wide[order], starts) - wide[order][starts]
        if np.isinf(spans).any():
            yield "overflow"
            return
    if np.diff(np.unique(x)).min() * np.diff(np.unique(y)).min() == 0:
        yield "underflow"


def _untied_pairs_wrap(values: Reals) -> bool:
    # The pairs that straddle one value are often enough, and need no sort.
    below = int(np.count_nonzero(values < values[len(values) // 2]))
    if below * (len(values) - below) >= 2**31:
        return True
    return bool((len(values) ** 2 - (_tie_sizes(values) ** 2).sum()) / 2 >= 2**31)


def in_table(given: Numbers, counts: Reals, out: Sequence[float]) -> list[str]:
    """The hazard, if any, that has wrecked kendl2's result."""
    filled = np.asarray(given > 0, bool)
    if filled.any(axis=0).sum() < 2 or filled.any(axis=1).sum() < 2:
        return ["constant-input"]
    wide = counts.astype(float)
    total = wide.sum()
    if total <= 1 + _VISIBLE:
        return ["underflow"]
    a, b = untied_pairs(wide)
    limits = np.finfo(counts.dtype)
    largest = np.max([a, b, a * b, 9 * total * total])
    # Near the limit the twin's own rounding decides, and an overflow leaves z at 0 or NaN.
    if not largest < 0.9 * float(limits.max) and not 0 < abs(out[1]) < math.inf:
        return ["overflow"]
    return ["underflow"] if min(a, b, a * b) < float(limits.tiny) else []


def in_function(
    name: str, arguments: Reals, x: Numbers, shape: tuple[int, ...], out: Numbers, halted: Flag
) -> dict[str, list[int]]:
    """The elements of a function's result that each hazard has wrecked."""
    marks = {"no-convergence": halted, "overflow": ~(np.isfinite(out) | halted)}
    if name == "betai" and not arguments[2].all():
        # The result goes as x**a, which is far from 0 for a small a.
        exact_x = np.broadcast_to(x, shape).ravel().astype(float)
        marks["underflow"] = (arguments[2] == 0) & (exact_x ** arguments[0] > _VISIBLE)
    return {code: np.flatnonzero(mark).tolist() for code, mark in marks.items() if mark.any()}
