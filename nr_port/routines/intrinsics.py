"""What Fortran gives a routine for free: its types and its intrinsic functions."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = np.floating[Any]
Reals: TypeAlias = NDArray[Real]
Flag: TypeAlias = NDArray[np.bool_]  # stands for COMMON /nrhalt/, so each call has its own

double = np.float64
sqrt: Callable[[Real], Real] = np.sqrt

_libm = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


def _from_c_library(name: str) -> Callable[[Real], Real]:
    """NumPy's own exp and log round differently from the C library's, which Fortran calls."""
    in_single = ctypes.CFUNCTYPE(ctypes.c_float, ctypes.c_float)((name + "f", _libm))
    in_double = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)((name, _libm))
    return lambda v: type(v)(in_single(v) if isinstance(v, np.float32) else in_double(v))


exp = _from_c_library("exp")
log = _from_c_library("log")


def int32(count: int) -> int:
    """What a 32-bit INTEGER holds after counting this far."""
    return (count + 2**31) % 2**32 - 2**31


def epsilon(v: Real) -> Real:
    """The gap between 1 and the next REAL."""
    return type(v)(np.finfo(type(v)).eps)


def tiny(v: Real) -> Real:
    """The smallest REAL that has all its digits."""
    return type(v)(np.finfo(type(v)).tiny)


def reals(size: int, real: type[Real]) -> Reals:
    """A local REAL array."""
    return np.empty(size + 1, real)


def matrix(rows: int, columns: int, real: type[Real]) -> Reals:
    """A local REAL array of two dimensions."""
    return np.empty((rows + 1, columns + 1), real)


def integers(size: int) -> NDArray[np.int64]:
    """A local INTEGER array."""
    return np.empty(size + 1, np.int64)
