"""Turn what a caller passes into arrays, or say exactly what is wrong with it."""

import math
import numbers
from collections.abc import Callable, Sequence
from datetime import UTC, date, timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nr_port import labels
from nr_port.catalog import check_choice
from nr_port.errors import TooLargeError

Data: TypeAlias = ArrayLike | Sequence[Any]  # a list may hold None, dates or exact numbers
# Booleans, integers or floats; or exact Python numbers as objects. NaN marks a missing value.
Numbers = NDArray[Any]

NAN_POLICIES = ("raise", "omit")
OMIT_HINT = '; nan_policy="omit" leaves such pairs out'
_EXACT_INTEGERS = 2.0**53
_TIMES = date, timedelta, np.datetime64, np.timedelta64
_KINDS = {"c": "complex numbers", "M": "dates", "m": "durations", "V": "records"}


def as_numbers(values: Any, name: str) -> Numbers:
    """The values as an array that has lost nothing. It may share the caller's memory."""
    array = as_series(values, name)
    if array.dtype.kind in "Mm":
        raise TypeError(f"{name} must hold real numbers, not {_KINDS[array.dtype.kind]}")
    return array


def as_series(values: Any, name: str, by_order: bool = False) -> Numbers:
    """Likewise, but dates and durations pass. `by_order` takes categories by their position."""
    if type(values) is np.ndarray and values.dtype.kind in "fiub":
        return values
    if by_order:
        values = labels.in_declared_order(values)
    if hasattr(values, "mask") and isinstance(values, np.ma.MaskedArray):
        return _unmasked(values, name)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is ragged: its rows differ in length") from error
    if array.dtype.kind == "O":
        return _from_objects(array, name)
    if array.dtype.kind not in "fiubMm":
        held = _KINDS.get(array.dtype.kind, "text")
        raise TypeError(f"{name} must hold real numbers, not {held}")
    if isinstance(values, list | tuple) and array.ndim > 1 and any(map(np.ma.isMA, values)):
        return _unmasked(np.ma.stack(values), name)
    # NumPy, pandas and polars all turn integers into floats to make room for a gap or a float.
    declared = str(getattr(values, "dtype", "")).lower()
    if array.dtype.kind == "f" and "float" not in declared and _beyond_exact_integers(array):
        items = values.to_list() if hasattr(values, "to_list") else values
        return _from_objects(np.array(items, object), name)
    return array


def in_days(array: Numbers) -> Numbers:
    """Dates or durations as days from the earliest along the last axis. Numbers are left alone."""
    if array.dtype.kind not in "Mm":
        return array
    if np.datetime_data(array.dtype)[0] in ("Y", "M"):
        if array.dtype.kind == "m":
            raise ValueError("durations in months or years have no fixed length; give them in days")
        array = array.astype("M8[D]")
    unit, multiple = np.datetime_data(array.dtype)
    ticks, gaps = array.astype(np.int64), np.isnat(array)
    earliest = ticks.min(axis=-1, keepdims=True, where=~gaps, initial=2**63 - 1)
    # Unsigned, since a few centuries of nanoseconds overflow a signed difference.
    elapsed = (ticks - earliest).view(np.uint64)
    per_day = np.timedelta64(1, "D") / np.timedelta64(multiple, unit)  # type: ignore[call-overload]
    return np.where(gaps, np.nan, elapsed / per_day)


def fits_doubles(array: Numbers) -> bool:
    """Whether double precision holds every value exactly."""
    if array.dtype.kind in "iu" and array.size:
        return bool(array.min() > -_EXACT_INTEGERS and array.max() < _EXACT_INTEGERS)
    return array.dtype.kind != "O" and array.itemsize <= 8


def _beyond_exact_integers(array: Numbers) -> bool:
    return bool((np.abs(array.astype(float)) >= _EXACT_INTEGERS).any())


def _unmasked(values: Any, name: str) -> Numbers:
    hidden = np.ma.getmaskarray(values)
    if values.dtype.kind == "O":
        return _from_objects(np.where(hidden, math.nan, values.data), name)
    array = as_series(np.asarray(values.data), name)
    if not hidden.any():
        return array
    if array.dtype.kind in "Mm":
        return np.where(hidden, np.array("NaT", array.dtype), array)
    if array.dtype.kind != "f":
        array = array.astype(object if _beyond_exact_integers(array) else float)
    return np.where(hidden, np.nan, array)


def _from_objects(array: Numbers, name: str) -> Numbers:
    from decimal import Decimal

    items = array.ravel().tolist()
    if any(issubclass(kind, _TIMES) for kind in set(map(type, items))):
        return _from_times(items, name).reshape(array.shape)
    for k, item in enumerate(items):
        if isinstance(item, np.generic):
            items[k] = item = item.item()
        if _is_gap(item):
            items[k] = math.nan
        elif isinstance(item, Decimal):
            items[k] = item if item.is_finite() else math.nan if item.is_nan() else float(item)
        elif isinstance(item, list | tuple | np.ndarray):
            raise ValueError(f"{name} is ragged: its rows differ in length")
        elif not isinstance(item, numbers.Real):
            held = "text" if isinstance(item, str | bytes) else type(item).__name__
            place = _place(name, np.unravel_index(k, array.shape))
            raise TypeError(f"{name} must hold real numbers, but {place} is {held}: {item!r:.40}")
    exact = np.array(items, object).reshape(array.shape)
    floats = roundable(exact)
    return floats if ((floats == exact) | np.isnan(floats)).all() else exact


