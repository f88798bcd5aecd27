"""Numbers that stand for a missing value: those the user names, and those that look the part."""

from typing import Any

import numpy as np

_NINES = [(10**digits - 1) / 10**places for digits in range(2, 8) for places in range(digits)]
_OTHERS = [1e20, 1e30, 1e31, 1e32, 1e34, 1e35, 1e36, 1e37, 1e38, 1e99, 9.96921e36, 3.4028235e38]
_OTHERS += [888, 8888, 7777, 9990, 99_999_999, 999_999_999, 32767, 32768, 65535, 2**31 - 1]
_CODES = [-9, *(sign * code for code in _NINES + _OTHERS for sign in (-1, 1) if sign * code != 9.9)]


def matches(values: Any, code: float) -> Any:
    """Equal, or equal in single precision, from which the file may have been written."""
    with np.errstate(all="ignore"):
        single, doubles = np.float32(code), values.astype(float, copy=False)
        if single == 0 or np.isinf(single):
            return values == code
        # Whole numbers of up to 15 digits were not rounded, and are different numbers.
        near = doubles.astype(np.float32) == single
        near[near] = (doubles[near] % 1 != 0) | (abs(code) > 1e15) | (doubles[near] == single)
    return near | (values == code)


def suspects(values: Any) -> dict[float, Any]:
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
