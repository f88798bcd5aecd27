"""Fortran source as statements, without blanks, comments or strings, and the lines they are on."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

_INCLUDE = re.compile(r"""\s*include\s*(['"])(.+?)\1\s*(?:!.*)?""", re.IGNORECASE)
_MARKER = re.compile(r'#\s*(?:line\s+)?(\d+)\s+"(.*?)".*')
_NOT_CODE = re.compile(r"""'[^']*'|"[^"]*"|!.*""")


class Line(NamedTuple):
    """A line, and where it came from. Its bytes are kept as Latin-1."""

    path: Path
    number: int
    text: str


class Statement(NamedTuple):
    """`first` and `last` count lines from 0."""

    text: str
    first: int
    last: int


def read_lines(
    path: Path, read: Callable[[Path], str], folders: Sequence[Path], within: Sequence[Path] = ()
) -> Iterator[Line]:
    """The file's lines, with those of its INCLUDE files in place."""
    origin, number = path, 0
    for text in read(path).removeprefix("\xef\xbb\xbf").replace("\x1a", "").split("\n"):
        text, number = text.removesuffix("\r"), number + 1
        if marker := _MARKER.fullmatch(text):
            origin, number = Path(marker[2]).absolute(), int(marker[1]) - 1
            continue
        include = _INCLUDE.fullmatch(text)
        places = [folder / include[2] for folder in (path.parent, *folders)] if include else []
        found = next((place.resolve() for place in places if place.is_file()), path)
        if found in (path, *within):
            yield Line(origin, number, text)
        else:
            yield from read_lines(found, read, folders, [*within, path])


def statements(lines: Sequence[Line], width: int | None) -> Iterator[Statement]:
    """`width` is that of fixed form, or None for free form."""
    pieces: list[str] = []
    first = last = 0
    for k, line in enumerate(lines):
        code, continues = _fixed(line.text, width) if width else (line.text, False)
        code = "".join(_NOT_CODE.sub("", code).lower().split())
        if not code or code.startswith("#"):
            continue
        if not (continues or (pieces and pieces[-1].endswith("&") and not width)):
            yield from _split(pieces, first, last)
            pieces, first = [], k
        pieces.append(code)
        last = k
    yield from _split(pieces, first, last)


def _fixed(text: str, width: int) -> tuple[str, bool]:
    text = re.sub(r"^[ \d]{0,5}\t([1-9]?)", lambda tab: f"{tab[1]:>6}", text)
    if text[:1] in "cCdD*#" or text[:5].lstrip().startswith("!"):
        return "", False
    return text[6:width], text[5:6] not in " 0"


def _split(pieces: list[str], first: int, last: int) -> Iterator[Statement]:
    for text in "".join(pieces).replace("&", "").split(";"):
        if text := text.lstrip("0123456789"):
            yield Statement(text, first, last)
