"""From a path to bytes, and from bytes to text."""

import codecs
import os
import sys

MOST_BYTES = 512 * 2**20
MOST_ROWS = 10_000_000
TOO_LARGE = f"is over the limit of {MOST_BYTES // 2**20} MiB or {MOST_ROWS:,} rows"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def read_bytes(path: str) -> bytes:
    """A file, or standard input for "-"."""
    if path == "-":
        data = sys.stdin.buffer.read(MOST_BYTES + 1)
    elif os.path.getsize(path) > MOST_BYTES:
        raise ValueError(f"the file {TOO_LARGE}")
    else:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ValueError(f"the input {TOO_LARGE}")
    return data


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every line ending in a line feed."""
    encoding = encoding or _declared(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"{encoding!r} is not a known encoding") from None
    except UnicodeDecodeError as error:
        if encoding:
            line = data.count(b"\n", 0, error.start) + 1
            raise ValueError(f"line {line} is not valid {encoding}; set --encoding") from None
        encoding = _code_page(data)
        text = data.decode(encoding, "replace")
        notes.append(f"not UTF-8, so read as {encoding} (--encoding changes that)")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").rstrip("\x1a")  # DOS ends a file with control-Z
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"line {line} has a NUL byte: this is not a text file or a workbook")
    if text.count("\n") > MOST_ROWS + 1:
        raise ValueError(f"the file {TOO_LARGE}")
    return text


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Digits in UTF-16 have a NUL in every other byte.
    head = data[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > head[1 - offset :: 2].count(0):
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can only misspell a name."""
    import charset_normalizer

    accented = b"\n".join(line for line in data[: 2**20].splitlines() if not line.isascii())
    # A Western word has an odd accent; other scripts have long runs of high bytes.
    if not any(min(accented[k : k + 3]) > 127 for k in range(min(len(accented), 9999) - 2)):
        return "cp1252"
    best = charset_normalizer.from_bytes(accented, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
