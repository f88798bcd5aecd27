"""What the user is told of the lines that were not plainly data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from nr_port import text
from nr_port.reader import forms, sentinels
from nr_port.reader.body import Body
from nr_port.reader.layout import Layout
from nr_port.reader.lines import named

_BARE_EXPONENT = re.compile(r"-?(\d*)\.(\d+)-\d{3}")


@dataclass
class Account:
    """`notes` says what was assumed, and `warnings` what may well have spoiled the result."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def passed_over(self, noun: str, lines: Sequence[int]) -> None:
        """Name some lines, if there are any."""
        if lines:
            self.notes.append(f"{text.counted(len(lines), noun)} passed over ({named(lines)})")

    def of_lines(self, plan: Layout, body: Body) -> None:
        """Those that were dropped, and those that were kept in doubt."""
        self.passed_over("title line", [row.line for row in plan.titles])
        self.passed_over("comment line", body.comments)
        self.passed_over("other line", [row.line for row in body.prose] + body.cut)
        if len(plan.headers) > 1:
            self.notes.append(f"{named([row.line for row in plan.headers])} are read as headings")
        for doubt, lines in body.doubts.items():
            if kept := sorted(set(lines) - set(body.cut)):
                self.notes.append(f"{named(kept)} {'has' if len(kept) == 1 else 'have'} {doubt}")
        shape, dropped = plan.shape, plan.titles + body.prose
        full = [row.line for row in dropped if shape.count(row.cells) >= len(shape.valued)]
        if full := full + body.cut:
            self.warnings.append(
                f"passed over, though with as many numbers as a row of data: {named(full)} "
                "(--lines chooses)"
            )

    def of_bare_exponents(self, plan: Layout, last_column: int) -> None:
        """Fortran prints 1.5e-102 as 0.150-101, but it also prints 1.5 and -102 as 1.5-102."""
        rows = [row for row in plan.shape.sample if row.line >= plan.first_line]
        if any(re.search(r"\d[eEdD][-+]?\d", row.text) for row in rows):
            return
        for row in (row for row in rows if len(row.cells) == plan.shape.width):
            for number in filter(None, map(_BARE_EXPONENT.fullmatch, row.cells[: last_column + 1])):
                doubt = (
                    f"line {row.line}: {number[0]!r} may be two numbers or one with an exponent; "
                    f"give {forms.suggested_format(row.text)} for two"
                )
                if len(number[1]) > 1 or len(number[2]) < 3:
                    raise ValueError(f"{doubt}, or --delimiter blank for one")
                self.warnings.append(f"{doubt}. It is read as one")
                return

    def of_codes(self, name: str, values: Any, lines: Any) -> None:
        """The numbers in a column that may stand for a missing value."""
        for code, where in sentinels.suspects(values).items():
            word = f"{code:.12g}".replace("e+", "e")
            self.warnings.append(
                f"{name} holds {word} ({named(lines[where])}), far from its other values. It is "
                f"taken as a number; if it stands for a missing value, give --missing {word}"
            )
