"""A routine's formula, then its Fortran and Python side by side, with the values that they took."""

import inspect
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from types import FunctionType
from typing import Any

import numpy as np

from nr_port import text
from nr_port.catalog import FORTRAN_EDITIONS, PRECISIONS, ROUTINES
from nr_port.engine import evaluate, linker
from nr_port.teaching import twins
from nr_port.teaching.steps import Step, Unit
from nr_port.teaching.trace import Trace, Watch, shown

# Tracing is a thousand times slower than compiled code.
_MOST_VALUES = {"kendl1": 1000, "kendl2": 1000}
_MOST_VALUES_OTHERWISE = 10_000
_LEFT = 36
_RIGHT = text.WIDTH - _LEFT - 3


def explain(routine: str, arguments: Sequence[Any], edition: str, precision: str) -> str:
    """The whole explanation, for arguments that the public function accepts."""
    size, limit = np.size(arguments[0]), _MOST_VALUES.get(routine, _MOST_VALUES_OTHERWISE)
    if size > limit:
        raise ValueError(
            f"explain traces every statement, so for {routine} it takes at most {limit:,} "
            f"values or cells, not {size:,}; give it a part of the data"
        )
    functions = linker.twins(edition)
    own = [functions[name] for name in _with_helpers(routine, functions)]
    units = {function.__code__: twins.python_unit(function, edition) for function in own}
    trace = Trace(units, {functions[name].__code__: name for name in ROUTINES[routine].calls})
    program = linker.interpreted(edition, False)
    outputs, halted = trace.run(
        lambda: evaluate.call(program, routine, arguments, PRECISIONS[precision])
    )

    real = PRECISIONS[precision]
    lines = [f"{routine}, edition {edition}, {precision} precision", ""]
    for function in own:
        summary, _, formula = (inspect.getdoc(function) or "").partition("\n\n")
        # An edition that changes only the arithmetic leaves the formula to f77's docstring.
        if not formula and (standard := linker.twins("f77").get(function.__name__)):
            formula = (inspect.getdoc(standard) or "").partition("\n\n")[2]
        if formula:
            lines += [text.wrap(summary), textwrap.indent(formula, "  "), ""]
    lines += ["Input", *_values(ROUTINES[routine].inputs, arguments, real), ""]
    fortran = twins.fortran_units(edition) if edition in FORTRAN_EDITIONS else {}
    for code, unit in units.items():
        lines += [*_listing(fortran.get(unit.name), unit, trace.watches[code]), ""]
    lines += ["Result", *_values(ROUTINES[routine].outputs, outputs, real)]
    lines += ["  The book's program halts on the way to this."] * halted
    lines += ["", "It calls routines that have their own explanations:"] * bool(trace.first_calls)
    for name, given in trace.first_calls.items():
        scalars = given[: len(ROUTINES[name].inputs)] if ROUTINES[name].takes == "scalars" else []
        lines.append(" ".join(["  nr-port explain", name, *map(shown, scalars)]))
    return "\n".join(lines)


def _with_helpers(name: str, functions: Mapping[str, FunctionType]) -> list[str]:
    names = [name]
    for called in functions[name].__code__.co_names:
        if called in functions and called not in ROUTINES:
            names += _with_helpers(called, functions)
    return list(dict.fromkeys(names))


def _values(names: Sequence[str], values: Sequence[Any], real: Any) -> Iterator[str]:
    for name, value in zip(names, values, strict=True):
        yield text.wrap(f"{name} = {shown(np.asarray(value, real)[()], first=0)}", "  ", "    ")


def _listing(fortran: Unit | None, python: Unit, watches: Mapping[int, Watch]) -> Iterator[str]:
    """The C edition has no Fortran, so its Python takes the whole width."""
    width = _RIGHT if fortran else text.WIDTH

    def row(left: Step | None, right: Step | None) -> Iterator[str]:
        for first, second in zip_longest(_folded(left, _LEFT), _folded(right, width), fillvalue=""):
            yield f"{first:{_LEFT}} | {second}".rstrip() if fortran else second

    yield f"{'-- Fortran ':-<{_LEFT}}-+{'- Python ':-<{_RIGHT + 1}}" if fortran else "-" * width
    yield from row(fortran and Step(fortran.heading, -1, ""), Step(python.heading, -1, ""))
    pairs = twins.side_by_side(fortran, python) if fortran else ((None, s) for s in python.steps)
    for left, right in pairs:
        yield from row(left, right)
        if right and right.node and right.meaning and (note := str(watches[right.node.lineno])):
            yield text.wrap(f"=> {note}", "  " * (right.depth + 2), "   ")


def _folded(step: Step | None, width: int) -> list[str]:
    if step is None:
        return []
    indent = "  " * (step.depth + 1)
    return textwrap.wrap(
        step.text,
        width,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_on_hyphens=False,
    )
