"""A name for a function's machine code, from the code that is loaded and not from its file.

It changes with any statement, constant or callee, and not with a comment or a line number. So
editions share the functions that they have in common, and never those that they do not.
"""

import hashlib
from collections.abc import Mapping
from types import CodeType, FunctionType


def fingerprint(function: FunctionType, callees: Mapping[str, str], settings: str) -> str:
    """`callees` has their fingerprints, and `settings` all else that bears on the machine code."""
    code, scope = function.__code__, function.__globals__
    constants = {
        name: getattr(scope[name], "__name__", scope[name])
        for name in code.co_names
        if name in scope and name not in callees
    }
    parts = _outline(code, function.__doc__), function.__defaults__, constants, callees, settings
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _outline(code: CodeType, docstring: str | None) -> tuple[object, ...]:
    literals = [
        _outline(each, None) if isinstance(each, CodeType) else each
        for each in code.co_consts
        if not (isinstance(each, str) and each == docstring)
    ]
    return code.co_name, code.co_argcount, code.co_code, code.co_names, literals
