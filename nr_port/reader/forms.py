"""Tables that are not plainly delimited: Markdown, LaTeX and IPAC."""

import re
from collections.abc import Callable
from itertools import pairwise

Splitter = Callable[[str], list[str]]

_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ |]*:?-+:?(?: *\| *:?-+:?)+[ |]*$", re.MULTILINE)
_LATEX_ROW = re.compile(r"&.*\\\\")
_LATEX_STEPS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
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
        return ["" if cell == null else cell for cell, null in zip(cells, nulls, strict=True)]

    return split
