"""Checks on the scalar arguments of the statistics."""

import math
import numbers
from typing import Any


def real(name: str, value: Any) -> float:
    """A finite real number."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def whole(name: str, value: Any, least: int, most: int | None = None, hint: str = "") -> int:
    """A whole number within bounds."""
    if real(name, value) % 1 or value < least or (most is not None and value > most):
        bounds = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise ValueError(f"{name} must be a whole number {bounds}, not {value}{hint}")
    return int(value)


def coefficient(name: str, value: Any, *, ends: bool = True) -> float:
    """A correlation; without `ends`, -1 and 1 are refused."""
    r = real(name, value)
    if abs(r) > 1 or (abs(r) == 1 and not ends):
        raise ValueError(f"{name} must lie {'' if ends else 'strictly '}between -1 and 1, not {r}")
    return r


def probability(name: str, value: Any) -> float:
    """A level strictly between 0 and 1."""
    level = real(name, value)
    if not 0 < level < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {value}")
    return level
