"""Run the real twins under a tracer, and note what each statement did."""

import ast
import sys
from collections.abc import Callable, Mapping
from types import CodeType, FrameType
from typing import Any

import numpy as np

from nr_port.teaching.steps import Unit

_FIRST_KEPT = 3
_ARRAY_ITEMS = 12


class Watch:
    """One statement's history, folded to its first and last few values."""

    def __init__(self, node: ast.stmt) -> None:
        self.runs = self.entered = 0
        self._node = node
        self._names: list[str] = []
        if isinstance(node, ast.For):
            self._names = [ast.unparse(node.target)]
        elif isinstance(node, ast.Assign):
            target = node.targets[0]
            self._names = [ast.unparse(each) for each in getattr(target, "elts", [target])]
        call = getattr(node, "value", None)
        if isinstance(call, ast.Call) and ast.unparse(call.func) in ("sort2", "crank"):
            self._names += [ast.unparse(array) for array in call.args[1:]]  # changed in place
        self._read = compile(f"({''.join(name + ',' for name in self._names)})", "<watch>", "eval")
        self._kept: list[tuple[Any, ...]] = []

    def finished(self, frame: FrameType, next_line: int | None) -> None:
        """Note the statement's effect, now that the next one is about to run."""
        self.runs += 1
        body = getattr(self._node, "body", None)
        entered = bool(body) and next_line == body[0].lineno  # type: ignore[index]
        self.entered += entered
        if self._names and (entered or not body):
            values = eval(self._read, {}, frame.f_locals)
            copies = tuple(v.copy() if isinstance(v, np.ndarray) else v for v in values)
            self._kept[_FIRST_KEPT:] = [copies]

    def __str__(self) -> str:
        if isinstance(self._node, ast.If | ast.While):
            if self.runs > 1:
                return f"true {self.entered:,} of {self.runs:,} times"
            return ("true" if self.entered else "false") if self.runs else "not reached"
        count = self.entered if isinstance(self._node, ast.For) else self.runs
        if not count:
            return "no turns" if self.runs else "not reached"
        parts = []
        for k, name in enumerate(self._names):
            values = [shown(kept[k]) for kept in self._kept]
            if count > len(values):
                values.insert(-1, "...")
            parts.append(f"{name} = {', '.join(values)}")
        if count == 1:
            return "; ".join(parts)
        return f"{'; '.join(parts)} ({count:,} times)" if parts else f"{count:,} times"


def shown(value: Any, first: int = 1) -> str:
    """A value in the fewest digits that identify it; an array from its element `first` on."""
    if isinstance(value, np.ndarray | tuple):
        items = [shown(item, first) for item in value[first : first + _ARRAY_ITEMS]]
        return f"[{', '.join(items + ['...'] * (len(value) > first + _ARRAY_ITEMS))}]"
    return str(value).removesuffix(".0")


class Trace:
    """The watches on some routines, by name and line; and the first call of each other routine."""

    def __init__(self, units: Mapping[CodeType, Unit], others: Mapping[CodeType, str]) -> None:
        self.watches = {
            code: {step.node.lineno: Watch(step.node) for step in unit.steps if step.node}
            for code, unit in units.items()
        }
        self.first_calls: dict[str, list[Any]] = {}
        self._others = others

    def run(self, function: Callable[[], Any]) -> Any:
        """Call the function with the tracer on."""
        previous = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            return function()
        finally:
            sys.settrace(previous)

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        code = frame.f_code
        if code in self._others and frame.f_back and frame.f_back.f_code in self.watches:
            arguments = [frame.f_locals[name] for name in code.co_varnames[: code.co_argcount]]
            self.first_calls.setdefault(self._others[code], arguments)
        if code not in self.watches:
            return None
        watches, pending = self.watches[code], None

        def on_step(frame: FrameType, event: str, argument: Any) -> Any:
            nonlocal pending
            line = frame.f_lineno if event == "line" else None
            if pending:
                pending.finished(frame, line)
            pending = watches.get(line) if line else None
            return on_step

        return on_step
