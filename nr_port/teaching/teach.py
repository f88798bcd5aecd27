"""Run a routine under the tracer, and gather the lesson."""

import ast
import inspect
from collections.abc import Iterator, Mapping, Sequence
from types import CodeType, FunctionType

import numpy as np

from nr_port import calls, inputs, text
from nr_port.catalog import EDITIONS, ROUTINES, RealType, Variant
from nr_port.engine import evaluate, linker
from nr_port.hazards.warning import LegacyWarning
from nr_port.inputs import Data, Numbers
from nr_port.teaching import losses, twins
from nr_port.teaching.history import History
from nr_port.teaching.lesson import Lesson, Listing, Row, Value
from nr_port.teaching.passes import Passes
from nr_port.teaching.steps import Step, Unit
from nr_port.teaching.trace import Observer, shown, traced

# Tracing is a thousand times slower than compiled code, and Kendall's tau visits every pair.
_MOST_VALUES = {"Kendall": 1000}
_MOST_VALUES_OTHERWISE = 10_000
_MOST_VALUES_IN_A_CALLEE = 300  # a longer sort is run, but not followed


def lesson(routine: str, data: Sequence[Data], variant: Variant) -> Lesson:
    """For data that the public function accepts, but for several series at once."""
    given = _checked(routine, data)
    hazards = calls.run(routine, data, variant).places_by_code()
    functions = linker.twins(variant.edition)
    owners = _owners(routine, functions)
    units = {}
    for name, owner in owners.items():
        unit = twins.python_unit(functions[name], variant.edition)
        is_slow = ROUTINES[owner].array_outputs and given[0].size > _MOST_VALUES_IN_A_CALLEE
        is_followed = owner == routine or not is_slow
        units[functions[name].__code__] = unit if is_followed else unit._replace(steps=[])
    run = _Runner(routine, given, variant.edition, units)
    history, passes = History(), Passes(units.values())
    outputs, halted = run(variant.real, history, passes)
    marks, input_loss, in_double = _losses(run, outputs, variant)
    fortran = twins.fortran_units(variant.edition) if EDITIONS[variant.edition].has_fortran else {}
    listings = [
        Listing(
            unit.name,
            *_summary_and_formula(functions[unit.name]),
            rows=list(_rows(fortran.get(unit.name), unit, history, marks)),
            tables=passes.tables(unit.name),
            owner=owners[unit.name],
        )
        for unit in units.values()
        if unit.steps and owners[unit.name] in history.first_calls
    ]
    about = ROUTINES[routine]
    return Lesson(
        routine,
        variant,
        inputs=[
            Value(name, shown(inputs.to_real(values, variant.real)[()], 0), _label(original))
            for name, values, original in zip(about.inputs, given, data, strict=True)
        ],
        listings=listings,
        outputs=[
            Value(name, shown(np.asarray(value, variant.real)[()], 0), "", in_double.get(name, ""))
            for name, value in zip(about.outputs, outputs, strict=True)
        ],
        halted=halted,
        input_loss=input_loss,
        callees=dict(_callees(routine, functions, owners, history)),
        warnings=[str(LegacyWarning(code, routine)) for code in hazards],
    )


def _checked(routine: str, data: Sequence[Data]) -> list[Numbers]:
    about = ROUTINES[routine]
    calls.check_count(routine, data)
    dimensions = {"scalars": 0, "series": 1, "table": 2}[about.takes]
    limit = _MOST_VALUES.get(about.test, _MOST_VALUES_OTHERWISE)
    by_order = about.uses_ranks or about.needs_sorted
    given = []
    for name, values in zip(about.inputs, data, strict=True):
        array = inputs.as_series(values, name, by_order)
        if array.ndim != dimensions:
            wanted = ("a single number", "one series", "a table")[dimensions]
            raise ValueError(
                f"explain follows one call, so {name} must be {wanted}, not of shape {array.shape}"
            )
        if array.size > limit:
            raise ValueError(
                f"explain traces every statement, so for {routine} it takes at most {limit:,} "
                f"values or cells, not {array.size:,}; give it a part of the data"
            )
        given.append(inputs.in_days(array) if dimensions else array)
    return given


