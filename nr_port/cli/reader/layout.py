"""Where a sheet's header and data begin, and which of its columns hold values."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from nr_port import text
from nr_port.cli.reader.cells import VALUES, Cells
from nr_port.cli.reader.options import ReadOptions
from nr_port.cli.reader.rows import BLANKS, Row, Sheet

_SAMPLE_ROWS = 1000
_UNITS = re.compile(r"[(\[].*[)\]]|[-=_]+|")
_DAMAGED_NUMBER = re.compile(r"[<>~+-]*\.?\d|#[A-Z/0]+[!?]")
SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.I)
ASK_ABOUT_HEADER = "give --header or --no-header, or pass over title lines with --skip"


def filled(cells: Sequence[str]) -> int:
    """The cells up to the last that is not empty."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


def body(sheet: Sheet, first_line: int, width: int) -> Iterator[Row]:
    """The rows from a line on, comments included, each checked to have `width` cells."""
    for row in sheet.rows():
        if row.line >= first_line:
            if row.flaw:
                raise ValueError(f"line {row.line} {row.flaw}")
            count = len(row.cells)
            if count != width and not row.comment and (count < width or any(row.cells[width:])):
                raise ValueError(
                    f"line {row.line}, column {min(count, width) + 1}: the line has "
                    f"{text.counted(count, 'cell')} where the table has {width} (mend it, "
                    f"or start it with # if it is a remark): {' '.join(row.cells)[:40]!r}"
                )
            yield row


def sample(sheet: Sheet, cells: Cells) -> tuple[list[Row], int]:
    """The first rows, and the usual width of those that hold a value."""
    rows = list(islice((row for row in sheet.rows() if not row.comment), _SAMPLE_ROWS))
    widths = Counter(
        len(row.cells)
        for row in reversed(rows)  # so that the data, not a title, settles a draw
        if not row.flaw and any(cells.kind(cell) in VALUES for cell in row.cells)
    )
    if not widths:
        if flawed := next((row for row in rows if row.flaw), None):
            raise ValueError(f"line {flawed.line} {flawed.flaw}")
        found = f"; line {rows[-1].line} is {' '.join(rows[-1].cells)[:40]!r}" if rows else ""
        raise ValueError(f"there is no row of numbers{found}")
    return rows, widths.most_common(1)[0][0]


