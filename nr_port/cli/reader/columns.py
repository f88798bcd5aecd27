"""Chosen columns of a file, as complete rows of numbers, with an account of every other line."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nr_port import inputs, text
from nr_port.cli.reader import forms, sentinels, summaries
from nr_port.cli.reader.body import Body
from nr_port.cli.reader.cells import Cells
from nr_port.cli.reader.choosing import Choice
from nr_port.cli.reader.layout import Layout
from nr_port.cli.reader.lines import named
from nr_port.cli.reader.opening import opened
from nr_port.cli.reader.options import ReadOptions

_BARE_EXPONENT = re.compile(r"-?(\d*)\.(\d+)-\d{3}")


class Columns(NamedTuple):
    """`omitted` counts the rows left out for a missing value.

    `notes` says what was assumed, and `warnings` what may well have spoiled the result.
    """

    names: list[str]
    values: list[inputs.Numbers]
    omitted: int
    notes: list[str]
    lines: Any  # the file's line for each row that was kept
    with_sentinels: Any
    warnings: list[str]


def read_columns(
    path: str, wanted: Sequence[str | None], options: ReadOptions, is_fast: bool = True
) -> Columns:
    """The columns named or numbered in `wanted`. A None is filled in where only one choice fits."""
    with opened(path, options) as (sheet, cells):
        plan = Layout(sheet, cells)
        choice = Choice(plan, wanted)
        warnings = [*_on_bare_exponents(plan, choice)] if sheet.delimiter == " " else []
        body = Body(sheet, plan, cells, choice.chosen, choice.label, is_fast)
    notes = [*sheet.notes, *cells.notes, *_on_other_lines(plan, body, warnings)]
    del sheet  # and the file's text with it
    names = [choice.names[k] or f"column {k + 1}" for k in choice.chosen]
    values, lines = body.values, body.lines
    coded = _coded(values, cells, warnings)
    is_data = np.ones(len(lines), bool)
    is_data[_not_observations(plan, body, coded, options, notes, warnings)] = False
    complete = is_data & ~np.logical_or.reduce(list(map(inputs.missing, values)))
    keep = complete & ~np.logical_or.reduce(coded)
    if len(gaps := lines[is_data & ~keep]):
        notes.insert(
            0, f"{text.counted(len(gaps), 'row')} with a missing value left out ({named(gaps)})"
        )
    if choice.may_be_in_rows() and not (options.rows or plan.headers):
        warnings.append("there are more columns than rows; give --rows if each variable is a row")
    kept, lines = [column[keep] for column in values], lines[keep]
    for name, column in zip(names, kept, strict=True):
        for code, where in sentinels.suspects(column).items():
            word = f"{code:.12g}".replace("e+", "e")
            warnings.append(
                f"{name} holds {word} ({named(lines[where])}), far from its other values. It is "
                f"taken as a number; if it stands for a missing value, give --missing {word}"
            )
    with_sentinels = None if (keep == complete).all() else [v[complete] for v in values]
    notes = list(dict.fromkeys(notes))
    return Columns(names, kept, len(gaps), notes, lines, with_sentinels, warnings)


def _on_bare_exponents(plan: Layout, choice: Choice) -> Iterator[str]:
    """Fortran prints 1.5e-102 as 0.150-101, but it also prints 1.5 and -102 as 1.5-102."""
    rows = [row for row in plan.shape.sample if row.line >= plan.first_line]
    for row in rows if not any(re.search(r"\d[eEdD][-+]?\d", row.text) for row in rows) else ():
        is_whole = len(row.cells) == plan.shape.width
        for cell in row.cells[: max(choice.chosen) + 1] if is_whole else ():
            if number := _BARE_EXPONENT.fullmatch(cell):
                problem = f"line {row.line}: {cell!r} may be two numbers, or one with an exponent"
                remedy = f"for two, give {forms.suggested_format(row.text)}"
                if len(number[1]) > 1 or len(number[2]) < 3:
                    raise ValueError(f"{problem}; {remedy}, and for one a wider field")
                yield f"{problem}. It is read as one; {remedy}"
                return


def _on_other_lines(plan: Layout, body: Body, warnings: list[str]) -> Iterator[str]:
    titles, prose = ([row.line for row in rows] for rows in (plan.titles, body.prose))
    for noun, lines in (
        ("title line", titles),
        ("comment line", body.comments),
        ("other line", prose + body.cut),
    ):
        if lines:
            yield f"{text.counted(len(lines), noun)} passed over ({named(lines)})"
    if len(plan.headers) > 1:
        yield f"{named([row.line for row in plan.headers])} are read as headings"
    if any(
        reading[0] == "" != row.cells[0]
        for row in plan.headers[:1]
        for reading in plan.readings(row)[:1]
    ):
        yield "the first column is taken for unnamed row names (--no-row-labels changes that)"
    for doubt, lines in body.doubts.items():
        if lines := [line for line in lines if line not in body.cut]:
            yield f"{named(lines)} {'has' if len(lines) == 1 else 'have'} {doubt}"
    needed = len(plan.shape.valued)
    full = [row.line for row in plan.titles + body.prose if plan.shape.count(row.cells) >= needed]
    if full := full + body.cut:
        warnings.append(
            f"passed over, though with as many numbers as a row of data: {named(full)} "
            "(--lines chooses)"
        )


def _coded(values: list[Any], cells: Cells, warnings: list[str]) -> list[Any]:
    """For each column, where it holds a --missing number."""
    coded = [np.zeros(len(column), bool) for column in values]
    unmatched = cells.unmatched_words()
    for word, code in cells.sentinels.items():
        found = [sentinels.matches(column, code) for column in values]
        coded = [old | new for old, new in zip(coded, found, strict=True)]
        unmatched += [word] * (not np.any(found))
    warnings += [f"--missing {word} matches nothing in the chosen columns" for word in unmatched]
    return coded


def _not_observations(
    plan: Layout,
    body: Body,
    coded: list[Any],
    options: ReadOptions,
    notes: list[str],
    warnings: list[str],
) -> list[int]:
    """The rows that sum up or count the others."""
    lines = body.lines
    if not len(lines):
        return []
    labels = {
        int(lines.searchsorted(line)): v for line, v in body.labels.items() if line <= lines[-1]
    }
    columns = [
        np.where(c, np.nan, v) if c.any() else v for v, c in zip(body.values, coded, strict=True)
    ]
    sure, doubtful = ([], []) if options.keep_summaries else summaries.find(columns, labels)
    if dropped := body.summaries + lines[sure].tolist():
        notes.append(
            f"{text.counted(len(dropped), 'summary row')} left out ({named(dropped)})"
            + "; --keep-summaries changes that" * bool(sure)
        )
    if doubtful:
        warnings.append(
            f"kept, though it may sum up other rows: {named(lines[doubtful])} (--lines chooses)"
        )
    tops = [column[0] for column in body.first_cells]
    if (
        plan.headers
        or options.header is False
        or len(lines) < 3
        or not all(map(str.isdecimal, tops))
    ):
        return sure
    stands_out = any(not any(map(str.isdecimal, column[1:])) for column in body.first_cells)
    sizes = sorted(map(int, tops))
    counts = len(lines) - 1 in sizes
    if counts and stands_out and sizes == sorted([len(lines) - 1, plan.shape.width]):
        notes.append(f"line {lines[0]} is taken for a count of the rows (--no-header keeps it)")
        return [0, *sure]
    if counts or (
        any(sizes) and not any(c.isdecimal() for col in body.first_cells for c in col[1:])
    ):
        warnings.append(
            f"line {lines[0]} is kept, though it may be a count or a header (--skip leaves it out)"
        )
    return sure
