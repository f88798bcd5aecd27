"""A contingency table, with or without labels on its rows and columns."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nr_port import inputs, text
from nr_port.cli.reader import layout
from nr_port.cli.reader.cells import VALUES, Cells
from nr_port.cli.reader.options import ReadOptions
from nr_port.cli.reader.rows import BLANKS, Row, open_sheet


class Counts(NamedTuple):
    """The table, and what was assumed in reading it."""

    values: inputs.Numbers
    notes: list[str]


def read_table(path: str, options: ReadOptions) -> Counts:
    """The counts alone. Labels that might be counts are refused until the user says which."""
    sheet = open_sheet(path, options)
    cells = Cells(options, sheet.delimiter)
    head, width = layout.sample(sheet, cells)
    first = next(row for row in head if _has_numbers(row, cells, width))
    above = [row for row in head if row.line < first.line]
    rows = [row for row in layout.body(sheet, first.line, width) if not row.comment]
    # A sheet may have empty columns on either side, and remarks or labels on the right.
    left = next(k for k in range(width) if any(row.cells[k] for row in rows))
    right = 1 + max(k for k in range(width) if any(cells.kind(r.cells[k]) in VALUES for r in rows))
    _refuse_stray_cells(rows, right, cells)
    has_remarks = any(any(row.cells[right:]) for row in rows)
    rows = [row._replace(cells=row.cells[left:right]) for row in rows]

    header, has_corner = None, False
    if above and options.header is not False and layout.filled(above[-1].cells) - left > 1:
        header = above.pop()
        has_corner = len(header.cells) == width - 1 or not header.cells[left]
        if sheet.delimiter == BLANKS and len(header.cells) not in (width - 1, width):
            above.append(header)
            header, has_corner = None, False
    elif options.header or (options.header is None and _is_header(rows, cells)):
        header = rows.pop(0)
        has_corner = cells.kind(header.cells[0]) != "number"
    if header and options.header is None:
        _check_numeric_labels(header, rows, cells)
    labelled = options.row_labels
    if labelled is None:
        labelled = has_corner or _has_row_labels(rows, cells, header is not None)
    _refuse_margins(header, rows[-1] if labelled and rows else None)

    skip = int(labelled)
    flat = [cell for row in rows for cell in row.cells[skip:]]
    if not flat:
        raise ValueError("the table has labels but no counts")
    columns = right - left - skip

    def place(k: int) -> str:
        return f"line {rows[k // columns].line}, column {left + skip + k % columns + 1}"

    values = cells.column(flat, place)
    for k in np.flatnonzero(inputs.missing(values) | ~np.asarray(values >= 0, bool))[:1].tolist():
        raise ValueError(f"{place(k)}: {flat[k]!r} is missing or negative; a table needs counts")
    notes = sheet.notes + cells.notes
    notes += [f"{text.counted(len(above), 'title line')} passed over"] * bool(above)
    notes += [f"line {header.line} is read as column labels"] if header else []
    notes += ["the first column is read as row labels"] * labelled
    notes += [f"the text to the right of column {right} is passed over"] * has_remarks
    return Counts(values.reshape(len(rows), columns), notes)


def _has_numbers(row: Row, cells: Cells, width: int) -> bool:
    """A row of counts, or of numeric labels; a damaged row too, so that it is refused."""
    numbers = [cells.kind(cell) in VALUES for cell in row.cells]
    return any(numbers) and (len(row.cells) == width or (all(numbers) and len(numbers) > width))


def _refuse_stray_cells(rows: list[Row], right: int, cells: Cells) -> None:
    """A column of nothing but missing counts is not a column of remarks."""
    for row in rows:
        for k, cell in enumerate(row.cells[right:], right + 1):
            if cell and cells.is_missing(cell):
                raise ValueError(f"line {row.line}, column {k}: {cell!r} is not a count")


def _are_like_labels(cells: list[str]) -> bool:
    """Evenly rising numbers, as levels, doses and years are."""
    if len(cells) < 2 or not all(map(str.isdecimal, cells)):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    return len(steps) == 1 and min(steps) > 0 and (len(cells) > 2 or cells[1] in ("1", "2"))


def _check_numeric_labels(header: Row, rows: list[Row], cells: Cells) -> None:
    """Numbers along both edges are labels only if they rise; else this is a damaged first row."""
    top = [cell for cell in header.cells if cells.kind(cell) == "number"]
    side = [row.cells[0] for row in rows if cells.kind(row.cells[0]) == "number"]
    if top and side:
        edges = (cells.column(edge, lambda _: f"line {header.line}") for edge in (top, side))
        if not all((np.diff(edge) > 0).all() for edge in edges):
            raise _unsure_of_header(header)


def _unsure_of_header(row: Row) -> ValueError:
    return ValueError(
        f"line {row.line} may hold counts or labels; mend it, or {layout.ASK_ABOUT_HEADER}"
    )


def _is_header(rows: list[Row], cells: Cells) -> bool:
    corner, *rest = rows[0].cells
    labels_below = any(cells.kind(row.cells[0]) == "text" for row in rows[1:])
    if not corner or (cells.kind(corner) == "text" and not labels_below and len(rows) > 1):
        return True
    if labels_below and _are_like_labels(rest):
        raise _unsure_of_header(rows[0])
    return False


def _has_row_labels(rows: list[Row], cells: Cells, has_header: bool) -> bool:
    firsts = [row.cells[0] for row in rows]
    # One odd cell among numbers is a broken count, not a label.
    if 2 * sum(cells.kind(cell) in ("text", "date") for cell in firsts) > len(firsts) or any(
        map(layout.SUMMARY.fullmatch, firsts)
    ):
        return True
    if has_header and _are_like_labels(firsts):
        raise ValueError(
            f"column 1, from line {rows[0].line}, may hold counts or labels; "
            "give --row-labels or --no-row-labels"
        )
    return False


def _refuse_margins(header: Row | None, last: Row | None) -> None:
    for row, k in ((header, layout.filled(header.cells) - 1 if header else 0), (last, 0)):
        if row and layout.SUMMARY.fullmatch(row.cells[k]):
            raise ValueError(
                f"line {row.line}, column {k + 1}: {row.cells[k]!r} marks a margin, which would "
                "be counted as a category; remove the totals"
            )