class Layout:
    """`kinds` has "number", "date", "text" or "missing" for each column."""

    def __init__(self, sheet: Sheet, cells: Cells, options: ReadOptions) -> None:
        self._sheet, self._cells = sheet, cells
        rows, self.width = sample(sheet, cells)
        self._full = [row for row in rows if len(row.cells) >= self.width]
        self.kinds = self._column_kinds()
        self._valued = [k for k, kind in enumerate(self.kinds) if kind in VALUES]
        first = next(filter(self._is_data, self._full), self._full[-1])
        above = [row for row in rows if row.line < first.line]
        self.headers = [] if options.header is False else self._find_headers(above, first)
        if options.header and not self.headers:
            self.headers = [self._full[0]]
        if self.headers:
            self.first_line = max(row.line for row in self.headers) + 1
        else:
            self.first_line = next((r for r in above if not self._is_title(r)), first).line
            if options.header is None:
                self._check_top(next(row for row in rows if row.line == self.first_line))
        self.names = self._names(self.headers[0]) if self.headers else [""] * self.width
        self.aliases = [self._names(row) for row in self.headers]
        self.titles = [r.line for r in rows if r.line < self.first_line and r not in self.headers]
        cells.learn(
            row.cells[k] for row in self._full if row.line >= self.first_line for k in self._valued
        )

    def example(self, k: int) -> str:
        """Why a column is not numeric."""
        for row in self._full:
            if row.line >= self.first_line and self._cells.kind(row.cells[k]) == "text":
                return f"has text, such as {row.cells[k][:40]!r} on line {row.line}"
        return "has no values"

    def _column_kinds(self) -> list[str]:
        """By majority, so that one broken cell is an error and not a column of text."""
        kind = self._cells.kind
        start = next(r.line for r in self._full if any(kind(cell) in VALUES for cell in r.cells))
        tallies: list[Counter[str]] = [Counter() for _ in range(self.width)]
        for row in self._full:
            for tally, cell in zip(tallies, row.cells if row.line >= start else (), strict=False):
                tally[kind(cell)] += 1
        # A column that begins with a long gap shows its kind further down.
        unknown = {k for k, tally in enumerate(tallies) if set(tally) == {"missing"}}
        for row in self._sheet.rows() if unknown else ():
            if row.line > self._full[-1].line and not row.comment and len(row.cells) >= self.width:
                for k in [k for k in unknown if not self._cells.is_missing(row.cells[k])]:
                    tallies[k][kind(row.cells[k])] += 1
                    unknown.remove(k)
                if not unknown:
                    break
        order = ("number", "date", "text")
        return [
            max(order, key=tally.__getitem__) if set(tally) != {"missing"} else "missing"
            for tally in tallies
        ]

    def _kinds_in(self, row: Row) -> list[str]:
        cells = row.cells + [""] * (self.width - len(row.cells))
        return [self._cells.kind(cells[k]) for k in self._valued]

    def _is_data(self, row: Row) -> bool:
        kinds = self._kinds_in(row)
        return "text" not in kinds and sum(k in VALUES for k in kinds) >= min(2, len(kinds))

    def _is_title(self, row: Row) -> bool:
        """A line of prose, above data that has no header."""
        is_prose = self._cells.kind(row.cells[0]) == "text"
        if len(row.cells) == self.width or self._sheet.delimiter is None:
            return is_prose and filled(row.cells) == 1 and self.kinds[0] != "text"
        if self._sheet.delimiter == BLANKS:
            return is_prose and (self.kinds[0] != "text" or "number" not in self._kinds_in(row))
        return is_prose and len(row.cells) == 1

    def _has_row_names(self, row: Row) -> bool:
        """R writes no heading over its row names."""
        labels = [each.cells[0] for each in self._full if each.line > row.line]
        counts_up = all(map(str.isdecimal, labels)) and all(
            int(later) > int(earlier) for earlier, later in pairwise(labels)
        )
        is_short = len(row.cells) == self.width - 1 >= 2 and self.kinds[-1] != "missing"
        from_one = counts_up and labels[:1] == ["1"]
        return is_short and (self.kinds[0] == "text" or from_one)

    def _names(self, row: Row) -> list[str]:
        names = [""] * self._has_row_names(row) + row.cells
        return (names + [""] * self.width)[: self.width]

    def _names_over_values(self, row: Row) -> list[str]:
        names = self._names(row)
        return [names[k] for k in self._valued]

    def _can_be_header(self, row: Row) -> bool:
        fits = filled(row.cells) == self.width or self._sheet.delimiter != BLANKS
        if filled(row.cells) > self.width or not (fits or self._has_row_names(row)):
            return False
        names = self._names_over_values(row)
        kinds = [self._cells.kind(name) for name in names]
        named = all(names[1:]) and (names[0] or self._valued[0] == 0) if names else False
        return bool(named) and "text" in kinds and not set(kinds) & set(VALUES)

    def _find_headers(self, above: list[Row], first: Row) -> list[Row]:
        """The rows that name the columns, the best first. There may be a row of units too."""
        if first.cells[: self.width] == ["", *map(str, range(self.width - 1))]:
            return [first]  # pandas, with unnamed columns
        found = [row for row in above if self._can_be_header(row)]
        if not found:
            remarks = islice(self._sheet.rows(), _SAMPLE_ROWS)
            found = [r for r in remarks if r.comment and r.line < first.line][-1:]
            usable = not above or all(map(self._is_title, above))
            return [row for row in found if usable and self._can_be_header(row)]
        while len(found) > 1 and (self._is_units(found[-1]) or self._is_damaged(found[-1])):
            found.pop()
        below = [row for row in above if row.line > found[-1].line][:1]
        upper = [row for row in found if row.line == found[-1].line - 1]
        return [found[-1], *upper] + [row for row in below if self._is_units(row)]

    def _is_units(self, row: Row) -> bool:
        """Brackets or rules throughout, or words over the numbers and nothing over a date."""
        kinds = dict(zip(self._valued, self._kinds_in(row), strict=True))
        undated = any(self.kinds[k] == "date" and kind == "missing" for k, kind in kinds.items())
        worded = all((kind == "text") == (self.kinds[k] == "number") for k, kind in kinds.items())
        return all(map(_UNITS.fullmatch, row.cells)) or (
            undated and worded and "text" in kinds.values()
        )

    def _is_damaged(self, row: Row) -> bool:
        names = self._names_over_values(row)
        return any(
            _DAMAGED_NUMBER.match(name) or self._cells.is_missing(name) for name in names if name
        )

    def _check_top(self, row: Row) -> None:
        """Refuse a first row that could as well be a header."""
        if row.flaw:
            return
        if "text" in self._kinds_in(row):
            if len(row.cells) != self.width:
                raise ValueError(
                    f"line {row.line} has {text.counted(len(row.cells), 'cell')} where the rows "
                    f"below have {self.width}; mend it, or pass over a title with --skip"
                )
            k = self._valued[self._kinds_in(row).index("text")]
            raise ValueError(
                f"line {row.line}, column {k + 1}: {row.cells[k][:40]!r} is not a number, yet the "
                f"line is not plainly a header; mend it, or {ASK_ABOUT_HEADER}"
            )

        def years(each: Row) -> list[bool]:
            numbers = [cell for cell in each.cells if self._cells.kind(cell) == "number"]
            return [bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in numbers]

        later = [each for each in self._full if each.line > row.line]
        if len(years(row)) > 1 and all(years(row)) and not any(any(years(r)) for r in later):
            raise ValueError(
                f"line {row.line} may be data or a header of years; {ASK_ABOUT_HEADER}"
            )
