"""A lesson as HTML that needs no script, and fetches nothing."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib import resources

from pygments import token
from pygments.lexer import Lexer
from pygments.lexers.fortran import FortranLexer
from pygments.lexers.python import PythonLexer

from nr_port.teaching.lesson import Lesson, Listing, Row, Value
from nr_port.teaching.passes import Table
from nr_port.teaching.steps import Step

_FORTRAN, _PYTHON = FortranLexer(ensurenl=False), PythonLexer(ensurenl=False)
# A few kinds of word are coloured, so that one palette can serve on light and on dark.
_CLASSES = {
    token.Keyword: "keyword",
    token.Operator.Word: "keyword",
    token.Number: "number",
    token.Name.Builtin: "builtin",
    token.Name.Function: "builtin",
}


def document(lesson: Lesson) -> str:
    """A whole file."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta name="color-scheme" content="light dark">\n'
        f"<title>{escape(lesson.title)}</title>\n</head>\n"
        f'<body style="margin: 2em">\n{fragment(lesson)}\n</body>\n</html>\n'
    )


def fragment(lesson: Lesson) -> str:
    """One element with its styles, which touch nothing outside it."""
    style = resources.files("nr_port").joinpath("data/lesson.css").read_text()
    main, *others = lesson.listings
    parts = [f"<style>\n{style}</style>", f"<h2>{escape(lesson.title)}</h2>"]
    if lesson.origin:
        parts.append(f"<pre>{escape(lesson.origin.strip())}</pre>")
    parts += [f"<p>{escape(main.summary)}</p>", *_formula(main)]
    parts += ["<h3>Input</h3>", _values(lesson.inputs)]
    if lesson.input_loss:
        parts.append(f'<p class="loss">Digits are lost here: {escape(lesson.input_loss)}.</p>')
    parts += ["<h3>Step by step</h3>", *_steps(main)]
    for listing in others:
        is_open = listing.owner == lesson.routine or listing.losses
        parts += [
            "<details open>" if is_open else "<details>",
            f"<summary><code>{listing.name}</code> {escape(listing.summary)}</summary>",
            *_formula(listing),
            *_steps(listing),
            "</details>",
        ]
    parts += ["<h3>Result</h3>", _values(lesson.outputs)]
    if lesson.halted:
        parts.append("<p>The book's program halts on the way to this.</p>")
    parts += [f'<p class="loss">Warning: {escape(each)}</p>' for each in lesson.warnings]
    return "\n".join(['<div class="nr-port-lesson">', *parts, "</div>"])


def _formula(listing: Listing) -> Iterator[str]:
    if listing.formula:
        yield f'<pre class="formula">{escape(listing.formula)}</pre>'


def _values(values: Sequence[Value]) -> str:
    lines = []
    for value in values:
        aside = f"in double precision, {value.in_double}" if value.in_double else value.label
        note = f'  <span class="values">{escape(aside)}</span>' if aside else ""
        lines.append(f"{value.name} = {escape(value.text)}{note}")
    return '<pre class="data">{}</pre>'.format("\n".join(lines))


def _steps(listing: Listing) -> Iterator[str]:
    titles = ["Fortran", "Python", "values"] if listing.has_fortran else ["Python", "values"]
    yield _table("code", titles, [_row(row, listing.has_fortran) for row in listing.rows])
    for table in listing.tables:
        yield f"<p>Each pass of <code>{escape(table.loop)}</code></p>"
        yield _passes(table)


def _row(row: Row, has_fortran: bool) -> str:
    cells = [_code(row.fortran, _FORTRAN)] if has_fortran else []
    cells.append(_code(row.python, _PYTHON))
    values = escape(row.values)
    if row.loss:
        values += f"<br><strong>Digits are lost here: {escape(row.loss)}.</strong>"
    opening = '<tr class="loss">' if row.loss else "<tr>"
    return f'{opening}{"".join(cells)}<td class="values">{values}</td></tr>'


def _code(step: Step | None, lexer: Lexer) -> str:
    if step is None:
        return "<td></td>"
    words = []
    for kind, word in lexer.get_tokens(step.text):
        name = next((name for family, name in _CLASSES.items() if kind in family), None)
        words.append(f'<span class="{name}">{escape(word)}</span>' if name else escape(word))
    return f'<td class="source">{"  " * (step.depth + 1)}{"".join(words)}</td>'


def _passes(table: Table) -> str:
    rows = ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in table.rows]
    return _table("passes", table.columns, [f"<tr>{row}</tr>" for row in rows])


def _table(kind: str, titles: Sequence[str], rows: Sequence[str]) -> str:
    head = "".join(f"<th>{escape(title)}</th>" for title in titles)
    body = "\n".join(rows)
    return (
        f'<div class="scroll"><table class="{kind}">\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody>\n</table></div>"
    )
