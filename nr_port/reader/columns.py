"""Chosen columns of a file, as complete rows of numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nr_port import inputs, text
from nr_port.reader import sentinels, summaries
from nr_port.reader.account import Account
from nr_port.reader.body import Body
from nr_port.reader.cells import Cells
from nr_port.reader.choosing import Choice
from nr_port.reader.layout import Layout
from nr_port.reader.lines import named
from nr_port.reader.opening import opened
from nr_port.reader.options import ReadOptions


class Columns(NamedTuple):
    """`omitted` counts the rows left out for a missing value; see `Account` for the remarks."""

    names: list[str]
    values: list[inputs.Numbers]
    omitted: int
    notes: list[str]
    lines: Any  # the file's line for each row that was kept
    with_sentinels: Any
    warnings: list[str]


def read_columns(path: str, wanted: Sequence[str | None], options: ReadOptions) -> Columns:
    """The columns named or numbered in `wanted`. A None is filled in where only one choice fits."""
    account = Account()
    with opened(path, options) as (sheet, cells):
        plan = Layout(sheet, cells)
        choice = Choice(plan, wanted)
        if plan.shape.is_blank and not options.delimiter:
            account.of_bare_exponents(plan, max(choice.chosen))
        body = Body(sheet, plan, cells, choice.chosen, choice.label)
    account.notes += sheet.notes + choice.notes + cells.notes
    account.of_lines(plan, body)
    if choice.may_be_in_rows() and not (options.rows or plan.headers):
        account.warnings.append(
            "the file is wider than long; give --rows if each variable is a row"
        )

    coded, is_data = _coded(body.values, cells, account), np.ones(len(body.lines), bool)
    is_data[_summaries(body, coded, options, account)] = False
    if not plan.headers and options.header is None and _begins_with_count(body, plan, account):
        is_data[0] = False
    complete = is_data & ~np.logical_or.reduce(list(map(inputs.missing, body.values)))
    keep = complete & ~np.logical_or.reduce(coded)
    if len(gaps := body.lines[is_data & ~keep]):
        rows = text.counted(len(gaps), "row")
        account.notes.insert(0, f"{rows} with a missing value left out ({named(gaps)})")

    names = [choice.names[k] or f"column {k + 1}" for k in choice.chosen]
    values, lines = [column[keep] for column in body.values], body.lines[keep]
    for name, column in zip(names, values, strict=True):
        account.of_codes(name, column, lines)
    with_sentinels = None if (keep == complete).all() else [v[complete] for v in body.values]
    notes = list(dict.fromkeys(account.notes))
    return Columns(names, values, len(gaps), notes, lines, with_sentinels, account.warnings)


def _coded(values: list[Any], cells: Cells, account: Account) -> list[Any]:
    """For each column, where it holds a --missing number."""
    coded, unmatched = [np.zeros(len(column), bool) for column in values], cells.unmatched_words()
    for word, code in cells.sentinels.items():
        found = [sentinels.matches(column, code) for column in values]
        coded = [old | new for old, new in zip(coded, found, strict=True)]
        unmatched += [word] * (not np.any(found))
    for word in unmatched:
        account.warnings.append(f"--missing {word} matches nothing in the chosen columns")
    return coded


def _summaries(body: Body, coded: list[Any], options: ReadOptions, account: Account) -> list[int]:
    """The rows that sum up the others."""
    lines, found = body.lines, summaries.Found([], [])
    if len(lines) and not options.keep_summaries:
        labels = {int(lines.searchsorted(k)): v for k, v in body.labels.items() if k <= lines[-1]}
        pairs = zip(body.values, coded, strict=True)
        found = summaries.find([np.where(c, np.nan, v) if c.any() else v for v, c in pairs], labels)
    if dropped := body.summaries + lines[found.sure].tolist():
        account.notes.append(
            f"{text.counted(len(dropped), 'summary row')} left out ({named(dropped)})"
            + "; --keep-summaries changes that" * bool(found.sure)
        )
    if found.doubtful:
        where = named(lines[found.doubtful])
        account.warnings.append(f"kept, though it may sum up other rows: {where} (--lines chooses)")
    return found.sure


def _begins_with_count(body: Body, plan: Layout, account: Account) -> bool:
    """Whether the first row gives the numbers of rows and of columns, as old programs want."""
    is_whole = [[cell.isdecimal() for cell in column] for column in body.first_cells]
    if len(body.lines) < 3 or not all(column[0] for column in is_whole):
        return False
    sizes, rows = sorted(int(column[0]) for column in body.first_cells), len(body.lines) - 1
    stands_out = [not any(column[1:]) for column in is_whole]
    line = f"line {body.lines[0]}"
    is_shape = sizes == sorted([rows, plan.shape.width])
    if is_shape and any(stands_out):
        account.notes.append(f"{line} is taken for a count of the rows (--no-header keeps it)")
        return True
    if is_shape or (rows in sizes and any(stands_out)) or (any(sizes) and all(stands_out)):
        account.warnings.append(f"{line} is kept, though it may be a count (--skip leaves it out)")
    return False