def _is_gap(item: Any) -> bool:
    return item is None or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _from_times(items: list[Any], name: str) -> Numbers:
    kinds, times = set(), []
    for item in items:
        if _is_gap(item) or item != item:
            item = None
        elif isinstance(item, timedelta | np.timedelta64):
            kinds.add("durations")
        elif not isinstance(item, _TIMES):
            kinds.add("other values")
        elif getattr(item, "tzinfo", None):
            kinds.add("dates with a time zone")
            item = item.astimezone(UTC).replace(tzinfo=None)  # type: ignore[union-attr]
        else:
            kinds.add("dates")
        times.append(item.to_numpy() if hasattr(item, "to_numpy") else item)  # with nanoseconds
    if len(kinds) > 1:
        raise TypeError(f"{name} mixes {' and '.join(sorted(kinds))}")
    return np.array(times, "m8" if "durations" in kinds else "M8")


def roundable(array: Numbers, real: type[np.floating[Any]] = np.float64) -> Numbers:
    """A machine array that NumPy's cast takes to the REALs nearest the exact values."""
    if array.dtype.kind != "O":
        return array
    return np.array([_to_float(v, real is np.float32) for v in array.flat]).reshape(array.shape)


def to_real(array: Numbers, real: type[np.floating[Any]] = np.float64) -> Numbers:
    """The nearest REALs, infinite where too large. It may share the caller's memory."""
    with np.errstate(all="ignore"):
        return roundable(array, real).astype(real, copy=False)


def _to_float(value: Any, to_odd: bool) -> float:
    try:
        nearest = float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    # An odd last bit records that something was lost, so that a second rounding cannot err.
    if to_odd and math.isfinite(nearest) and nearest != value:
        is_even = nearest / math.ulp(nearest) % 2 == 0
        if is_even:
            return math.nextafter(nearest, math.inf if value > nearest else -math.inf)
    return nearest


def _place(name: str, index: Any) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if len(index) else name


def refuse(
    name: str,
    array: Numbers,
    wrong: Any,
    complaint: str,
    error: Callable[[str], ValueError] = ValueError,
) -> None:
    """Raise for the first element that `wrong` marks. `{}` in the complaint is its value."""
    if np.any(wrong):
        index = np.unravel_index(np.argmax(wrong), array.shape)
        raise error(f"{_place(name, index)} {complaint.format(str(array[index])[:40])}")


def missing(array: Numbers) -> NDArray[np.bool_]:
    """Which values are missing."""
    return np.asarray(array != array, bool)


def check_values(
    array: Numbers,
    name: str,
    real: type[np.floating[Any]] = np.float64,
    nan_policy: str | None = None,
) -> None:
    """Refuse values that are infinite, too large for REAL, or missing (unless they are omitted)."""
    rounded = to_real(array, real)
    if np.isfinite(rounded).all():
        return
    if nan_policy != "omit":
        hint = OMIT_HINT if nan_policy else ""
        refuse(name, array, np.isnan(rounded), f"is missing (NaN, NaT, None or masked){hint}")
    with np.errstate(invalid="ignore"):
        refuse(name, array, abs(array) == math.inf, "is infinite")
    precision, wider = ("single", "double") if real is np.float32 else ("double", None)
    complaint = f"= {{}} is too large for {precision} precision"
    refuse(name, array, np.isinf(rounded), complaint, lambda text: TooLargeError(text, wider))


def check_lengths(names: tuple[str, ...], first: int, second: int, fewest: int) -> None:
    """Refuse two series that differ in length or are too short."""
    if first != second:
        raise ValueError(
            f"{names[0]} and {names[1]} must have the same length, not {first} and {second}"
        )
    if first < fewest:
        pairs = "1 complete pair" if fewest == 1 else f"{fewest} complete pairs"
        raise ValueError(f"{names[0]} and {names[1]} need at least {pairs}, not {first}")


def one_series(values: Any, name: str, by_order: bool = False) -> Numbers:
    """One-dimensional numbers."""
    array = as_series(values, name, by_order)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return in_days(array)


def complete_series(
    columns: dict[str, Any],
    nan_policy: str,
    real: type[np.floating[Any]] = np.float64,
    fewest: int = 2,
    by_order: bool = False,
    times: bool = True,
) -> list[Numbers]:
    """Checked series of equal length, without the rows that `nan_policy` omits.

    Dates are refused without `times`, which is for a caller to whom their origin would matter.
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    names = tuple(columns)
    labels.warn_if_unlike(columns)
    if not times:
        columns = {name: as_numbers(values, name) for name, values in columns.items()}
    arrays = [one_series(values, name, by_order) for name, values in columns.items()]
    for name, array in zip(names[1:], arrays[1:], strict=True):
        check_lengths((names[0], name), len(arrays[0]), len(array), fewest)
    for name, array in zip(names, arrays, strict=True):
        check_values(array, name, real, nan_policy)
    if nan_policy == "raise":
        return arrays
    keep = ~np.logical_or.reduce([missing(array) for array in arrays])
    count = int(np.count_nonzero(keep))
    check_lengths(names, count, count, fewest)
    return arrays if keep.all() else [array[keep] for array in arrays]


def contingency_table(table: Any, real: type[np.floating[Any]] = np.float64) -> Numbers:
    """Checked counts in rows and columns."""
    counts = as_numbers(table, "table")
    if counts.ndim != 2 or counts.size == 0:
        raise ValueError(f"table must have rows and columns (2-D), not shape {counts.shape}")
    check_values(counts, "table", real)
    refuse("table", counts, counts < 0, "= {} is negative; a table holds counts")
    return counts
