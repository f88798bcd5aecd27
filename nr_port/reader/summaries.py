"""Totals, means and the like among the rows, known by their label or by their arithmetic."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

_TOTAL = r"(?:grand |sub-?|row |col\.? |column )?total(?:s|e|es)?"
_SUM = r"sum(?:s|a|me)?|gesamt|insgesamt"
_SURE = (
    r"means?|avg|median|variance|mittelwert|moyenne|st(?:d|andard)?\.? ?(?:dev|err)[a-z]*|std"
    r"|minimum|maximum"
)
# These may as well name a category, a person or a place.
_MAYBE = r"averages?|all|overall|margin|s\.?[de]|sem|var|min|max|n|count|range|percent|world"
WORDS = f"{_SUM}|{_SURE}|{_MAYBE}"  # and any with "total" in it
_LABEL = re.compile(
    rf"({_TOTAL}|{WORDS})\.?(?: ?\(.*\))? ?[:=]?|(?:total|mean|average)\b.*|.*\btotal", re.I
)
_STATISTICS: list[Any] = [np.sum, np.mean, np.median, np.min, np.max, np.ptp]
_UNLIKELY = 0.01  # the chance below which a sum is taken to be no coincidence
_MOST_LABELS = 1000


class Found(NamedTuple):
    """Indices of the rows that are summaries, and of those that may be."""

    sure: list[int]
    doubtful: list[int]


def label_of(cells: Sequence[str]) -> str:
    """A row's first filled cell, if that could mark a summary."""
    first = next(filter(None, cells), "")
    label = _LABEL.fullmatch(first)
    return (label[1] or first).lower() if label else ""


def find(columns: Sequence[Any], labels: Mapping[int, str], means: bool = True) -> Found:
    """`labels` is by row. `means` also looks for an unlabelled mean in the last row."""
    if any(column.dtype == object for column in columns):
        columns = [column.astype(float) for column in columns]
    with np.errstate(all="ignore"):
        sure, doubtful = _by_label(columns, labels)
        rest = np.delete(np.arange(len(columns[0])), sure) if sure else range(len(columns[0]))
        columns = [column[rest] for column in columns] if sure else columns
        sums = _sums(columns)
        is_sure = bool(sums) and _chance([c[sums] for c in columns]) < _UNLIKELY
        (sure if is_sure else doubtful).extend(int(rest[k]) for k in sums)
        if means and not sums and len(rest) > 3 and all(map(_ends_in_summary, columns)):
            doubtful.append(int(rest[-1]))
    return Found(sorted(sure), sorted(set(doubtful) - set(sure)))


def _by_label(columns: Sequence[Any], labels: Mapping[int, str]) -> tuple[list[int], list[int]]:
    n, uses = len(columns[0]), Counter(labels.values())
    if not labels or len(labels) == n or max(uses.values()) > n / 2:
        return [], []
    plain = np.delete(np.arange(n), list(labels))
    sure: list[int] = []
    doubtful, previous = [], -1
    for k, label in sorted(labels.items()):
        if k - 1 not in labels:
            since = np.arange(previous + 1, k)
        is_total, is_alone = re.fullmatch(f"{_TOTAL}|{_SUM}", label), uses[label] == 1
        is_last, previous = k > plain[-1], k
        blocks = [plain] if is_alone else [plain, since] if len(labels) <= _MOST_LABELS else []
        adds_up = any(
            len(block) > (1 if is_last or not is_alone else 3)
            and all(_is_statistic(column[k], column[block]) for column in columns)
            for block in blocks
        )
        is_named = re.fullmatch(_SURE, label) or (is_last and label.startswith("average"))
        if is_total or adds_up or (is_alone and (is_named or (is_last and sure[-1:] == [k - 1]))):
            sure.append(k)
        elif "total" in label or (is_alone and (is_last or k < plain[0])):
            doubtful.append(k)
    # A word that repeats is a category, unless it adds up every time.
    kept = {labels[k] for k in labels.keys() - sure}
    return [k for k in sure if labels[k] not in kept], doubtful


def _unit(value: float) -> float:
    """The last place that was printed."""
    return 10.0 ** min(0, int(Decimal(f"{value:.12g}").as_tuple().exponent))


def _is_printed(value: float, exact: Any) -> bool:
    slack = 0.51 * _unit(value) if np.isfinite(value) and value % 1 else 0
    return bool(abs(value - exact) <= slack + 1e-9 * abs(value))


def _is_statistic(value: float, others: Any) -> bool:
    others = others[others == others]
    if value != value or len(others) < 2:
        return value != value
    spreads = [others.std(ddof=ddof) ** power for ddof in (0, 1) for power in (1, 2)]
    exact = [*(f(others) for f in _STATISTICS), *spreads, spreads[2] / len(others) ** 0.5]
    return any(_is_printed(value, each) for each in [*exact, len(others)])


def _ends_in_summary(column: Any) -> bool:
    """Whether the last value is the mean, or a sum of values that were rounded afterwards."""
    last, total = column[-1], np.nansum(column[:-1])
    is_near = np.isfinite(last) and last % 1 and abs(last - total) <= 2 * _unit(last)
    return bool(is_near) or _is_printed(last, total / np.count_nonzero(column[:-1] == column[:-1]))


def _sums(columns: Sequence[Any]) -> list[int]:
    """A row that is the sum of all the others; and then a chain of subtotals up to the end."""
    n, columns = len(columns[0]), [np.nan_to_num(c) if np.isnan(c).any() else c for c in columns]
    if n < 3:
        return []
    tops = {int(end) for column in columns for end in (column.argmin(), column.argmax())}
    totals = [column.sum() for column in columns]
    for times in (2, 3):  # with subtotals, every value is there three times
        for k in sorted(tops, reverse=True):
            row = np.array([column[k] for column in columns])
            is_largest = np.allclose(times * row, totals, 1e-9, 0) and any(
                np.count_nonzero(abs(column) >= abs(column[k])) == 1 for column in columns
            )
            if is_largest and times == 2:
                return [k]
            if is_largest and k == n - 1 and (chain := _subtotals([c[:-1] for c in columns])):
                return [*chain, k]
    return _subtotals(columns)


def _subtotals(columns: Sequence[Any]) -> list[int]:
    found, total, count = [], np.zeros(len(columns)), 0
    for k, row in enumerate(np.array(columns).T if len(columns[0]) <= 5000 else ()):
        if count > 1 and total.any() and (abs(row - total) <= 1e-9 * abs(total)).all():
            found.append(k)
            total, count = 0 * total, 0
        else:
            total, count = total + row, count + 1
    return found if len(found) > 1 and not count else []


def _chance(columns: Sequence[Any]) -> float:
    """Roughly, that so many printed values would each be a sum by coincidence."""
    values = np.concatenate(columns).tolist()
    return float(np.prod([_unit(value) / (abs(value) + _unit(value)) for value in values]))
