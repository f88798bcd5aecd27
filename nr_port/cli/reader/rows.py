"""A text file or a worksheet as numbered rows of stripped cells."""

import csv
import functools
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from nr_port.cli.reader import decoding, workbook
from nr_port.cli.reader.cells import Cells
from nr_port.cli.reader.options import ReadOptions

BLANKS = " "
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|#{2,}[,;\t])#*|%|!|//|```)")
_TOKEN = re.compile(r'"((?:[^"]|"")*)"|\'([^\']*)\'(?!\S)|(\S+)')
_SAMPLE_LINES = 400


class Row(NamedTuple):
    """`comment` is a comment line's whole text, and `flaw` says why a row could not be split."""

    line: int
    cells: list[str]
    comment: str = ""
    flaw: str = ""


class Sheet(NamedTuple):
    """`rows()` starts from the top each time, and leaves out empty rows."""

    rows: Callable[[], Iterator[Row]]
    lines: int
    delimiter: str | None
    notes: list[str]


def open_sheet(path: str, options: ReadOptions) -> Sheet:
    """Read a file, and work out how its rows are split."""
    data = decoding.read_bytes(path)
    notes: list[str] = []
    if workbook.is_workbook(data):
        grid = workbook.read_grid(data, options.sheet, notes)

        def filled() -> Iterator[Row]:
            numbered = islice(enumerate(map(workbook.as_text, grid), 1), options.skip, None)
            for line, cells in numbered:
                if any(cells):
                    yield Row(line, cells, cells[0] if _COMMENT.match(cells[0]) else "")

        return Sheet(filled, len(grid), None, notes)
    if options.sheet is not None:
        raise ValueError("--sheet is for workbooks, and this is a text file")
    text = decoding.decode(data, options.encoding, notes)
    delimiter = options.delimiter or _delimiter(text, options)
    return Sheet(lambda: _split(text, delimiter, options.skip), text.count("\n"), delimiter, notes)


def _split(text: str, delimiter: str, skip: int) -> Iterator[Row]:
    lines = islice(enumerate(_lines(text), 1), skip, None)
    for number, line in lines:
        marker = _COMMENT.match(line)
        flaw = ""
        if marker:
            line, comment = line[marker.end() :], line
        if delimiter == BLANKS:
            cells = _by_blanks(line)
        elif '"' in line and not marker:
            cells, flaw = _quoted(line, delimiter, lines)
        else:
            cells = [cell.strip() for cell in line.split(delimiter)]
        if marker or any(cells):
            yield Row(number, cells, comment if marker else "", flaw)


def _lines(text: str) -> Iterator[str]:
    """In pieces, so that the lines of a large file are never all in memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + io.DEFAULT_BUFFER_SIZE * 8)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _by_blanks(line: str) -> list[str]:
    if '"' not in line and "'" not in line and "#" not in line:
        return line.split()
    cells = []
    for token in _TOKEN.finditer(line):
        if token[0] == "#":
            break
        cells.append(token[token.lastindex or 0].strip())
    return cells


@functools.cache
def _simply_quoted(delimiter: str) -> re.Pattern[str]:
    """A line whose quotes protect nothing. It needs no parser, which saves most of the time."""
    inside = f'[^"{delimiter}]*+'
    cell = f'(?:"{inside}"|{inside})'
    return re.compile(f"{cell}(?:[{delimiter}]{cell})*")


def _quoted(line: str, delimiter: str, later: Iterator[tuple[int, str]]) -> tuple[list[str], str]:
    """A record with quotes, which takes further lines if a cell runs on."""
    if _simply_quoted(delimiter).fullmatch(line):
        return [cell.strip() for cell in line.replace('"', "").split(delimiter)], ""
    taken = [line]

    def feed() -> Iterator[str]:
        while True:
            yield re.sub(f'" +(?=[{delimiter}]|$)', '"', taken[-1]) + "\n"
            if (following := next(later, None)) is None:
                return
            taken.append(following[1])

    try:
        cells = next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return [line], "has a quotation mark that is not closed, or text after a closing one"
    # Two stray quotation marks would swallow the rows between them.
    if any(inner.count(delimiter) >= max(1, len(cells) - 1) for inner in taken[1:-1]):
        return [line], "opens a quotation that runs on over what look like rows of data"
    return [cell.strip() for cell in cells], ""


def _delimiter(text: str, options: ReadOptions) -> str:
    """The delimiter under which rows hold values. Commas and blanks also occur inside cells."""
    kinds = Cells(options)
    sample = {}
    for delimiter in "\t;|,":
        if delimiter in text[: 2**20]:
            sample[delimiter] = _sample(text, delimiter, options.skip)
    sample[BLANKS] = _sample(text, BLANKS, options.skip)

    def value_lengths(delimiter: str) -> list[int]:
        return [
            sum(len(cell) for cell in cells if kinds.kind(cell) != "text") if len(cells) > 1 else 0
            for cells in sample[delimiter]
        ]

    def widths(delimiter: str) -> set[int]:
        rows = zip(sample[delimiter], value_lengths(delimiter), strict=True)
        return {len(cells) for cells, length in rows if length}

    rows_with_values = {d: sum(map(bool, value_lengths(d))) for d in sample}
    for delimiter in "\t;|":
        if 2 * rows_with_values.get(delimiter, 0) > max(rows_with_values.values()):
            # Tabs that only line columns up come in varying numbers, or among blanks.
            is_layout = delimiter == "\t" and len(widths(BLANKS)) == 1 and _is_ragged(sample)
            return BLANKS if is_layout else delimiter
    if "," in sample and sum(value_lengths(",")) >= sum(value_lengths(BLANKS)):
        return ","
    return BLANKS


def _is_ragged(sample: dict[str, list[list[str]]]) -> bool:
    """Whether the filled cells stand in varying tab columns, though they never vary in number."""
    rows = zip(sample["\t"], sample[BLANKS], strict=False)
    shapes = {(len(tabbed), len(blank)) for tabbed, blank in rows if any(map(_has_digit, blank))}
    return len({tabs for tabs, _ in shapes}) > 1 and len({blanks for _, blanks in shapes}) == 1


def _has_digit(cell: str) -> bool:
    return cell.lstrip("+-.")[:1].isdigit()


def _sample(text: str, delimiter: str, skip: int) -> list[list[str]]:
    rows = (row.cells for row in _split(text, delimiter, skip) if not row.comment)
    return list(islice(rows, _SAMPLE_LINES))
