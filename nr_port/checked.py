"""A call from end to end: check the input, run the twin, and find what it has wrecked."""

from typing import Any, NamedTuple

import numpy as np

from nr_port import drift, inputs, wrecks
from nr_port.batch import Batch
from nr_port.catalog import ROUTINES, real_type
from nr_port.engine import compiler, evaluate
from nr_port.errors import WorkLimitError


class Run(NamedTuple):
    """A call's outputs; and for each hazard, the flat positions in `shape` that it has wrecked."""

    routine: str
    outputs: Any
    wrecks: dict[str, list[int]]
    shape: tuple[int, ...] = ()


def paired(
    name: str, x: Any, y: Any, edition: str, precision: str, nan_policy: str, axis: int = -1
) -> Run:
    """pearsn, spear or kendl1."""
    real = real_type(edition, precision)
    with np.errstate(all="ignore"):
        batch = Batch(x, y, real, nan_policy, axis, by_order=name != "pearsn")
        program = evaluate.choose(name, edition, precision, batch.n, batch.count)
        odd = np.empty(batch.count, bool)
        if program.screen(batch.data, batch.sizes, odd):
            batch.check_and_omit()
            if name == "kendl1":  # which on such data may have to visit every pair, as kendl2 does
                work = evaluate.seconds("kendl2", batch.n)
                program = compiler.program_for(name, edition, precision, work)
        if batch.underflowed:  # the screen cannot tell those values from zeros
            odd[:] = True
        out, halted = evaluate.series(program, name, batch.data, batch.sizes)
        found = wrecks.in_batch(program, name, edition, batch, out, halted, odd)
        found |= drift.in_batch(program, name, edition, batch, out, found)
    return Run(name, batch.shaped(out[: len(ROUTINES[name].outputs)]), found, batch.shape)


def table(table: Any, edition: str, precision: str) -> Run:
    """kendl2."""
    real = real_type(edition, precision)
    given = inputs.contingency_table(table, real)
    if given.size > evaluate.KENDL2_CELL_LIMIT:
        raise WorkLimitError(
            f"table has {given.size:,} cells, and kendl2, which visits every pair of them, is "
            f"limited to {evaluate.KENDL2_CELL_LIMIT:,}; use nr_port.stats.kendall_table"
        )
    program = evaluate.choose("kendl2", edition, precision, given.size)
    with np.errstate(all="ignore"):
        counts = inputs.to_real(given, real)
        out = [float(value) for value in evaluate.table(program, counts)]
        codes = wrecks.in_table(given, counts, out) or drift.in_table(given, counts, out)
    return Run("kendl2", out, {code: [0] for code in codes})


def crank(w: Any, edition: str, precision: str) -> Run:
    """crank, on values that must be sorted."""
    real = real_type(edition, precision)
    values = inputs.one_series(w, "w", by_order=True)
    if values.size == 0:
        raise ValueError("w needs at least 1 value")
    inputs.check_values(values, "w", real)
    descends = np.append(False, values[1:] < values[:-1])
    inputs.refuse("w", values, descends, "= {} is below the value before it; w must be sorted")
    return _rearrange("crank", [values], edition, precision)


def sort2(keys: Any, other: Any, edition: str, precision: str, nan_policy: str) -> Run:
    """sort2, on copies."""
    real = real_type(edition, precision)
    arrays = inputs.complete_series({"keys": keys, "other": other}, nan_policy, real, fewest=1)
    return _rearrange("sort2", arrays, edition, precision)


def _rearrange(name: str, given: list[inputs.Numbers], edition: str, precision: str) -> Run:
    real = real_type(edition, precision)
    rounded = [inputs.to_real(values, real) for values in given]
    program = evaluate.choose(name, edition, precision, len(given[0]))
    out, _ = evaluate.call(program, name, rounded, precision)
    if wrecks.flushed(rounded[0], given[0]):
        return Run(name, out, {"underflow": [0]})
    ties = [np.count_nonzero(w[1:] == w[:-1]) for w in (rounded[0], given[0]) if name == "crank"]
    return Run(name, out, {"input-rounding": [0]} if len(set(ties)) > 1 else {})


def function(name: str, arguments: dict[str, Any], edition: str, precision: str) -> Run:
    """betai, betacf, gammln or erfcc, broadcast over their arguments."""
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
        if name == "betai":
            found |= drift.in_betai(list(given.values()), columns, out, found)
    return Run(name, out.reshape(shape) if shape else float(out[0]), found, shape)


def _check_domain(key: str, value: inputs.Numbers, real: Any, is_fraction: bool) -> None:
    if is_fraction:
        inputs.refuse(key, value, (value < 0) | (value > 1), "= {} is outside 0 <= x <= 1")
    elif not np.all(value > np.finfo(real).tiny):
        inputs.refuse(key, value, value <= 0, f"= {{}} must be positive ({key} > 0)")
        vanishes = inputs.to_real(value, real) == 0
        inputs.refuse(key, value, vanishes, "= {} is too small for the precision: it rounds to 0")
