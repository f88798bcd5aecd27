"""The lines that name the columns."""

import re
from collections.abc import Sequence
from itertools import islice

from nr_port.reader.cells import VALUES, Cells
from nr_port.reader.shape import SAMPLE_ROWS, Shape
from nr_port.reader.sheets import Sheet
from nr_port.reader.splitting import Row

ASK_ABOUT_HEADER = "give --header or --no-header, or pass over title lines with --skip"
_BRACKETED = re.compile(r"[(\[].*[)\]]|")


def filled(cells: Sequence[str]) -> int:
    """The cells up to the last that is not empty."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


class Headers:
    """A header has words over the columns of values."""

    def __init__(self, sheet: Sheet, shape: Shape, cells: Cells) -> None:
        self._sheet, self._shape, self._cells = sheet, shape, cells

    def names(self, row: Row) -> list[str]:
        """A name for each column, or for all but one; none, if the line cannot be so divided."""
        width, words = self._shape.width, row.text.split()
        ways = [words, row.cells] if self._sheet.options.format else [row.cells]
        if words and words[0].endswith(":"):  # as in "Data: x y"
            ways.append(words[1:])
        if self._shape.is_blank:
            ways.append(re.split(r"\s{2,}|\t", row.text.strip()))
        elif len(row.cells) == 1 and self._sheet.delimiter == "\t":
            ways.append(words)
        for cells in ways:
            if len(cells) == width or len(cells) == width - 1 >= 2:
                return cells
        has_too_many = len(row.cells) > width and (
            self._shape.is_blank or filled(row.cells) > width + 1
        )
        return [] if has_too_many else (row.cells + [""] * width)[:width]

    def can_be_header(self, row: Row) -> bool:
        """Whether it names the columns of values, and holds no value itself."""
        names, valued = self.names(row), self._shape.valued
        if not names or not valued:
            return False
        if len(names) < self._shape.width:
            return {self._cells.kind(name) for name in names} - {"missing"} == {"text"} and all(
                names
            )
        over_values = [names[k] for k in valued]
        kinds = set(map(self._cells.kind, over_values))
        # An index may lack its name; in a line of full width, so may up to half of the columns.
        is_named = all(over_values[1:]) and (over_values[0] or valued[0] == 0)
        if len(row.cells) >= self._shape.width:
            is_named = is_named or sum(map(bool, over_values)) >= max(2, len(valued) / 2)
        return bool(is_named) and "text" in kinds and not kinds & set(VALUES)

    def is_units(self, row: Row) -> bool:
        """Brackets throughout, or words over the numbers and nothing over a date."""
        shape, fit = self._shape, self._shape.fit(row)
        pairs = (
            {(shape.kinds[k], self._cells.kind(fit.cells[k])) for k in shape.valued} if fit else ()
        )
        is_worded = pairs == {("date", "missing"), ("number", "text")}
        return is_worded or all(map(_BRACKETED.fullmatch, row.cells))

    def find(self, above: Sequence[Row], first: Row) -> list[Row]:
        """The nearest above the first row, then the line above it and a line of units below it.

        The last comment above the rows may name them too, as may a line that --lines leaves out.
        """
        numbered = [k for k, row in enumerate(above) if self._shape.count(row.cells) > 1]
        found = list(filter(self.can_be_header, above[numbered[-1] :] if numbered else above))
        start = islice(self._sheet.rows(), SAMPLE_ROWS)
        comments = [row for row in start if row.comment and row.line < first.line][-1:]
        comments = list(filter(self.can_be_header, comments))
        found = found or [*filter(self.can_be_header, self._sheet.rows_above()), *comments]
        if not found and self._sheet.options.header:
            wide = [row for row in above if len(row.cells) >= self._shape.width and self.names(row)]
            return wide[-1:]
        while len(found) > 1 and self.is_units(found[-1]):
            found.pop()
        if not found:
            return []
        upper = [row for row in found if row.line == found[-1].line - 1]
        below = [row for row in above if row.line > found[-1].line][:1]
        later = [row for row in comments if row.line > found[-1].line]
        return [found[-1], *upper, *filter(self.is_units, below), *later]
