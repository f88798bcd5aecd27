"""Refuse bad values and shapes, in words that name the cause."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from nr_port.catalog import RealType, check_choice
from nr_port.errors import TooLargeError
from nr_port.inputs import labels
from nr_port.inputs.arrays import Data, as_numbers, as_series, in_days, missing, place
from nr_port.inputs.rounding import Numbers, to_real

NAN_POLICIES = ("raise", "omit")
OMIT_HINT = '; nan_policy="omit" leaves such pairs out'


def refuse(
    name: str,
    array: Numbers,
    wrong: ArrayLike,
    complaint: str,
    error: Callable[[str], ValueError] = ValueError,
) -> None:
    """Raise for the first element that `wrong` marks. `{}` in the complaint is its value."""
    if np.any(wrong):
        index = np.unravel_index(np.argmax(wrong), array.shape)
        raise error(f"{place(name, index)} {complaint.format(str(array[index])[:40])}")


def check_values(
    array: Numbers,
    name: str,
    real: RealType = np.float64,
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


def one_series(values: Data, name: str, by_order: bool = False) -> Numbers:
    """One-dimensional numbers."""
    array = as_series(values, name, by_order)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return in_days(array)


def complete_series(
    columns: dict[str, Data],
    nan_policy: str,
    real: RealType = np.float64,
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


def contingency_table(table: Data, real: RealType = np.float64) -> Numbers:
    """Checked counts in rows and columns."""
    counts = as_numbers(table, "table")
    if counts.ndim != 2 or counts.size == 0:
        raise ValueError(f"table must have rows and columns (2-D), not shape {counts.shape}")
    check_values(counts, "table", real)
    refuse("table", counts, counts < 0, "= {} is negative; a table holds counts")
    return counts
