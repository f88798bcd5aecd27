"""Numbers that stand for a missing value: those the user names, and those that look the part."""

import numpy as np
from numpy.typing import NDArray

from nr_port.inputs import Numbers
from nr_port.reader.lines import named

_NINES = [(10**digits - 1) / 10**places for digits in range(2, 8) for places in range(digits)]
_OTHERS = [1e20, 1e30, 1e31, 1e32, 1e34, 1e35, 1e36, 1e37, 1e38, 1e99, 9.96921e36, 3.4028235e38]
_OTHERS += [888, 8888, 7777, 9990, 99_999_999, 999_999_999, 32767, 32768, 65535, 2**31 - 1]
_CODES = [-9, *(sign * code for code in _NINES + _OTHERS for sign in (-1, 1) if sign * code != 9.9)]


def matches(values: Numbers, code: float) -> NDArray[np.bool_]:
    """Equal, or equal in single precision, from which the file may have been written."""
    with np.errstate(all="ignore"):
        single, doubles = np.float32(code), values.astype(float, copy=False)
        if single == 0 or np.isinf(single):
            return np.asarray(values == code)
        # Whole numbers of up to 15 digits were not rounded, and are different numbers.
        near = doubles.astype(np.float32) == single
        near[near] = (doubles[near] % 1 != 0) | (abs(code) > 1e15) | (doubles[near] == single)
    return np.asarray(near | (values == code))


def warnings(name: str, values: Numbers, lines: NDArray[np.int64]) -> list[str]:
    """On the numbers in a column that may stand for a missing value."""
    found = []
    for code, where in _suspects(values).items():
        word = f"{code:.12g}".replace("e+", "e")
        found.append(
            f"{name} holds {word} ({named(lines[where])}), far from its other values. It is "
            f"taken as a number; if it stands for a missing value, give --missing {word}"
        )
    return found


def _suspects(values: Numbers) -> dict[float, NDArray[np.bool_]]:
    """The usual codes that lie far outside the rest of a column, each with where it stands."""
    rest, found = values.astype(float, copy=False), {}
    while len(rest):
        ends = np.array([rest.min(), rest.max()])
        near = [code for code in _CODES if (abs(ends - code) <= 1e-6 * abs(code)).any()]
        code = next((code for code in near if matches(ends, code).any()), None)
        if code is None:
            break
        found[code], rest = matches(values, code), rest[~matches(rest, code)]
    if not len(rest):
        return {}
    low, high = float(rest.min()), float(rest.max())
    return {
        code: where
        for code, where in found.items()
        if max(low - code, code - high) > high - low > 0 or code < 0 <= low
    }
