"""Read a Python twin into steps, and set it beside its Fortran."""

import ast
import inspect
import re
from collections.abc import Iterator
from itertools import zip_longest
from types import FunctionType

from fortran_ref import build
from nr_port.engine import linker
from nr_port.teaching import fortran_source
from nr_port.teaching.steps import Step, Unit, canonical

# What only the Python needs: the COMMON block and the type as arguments, and local storage.
_EXTRA_ARGUMENT = re.compile(r", (halted|real)(?=\)|$)")
_DECLARATION = re.compile(r"real = .*|\w+ = (integers|reals|matrix)\(.*\)")


def fortran_units(edition: str) -> dict[str, Unit]:
    """The edition's Fortran routines. Reading them needs no compiler."""
    files = map(fortran_source.read_units, build.sources(edition).values())
    return {name: unit for units in files for name, unit in units.items()}


def python_unit(function: FunctionType, edition: str) -> Unit:
    """A twin's statements, with line numbers as in its file."""
    source = inspect.getsource(inspect.getmodule(function) or function)
    (tree,) = (
        node
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef) and node.name == function.__name__
    )
    subroutines = {
        name
        for name, twin in linker.twins(edition).items()
        if name not in twin.__code__.co_varnames
    }
    body = tree.body[1:] if ast.get_docstring(tree) else tree.body
    steps = list(_steps(body, 0, source, subroutines))
    parameters = ", ".join(argument.arg for argument in tree.args.args)
    arguments = _EXTRA_ARGUMENT.sub("", parameters).split(", ")
    if tree.name in subroutines and steps[-1].meaning == "return":
        arguments += steps[-1].text.removeprefix("return ").split(", ")
    return Unit(tree.name, f"def {tree.name}({parameters}):", arguments, steps)


def _steps(body: list[ast.stmt], depth: int, source: str, subroutines: set[str]) -> Iterator[Step]:
    for node in body:
        whole = ast.get_source_segment(source, node) or ""
        remark = source.splitlines()[node.lineno - 1].partition("  # ")[2]
        if not isinstance(node, ast.If | ast.For | ast.While):
            text = " ".join(whole.split())
            yield Step(text, depth, _meaning(text, subroutines), node, remark)
            continue
        text = whole.partition("\n")[0].partition("  # ")[0]
        word, _, rest = text.partition(" ")
        meaning = canonical(f"{'if' if word == 'elif' else word} {rest} pass")
        yield Step(text, depth, f"{word} {meaning.partition(' ')[2]}", node, remark)
        yield from _steps(node.body, depth + 1, source, subroutines)
        if node.orelse:
            is_elif = (ast.get_source_segment(source, node.orelse[0]) or "").startswith("elif")
            if not is_elif:
                yield Step("else:", depth, "else")
            yield from _steps(node.orelse, depth if is_elif else depth + 1, source, subroutines)


def _meaning(text: str, subroutines: set[str]) -> str:
    if _DECLARATION.fullmatch(text):
        return ""
    if text.startswith("return"):
        return "return"
    text = _EXTRA_ARGUMENT.sub("", text)
    # A subroutine's outputs follow its inputs.
    if (call := re.fullmatch(r"(.*) = (\w+)\((.*)\)", text)) and call[2] in subroutines:
        text = f"{call[2]}({call[3]}, {call[1]})"
    return canonical(text)


def side_by_side(fortran: Unit, python: Unit) -> Iterator[tuple[Step | None, Step | None]]:
    """The steps in pairs. One that has no counterpart stands beside None."""
    left, right = list(fortran.steps), list(python.steps)
    while left or right:
        if left and not left[0].meaning:
            yield left.pop(0), None
        elif right and not right[0].meaning:
            yield None, right.pop(0)
        else:
            yield left.pop(0) if left else None, right.pop(0) if right else None


def drift(fortran: Unit, python: Unit) -> list[str]:
    """Where the two differ in arguments, statements, nesting or the shape of an expression."""

    def outline(unit: Unit) -> list[str]:
        lines = ["  " * step.depth + step.meaning for step in unit.steps if step.meaning]
        # Python needs no return at the end of a subroutine without outputs.
        return [", ".join(unit.arguments), *(lines[:-1] if lines[-1] == "return" else lines)]

    pairs = zip_longest(outline(fortran), outline(python))
    return [f"{fortran.name}: {left!r} but {right!r}" for left, right in pairs if left != right]
