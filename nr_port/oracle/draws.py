"""Random numbers that are the same on every machine and NumPy version.

The bits come from SHAKE-128, and only correctly rounded operations are applied to them.
"""

import hashlib
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
T = TypeVar("T")


class Draws:
    """A stream of random values that depends on its key alone."""

    def __init__(self, key: str) -> None:
        self._key = key
        self._drawn = 0

    def _bytes(self, count: int) -> bytes:
        self._drawn += 1
        return hashlib.shake_128(f"{self._key}#{self._drawn}".encode()).digest(count)

    def integer(self, low: int, high: int) -> int:
        """One integer from low to high, both included."""
        return low + int.from_bytes(self._bytes(8), "little") % (high - low + 1)

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[self.integer(0, len(options) - 1)]

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        """One value between low and high."""
        return low + (high - low) * (self.integer(0, 2**53 - 1) / 2**53)

    def magnitude(self, low: int, high: int) -> float:
        """A positive value whose binary exponent is from low to high."""
        return float(np.ldexp(self.uniform(1, 2), self.integer(low, high)))

    def uniforms(self, *shape: int) -> Floats:
        """Values in [0, 1)."""
        count = shape[0] * (shape[1] if len(shape) > 1 else 1)
        words = np.frombuffer(self._bytes(8 * count), "<u8")
        values: Floats = (words >> np.uint64(11)) / 2.0**53
        return values.reshape(shape)

    def integers(self, levels: int, *shape: int) -> Floats:
        """Whole numbers from 0 to levels - 1."""
        return np.floor(self.uniforms(*shape) * levels)

    def bells(self, n: int) -> Floats:
        """Values of mean 0 and variance 1, in a bell shape."""
        parts = self.uniforms(3, n)
        values: Floats = 2 * (parts[0] + parts[1] + parts[2]) - 3
        return values
