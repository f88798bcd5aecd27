"""The ways in which the port can run, all of which must give the same bits."""

from collections.abc import Callable
from typing import NamedTuple

from nr_port.engine import compiler, linker


class Way(NamedTuple):
    program: Callable
    longest: int | None  # the longest series that it can take in a moment


PATHS = {
    "interpreted": Way(lambda edition: linker.interpreted(edition, False), 300),
    "interpreted-shortcuts": Way(lambda edition: linker.interpreted(edition, True), 5000),
    "long-loops": Way(compiler.partly_compiled, None),
    "compiled": Way(lambda edition: compiler.compiled(edition, False), 10_000),
    "shortcuts": Way(lambda edition: compiler.compiled(edition, True), None),
}
