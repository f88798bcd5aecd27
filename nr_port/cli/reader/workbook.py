"""A worksheet's cells."""

import io
import zipfile
from datetime import date
from typing import Any

from nr_port.cli.reader.decoding import MOST_BYTES, TOO_LARGE

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """By content, since standard input has no name."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_grid(data: bytes, sheet: str | None, notes: list[str]) -> list[list[Any]]:
    """The chosen sheet, or else the first that holds a number."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_ZIP):
            parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
            if sum(part.file_size for part in parts) > MOST_BYTES:
                raise ValueError(f"the workbook, unpacked, {TOO_LARGE}")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        for name in names if sheet is None else [_named(sheet, names)]:
            grid: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            if sheet is not None or any(type(v) in (int, float) for row in grid for v in row):
                break
        else:
            name = names[0]
            grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile, NotImplementedError, IndexError) as error:
        raise ValueError(f"this is not a workbook that can be read ({error})") from None
    if len(names) > 1:
        notes.append(f"sheet {name!r} of {len(names)} was read (--sheet chooses)")
    return grid


def _named(sheet: str, names: list[str]) -> str:
    for name in names:
        if name.casefold() == sheet.casefold():
            return name
    if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise ValueError(f"there is no sheet {sheet!r}; the sheets are {', '.join(map(repr, names))}")


def as_text(row: list[Any]) -> list[str]:
    """Cells as a text file would have them, with every digit of each number."""
    return [
        cell.isoformat()
        if isinstance(cell, date)
        else repr(cell).removesuffix(".0")
        if isinstance(cell, float)
        else str(cell).strip()
        for cell in row
    ]
