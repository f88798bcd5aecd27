"""Sets of line numbers, as --lines takes them and as reports name them."""

import re
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

END = sys.maxsize
EVERY_LINE = (range(1, END),)
_MOST_NAMED = 12


class LineError(ValueError):
    """A refusal that leaving out some lines would get past."""

    def __init__(self, problem: str, first: int, last: int | None = None) -> None:
        super().__init__(problem)
        self.lines = range(first, (last or first) + 1)


def parse(word: str) -> list[range]:
    """Such as 2-10,12-.

    >>> spelled(without(parse("-10,12-"), range(3, 5)))
    '1-2,5-10,12-'
    """
    found = []
    for part in word.replace(" ", "").split(","):
        ends = re.fullmatch(r"(?=.*\d)(\d*)(?:[-:](\d*))?", part, re.ASCII)
        if ends:
            first, last = int(ends[1] or 1), ends[1] if ends[2] is None else ends[2]
            found.append(range(first, int(last) + 1 if last else END))
        if not ends or not found[-1] or 0 in found[-1]:
            raise ValueError(f"{part!r} is not a range of lines, such as 5-40 or 5-")
    return found


def without(chosen: Sequence[range], gap: range) -> list[range]:
    """The chosen lines on either side of a gap."""
    sides = [
        (range(each.start, min(each.stop, gap.start)), range(max(each.start, gap.stop), each.stop))
        for each in chosen
    ]
    return [side for pair in sides for side in pair if side]


def within(chosen: Sequence[range], span: range) -> list[range]:
    """The chosen lines that lie in a span."""
    parts = [range(max(each.start, span.start), min(each.stop, span.stop)) for each in chosen]
    return [part for part in parts if part]


def spelled(chosen: Sequence[range], comma: str = ",") -> str:
    """As `parse` takes them."""
    return comma.join(
        f"{each.start}-{'' if each.stop == END else each[-1]}" if len(each) > 1 else str(each.start)
        for each in chosen
    )


def runs(numbers: ArrayLike) -> list[range]:
    """Line numbers as stretches."""
    ordered = np.sort(np.asarray(numbers, np.int64), kind="stable")  # fast on rising ones
    starts = ordered[np.diff(ordered, prepend=-1) > 1].tolist()
    ends = ordered[np.diff(ordered, append=END) > 1].tolist()
    return [range(start, end + 1) for start, end in zip(starts, ends, strict=True)]


def named(numbers: ArrayLike) -> str:
    """Such as "line 4" or "lines 2-5, 7"."""
    stretches = runs(numbers)
    more = sum(map(len, stretches[_MOST_NAMED:]))
    shown = spelled(stretches[:_MOST_NAMED], ", ")
    rest = f" and {more:,} more up to {stretches[-1][-1]}" if more else ""
    return f"{'lines' if np.size(numbers) > 1 else 'line'} {shown}{rest}"