def _label(values: object) -> str:
    name = getattr(values, "name", None)
    return "" if name is None else text.plain(str(name))


def _owners(
    name: str, functions: Mapping[str, FunctionType], owner: str | None = None
) -> dict[str, str]:
    """Each twin that it reaches, with its public routine. A routine's helpers come next to it."""
    owner = name if name in ROUTINES else owner or name
    called = [each for each in functions[name].__code__.co_names if each in functions]
    found = {name: owner}
    for each in called:
        found = found | _owners(each, functions, owner) | found
    in_order = list(dict.fromkeys(found.values()))
    return dict(sorted(found.items(), key=lambda item: in_order.index(item[1])))


class _Runner:
    """Runs the routine on the data, in either precision."""

    def __init__(
        self, routine: str, given: list[Numbers], edition: str, units: Mapping[CodeType, Unit]
    ) -> None:
        self.routine, self._given, self._units = routine, given, units
        self._program = linker.interpreted(edition, False)

    def __call__(
        self, real: RealType, *observers: Observer, stored_in: RealType | None = None
    ) -> evaluate.Answer:
        arguments = [inputs.to_real(values, stored_in or real) for values in self._given]

        def run() -> evaluate.Answer:
            return evaluate.call(self._program, self.routine, arguments, real)

        return traced(run, self._units, observers) if observers else run()


def _losses(
    run: _Runner, outputs: evaluate.Outputs, variant: Variant
) -> tuple[dict[ast.stmt, str], str, dict[str, str]]:
    """The marks on statements, that on the input, and the double values of spoilt outputs."""
    if variant.precision != "single":
        return {}, "", {}
    names, doubles = ROUTINES[run.routine].outputs, run(np.float64).outputs
    in_double = {
        name: shown(np.asarray(double)[()], 0)
        for name, single, double in zip(names, outputs, doubles, strict=True)
        if losses.error(single, double) > losses.NOTICEABLE
    }
    if not in_double:
        return {}, "", {}
    recordings = losses.Recording(), losses.Recording()
    run(np.float32, recordings[0])
    run(np.float64, recordings[1])
    from_rounded = run(np.float64, stored_in=np.float32).outputs
    errors = dict(zip(names, map(losses.error, from_rounded, doubles), strict=True))
    spoilt = [name for name in names if errors[name] > losses.NOTICEABLE]
    input_loss = ""
    if spoilt:
        share = losses.kept(errors[spoilt[0]])
        input_loss = f"storing the input in single precision alone leaves {spoilt[0]} {share}"
    return losses.marks(*recordings), input_loss, in_double


def _summary_and_formula(function: FunctionType) -> tuple[str, str]:
    summary, _, formula = (inspect.getdoc(function) or "").partition("\n\n")
    # An edition that changes only the arithmetic leaves the formula to f77's docstring.
    if not formula and (standard := linker.twins("f77").get(function.__name__)):
        formula = (inspect.getdoc(standard) or "").partition("\n\n")[2]
    return summary, formula


def _rows(
    fortran: Unit | None, python: Unit, history: History, marks: Mapping[ast.stmt, str]
) -> Iterator[Row]:
    yield Row(fortran and Step(fortran.heading, -1, ""), Step(python.heading, -1, ""))
    pairs = twins.side_by_side(fortran, python) if fortran else ((None, s) for s in python.steps)
    for left, right in pairs:
        if right and right.node and right.meaning:
            yield Row(left, right, history.note(right.node), marks.get(right.node, ""))
        else:
            yield Row(left, right)


def _callees(
    routine: str, functions: Mapping[str, FunctionType], owners: Mapping[str, str], history: History
) -> Iterator[tuple[str, list[str]]]:
    """The public routines that it called itself; a function with its first arguments."""
    own = [functions[name].__code__ for name in owners if owners[name] == routine]
    for name, arguments in history.first_calls.items():
        if name in ROUTINES[routine].calls and any(name in code.co_names for code in own):
            about = ROUTINES[name]
            count = len(about.inputs) if about.takes == "scalars" else 0
            yield name, [shown(each) for each in arguments[:count]]
