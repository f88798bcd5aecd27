"""Lay out any number of pairs of series for the loops, and put their results back in shape."""

import math
import operator

import numpy as np

from nr_port import inputs
from nr_port.catalog import RealType, check_choice
from nr_port.inputs import Data, Numbers, labels
from nr_port.routines.intrinsics import Reals


class Batch:
    """x and y, broadcast and rounded to REAL: `data[variable, series, 1:]`."""

    def __init__(
        self, x: Data, y: Data, real: RealType, nan_policy: str, axis: int, by_order: bool
    ) -> None:
        check_choice("nan_policy", nan_policy, inputs.NAN_POLICIES)
        self._real, self._nan_policy = real, nan_policy
        if not (type(x) is type(y) is np.ndarray):
            labels.warn_if_unlike({"x": x, "y": y})
        x, y = inputs.as_series(x, "x", by_order), inputs.as_series(y, "y", by_order)
        self._given = x, y
        self.shape: tuple[int, ...] = ()
        if not (x.ndim == 1 and y.ndim == 1 and axis == -1):
            x, y, self.shape = _along_last_axis(x, y, axis)
        self._aligned = x, y = inputs.in_days(x), inputs.in_days(y)
        self._kept: Numbers | None = None
        self.n: int = x.shape[-1]
        self.count = math.prod(self.shape)
        inputs.check_lengths(("x", "y"), self.n, y.shape[-1], 2)
        self.data: Reals = np.empty((2, self.count, self.n + 1), real)
        padded = self.data.reshape(2, *self.shape, self.n + 1) if self.shape else self.data
        self.underflowed = False  # some value was too small for REAL to hold in full
        with np.errstate(under="call", call=self._note_underflow):
            padded[0, ..., 1:] = inputs.roundable(x, real)
            padded[1, ..., 1:] = inputs.roundable(y, real)
        self.sizes = np.empty(self.count, np.int64)

    def _note_underflow(self, kind: str, flags: int) -> None:
        self.underflowed = True

    def check_and_omit(self) -> None:
        """Refuse bad values, and close the gaps that missing ones leave in each series."""
        values = self.data[:, :, 1:]
        if np.isfinite(values).all():
            return
        for name, given in zip("xy", self._given, strict=True):
            inputs.check_values(inputs.in_days(given), name, self._real, self._nan_policy)
        self._kept = keep = ~(np.isnan(values[0]) | np.isnan(values[1]))
        self.sizes[:] = keep.sum(axis=1)
        if not self.shape:
            inputs.check_lengths(("x", "y"), self.sizes[0], self.sizes[0], 2)
        front = np.arange(self.n) < self.sizes[:, None]
        for variable in values:
            variable[front] = variable[keep]

    def rounded(self, k: int) -> Reals:
        """The complete pairs of series k, as the routines see them."""
        return self.data[:, k, 1 : self.sizes[k] + 1]

    def unrounded(self, k: int) -> list[Numbers]:
        """The complete pairs of series k, as the caller gave them."""
        index = np.unravel_index(k, self.shape) if self.shape else ()
        x, y = (np.broadcast_to(v, (*self.shape, self.n))[index] for v in self._aligned)
        keep = ~(inputs.missing(x) | inputs.missing(y))
        return [x[keep], y[keep]]

    def fits_doubles(self) -> bool:
        """Whether double precision holds every value as the caller gave it."""
        x, y = self._aligned
        return inputs.fits_doubles(x) and inputs.fits_doubles(y)

    def floats(self) -> tuple[Reals, Reals]:
        """x and y as `[series, :size]`, before any rounding to REAL."""
        x, y = self._aligned
        return self._rows(x), self._rows(y)

    def _rows(self, values: Numbers) -> Reals:
        if values.dtype.char not in "fd" or not values.dtype.isnative:
            values = inputs.to_real(values)
        if self.shape:
            values = np.broadcast_to(values, (*self.shape, self.n))
        values = np.ascontiguousarray(values)
        rows = values.reshape(self.count, self.n) if self.shape else values[None]
        if self._kept is None:
            return rows
        closed = np.full_like(rows, np.nan)
        closed[np.arange(self.n) < self.sizes[:, None]] = rows[self._kept]
        return closed

    def shaped(self, out: Numbers) -> Numbers | list[float]:
        """Floats for one series; arrays in the batch's shape for several."""
        return out.reshape(len(out), *self.shape) if self.shape else out.ravel().tolist()


def _along_last_axis(x: Numbers, y: Numbers, axis: int) -> tuple[Numbers, Numbers, tuple[int, ...]]:
    for name, array in (("x", x), ("y", y)):
        if array.ndim == 0:
            raise ValueError(f"{name} must be a series of values, not a single number")
    rank = max(x.ndim, y.ndim)
    try:
        axis = operator.index(axis)
    except TypeError:
        raise TypeError(f"axis must be an integer, not {axis!r}") from None
    if not -rank <= axis < rank:
        raise ValueError(f"axis {axis} is out of range for {rank}-dimensional x and y")
    u, v = (np.moveaxis(w[(None,) * (rank - w.ndim)], axis, -1) for w in (x, y))
    try:
        shape = np.broadcast_shapes(u.shape[:-1], v.shape[:-1])
    except ValueError:
        shape = None
    if shape is None or u.shape[-1] != v.shape[-1]:
        raise ValueError(
            f"x and y must have the same length along axis {axis}, and their other axes must "
            f"broadcast, but their shapes are {x.shape} and {y.shape}"
        )
    return u, v, shape
