"""Which columns the user means."""

from collections.abc import Sequence

from nr_port import text
from nr_port.reader.cells import VALUES
from nr_port.reader.layout import Layout

_SHIFTED = "the first column is taken for unnamed row names (--no-row-labels changes that)"
_NO_NAMES = ", as no header was found (give --header, or --no-row-labels if it lacks its last name)"


class Choice:
    """`chosen` holds column numbers from 0. A None is filled in where only one choice fits."""

    def __init__(self, plan: Layout, wanted: Sequence[str | None]) -> None:
        self._plan, self._kinds = plan, plan.shape.kinds
        self._aliases = [
            self._reading(row, wanted) for row in map(plan.readings, plan.headers) if row
        ]
        self.names = list(self._aliases[0]) if self._aliases else [""] * len(self._kinds)
        is_shifted = any(self.names) and not self.names[0] and bool(plan.headers[0].cells[0])
        self.notes = [_SHIFTED] * is_shifted
        given = [None if name is None else self._find(name) for name in wanted]
        spare = self._spare(given) if None in given else []
        self.chosen = [spare.pop(0) if k is None else k for k in given]

    def label(self, k: int) -> str:
        """A column's number and name."""
        return f"{k + 1} ({self.names[k][:40]})" if self.names[k] else str(k + 1)

    def _reading(self, readings: list[list[str]], wanted: Sequence[str | None]) -> list[str]:
        """The one that puts every wanted name over values."""

        def places(names: list[str]) -> list[int]:
            return [k for name in wanted if name for k in _matching(names, name)]

        viable = [r for r in readings if all(self._kinds[k] in VALUES for k in places(r))]
        if len(viable) > 1 and places(viable[0]):
            raise ValueError(
                f"line {self._plan.headers[0].line} has one name too few; give --row-labels if "
                "the first column has no name, or --no-row-labels if the last has none"
            )
        return (viable or readings)[0]

    def _spare(self, given: list[int | None]) -> list[int]:
        kinds, needed = self._kinds, given.count(None)
        free = [k for k in range(len(kinds)) if k not in given]
        if any(self.names) and not self.names[0] and len(kinds) > 2:
            free = [k for k in free if k]  # an index, as pandas and R write it
        options = [k for k in free if kinds[k] == "number"]
        if len(options) < needed:
            options = [k for k in free if kinds[k] in VALUES]
        if len(options) == needed:
            return options
        listing = text.few(map(self.label, self._plan.shape.valued)) or "none"
        if len(options) > needed:
            in_rows = "give --rows if each variable is a row, or else " * self.may_be_in_rows()
            raise ValueError(
                f"{in_rows}choose with --x and --y among the numeric columns: {listing}"
            )
        others = [k for k in free if kinds[k] not in VALUES][:5]
        raise ValueError(
            f"too few numeric columns (found: {listing})"
            + "".join(f"; column {self.label(k)} {self._plan.example(k)}" for k in others)
            + ". --missing names a word for a gap, and --delimiter or --format says how to split"
        )

    def may_be_in_rows(self) -> bool:
        """Whether there are few rows, and more columns."""
        shape = self._plan.shape
        rows = sum(row.line >= self._plan.first_line for row in shape.sample)
        return rows < min(10, len(shape.valued) / 1.5)

    def _find(self, name: str) -> int:
        for names in self._aliases:
            found = _matching(names, name)
            if len(found) > 1:
                numbers = text.few(str(k + 1) for k in found)
                raise ValueError(
                    f"columns {numbers} are each named {name!r}; choose by number, as in "
                    f"--x {found[0] + 1}"
                )
            if found:
                self.names[found[0]] = names[found[0]]
                return found[0]
        if name.isdecimal() and 1 <= int(name) <= len(self._kinds):
            return int(name) - 1
        listing = text.few(map(self.label, range(len(self._kinds))))
        listing += _NO_NAMES * (not self._aliases and not name.isdecimal())
        in_rows = "; give --rows if each variable is a row" * self.may_be_in_rows()
        raise ValueError(f"there is no column {name!r}; --x and --y take {listing}{in_rows}")


def _matching(names: list[str], name: str) -> list[int]:
    def folded(heading: str) -> str:
        return " ".join(text.composed(heading).casefold().split())

    exact = [k for k, heading in enumerate(names) if heading == name]
    return exact or [k for k, heading in enumerate(names) if folded(heading) == folded(name)]
