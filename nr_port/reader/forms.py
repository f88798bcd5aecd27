"""Tables that are not plainly delimited: Markdown, LaTeX, IPAC, and a Fortran FORMAT."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

Splitter = Callable[[str], list[str]]

_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ |]*:?-+:?(?: *\| *:?-+:?)+[ |]*$", re.MULTILINE)
_LATEX_ROW = re.compile(r"&.*\\\\")
_LATEX_STEPS: list[tuple[str, Any]] = [
    (r"(?<!\\)%.*|\\\\(\*?\[.*?\])?", ""),
    (r"\\(begin|end|caption|label|tablecaption)\b.*", ""),
    (r"\\(c(line|midrule)(\(\w*\))?|tablenotemark|footnote|phantom)\{.*?\}", ""),
    (r"\\multicolumn\{(\d+)\}\{.*?\}([^&]*)", lambda m: m[2] + "&" * (int(m[1]) - 1)),
    (r"\\(times|cdot) *10\^\{?([-+]?\d+)", r"e\2"),
    (r"\\pm", "±"),
    (r"\\,|~", " "),
    (r"\\[a-zA-Z]+|(?<!\\)\$|[{}]", ""),
    (r"(?<=\d) +(?=e[-+]?\d)|(?<![\d-])-(?=-\.?\d)|(?<=&) *-{1,3} *(?=&|$)", ""),
]
_IPAC_HEAD = re.compile(r"(?:[ \t]*\n|\\.*\n)*((?:\|.*\| *\n){1,4})\s*[^|\n]+(?:\n|$)")
_DESCRIPTOR = re.compile(r"(?:E[SN]|[IFEDGL])(\d+)(?:\.\d+(?:E\d+)?)?", re.IGNORECASE)
_FIELD = re.compile(r"([-+]?(?:\d+|(?=\.\d))(\.\d*)?)(?:[eEdD]([-+]?\d+)|([-+]\d+))?")
_LONGEST_RECORD = 20_000


def recognised(head: str) -> tuple[str, Splitter] | None:
    """The name and the splitter of the form that a file's beginning has."""
    if _MARKDOWN_RULE.search(head):
        return "a Markdown table", _markdown
    if _LATEX_ROW.search(head):
        return "a LaTeX table", _latex
    if ipac := _IPAC_HEAD.match(head):
        return "an IPAC table", _ipac(ipac[1].splitlines())
    return None


def _markdown(line: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
    return [re.sub(r"^(\*\*?|__?|`)([^*]+)\1$", r"\2", cell.strip()) for cell in cells]


def _latex(line: str) -> list[str]:
    for pattern, replacement in _LATEX_STEPS:
        line = re.sub(pattern, replacement, line)
    return [cell.replace("\\", "").strip() for cell in re.split(r"(?<!\\)&", line)]


def _ipac(heading: list[str]) -> Splitter:
    """Its heading has up to four lines: names, types, units, and what stands for null."""
    bars = [k for k, mark in enumerate(heading[0]) if mark == "|"]
    fields = [slice(*ends) for ends in pairwise([*bars[:-1], None])]
    nulls = [heading[3][field].strip("| ") if heading[3:] else "" for field in fields]

    def split(line: str) -> list[str]:
        if line == heading[0]:
            return [line[field].strip("|- ") for field in fields]
        if line.startswith(("|", "\\")):
            return []
        cells = [line[field].strip() for field in fields]
        return [cell * (cell != null) for cell, null in zip(cells, nulls, strict=True)]

    return split


def by_format(format: str) -> Splitter:
    """Fields as Fortran would read them, except that a blank one is missing, and not zero."""
    format = format if format.strip().startswith("(") else f"({format})"
    if "/" in format:
        raise ValueError("--format must describe one line, so it cannot hold a /")
    # The library is slow, so it is asked just once where each field lies and how it is scaled.
    ruler = "".join(map(chr, range(0x4E00, 0x4E00 + _LONGEST_RECORD)))
    marks = _read(_DESCRIPTOR.sub(r"A\1", format), ruler, format)
    if not marks or not all(mark and mark in ruler for mark in marks):
        raise ValueError(f"--format {format} must have fields within {_LONGEST_RECORD:,} columns")
    fields = [slice(ruler.index(mark), ruler.index(mark) + len(mark)) for mark in marks]
    numeric = re.sub(r"(?i)(?<!T)L(?=\d)", "A", format)
    line = [" "] * _LONGEST_RECORD
    for field in fields:
        line[field.stop - 1] = "1"
    unpointed = _read(numeric, "".join(line), format)
    for field, value in zip(fields, unpointed, strict=True):
        if isinstance(value, float) and field.stop - field.start > 1:
            line[field.stop - 2 : field.stop] = "1."
    pointed = _read(numeric, "".join(line), format)
    powers = [
        [round(math.log10(v)) if isinstance(v, float) and v else 0 for v in pair]
        for pair in zip(unpointed, pointed, strict=True)
    ]
    return lambda line: [
        _scaled(line[field].strip(), *power) for field, power in zip(fields, powers, strict=True)
    ]


def _read(format: str, line: str, given: str) -> list[Any]:
    import fortranformat

    try:
        return list(fortranformat.FortranRecordReader(format).read(line))
    except Exception as error:  # it has several unrelated kinds
        reason = " ".join(str(error).split())
        raise ValueError(f"--format {given} is not one such as (I4,2F8.3): {reason}") from None


def _scaled(cell: str, unpointed: int, pointed: int) -> str:
    """With the implied decimals of a cell that has no point, and the P of one with no exponent."""
    if not (number := _FIELD.fullmatch(cell)):
        return cell
    exponent = number[3] or number[4]
    power = (int(exponent) if exponent else pointed) + (0 if number[2] else unpointed - pointed)
    return number[1] + f"e{power}" * (power != 0)


def suggested_format(line: str) -> str:
    """One that reads a line whose numbers run together."""
    fields = re.findall(r"\s*(?:[-+]?[\d.]+(?:[eEdD][-+]?\d+)?(?![^-\s])|\S+)", line)
    descriptors = [
        f"F{len(field)}.0" if _FIELD.fullmatch(field.strip()) else f"A{len(field)}"
        for field in fields[:40]
    ]
    return f"--format '({','.join(descriptors)})'"
