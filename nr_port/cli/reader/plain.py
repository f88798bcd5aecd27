"""The fast path: a block of plain rows goes to NumPy's C parser.

It declines any block that the row-by-row path might read differently, or would remark on.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from nr_port.cli.reader import summaries
from nr_port.cli.reader.splitting import BLANKS

_REMARKABLE = re.compile(rf"""\n[\s"',;|]*(?:[#%!/`]|(?:{summaries.WORDS})\b)""", re.IGNORECASE)
_TINY = re.compile(r"[eE]-0*[1-9]\d\d|0{200}")
_GAPS = ("", "NA", "N/A", "#N/A", "null")


def _has_label(block: str) -> bool:
    return bool(_REMARKABLE.search("\n" + block)) or "total" in block.lower()


class PlainParser:
    """`mark` is the decimal mark, or "" if no number may have one."""

    def __init__(
        self, delimiter: str, mark: str, kinds: Sequence[str], chosen: Sequence[int]
    ) -> None:
        self._delimiter, self._chosen = delimiter, chosen
        self._marks = {".": {}, ",": {".": "?", ",": "."}, "": {".": "?"}}[mark]
        # A word in a first column of numbers marks a footer, so that column is read as well.
        self._numeric = {*chosen, *[0] * (kinds[0] == "number")}
        self._has_words = "text" in kinds or 0 not in self._numeric
        self._type = np.dtype(
            [("", float if k in self._numeric else "U1") for k in range(len(kinds))]
        )

    def __call__(self, block: str, lines: int) -> list[Any] | None:
        """The chosen columns."""
        if not self._is_plain(block):
            return None
        for old, new in self._marks.items():
            block = block.replace(old, new)
        table = self._parse(block)
        if table is None:
            table = self._parse(self._with_nans(block))
        if table is None or len(table) != lines:
            return None
        columns = {k: table[f"f{k}"] for k in self._numeric}
        sizes = abs(np.array(list(columns.values())))
        if (sizes >= 2**53).any() or np.isnan(sizes).all(axis=0).any():
            return None
        if (self._has_words or np.isnan(columns[0]).any()) and _has_label(block):
            return None
        if not sizes.all() and _TINY.search(block):
            return None
        return [columns[k] for k in self._chosen]

    def _is_plain(self, block: str) -> bool:
        is_blank = self._delimiter == BLANKS
        if not block.strip() or (is_blank and ("'" in block or "#" in block)):
            return False
        if '"' not in block:
            return True
        # Each pair of quotation marks must enclose a whole cell.
        codes = np.frombuffer(f"\n{block}\n".encode(), np.uint8)
        quotes = np.flatnonzero(codes == ord('"'))
        outside = np.concatenate([codes[quotes[::2] - 1], codes[quotes[1::2] + 1]])
        return len(quotes) % 2 == 0 and bool(np.isin(outside, [10, ord(self._delimiter)]).all())

    def _with_nans(self, block: str) -> str:
        block, edges = f"\n{block}\n", (self._delimiter, "\n")
        for word in [word for word in _GAPS if word in block and (word or BLANKS not in edges)]:
            for left, right in [(a, b) for a in edges for b in edges] + [(edges[0], edges[0])]:
                block = block.replace(left + word + right, f"{left}nan{right}")
        return block[1:-1]

    def _parse(self, block: str) -> Any:
        delimiter = None if self._delimiter == BLANKS else self._delimiter
        try:
            return np.loadtxt(
                block.split("\n"), self._type, None, delimiter, ndmin=1, quotechar='"'
            )
        except ValueError:
            return None
