"""Chosen columns of a file, as complete rows of numbers."""

from array import array
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nr_port import inputs, text
from nr_port.cli.progress import progress
from nr_port.cli.reader import layout
from nr_port.cli.reader.cells import VALUES, Cells
from nr_port.cli.reader.layout import Layout
from nr_port.cli.reader.options import ReadOptions
from nr_port.cli.reader.rows import Row, Sheet, open_sheet


class Columns(NamedTuple):
    """`omitted` counts the rows left out for a missing value; `notes` says what was assumed."""

    names: list[str]
    values: list[inputs.Numbers]
    omitted: int
    notes: list[str]
    lines: Any  # the file's line for each row that was kept
    with_sentinels: Any


def read_columns(path: str, wanted: Sequence[str | None], options: ReadOptions) -> Columns:
    """The columns named or numbered in `wanted`. A None is filled in where only one choice fits."""
    sheet = open_sheet(path, options)
    cells = Cells(options, sheet.delimiter)
    plan = Layout(sheet, cells, options)
    chosen = _choose(plan, wanted)
    lines, texts, comments = _collect(sheet, plan, cells, chosen)

    def place(k: int, row: int) -> str:
        return f"line {lines[row]}, column {_label(plan, k)}"

    values = [cells.column(each, partial(place, k)) for k, each in zip(chosen, texts, strict=True)]
    complete = ~np.logical_or.reduce([inputs.missing(column) for column in values])
    keep = complete & ~np.logical_or.reduce([np.isin(v, cells.sentinels) for v in values])
    notes = sheet.notes + cells.notes
    if plan.titles:
        notes.append(f"{text.counted(len(plan.titles), 'title line')} passed over")
    if len(plan.headers) > 1:
        numbers = sorted(row.line for row in plan.headers)
        notes.append(f"lines {' and '.join(map(str, numbers))} are read as headings")
    if comments:
        notes.append(f"{text.counted(comments, 'comment line')} passed over")
    return Columns(
        [plan.names[k] or f"column {k + 1}" for k in chosen],
        [column[keep] for column in values],
        int(np.count_nonzero(~keep)),
        list(dict.fromkeys(notes)),
        np.array(lines)[keep],
        None if np.array_equal(keep, complete) else [column[complete] for column in values],
    )


def _label(plan: Layout, k: int) -> str:
    return f"{k + 1} ({plan.names[k]})" if plan.names[k] else str(k + 1)


def _choose(plan: Layout, wanted: Sequence[str | None]) -> list[int]:
    given = [None if name is None else _find(plan, name) for name in wanted]
    free = [k for k in range(plan.width) if k not in given]
    if any(plan.names) and not plan.names[0] and plan.width > 2:
        free = [k for k in free if k]  # an index, as pandas and R write it
    needed = given.count(None)
    options = [k for k in free if plan.kinds[k] == "number"]
    if len(options) < needed:
        options = [k for k in free if plan.kinds[k] in VALUES]
    if needed and len(options) != needed:
        usable = [k for k in range(plan.width) if plan.kinds[k] in VALUES]
        listing = ", ".join(_label(plan, k) for k in usable) or "none"
        if len(options) > needed:
            raise ValueError(f"choose with --x and --y among the numeric columns: {listing}")
        others = [f"{_label(plan, k)} {plan.example(k)}" for k in free if k not in usable]
        rest = f"; column {'; column '.join(others[:5])}" if others else ""
        raise ValueError(f"too few numeric columns (found: {listing}){rest}")
    return [options.pop(0) if k is None else k for k in given]


def _find(plan: Layout, name: str) -> int:
    def folded(heading: str) -> str:
        return " ".join(text.composed(heading).casefold().split())

    for names in plan.aliases:
        exact = [k for k, heading in enumerate(names) if heading == name]
        found = exact or [k for k, heading in enumerate(names) if folded(heading) == folded(name)]
        if len(found) > 1:
            numbers = " and ".join(str(k + 1) for k in found)
            raise ValueError(f"columns {numbers} are each named {name!r}; choose by number")
        if found:
            plan.names[found[0]] = names[found[0]]
            return found[0]
    if name.isdecimal() and 1 <= int(name) <= plan.width:
        return int(name) - 1
    listing = ", ".join(_label(plan, k) for k in range(plan.width))
    raise ValueError(f"there is no column {name!r}; the columns are {listing}")


def _collect(
    sheet: Sheet, plan: Layout, cells: Cells, chosen: list[int]
) -> tuple[Sequence[int], list[list[str]], int]:
    lines, comments, last = array("q"), 0, None
    texts: list[list[str]] = [[] for _ in chosen]
    slots = list(zip(texts, chosen, strict=True))
    for row in progress(layout.body(sheet, plan.first_line, plan.width), sheet.lines, "rows"):
        if row.comment:
            _check_comment(row, plan, cells, chosen)
            comments += 1
            continue
        last = row
        lines.append(row.line)
        for column, k in slots:
            column.append(row.cells[k])
    if last is None:
        raise ValueError("there are no rows below the header")
    if layout.SUMMARY.fullmatch(last.cells[0]):
        raise ValueError(
            f"line {last.line}, column 1: {last.cells[0]!r} marks a summary, not an observation; "
            "remove the line, or start it with '# '"
        )
    return lines, texts, comments


def _check_comment(row: Row, plan: Layout, cells: Cells, chosen: list[int]) -> None:
    """A label such as #12 must not make its row vanish."""
    is_tight = not row.comment.lstrip()[1:2].isspace()
    could_be_row = is_tight and plan.kinds[0] == "text" and len(row.cells) == plan.width
    if could_be_row and all(cells.kind(row.cells[k]) != "text" for k in chosen):
        raise ValueError(
            f"line {row.line}, column 1: {row.comment[:40]!r} may be a comment or a row of data; "
            "put a space after the mark for a comment, or quote the cell for data"
        )
