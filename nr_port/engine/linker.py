"""Bind the routines of one edition to each other, as a Fortran linker would.

betai is the same text in two editions, yet must call each edition's own gammln. So an edition
gets copies of the functions, whose globals point at one another.
"""

import functools
import importlib
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import TYPE_CHECKING, Any

Functions = Mapping[str, Any]

_SHARED = (
    "pearsn devsum spear rhosig crank sort2 kendl1 cntsig kendl2 tausig betai betacf gammln erfcc"
)
_REPLACED = {
    "f77": "",
    "c": "pearsn rhosig crank cntsig tausig betai betacf erfcc",
    "f77-1986": "pearsn rhosig sort2 betacf gammln",
}
_SUPPORT = ("routines.intrinsics", "engine.loops", "engine.ranking", "engine.counting")


class Program:
    """An edition's linked functions, as attributes."""

    def __init__(self, functions: Functions, compiled: bool, shortcuts: bool) -> None:
        self.compiled = compiled
        self.shortcuts = shortcuts
        vars(self).update(functions)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def _defined_in(module_name: str) -> dict[str, FunctionType]:
    module = importlib.import_module(f"nr_port.{module_name}")
    return {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, FunctionType) and value.__module__ == module.__name__
    }


def twins(edition: str) -> dict[str, FunctionType]:
    """The edition's routines, not yet linked."""
    found: dict[str, FunctionType] = {}
    for name in _SHARED.split():
        folder = edition.replace("-", "_") + "." if name in _REPLACED[edition].split() else ""
        found |= _defined_in(f"routines.{folder}{name}")
    return found


def functions(edition: str) -> dict[str, Any]:
    """The edition's routines, with the loops and shortcuts that call them."""
    found = twins(edition)
    for name in _SUPPORT:
        found |= _defined_in(name)
    return found


def bind(unlinked: Functions, finish: Callable[[FunctionType], Any] | None = None) -> Functions:
    """Copies of the functions that call one another, each passed through `finish`."""
    linked = dict(unlinked)
    scopes = []
    for name, function in unlinked.items():
        if isinstance(function, FunctionType):
            scopes.append(dict(function.__globals__))
            copy = FunctionType(function.__code__, scopes[-1], closure=function.__closure__)
            linked[name] = finish(copy) if finish else copy
    for scope in scopes:
        scope.update(linked)
    return linked


@functools.cache
def interpreted(edition: str, shortcuts: bool = False) -> Program:
    """The edition as CPython runs it."""
    return Program(bind(functions(edition)), compiled=False, shortcuts=shortcuts)
