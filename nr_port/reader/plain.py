"""The fast path: a block of plain rows is split at once, and its numbers go to a C parser.

It declines any block that the row-by-row path might read differently, or would remark on.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from fastnumbers import try_array

from nr_port.reader import summaries
from nr_port.reader.cells import Cells
from nr_port.reader.splitting import BLANKS

_REMARKABLE = re.compile(rf"""\n[\s"',;|]*+(?:[#%!/`]|(?:{summaries.WORDS})\b)""")
_TINY = re.compile(r"e-0*[1-9]\d\d")
_LINE_END = "\0"  # which no text holds


class PlainParser:
    """`mark` is the decimal mark, or "" if no number may have one."""

    def __init__(
        self, delimiter: str, mark: str, kinds: Sequence[str], chosen: Sequence[int], cells: Cells
    ) -> None:
        self._delimiter, self._chosen, self._cells = delimiter, chosen, cells
        self._spellings = {'"': ""} | {".": {}, ",": {".": "?", ",": "."}, "": {".": "?"}}[mark]
        # A word in a first column of numbers marks a footer, so that column is read as well.
        self._numeric = {*chosen, *[0] * (kinds[0] == "number")}
        self._step = len(kinds) + 1

    def __call__(self, block: str, lines: int) -> list[Any] | None:
        """The chosen columns."""
        cells, step = self._split(block), self._step
        if len(cells) != lines * step - 1 or cells[step - 1 :: step] != [_LINE_END] * (lines - 1):
            return None
        columns = {k: self._numbers(cells[k::step]) for k in self._numeric}
        sizes = abs(np.array(list(columns.values())))
        if (sizes >= 2**53).any() or np.isnan(sizes).all(axis=0).any():
            return None
        if not sizes.all() and ("0" * 200 in block or _TINY.search(block.lower())):
            return None
        if 0 not in columns or np.isnan(columns[0]).any():
            lower = "\n" + block.lower()
            if "total" in lower or _REMARKABLE.search(lower):
                return None
        return [columns[k] for k in self._chosen]

    def _split(self, block: str) -> list[str]:
        by = self._delimiter
        if by == BLANKS and ("'" in block or "#" in block):
            return []
        if '"' in block:
            codes = np.frombuffer(f"\n{block}\n".encode(), np.uint8).copy()
            is_quote, is_edge = codes == ord('"'), (codes == ord(by)) | (codes == ord("\n"))
            quotes = np.flatnonzero(is_quote)
            # Each pair must enclose a whole cell. What it protects is then put out of the way.
            if len(quotes) % 2 or not (is_edge[quotes[::2] - 1] & is_edge[quotes[1::2] + 1]).all():
                return []
            codes[np.logical_xor.accumulate(is_quote) & (is_edge | (codes < 32))] = ord("?")
            block = codes[1:-1].tobytes().decode(errors="replace")
        return block.replace("\n", by + _LINE_END + by).split(None if by == BLANKS else by)

    def _numbers(self, cells: list[str]) -> Any:
        """Infinite where a cell is neither a plain number nor missing."""
        respelled = text = "\n".join(cells)
        if not text.isascii() or "(" in text:  # the library also takes ½ and nan(1)
            return np.full(len(cells), math.inf)
        for old, new in self._spellings.items():
            respelled = respelled.replace(old, new)
        if respelled != text:
            cells = respelled.split("\n")
        values = try_array(cells, on_fail=math.nan)
        originals = text.split("\n") if respelled != text and np.isnan(values).any() else cells
        for k in np.flatnonzero(np.isnan(values)).tolist():
            if not self._cells.is_gap(originals[k].strip('"').strip()):
                values[k] = math.inf
        return values
