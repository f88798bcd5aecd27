"""The public routines: check the input, run the twin, warn if the book's answer is wrecked."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nr_port import inputs, wrecks
from nr_port.batch import Batch
from nr_port.catalog import real_type
from nr_port.engine import evaluate
from nr_port.results import (
    CrankResult,
    KendallResult,
    PearsnResult,
    Sort2Result,
    SpearResult,
    Value,
)


def pearsn(
    x: ArrayLike,
    y: ArrayLike,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
    axis: int = -1,
) -> PearsnResult:
    """Pearson's r, the two-sided p of its t test, and Fisher's z.

    `edition` is "f77", "c" or "f77-1986", and `precision` is "single" or "double".
    `nan_policy="omit"` leaves out the pairs that have a missing value. N-dimensional
    inputs hold series along `axis`; they broadcast, and each output is then an array.

    >>> r, prob, z = pearsn([1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 4, 3, 7, 5, 8, 6])
    >>> print(f"{r:.7f} {prob:.5f} {z:.5f}")
    0.8333333 0.01018 1.19895
    >>> pearsn([1, 2, 3], [[1, 3, 2], [3, 1, 2]]).r
    array([ 0.5, -0.5])
    """
    return PearsnResult(*_correlate("pearsn", x, y, edition, precision, nan_policy, axis))


def spear(
    x: ArrayLike,
    y: ArrayLike,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
    axis: int = -1,
) -> SpearResult:
    """The sum of squared rank differences d, Spearman's rs, and a test of each.

    The keywords are those of `pearsn`.

    >>> d, zd, probd, rs, probrs = spear([1, 2, 3, 4, 5], [1, 4, 9, 25, 16])
    >>> print(f"{d} {rs:.4f} {probrs:.4f}")
    2.0 0.9000 0.0374
    """
    return SpearResult(*_correlate("spear", x, y, edition, precision, nan_policy, axis))


def kendl1(
    x: ArrayLike,
    y: ArrayLike,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
    axis: int = -1,
) -> KendallResult:
    """Kendall's tau-b, its normal score (with no allowance for ties) and two-sided p.

    The keywords are those of `pearsn`. The time is O(n log n), except where differences
    overflow or their products underflow: that case is quadratic, and limited to 100,000 points.

    >>> tau, z, prob = kendl1([12, 2, 1, 12, 2], [1, 4, 7, 1, 0])
    >>> print(f"{tau:.7f} {prob:.6f}")
    -0.4714045 0.248213
    """
    return KendallResult(*_correlate("kendl1", x, y, edition, precision, nan_policy, axis))


def kendl2(table: ArrayLike, *, edition: str = "f77", precision: str = "single") -> KendallResult:
    """What `kendl1` gives, from counts in ordered rows and columns (40,000 cells at most).

    >>> kendl2([[3, 1], [1, 3]]).tau
    0.5
    """
    return KendallResult(*_from_table(table, edition, precision))


def crank(w: ArrayLike, *, edition: str = "f77", precision: str = "single") -> CrankResult:
    """The midranks of sorted values, and s, the sum of f³ - f over runs of f equal values.

    >>> crank([5, 7, 7, 9])
    CrankResult(ranks=array([1. , 2.5, 2.5, 4. ]), s=6.0)
    """
    real = real_type(edition, precision)
    values = inputs.one_series(w, "w")
    if values.size == 0:
        raise ValueError("w needs at least 1 value")
    inputs.check_values(values, "w", real)
    descends = np.append(False, values[1:] < values[:-1])
    inputs.refuse("w", values, descends, "= {} is below the value before it; w must be sorted")
    return CrankResult(*_rearrange("crank", [values], edition, precision))


def sort2(
    keys: ArrayLike,
    other: ArrayLike,
    *,
    edition: str = "f77",
    precision: str = "single",
    nan_policy: str = "raise",
) -> Sort2Result:
    """Both arrays, rounded to the precision, in the order of the keys. It is not stable.

    >>> sort2([3, 1, 2], [30, 10, 20])
    Sort2Result(keys=array([1., 2., 3.]), other=array([10., 20., 30.]))
    """
    real = real_type(edition, precision)
    arrays = inputs.complete_series({"keys": keys, "other": other}, nan_policy, real, fewest=1)
    return Sort2Result(*_rearrange("sort2", arrays, edition, precision))


def betai(
    a: ArrayLike, b: ArrayLike, x: ArrayLike, *, edition: str = "f77", precision: str = "single"
) -> Value:
    """The regularised incomplete beta function, for a > 0, b > 0 and 0 ≤ x ≤ 1. It broadcasts.

    >>> betai(2, 3, [0, 0.5, 1]).round(5)
    array([0.    , 0.6875, 1.    ])
    """
    return _function("betai", {"a": a, "b": b, "x": x}, edition, precision)


def betacf(
    a: ArrayLike, b: ArrayLike, x: ArrayLike, *, edition: str = "f77", precision: str = "single"
) -> Value:
    """The continued fraction in `betai`, on the same domain. It broadcasts.

    >>> betacf(1, 1, 0.5)
    2.0
    """
    return _function("betacf", {"a": a, "b": b, "x": x}, edition, precision)


def gammln(x: ArrayLike, *, edition: str = "f77", precision: str = "single") -> Value:
    """The logarithm of the gamma function, for x > 0. It broadcasts.

    >>> round(gammln(5), 5)  # ln 24
    3.17805
    """
    return _function("gammln", {"x": x}, edition, precision)


def erfcc(x: ArrayLike, *, edition: str = "f77", precision: str = "single") -> Value:
    """The complementary error function, to about 7 digits in either precision. It broadcasts.

    >>> round(erfcc(1), 6)
    0.157299
    """
    return _function("erfcc", {"x": x}, edition, precision)


def _correlate(
    name: str, x: Any, y: Any, edition: str, precision: str, nan_policy: str, axis: int
) -> Any:
    real = real_type(edition, precision)
    with np.errstate(all="ignore"):
        batch = Batch(x, y, real, nan_policy, axis)
        program = evaluate.choose(name, edition, precision, batch.n, batch.count)
        odd = np.empty(batch.count, bool)
        if program.screen(batch.data, batch.sizes, odd):
            batch.check_and_omit()
        out, halted = evaluate.series(program, name, batch.data, batch.sizes)
        found = wrecks.in_batch(program, name, edition, batch, out, halted, odd)
    wrecks.warn(name, found, batch.shape)
    return batch.shaped(out)


def _from_table(table: Any, edition: str, precision: str) -> list[float]:
    real = real_type(edition, precision)
    given = inputs.contingency_table(table, real)
    if given.size > evaluate.KENDL2_CELL_LIMIT:
        raise ValueError(
            f"table has {given.size:,} cells, and kendl2, which visits every pair of them, is "
            f"limited to {evaluate.KENDL2_CELL_LIMIT:,}; use nr_port.stats.kendall_table"
        )
    program = evaluate.choose("kendl2", edition, precision, given.size)
    with np.errstate(all="ignore"):
        counts = inputs.roundable(given, real).astype(real)
        out = [float(value) for value in evaluate.table(program, counts)]
        codes = wrecks.in_table(given, counts, out)
    wrecks.warn("kendl2", {code: [0] for code in codes}, ())
    return out


def _rearrange(name: str, given: list[inputs.Numbers], edition: str, precision: str) -> Any:
    real = real_type(edition, precision)
    with np.errstate(all="ignore"):
        rounded = [inputs.roundable(values, real).astype(real) for values in given]
    program = evaluate.choose(name, edition, precision, len(given[0]))
    out, _ = evaluate.call(program, name, rounded, precision)
    if wrecks.flushed(rounded[0], given[0]):
        wrecks.warn(name, {"underflow": [0]}, ())
    return out


def _function(name: str, arguments: dict[str, Any], edition: str, precision: str) -> Value:
    real = real_type(edition, precision)
    given = {key: inputs.as_numbers(value, key) for key, value in arguments.items()}
    try:
        shape = np.broadcast(*given.values()).shape
    except ValueError:
        shapes = ", ".join(f"{key} {value.shape}" for key, value in given.items())
        raise ValueError(f"the arguments' shapes do not broadcast: {shapes}") from None
    rounded = np.empty((len(given), *shape), real)
    with np.errstate(all="ignore"):
        for k, (key, value) in enumerate(given.items()):
            rounded[k] = inputs.roundable(value, real)
            if not np.isfinite(rounded[k]).all():
                inputs.check_values(value, key, real)
            if name != "erfcc":
                _check_domain(key, value, real, is_fraction=key == "x" and name != "gammln")
        columns = rounded.reshape(len(given), -1)
        program = evaluate.choose(name, edition, precision, 1, columns.shape[1])
        out, halted = evaluate.elementwise(program, name, columns)
        found = wrecks.in_function(name, columns, given["x"], shape, out, halted)
    wrecks.warn(name, found, shape)
    return out.reshape(shape) if shape else float(out[0])


def _check_domain(key: str, value: inputs.Numbers, real: Any, is_fraction: bool) -> None:
    if is_fraction:
        inputs.refuse(key, value, (value < 0) | (value > 1), "= {} is outside 0 <= x <= 1")
    elif not np.all(value > np.finfo(real).tiny):
        inputs.refuse(key, value, value <= 0, f"= {{}} must be positive ({key} > 0)")
        vanishes = inputs.roundable(value, real).astype(real) == 0
        inputs.refuse(key, value, vanishes, "= {} is too small for the precision: it rounds to 0")
