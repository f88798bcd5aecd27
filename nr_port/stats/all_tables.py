"""Exact tails with ties, over every table that has the observed margins.

All the tables are filled in together, cell by cell down each column. After a column, those that
have the same remaining margins and the same statistic so far go on as one, and those with only
the largest row left to fill are set aside, since that adds nothing to the statistic.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nr_port.stats.margins import Observed, Sizes, scores

# The limits are counts, not times, so that the same data always gets the same method.
Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

_MOST_AT_ONCE = 3_000_000
_MOST_WORK = 30_000_000  # cells filled
_CELL_OVERHEAD = 3000
_INT64 = 2**62


def tails(observed: Observed) -> tuple[float, float] | None:
    """P(statistic ≤ observed) and P(statistic ≥ observed), or None if the tables are too many."""
    observed = min(observed, observed.transposed(), key=lambda each: np.log1p(each.rows).sum())
    rows, columns, value, is_kendall = observed
    if len(rows) == 2 and not is_kendall:  # where the two tests are one
        value, is_kendall = value // observed.n, True
    if len(rows) == 2 and rows.min() == 1:  # one odd value, whose place decides the statistic
        each = scores(columns) * (1 if rows[1] == 1 else -1)
        return columns[each <= value].sum() / observed.n, columns[each >= value].sum() / observed.n
    if rows.size * columns.size * _CELL_OVERHEAD > _MOST_WORK:
        return None
    products = None
    if not is_kendall:
        products, value = _reduced(observed)
    # Neither sum gains anything from a pair within the largest row.
    largest_gain = observed.n if products is None else abs(products).max()
    if max(largest_gain * (observed.n - int(rows.max())), math.prod((rows + 1).tolist())) > _INT64:
        return None
    if (found := _deal(rows, columns, products)) is None:
        return None
    values, log_weights = found
    weights = np.exp(log_weights - log_weights.max())
    total = weights.sum()
    return weights[values <= value].sum() / total, weights[values >= value].sum() / total


def _reduced(observed: Observed) -> tuple[NDArray[np.object_], int]:
    """The products of the scores, shifted and scaled to be small; and the statistic likewise."""
    origins, units, reduced = [], [], []
    for sizes in observed[:2]:
        origins.append(int(scores(sizes)[sizes.argmax()]))
        units.append(math.gcd(*(scores(sizes) - origins[-1]).tolist()))
        reduced.append(((scores(sizes) - origins[-1]) // units[-1]).astype(object))
    value = (observed.value + observed.n * math.prod(origins)) // math.prod(units)
    return np.outer(*reduced), value


def _deal(
    rows: Sizes, columns: Sizes, products: NDArray[np.object_] | None
) -> tuple[Integers, Floats] | None:
    """Each statistic, with the logarithm of a weight. Without `products` it is Kendall's."""
    n = int(rows.sum())
    places = np.cumprod([1, *(rows[:-1] + 1)])
    # What each row has yet to receive is one digit of `code`.
    code = np.array([places @ rows])
    value: Integers = np.zeros(1, np.int64)
    log_weight: Floats = np.zeros(1)
    work, cells_left, later = 0, rows.size * columns.size, n
    largest, idle = int(rows.argmax()), 0.0  # `idle` is the weight that those set aside have gained
    aside: list[tuple[Integers, Floats]] = []
    for j, size in enumerate(columns.tolist()):
        later -= size
        # What this column has yet to place, and what the rows above still need from later ones.
        left, above = np.full(len(code), size), np.zeros(len(code), np.int64)
        for i, row_size in enumerate(rows.tolist()):
            needs = code // places[i] % (row_size + 1)
            count = np.maximum(0, needs + above - later)
            if later and i < len(rows) - 1:
                choices = np.minimum(needs, left) - count + 1
                total = int(choices.sum(dtype=float))
                if total > _MOST_AT_ONCE or work + total * cells_left / 3 > _MOST_WORK:
                    return None
                parent = np.repeat(np.arange(len(code)), choices)
                count = np.arange(total) + (count - choices.cumsum() + choices)[parent]
                code, value, log_weight = code[parent], value[parent], log_weight[parent]
                left, above, needs = left[parent], above[parent], needs[parent]
            # Later columns are concordant with this cell in the rows below, discordant above.
            gain = later - 2 * above - needs + count if products is None else int(products[i, j])
            value += count * gain
            counts = np.append(count, size * (i == largest) if aside else count[0])
            gained = _log_weights(counts, row_size * size / n)
            log_weight += gained[:-1]
            idle += gained[-1]
            code -= count * places[i]
            left -= count
            above += needs - count
            work, cells_left = work + len(code) + _CELL_OVERHEAD, cells_left - 1
        if j < len(columns) - 2:
            work += 3 * len(code)
            if (is_done := code == later * places[largest]).any() and not is_done.all():
                aside.append((value[is_done], log_weight[is_done] - idle))
                code, value, log_weight = code[~is_done], value[~is_done], log_weight[~is_done]
            code, value, log_weight = _merged(code, value, log_weight)
    values, log_weights = map(np.concatenate, zip(*aside, (value, log_weight - idle), strict=True))
    return values, log_weights


def _log_weights(counts: Integers, expected: float) -> Floats:
    """ln(expected^count / count!), but for a constant. The powers cancel, and keep it small."""
    fewest, most = counts.min(), counts.max()
    steps = np.log(expected / np.arange(fewest + 1, most + 1))
    weights: Floats = np.append(0, steps.cumsum())[counts - fewest]
    return weights


def _merged(
    code: Integers, value: Integers, log_weight: Floats
) -> tuple[Integers, Integers, Floats]:
    span = int(value.max()) - int(value.min()) + 1
    if span * (int(code.max()) + 1) > _INT64:
        return code, value, log_weight
    key = code * span + (value - value.min())
    order = np.argsort(key)
    starts = np.flatnonzero(np.diff(key[order], prepend=-1))
    firsts = order[starts]
    return code[firsts], value[firsts], np.logaddexp.reduceat(log_weight[order], starts)
