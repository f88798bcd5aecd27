"""Where a sheet's header and data begin, and what its columns are called."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from nr_port.reader import summaries
from nr_port.reader.cells import VALUES, Cells
from nr_port.reader.shape import LONG, SAMPLE_ROWS, SHORT, Shape
from nr_port.reader.sheets import Sheet
from nr_port.reader.splitting import Row

_UNITS = re.compile(r"[(\[].*[)\]]|")
_RULE = re.compile(r"[-=_+:~ ]*[-=_][-=_+:~ ]*")
DAMAGED_NUMBER = re.compile(r"[<>~+-]*\.?\d|#[A-Z/0]+[!?]")
ASK_ABOUT_HEADER = "give --header or --no-header, or pass over title lines with --skip"


def filled(cells: Sequence[str]) -> int:
    """The cells up to the last that is not empty."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


def is_rule(row: Row) -> bool:
    """A line drawn across the table."""
    return bool(_RULE.fullmatch("".join(row.cells)))


class Layout:
    """`headers` are the rows that name the columns, the best first."""

    def __init__(self, sheet: Sheet, cells: Cells) -> None:
        self._sheet, self._cells, options = sheet, cells, sheet.options
        self.shape = shape = Shape(sheet, cells)
        rows = shape.sample
        first = top = self._start_of_data(rows)
        self._data = [row for row in rows[first:] if self._is_data(row)] or [rows[first]]
        if rows[first].cells == ["", *map(str, range(shape.width - 1))]:
            top += options.header is not False  # pandas, with unnamed columns
            self.headers = rows[first:top]
        else:
            while top and self._may_be_data(rows[top - 1], rows[top]):
                top -= 1
            self.headers = self._find_headers(rows, top) if options.header is not False else []
        if options.header and not self.headers:
            self.headers = [
                row for row in rows[:top] if len(row.cells) >= shape.width and not is_rule(row)
            ][-1:]
            self.headers = list(filter(self.readings, self.headers))
        if not self.headers:
            while top < first and not self._is_full(rows[top]):
                top += 1
            if options.header:
                self.headers, top = [rows[top]], top + 1
            elif options.header is None:
                self._check_top(rows[top])
        if top == len(rows):
            raise ValueError("there are no rows below the header; give --no-header if it is data")
        self.first_line = rows[top].line
        self.titles = [row for row in rows[:top] if row not in self.headers and not is_rule(row)]
        fits = (shape.fit(row) for row in rows[top:] if self._is_data(row) or self._is_full(row))
        cells.learn(fit.cells[k] for fit in fits if fit for k in shape.valued)

    def example(self, k: int) -> str:
        """Why a column is not numeric."""
        for row in self.shape.sample:
            fit = self.shape.fit(row) if row.line >= self.first_line else None
            if fit and self._cells.kind(fit.cells[k]) == "text":
                return f"has text, such as {fit.cells[k][:40]!r} on line {row.line}"
        return "has no values"

    def _kinds_in(self, row: Row) -> list[str]:
        fit = self.shape.fit(row)
        return [self._cells.kind(fit.cells[k]) if fit else "text" for k in self.shape.valued]

    def _is_full(self, row: Row) -> bool:
        fit = self.shape.fit(row)
        if not fit:
            return self.is_damaged(row)
        return not fit.doubt or (fit.doubt != SHORT and self.shape.count(row.cells) > 1)

    def _is_data(self, row: Row) -> bool:
        kinds, fit = self._kinds_in(row), self.shape.fit(row)
        has_values = sum(kind in VALUES for kind in kinds) >= min(2, len(kinds))
        return bool(fit and fit.doubt not in (SHORT, LONG) and has_values and "text" not in kinds)

    def is_damaged(self, row: Row) -> bool:
        """Whether a row that cannot be read is more like data than like prose."""
        shape, cells = self.shape, row.cells
        if not shape.valued or len(cells) < shape.width:
            return False
        is_labelled = shape.kinds[0] == "text"
        if len(cells) > shape.width and shape.is_blank:
            is_like = is_labelled == (self._cells.kind(cells[0]) == "text")
            return is_like and shape.count(cells[-len(shape.valued) :]) == len(shape.valued)
        return bool(DAMAGED_NUMBER.match(cells[shape.valued[0]])) or (
            is_labelled and not shape.is_blank and shape.count(cells) > 0
        )

    def _start_of_data(self, rows: list[Row]) -> int:
        """The first row of the stretch in which data most outweighs prose."""
        best, score, start = (0, 0), 0, 0
        for k, row in enumerate(rows):
            if self._is_data(row):
                score, start = (score + 1, start) if score >= 0 and best[0] else (1, k)
                best = max(best, (score, -start))
            elif k and score >= 0 and not (is_rule(row) or self.is_damaged(row)):
                score -= weight_of_prose(row.line, rows[k - 1].line)
        if best[0]:
            return -best[1]
        return next(k for k, row in enumerate(rows) if self.shape.count(row.cells))

    def _may_be_data(self, row: Row, below: Row) -> bool:
        """Whether a row just above the data belongs to it, though it has gaps or faults."""
        kinds = self._kinds_in(row)
        if is_rule(row) or self._is_units(row):
            return False
        if not self.shape.count(row.cells):
            faulty = [self._cells.kind(c) != "text" or DAMAGED_NUMBER.match(c) for c in row.cells]
            return "text" not in kinds or (all(faulty) and len(faulty) == self.shape.width)
        is_near = row.line + 1 == below.line and self.shape.fit(row) is not None
        if self.shape.is_blank and len(row.cells) != self.shape.width:
            is_near = is_near and "text" not in kinds
        is_summary = summaries.label_of(row.cells) and self.shape.count(row.cells) > 1
        return bool(is_near or is_summary or self.is_damaged(row) or "text" not in kinds[:1])

    def readings(self, row: Row) -> list[list[str]]:
        """The names that a row could give the columns, the likeliest first."""
        shape, cells, row_labels = self.shape, row.cells, self._sheet.options.row_labels
        if self._sheet.options.format and len(row.text.split()) == shape.width:
            cells = row.text.split()
        elif shape.is_blank and len(cells) > shape.width:
            spaced = re.split(r"\s{2,}|\t", row.text.strip())
            cells = cells[1:] if cells[0].endswith(":") else spaced
        if len(cells) > shape.width and (shape.is_blank or filled(cells) > shape.width + 1):
            return []
        plain, shifted = (
            (names + [""] * shape.width)[: shape.width] for names in (cells, ["", *cells])
        )
        if not len(cells) == shape.width - 1 >= 2 or row_labels is False:
            return [plain]
        # R writes no heading over its row names. It quotes them, or indents the header.
        texts = [each.text for each in self._data if each.line > row.line]
        is_quoted = all(each.startswith('"') for each in [row.text, *texts])
        is_indented = all(_indent(row.text) > _indent(each) + 1 for each in texts)
        ends_in_values = shape.kinds[-1] in VALUES
        if row_labels or (shape.kinds[-1] != "missing" and (is_quoted or is_indented)):
            return [shifted]
        if shape.kinds[0] == "text":
            return [shifted, plain] if ends_in_values else [plain, shifted]
        labels = [int(each.cells[0]) if each.cells[0].isdecimal() else 0 for each in self._data]
        counts_up = labels[0] == 1 and all(earlier < later for earlier, later in pairwise(labels))
        return [shifted] if counts_up and ends_in_values else [plain]

    def can_be_header(self, row: Row) -> bool:
        """Whether it has words over the columns of values."""
        valued = self.shape.valued
        for reading in self.readings(row) if valued and not is_rule(row) else ():
            names = [reading[k] for k in valued]
            if self._sheet.options.row_labels is False and len(names) > 2 and not names[-1]:
                names.pop()
            kinds = set(map(self._cells.kind, names))
            is_named = all(names[1:]) and (names[0] or valued[0] == 0)
            if len(row.cells) >= self.shape.width:
                is_named = is_named or sum(map(bool, names)) >= max(2, len(names) / 2)
            if is_named and "text" in kinds and not kinds & set(VALUES):
                return True
        return False

    def _find_headers(self, rows: list[Row], top: int) -> list[Row]:
        """There may be a row of units too. Failing all else, a comment may be the header."""
        above = rows[:top]
        numbered = [k for k, row in enumerate(above) if self.shape.count(row.cells) > 1]
        near = above[numbered[-1] :] if numbered else above
        found = list(filter(self.can_be_header, near))
        if not found:
            self._check_width(near[-1:], rows[top])
            remarks = islice(self._sheet.rows(), SAMPLE_ROWS)
            found = [row for row in remarks if row.comment and row.line < rows[top].line][-1:]
            found = list(filter(self.can_be_header, [*self._sheet.rows_above(), *found]))
        while len(found) > 1 and self._is_units(found[-1]):
            found.pop()
        if not found:
            return []
        below = [row for row in above if row.line > found[-1].line][:1]
        upper = [row for row in found if row.line == found[-1].line - 1]
        return [found[-1], *upper, *filter(self._is_units, below)]

    def _is_units(self, row: Row) -> bool:
        """Brackets throughout, or words over the numbers and nothing over a date."""
        pairs = [
            (self.shape.kinds[k], kind)
            for k, kind in zip(self.shape.valued, self._kinds_in(row), strict=True)
        ]
        worded = set(pairs) == {("date", "missing"), ("number", "text")}
        return worded or all(map(_UNITS.fullmatch, row.cells))

    def _check_width(self, rows: list[Row], below: Row) -> None:
        """Refuse a header that is one name short: decimal commas may have split the numbers."""
        for row in rows:
            is_short = len(row.cells) == self.shape.width - 1 >= 2 and row.line + 1 == below.line
            is_words = set(map(self._cells.kind, row.cells)) == {"text"} and not is_rule(row)
            if is_short and is_words and not (self.shape.is_blank or self._sheet.options.header):
                raise ValueError(
                    f"line {row.line} has {len(row.cells)} cells where the rows below have "
                    f"{self.shape.width}; give --row-labels if the first column has no name, "
                    "--no-row-labels if the last has none, or --skip for a title"
                )

    def _check_top(self, row: Row) -> None:
        """Refuse a first row that could as well be a header."""
        fit, kinds = self.shape.fit(row), self._kinds_in(row)
        if row.flaw or not fit or summaries.label_of(row.cells):
            return
        if "text" in kinds:
            k = self.shape.valued[kinds.index("text")]
            raise ValueError(
                f"line {row.line}, column {k + 1}: {fit.cells[k][:40]!r} is not a number, yet the "
                f"line is not plainly a header; mend it, or {ASK_ABOUT_HEADER}"
            )

        def years(each: Row) -> list[bool]:
            numbers = [cell for cell in each.cells if self._cells.kind(cell) == "number"]
            return [bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in numbers]

        later = [each for each in self._data if each.line > row.line]
        if len(years(row)) > 1 and all(years(row)) and not any(any(years(r)) for r in later):
            raise ValueError(
                f"line {row.line} may be data or a header of years; {ASK_ABOUT_HEADER}"
            )


def weight_of_prose(line: int, previous: int) -> int:
    """How many rows of data a line of prose outweighs: more, if a gap sets it apart."""
    return 1 + (line > previous + 1)


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())
