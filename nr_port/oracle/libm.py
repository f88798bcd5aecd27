"""What another C library may give: the range that one ulp on each exp and log can produce.

The twins are run with an exp and a log that return all their alternatives, along an axis of their
own. NumPy's broadcasting then carries every combination to the outputs. One that never passes
through either stays a single number.
"""

import ctypes
import functools
import itertools
import platform
from collections.abc import Callable
from typing import Any

import numpy as np

from nr_port.catalog import PRECISIONS, ROUTINES
from nr_port.engine import counting, evaluate, linker
from nr_port.oracle.cases import Case
from nr_port.routines import intrinsics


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
    return name + ", with another exp or log" * (name.startswith("glibc") and not is_glibc())


def alternatives(functions: linker.Functions, case: Case, precision: str) -> list[Any]:
    """For each output, an array of what it may be; empty where no exp or log bears on it."""
    if ROUTINES[case.routine].array_outputs:
        return [np.empty(0)] * len(case.output_names())
    axes = itertools.count()

    def loosened(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def around(argument: Any) -> Any:
            # Both functions rise, so the ends of the argument are enough; `max` finds a NaN.
            ends = [end(argument, axis=None) for end in (np.fmin.reduce, np.fmax.reduce, np.max)]
            values = np.unique([function(end) for end in ends])
            near = [np.nextafter(values, -np.inf), values, np.nextafter(values, np.inf)]
            return np.concatenate(near).reshape(-1, *[1] * next(axes))

        return functools.partial(around)  # which `bind` leaves as it is

    loose = {"exp": loosened(intrinsics.exp), "log": loosened(intrinsics.log)}
    program = linker.Program(linker.bind({**functions, **loose}), compiled=False, shortcuts=True)
    with np.errstate(all="ignore"):
        outputs = _call(program, case, PRECISIONS[precision])
    return [each.astype(float).ravel() if np.ndim(each) else np.empty(0) for each in outputs]


def _call(program: linker.Program, case: Case, real: Any) -> Any:
    name, halted = case.routine, np.zeros(1, bool)
    if name == "kendl2":
        return evaluate.table(program, case.data.astype(real))
    if ROUTINES[name].takes == "scalars":
        return [getattr(program, name)(*case.data[0].astype(real), *[halted] * ("beta" in name))]
    x, y = evaluate.one_based(list(case.data), real)
    if name == "kendl1":
        return counting.long_kendl1(program, x, y, halted)[:3]
    work = [x.copy(), y.copy()] * (name == "spear")
    return getattr(program, name)(x, y, case.n, *work, halted)


def allows(possible: Any, value: float) -> bool:
    """Whether a value lies within the range of an output's alternatives."""
    if value != value:
        return bool(np.isnan(possible).any())
    return bool((possible <= value).any() and (possible >= value).any())
