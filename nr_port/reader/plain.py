"""The fast path: a block of plain rows is split at once, and its numbers go to a C parser.

It declines any block that the row-by-row path might read differently, or would remark on.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from fastnumbers import try_array

from nr_port.inputs import Numbers
from nr_port.reader import summaries
from nr_port.reader.cells import Cells
from nr_port.reader.shape import Shape
from nr_port.reader.sheets import Sheet
from nr_port.reader.splitting import BLANKS

_REMARKABLE = re.compile(rf"""\n[\s"',;|]*+(?:[#%!/`]|(?:{summaries.WORDS})\b)""")
_TINY = re.compile(r"e-0*[1-9]\d\d")
# By the decimal mark, which is "" if no number may have one. A ? makes a cell unreadable.
_RESPELLINGS = {".": {}, ",": {".": "?", ",": "."}, "": {".": "?"}}
_LINE_END = "\0"  # which no text holds


class Block(NamedTuple):
    """Some consecutive lines, and their chosen columns."""

    lines: range
    columns: list[Numbers]


class PlainBlocks:
    """The blocks that were `taken`. `texts` holds the cells that the other path has read so far."""

    def __init__(
        self,
        sheet: Sheet,
        shape: Shape,
        cells: Cells,
        chosen: Sequence[int],
        texts: list[list[str]],
    ) -> None:
        self.taken: list[Block] = []
        self._delimiter, self._chosen, self._cells = sheet.delimiter or "", chosen, cells
        self._chosen_lines, self._texts = sheet.options.lines, texts
        self._sample_ends = shape.sample[-1].line
        self._mark = cells.settled_mark() if sheet.delimiter else None
        self._spellings = {'"': ""} | _RESPELLINGS[self._mark or ""]
        # A word in a first column of numbers is remarked on, so that column is read as well.
        self._numeric = {*chosen, 0} if shape.kinds[0] == "number" else set(chosen)
        self._step = shape.width + 1

    def agree_with_rows(self) -> bool:
        """Whether the cells outside the blocks leave their columns to be read as plain numbers."""
        return not self.taken or self._rows_are_plain()

    def _rows_are_plain(self) -> bool:
        return all(self._cells.are_plain(each, self._mark or "") for each in self._texts)

    def take(self, block: str, lines: range) -> bool:
        """Read a block, or decline it."""
        is_chosen = any(lines[0] in each and lines[-1] in each for each in self._chosen_lines)
        if self._mark is None or not is_chosen or lines[0] <= self._sample_ends:
            return False
        if not self.taken and not self._rows_are_plain():
            self._mark = None
        elif (columns := self._parse(block, len(lines))) is not None:
            self.taken.append(Block(lines, columns))
            return True
        return False

    def _parse(self, block: str, lines: int) -> list[Numbers] | None:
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

    def _numbers(self, cells: list[str]) -> Numbers:
        """Infinite where a cell is neither a plain number nor missing."""
        respelled = text = "\n".join(cells)
        if not text.isascii() or "(" in text:  # the library also takes ½ and nan(1)
            return np.full(len(cells), math.inf)
        for old, new in self._spellings.items():
            respelled = respelled.replace(old, new)
        if respelled != text:
            cells = respelled.split("\n")
        values: Numbers = try_array(cells, on_fail=math.nan)
        originals = text.split("\n") if respelled != text and np.isnan(values).any() else cells
        for k in np.flatnonzero(np.isnan(values)).tolist():
            if not self._cells.is_gap(originals[k].strip('"').strip()):
                values[k] = math.inf
        return values
