"""Bind the routines of one edition to each other, as a Fortran linker would.

betai is the same text in two editions, yet must call each edition's own gammln. So an edition
gets copies of the functions, whose globals point at one another.
"""

import functools
import importlib
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import TYPE_CHECKING, Any

from nr_port.catalog import EDITIONS

if TYPE_CHECKING:
    from nr_port.engine import counting, loops, ranking, split_sums, witness
    from nr_port.routines import cntsig, crank, devsum, kendl1, kendl2, rhosig, sort2, tausig

Functions = Mapping[str, Any]

_F77 = (
    "pearsn devsum spear rhosig crank sort2 pivot2 swap2 kendl1 cntsig kendl2 tausig "
    "betai betacf gammln erfcc"
)
_ENGINE = "loops ranking counting witness split_sums"


class Program:
    """An edition's linked functions, as attributes."""

    def __init__(self, functions: Functions, compiled: bool, shortcuts: bool) -> None:
        self.compiled = compiled
        self.shortcuts = shortcuts
        self.is_quicksort = "split2" in functions
        self.loops: Mapping[str, Callable[..., None]] = {
            name.removeprefix("each_"): function
            for name, function in functions.items()
            if name.startswith("each_")
        }
        vars(self).update(functions)

    if TYPE_CHECKING:  # each copy has the type of its original
        cntsig = staticmethod(cntsig.cntsig)
        crank = staticmethod(crank.crank)
        devsum = staticmethod(devsum.devsum)
        kendl1 = staticmethod(kendl1.kendl1)
        kendl2 = staticmethod(kendl2.kendl2)
        rhosig = staticmethod(rhosig.rhosig)
        split2 = staticmethod(sort2.split2)
        sort2 = staticmethod(sort2.sort2)
        tausig = staticmethod(tausig.tausig)
        is_plain = staticmethod(loops.is_plain)
        screen = staticmethod(loops.screen)
        rank_sums = staticmethod(loops.rank_sums)
        squared_gaps = staticmethod(ranking.squared_gaps)
        count_pairs = staticmethod(counting.count_pairs)
        some_product_underflows = staticmethod(counting.some_product_underflows)
        split_sums = staticmethod(split_sums.split_sums)
        correlation = staticmethod(witness.correlation)
        t_test = staticmethod(witness.t_test)
        witness_pearsn = staticmethod(witness.witness_pearsn)
        witness_spear = staticmethod(witness.witness_spear)
        witness_kendl1 = staticmethod(witness.witness_kendl1)


@functools.cache
def _defined_in(module_name: str) -> dict[str, FunctionType]:
    """A module's functions, but for the drivers: those take a program, and are no part of one."""
    module = importlib.import_module(f"nr_port.{module_name}")
    return {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, FunctionType)
        and value.__module__ == module.__name__
        and "program" not in value.__annotations__
    }


def twins(edition: str) -> dict[str, FunctionType]:
    """The edition's routines, not yet linked."""
    modules = [*_F77.split(), *EDITIONS[edition].replaces.split()]
    found: dict[str, FunctionType] = {}
    for module in {module.rpartition(".")[2]: module for module in modules}.values():
        found |= _defined_in(f"routines.{module}")
    return found


def functions(edition: str) -> dict[str, Any]:
    """The edition's routines, with the loops and shortcuts that call them."""
    found = twins(edition) | _defined_in("routines.intrinsics")
    for name in _ENGINE.split():
        found |= _defined_in(f"engine.{name}")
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
