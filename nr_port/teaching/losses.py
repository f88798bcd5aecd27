"""Where single precision loses its digits, found by running the same statements in double.

The two runs are set side by side for as long as they take the same path. A statement is marked
if its result is far less accurate than anything that went into it.
"""

import ast
import math
from collections import defaultdict
from collections.abc import Sequence
from types import FrameType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nr_port.teaching.trace import Observer, Reader, assigned, called_routine, reader

_ROUNDING = 2.0**-24  # the error of storing a value in single precision
_DIGITS = 7
NOTICEABLE = 1e-5  # the error of a result that has lost two of them
# How many times a statement must magnify an error: to be marked, and to be marked as the source
# of what a marked statement then magnifies further.
_MARKED, _MARKED_AS_SOURCE = 50, 5
_MOST_EVENTS = 200_000


class Event(NamedTuple):
    """One run of an assignment: the real values that it read, by name, and those that it set."""

    node: ast.stmt
    operands: dict[str, float]
    results: dict[str, float]


def error(single: ArrayLike, double: ArrayLike) -> float:
    """The largest difference, as a share of the largest value; so a chance zero does no harm."""
    low, high = np.asarray(single, float), np.asarray(double, float)
    differs = (low != high) & ~(np.isnan(low) & np.isnan(high))
    if not differs.any():
        return 0.0
    with np.errstate(all="ignore"):
        share = float(np.abs(low - high)[differs].max() / np.abs(high).max())
    return share if share == share else math.inf


def kept(share: float) -> str:
    """Such as "2 of 7 digits"."""
    digits = round(-math.log10(min(max(share, _ROUNDING), 1)))
    return f"{digits or 'none'} of {_DIGITS} digits"


def _reals(names: Sequence[str], values: Sequence[object]) -> dict[str, float]:
    pairs = zip(names, values, strict=True)
    return {name: float(value) for name, value in pairs if isinstance(value, float | np.floating)}


class Recording(Observer):
    """Every assignment of a run, in order."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self._readers: dict[ast.stmt, tuple[list[str], Reader, list[str], Reader]] = {}
        self._running: list[dict[str, float]] = []  # the operands; a caller's lie below
        self._latest: dict[ast.stmt, dict[str, float]] = {}

    def starting(self, node: ast.stmt, frame: FrameType) -> None:
        if not isinstance(node, ast.Assign):
            self._running.append({})
            return
        if node not in self._readers:
            read = (e for e in ast.walk(node.value) if isinstance(e, ast.Name | ast.Subscript))
            operands, results = list(map(ast.unparse, read)), assigned(node)
            self._readers[node] = operands, reader(operands), results, reader(results)
        names, read_operands, _, _ = self._readers[node]
        # A running sum is answerable for the error that it hands on to itself.
        own = self._latest.get(node, {}).items()
        values = _reals(names, read_operands(frame))
        self._running.append({k: v for k, v in values.items() if (k, v) not in own})

    def returned(self, value: object) -> None:
        if self._running:
            values, operands = value if isinstance(value, tuple) else (value,), self._running[-1]
            operands |= _reals([f"call {len(operands) + k}" for k in range(len(values))], values)

    def finished(self, node: ast.stmt, frame: FrameType, next_line: int | None) -> None:
        operands = self._running.pop()
        if node in self._readers and len(self.events) < _MOST_EVENTS:
            _, _, names, read_results = self._readers[node]
            self._latest[node] = _reals(names, read_results(frame))
            self.events.append(Event(node, operands, self._latest[node]))


class _Accuracy(NamedTuple):
    operands: dict[str, float]  # the error of each
    result: float

    @property
    def magnification(self) -> float:
        going_in = max([_ROUNDING, *self.operands.values()])
        return self.result / going_in if going_in < 1 else 0.0


def _errors(pairs: Sequence[tuple[dict[str, float], dict[str, float]]]) -> dict[str, float]:
    columns: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for single, double in pairs:
        for name in single.keys() & double.keys():
            columns[name].append((single[name], double[name]))
    return {name: error(*zip(*values, strict=True)) for name, values in columns.items()}


def _accuracies(single: Recording, double: Recording) -> dict[ast.stmt, _Accuracy]:
    runs: defaultdict[ast.stmt, list[tuple[Event, Event]]] = defaultdict(list)
    for low, high in zip(single.events, double.events, strict=False):
        if low.node is not high.node:
            break
        runs[low.node].append((low, high))
    return {
        node: _Accuracy(
            _errors([(low.operands, high.operands) for low, high in pairs]),
            max(_errors([(low.results, high.results) for low, high in pairs]).values(), default=0),
        )
        for node, pairs in runs.items()
    }


def marks(single: Recording, double: Recording) -> dict[ast.stmt, str]:
    """For each statement that loses digits, a sentence that says how many."""
    accuracies = _accuracies(single, double)
    marked: list[ast.stmt] = []
    setters: dict[str, ast.stmt] = {}
    for node, each in accuracies.items():
        if each.result > NOTICEABLE and each.magnification >= _MARKED and not called_routine(node):
            worst = max(each.operands, key=each.operands.__getitem__, default="")
            source = setters.get(worst)
            if source and accuracies[source].magnification >= _MARKED_AS_SOURCE:
                marked.append(source)
            marked.append(node)
        setters |= dict.fromkeys(assigned(node), node)
    return {
        node: f"{', '.join(assigned(node))} keeps {kept(accuracies[node].result)}"
        for node in marked
    }
