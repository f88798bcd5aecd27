"""Compile the linked twins with Numba, once there is enough work to pay for loading it."""

import contextlib
import functools
import math
from collections import defaultdict
from pathlib import Path
from types import FunctionType
from typing import Any

from nr_port.engine import linker
from nr_port.engine.linker import Program

# The interpreted seconds that it takes to pay for importing Numba, and for loading one routine.
_NUMBA_SECONDS = 0.5
_ROUTINE_SECONDS = 0.05
# Sums that are no part of the book's arithmetic, and may be added in any order.
_ANY_ORDER = ("correlation", "rank_sums", "add_parts")
_spent: defaultdict[tuple[str, ...], float] = defaultdict(float)


def program_for(name: str, edition: str, precision: str, seconds: float) -> Program:
    """The best way to run a job that CPython would take about `seconds` over."""
    # Threads may lose an update here, which only puts off compiling.
    own = _spent[name, edition, precision] = _spent[name, edition, precision] + seconds
    total = _spent[()] = _spent[()] + seconds
    if own > _ROUTINE_SECONDS and total > _NUMBA_SECONDS and numba_works():
        return compiled(edition, True)
    return linker.interpreted(edition, True)


@functools.cache
def numba_works() -> bool:
    """Whether Numba can be imported, and is allowed to compile."""
    try:
        import numba
    # llvmlite's shared library may not load, nor a thread pool once the main thread has ended.
    except (ImportError, OSError, RuntimeError):
        return False
    return not numba.config.DISABLE_JIT


@functools.cache
def compiled(edition: str, shortcuts: bool) -> Program:
    """The edition as machine code. Each function compiles at its first call."""
    import numba
    from numba.cpython.unsafe.numbers import trailing_zeros

    from nr_port.engine.disk_cache import DiskCache

    functions = linker.functions(edition)
    # Under Numba these are the C library's, in the precision of their argument.
    functions |= {"exp": math.exp, "log": math.log, "lowest_bit": trailing_zeros}
    if shortcuts and "split2" in functions:
        functions["split2"] = functions["split_by_blocks"]

    def jit(function: FunctionType) -> Any:
        # Numba's disk cache knows a function by its name and its own file. It would miss both
        # another edition's callee and an edited one, so the name must tell them apart.
        function.__qualname__ += f"_{edition.replace('-', '_')}_{shortcuts:d}_{_source_digest()}"
        liberties = {"reassoc"} if function.__name__ in _ANY_ORDER else False
        dispatcher = numba.njit(function, error_model="numpy", nogil=True, fastmath=liberties)
        with contextlib.suppress(RuntimeError):  # no folder to cache in
            dispatcher._cache = DiskCache(function)
        return dispatcher

    return Program(linker.bind(functions, jit), compiled=True, shortcuts=shortcuts)


@functools.cache
def _source_digest() -> str:
    import hashlib

    package = Path(__file__).parents[1]
    # Never **, which would enter the folders that other processes make and remove in the cache.
    patterns = "routines/*.py", "routines/*/*.py", "engine/*.py"
    paths = sorted(path for pattern in patterns for path in package.glob(pattern))
    return hashlib.sha256(b"".join(map(Path.read_bytes, paths))).hexdigest()[:12]
