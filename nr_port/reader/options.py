"""What a user can say about a file that does not speak for itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from nr_port.reader.lines import EVERY_LINE


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a matter to be detected."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    row_labels: bool | None = None
    skip: int = 0
    missing: Sequence[str] = ()
    lines: Sequence[range] = EVERY_LINE
    format: str | None = None
    rows: bool = False
    keep_summaries: bool = False
