"""A lesson as plain text, 80 columns wide."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from nr_port import text
from nr_port.teaching.lesson import Lesson, Listing, Value
from nr_port.teaching.passes import Table
from nr_port.teaching.steps import Step

_LEFT = 36
_RIGHT = text.WIDTH - _LEFT - 3


def render(lesson: Lesson) -> str:
    """The routine with its helpers. The public routines that it calls are only named."""
    own = [each for each in lesson.listings if each.owner == lesson.routine]
    lines = [lesson.origin + lesson.title, ""]
    for listing in own:
        if listing.formula:
            lines += [text.wrap(listing.summary), textwrap.indent(listing.formula, "  "), ""]
    lines += ["Input", *_values(lesson.inputs), ""]
    for listing in own:
        lines += [*_listing(listing), ""]
        for table in listing.tables:
            lines += [text.wrap(f"Each pass of `{table.loop}` in {listing.name}"), *_table(table)]
    lines += ["Result", *_values(lesson.outputs)]
    if lesson.halted:
        lines.append("  The book's program halts on the way to this.")
    if losses := list(_losses(lesson)):
        lines += ["", "Where single precision loses digits", *losses]
    if lesson.callees:
        lines += ["", "It calls routines that have their own explanations:"]
    for name, arguments in lesson.callees.items():
        lines.append(" ".join(["  nr-port explain", name, *arguments]))
    for warning in lesson.warnings:
        lines += ["", text.wrap(f"Warning: {warning}")]
    return "\n".join(lines)


def _values(values: Sequence[Value]) -> Iterator[str]:
    for value in values:
        yield text.wrap(f"{value.name} = {value.text}", "  ", "    ")


def _losses(lesson: Lesson) -> Iterator[str]:
    if lesson.input_loss:
        yield text.wrap(f"In the input: {lesson.input_loss}.", "  ", "  ")
    for listing in lesson.listings:
        for row in listing.losses:
            statement = row.fortran or row.python
            assert statement
            yield text.wrap(f"In {listing.name}, at `{statement.text}`: {row.loss}.", "  ", "  ")
    if spoilt := [f"{each.name} = {each.in_double}" for each in lesson.outputs if each.in_double]:
        yield text.wrap(f"In double precision, {text.listed(spoilt)}.", "  ", "  ")


def _listing(listing: Listing) -> Iterator[str]:
    """Without Fortran, the Python takes the whole width."""
    width = _RIGHT if listing.has_fortran else text.WIDTH
    if listing.has_fortran:
        yield f"{'-- Fortran ':-<{_LEFT}}-+{'- Python ':-<{_RIGHT + 1}}"
    else:
        yield "-" * width
    for row in listing.rows:
        sides = _folded(row.fortran, _LEFT), _folded(row.python, width)
        for left, right in zip_longest(*sides, fillvalue=""):
            yield f"{left:{_LEFT}} | {right}".rstrip() if listing.has_fortran else right
        indent = "  " * (row.python.depth + 2) if row.python else ""
        if row.values:
            yield text.wrap(f"=> {row.values}", indent, "   ")
        if row.loss:
            yield text.wrap(f"!! Digits are lost here: {row.loss}.", indent, "   ")


def _folded(step: Step | None, width: int) -> list[str]:
    if step is None:
        return []
    indent = "  " * (step.depth + 1)
    return textwrap.wrap(
        step.text,
        width,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_on_hyphens=False,
    )


def _table(table: Table) -> Iterator[str]:
    """In several parts, if it is too wide. Each part repeats the columns that name the pass."""
    rows = [table.columns, *table.rows]

    def part(columns: list[int]) -> str:
        numbers = [k for k, column in enumerate(columns) if table.columns[column]]
        return textwrap.indent(text.table([[r[k] for k in columns] for r in rows], numbers), "  ")

    counters = list(range(table.counters))
    chosen: list[int] = []
    for column in range(table.counters, len(table.columns)):
        if chosen and max(map(len, part([*counters, *chosen, column]).splitlines())) > text.WIDTH:
            yield part([*counters, *chosen]) + "\n"
            chosen = []
        chosen.append(column)
    yield part([*counters, *chosen]) + "\n"
