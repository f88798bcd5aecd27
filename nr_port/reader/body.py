"""The rows below the header: which are data, and their chosen cells as numbers."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from nr_port.reader import layout, summaries
from nr_port.reader.cells import Cells
from nr_port.reader.layout import Layout
from nr_port.reader.lines import END, LineError
from nr_port.reader.plain import PlainParser
from nr_port.reader.shape import SHORT, Fit
from nr_port.reader.sheets import Sheet
from nr_port.reader.splitting import Row


class Body:
    """`lines` has the line of each row in `values`. All the other lists hold lines too."""

    def __init__(
        self,
        sheet: Sheet,
        plan: Layout,
        cells: Cells,
        chosen: Sequence[int],
        label: Callable[[int], str],
    ) -> None:
        self._sheet, self._plan, self._cells = sheet, plan, cells
        self._chosen, self._label = chosen, label
        self._mark = cells.settled_mark()
        self._read()
        if self._blocks and not self._is_plain():
            self._mark = None  # some cell bears on how its whole column is read
            self._read()
        self._convert()

    def _read(self) -> None:
        self.comments: list[int] = []
        self.prose: list[Row] = []
        self.summaries: list[int] = []
        self.labels: dict[int, str] = {}
        self.doubts: defaultdict[str, list[int]] = defaultdict(list)
        self._lines, self._last = array("q"), self._plan.first_line - 1
        self._texts: list[list[str]] = [[] for _ in self._chosen]
        self._blocks: list[tuple[range, list[Any]]] = []
        self._parser: PlainParser | None = None
        for row in self._sheet.rows(self._take_block):
            row.check()
            if row.comment and row not in self._plan.headers:
                self._check_comment(row)
                self.comments.append(row.line)
            elif row.line >= self._plan.first_line:
                self._take(row)

    def _is_plain(self) -> bool:
        return all(self._cells.are_plain(each, self._mark or "") for each in self._texts)

    def _take_block(self, block: str, lines: range) -> bool:
        shape, delimiter = self._plan.shape, self._sheet.delimiter
        is_chosen = any(
            lines[0] in each and lines[-1] in each for each in self._sheet.options.lines
        )
        if (
            self._mark is None
            or not delimiter
            or not is_chosen
            or lines[0] <= shape.sample[-1].line
        ):
            return False
        if not self._parser:
            self._parser = PlainParser(
                delimiter, self._mark, shape.kinds, self._chosen, self._cells
            )
            if not self._is_plain():
                self._mark = None
                return False
        if (columns := self._parser(block, len(lines))) is None:
            return False
        self._blocks.append((lines, columns))
        self._last = lines[-1]
        return True

    def _take(self, row: Row) -> None:
        fit, label = self._plan.shape.fit(row), summaries.label_of(row.cells)
        follows = row.line == self._last + 1
        if fit and self._is_sound(fit, follows, label):
            self._lines.append(row.line)
            for column, k in zip(self._texts, self._chosen, strict=True):
                column.append(fit.cells[k])
            if fit.doubt:
                self.doubts[fit.doubt].append(row.line)
            if label:
                self.labels[row.line] = label
        elif label and self._plan.shape.count(row.cells) > 1 and not self._is_labelled(row):
            self.summaries.append(row.line)
        elif follows and not label and self._plan.is_damaged(row):
            raise self._refusal(row)
        elif not layout.is_rule(row):
            self.prose.append(row)
            return
        self._last = row.line

    def _is_labelled(self, row: Row) -> bool:
        """Whether its first word is where the rows have theirs, as a name such as Max would be."""
        return self._plan.shape.kinds[0] == "text" and len(row.cells) == self._plan.shape.width

    def _is_sound(self, fit: Fit, follows: bool, label: str) -> bool:
        kind, first = self._cells.kind, fit.cells[0]
        kinds = [kind(fit.cells[k]) for k in self._chosen]
        if "text" in kinds:
            return False
        is_worded = self._plan.shape.kinds[0] == "number" and kind(first) == "text"
        if fit.doubt == SHORT:
            return not is_worded and ("missing" not in kinds or (follows and "number" in kinds))
        return not is_worded or follows or bool(label or layout.DAMAGED_NUMBER.match(first))

    def _check_comment(self, row: Row) -> None:
        """A label such as #12 must not make its row vanish."""
        shape = self._plan.shape
        is_tight = row.line >= self._plan.first_line and not row.comment.lstrip()[1:2].isspace()
        could_be_row = is_tight and shape.kinds[0] == "text" and len(row.cells) == shape.width
        if could_be_row and all(self._cells.kind(row.cells[k]) != "text" for k in self._chosen):
            raise LineError(
                f"line {row.line}, column 1: {row.comment[:40]!r} may be a comment or a row of "
                "data; quote the cell if it is data",
                row.line,
            )

    def _refusal(self, row: Row) -> LineError:
        width, fit = self._plan.shape.width, self._plan.shape.fit(row)
        if fit and len(row.cells) >= width:
            for k in self._chosen:
                if self._cells.kind(fit.cells[k]) == "text":
                    place = f"line {row.line}, column {self._label(k)}"
                    return LineError(f"{place}: {self._cells.complaint(fit.cells[k])}", row.line)
        return self._plan.shape.misfit(row)

    def _convert(self) -> None:
        pieces = [np.arange(lines.start, lines.stop) for lines, _ in self._blocks]
        lines = np.concatenate([np.array(self._lines, np.int64), *pieces])
        order = np.argsort(lines, kind="stable")
        end = self._footer(lines[order])
        self._check_gaps([row for row in self.prose if row.line < end])
        slow = int(np.searchsorted(self._lines, end))
        order = order[lines[order] < end]
        self.lines, self.cut = lines[order], lines[lines >= end].tolist()
        self.first_cells = [column[:1000] for column in self._texts]

        def place(k: int, row: int) -> tuple[int, str]:
            return self._lines[row], self._label(k)

        self.values = []
        for j, k in enumerate(self._chosen):
            column = self._cells.column(self._texts[j][:slow], partial(place, k))
            spare = np.zeros(len(self._lines) - slow)
            parts = [column, spare, *(columns[j] for _, columns in self._blocks)]
            self.values.append(np.concatenate(parts)[order])
        del self._texts, self._blocks

    def _footer(self, lines: Any) -> int:
        """Its first line: that from which prose most outweighs data."""
        end, best, weight = int(lines[-1]) + 1 if len(lines) else 0, 0, 0
        before = np.searchsorted(lines, [row.line for row in self.prose]).tolist()
        for k in reversed(range(len(self.prose))):
            row, last_kept = self.prose[k], int(lines[before[k] - 1]) if before[k] else 0
            previous = max(last_kept, self.prose[k - 1].line if k else 0)
            is_prose = not (self._is_heading(row) or self._plan.is_damaged(row))
            weight += layout.weight_of_prose(row.line, previous) * is_prose
            if before[k] and weight - (len(lines) - before[k]) > best:
                end, best = min(end, row.line), weight - (len(lines) - before[k])
        return end

    def _is_heading(self, row: Row) -> bool:
        return any(row.cells == header.cells for header in self._plan.headers)

    def _check_gaps(self, rows: list[Row]) -> None:
        """Among the data, a repeated header or a remark may stand; both may begin another table."""
        kept = np.array(self._lines)
        for _, group in groupby(rows, lambda row: int(np.searchsorted(kept, row.line))):
            gap = list(group)
            remarks = [row for row in gap if not self._is_heading(row)]
            for row in remarks:
                fit = self._plan.shape.fit(row)
                is_short = fit and fit.doubt == SHORT
                if not is_short and (self._plan.is_damaged(row) or self._is_faulty(row)):
                    raise self._refusal(row)
            if remarks and (remarks != gap or any(map(self._plan.can_be_header, remarks))):
                raise LineError(
                    f"line {gap[0].line}, {' '.join(gap[0].cells)[:40]!r}, is not data, and "
                    "another table may begin there",
                    gap[0].line,
                    END - 1,
                )

    def _is_faulty(self, row: Row) -> bool:
        shape = self._plan.shape
        is_one_word = len(set(row.cells[-2:])) == 1  # which likely stands for a gap
        return len(row.cells) == shape.width and (shape.count(row.cells) > 0 or is_one_word)
