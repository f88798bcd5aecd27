"""What another C library may give: the range that one ulp on each exp and log can produce.

The twins are run with an exp and a log that return all their alternatives, along an axis of their
own. NumPy's broadcasting then carries every combination to the outputs. One that never passes
through either stays a single number.
"""

import ctypes
import functools
import inspect
import itertools
import platform
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from nr_port.catalog import ROUTINES, RealType, Variant
from nr_port.engine import evaluate, linker, shortcuts
from nr_port.engine.program import Program
from nr_port.oracle.cases import Case
from nr_port.routines import intrinsics
from nr_port.routines.intrinsics import Real, Reals

Elementary: TypeAlias = Callable[[Real], Real]
# Runs a routine with each call of exp or log passed through the given function.
Run: TypeAlias = Callable[[Callable[[Elementary, Any], Any]], Sequence[Any]]

_ELEMENTARY = {"exp": intrinsics.exp, "log": intrinsics.log}
_MOST_CALLS = 11  # as spear makes; the combinations of nr3's quadrature would be too many
_PROBE_ULPS = 2**20  # enough for the effect of one call to show through the rounding of the rest


@functools.cache
def is_glibc() -> bool:
    """Whether exp and log are glibc's, and not another library's that was preloaded."""
    if platform.libc_ver()[0] != "glibc":
        return False
    used, own = (
        [
            ctypes.cast(library[name], ctypes.c_void_p).value
            for name in ("exp", "expf", "log", "logf")
        ]
        for library in (ctypes.CDLL(None), ctypes.CDLL("libm.so.6"))
    )
    return used == own


def c_library() -> str:
    """The library whose exp and log the routines call."""
    name = " ".join(platform.libc_ver()).strip() or f"{platform.system()} {platform.release()}"
    is_replaced = name.startswith("glibc") and not is_glibc()
    return f"{name}, with another exp or log" if is_replaced else name


def alternatives(functions: linker.Functions, case: Case, variant: Variant) -> list[Reals]:
    """For each output, an array of what it may be; empty where no exp or log bears on it."""
    if ROUTINES[case.routine].array_outputs:
        return [np.empty(0)] * len(case.output_names())

    def run(around: Callable[[Elementary, Any], Any]) -> Sequence[Any]:
        # `bind` leaves a partial as it is.
        loose = {name: functools.partial(around, exact) for name, exact in _ELEMENTARY.items()}
        program = linker.program_of(variant.edition, {**functions, **loose})
        with np.errstate(all="ignore"):
            return _call(program, case, variant.real)

    try:
        outputs = _all_at_once(run)
    except _TooManyCalls:
        outputs = _one_at_a_time(run)
    return [each.astype(float).ravel() if np.ndim(each) else np.empty(0) for each in outputs]


class _TooManyCalls(Exception):
    pass


def _all_at_once(run: Run) -> Sequence[Any]:
    axes = itertools.count()

    def around(function: Elementary, argument: Any) -> Any:
        if (axis := next(axes)) > _MOST_CALLS:
            raise _TooManyCalls
        # Both functions rise, so the ends of the argument are enough; `max` finds a NaN.
        ends = [end(argument, axis=None) for end in (np.fmin.reduce, np.fmax.reduce, np.max)]
        values = np.unique([function(end) for end in ends])
        near = [np.nextafter(values, -np.inf), values, np.nextafter(values, np.inf)]
        return np.concatenate(near).reshape(-1, *[1] * axis)

    return run(around)


def _one_at_a_time(run: Run) -> Sequence[Any]:
    """Find which way each call moves the one output, and then move them all at once."""

    def moved(ulps: Mapping[int, int]) -> tuple[Real, int]:
        calls = itertools.count()

        def around(function: Elementary, argument: Real) -> Real:
            value = function(argument)
            step = ulps.get(next(calls), 0)
            return value + step * np.spacing(abs(value)) if step and np.isfinite(value) else value

        (output,) = run(around)
        return output, next(calls)

    exact, count = moved({})
    rising = {k: 1 if moved({k: _PROBE_ULPS})[0] > exact else -1 for k in range(count)}
    falling = {k: -step for k, step in rising.items()}
    return [np.array([moved(falling)[0], exact, moved(rising)[0]])]


def _call(program: Program, case: Case, real: RealType) -> Sequence[Any]:
    """The twin itself, since the engine's loops could not store arrays of alternatives."""
    routine, twin = ROUTINES[case.routine], program.functions[case.routine]
    halted = np.zeros(1, bool)
    if routine.takes == "table":
        return evaluate.table(program, case.data.astype(real))
    if routine.takes == "scalars":
        flag = [halted] if "halted" in inspect.signature(twin).parameters else []
        return [twin(*case.data[0].astype(real), *flag)]
    x, y = evaluate.one_based(list(case.data), real)
    if case.routine in shortcuts.FOR_ONE_SERIES:
        return shortcuts.FOR_ONE_SERIES[case.routine](program, x, y, halted).outputs
    outputs: Sequence[Any] = twin(x, y, case.n, halted)
    return outputs


def allows(possible: Reals, value: float) -> bool:
    """Whether a value lies within the range of an output's alternatives."""
    if value != value:
        return bool(np.isnan(possible).any())
    return bool((possible <= value).any() and (possible >= value).any())
