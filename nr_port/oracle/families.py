"""The named families of inputs. Each makes a matrix: series in rows, a table, or one row of
scalar arguments. Changing what a family draws changes users' case ids, so add new ones instead.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nr_port.oracle.draws import Draws, Floats


class Range(NamedTuple):
    """The binary exponents and the digits of a precision."""

    lowest: int  # of the smallest subnormal number
    highest: int
    digits: int


RANGES = {"single": Range(-149, 127, 24), "double": Range(-1074, 1023, 53)}
Maker = Callable[[Draws, Range], Any]


class Family(NamedTuple):
    """A way to make inputs. A costly one runs once in `every` rounds, and `most` times at most."""

    make: Maker
    every: int = 1
    most: int | None = None


def _length(draw: Draws) -> int:
    return draw.integer(3, draw.choice((8, 20, 60, 300)))


def _related(draw: Draws, n: int) -> Floats:
    x = draw.bells(n)
    return np.array([x, draw.uniform(-1.5, 1.5) * x + draw.bells(n)])


def _normal(draw: Draws, _: Range) -> Floats:
    return _related(draw, _length(draw))


def _ties(draw: Draws, _: Range) -> Floats:
    pairs = _related(draw, _length(draw))
    tied = draw.choice(([0], [1], [0, 1], [0, 1]))
    pairs[tied] = np.floor(pairs[tied] * draw.choice((0.5, 1, 2, 5)))
    return pairs


def _line(draw: Draws, _: Range) -> Floats:
    x = draw.integers(1000, _length(draw)) / 10
    return np.array([x, draw.choice((-7, -1, 0.1, 1, 3)) * x + draw.integer(-5, 5)])


def _monotone(draw: Draws, _: Range) -> Floats:
    x = np.sort(draw.bells(_length(draw)))
    return np.array([draw.choice((x, x[::-1])), x * x * x])


def _constant(draw: Draws, _: Range) -> Floats:
    pairs = _related(draw, _length(draw))
    pairs[draw.choice(([0], [1], [0, 1]))] = draw.choice((0, 3, 0.667, draw.uniform(-9, 9)))
    return pairs


def _offset(draw: Draws, real: Range) -> Any:
    offsets = [[draw.magnitude(6, real.digits)], [-draw.magnitude(0, real.digits - 4)]]
    return _related(draw, _length(draw)) + offsets


def _tiny(draw: Draws, real: Range) -> Floats:
    exponent = draw.integer(draw.choice((real.lowest + 4, real.lowest // 2 - 8, -45)), -24)
    scaled: Floats = np.ldexp(_related(draw, _length(draw)), exponent)
    return scaled


def _huge(draw: Draws, real: Range) -> Floats:
    pairs = draw.choice((_normal, _ties))(draw, real)
    top = draw.choice((real.highest, draw.integer(real.highest // 4 - 4, real.highest)))
    scaled: Floats = np.ldexp(1.9 * pairs / max(1.0, abs(pairs).max()), top)
    return scaled


def _mixed_scales(draw: Draws, real: Range) -> Floats:
    n = _length(draw)
    exponents = real.lowest + draw.integers(real.highest // 2 - real.lowest, 2, n)
    scaled: Floats = np.ldexp(_related(draw, n), exponents.astype(np.int32))
    return scaled


def _signed_zero(draw: Draws, _: Range) -> Floats:
    values = [0.0, -0.0, 0.0, -0.0, 1.0, -1.0, 2.0]
    picked: Floats = np.take(values, draw.integers(len(values), 2, _length(draw)).astype(int))
    return picked


def _two_points(draw: Draws, _: Range) -> Floats:
    return _related(draw, 2) if draw.integer(0, 1) else draw.integers(4, 2, 2)


def _long(draw: Draws, _: Range) -> Floats:
    # Past 4,096 points n squared rounds in single precision.
    return _related(draw, draw.integer(draw.choice((301, 4097, 4097)), 6500))


def _long_ties(draw: Draws, _: Range) -> Floats:
    pairs = _related(draw, draw.integer(301, 6500))
    return np.floor(pairs * draw.choice((0.1, 1, 10, 100)))


def _long_runs(draw: Draws, _: Range) -> Floats:
    return draw.integers(draw.integer(1, 4), 2, draw.integer(500, 16000))


def _large(draw: Draws, _: Range) -> Floats:
    # Past 65,536 points kendl1's counters wrap. Near order keeps a quadratic loop predictable.
    x = np.arange(draw.integer(65_600, 66_500), dtype=float)
    return np.array([x, x + draw.integers(2000, len(x))])


def _sorted_first(make: Maker) -> Maker:
    def sorted_row(draw: Draws, real: Range) -> Any:
        return np.sort(make(draw, real)[:1], kind="stable")

    return sorted_row


def _shape(draw: Draws) -> tuple[int, int]:
    return draw.integer(2, 7), draw.integer(2, 7)


def _one_line(draw: Draws, _: Range) -> Floats:
    counts = draw.integers(9, 1, draw.integer(1, 7))
    return counts if draw.integer(0, 1) else counts.T


def _sparse(draw: Draws, _: Range) -> Floats:
    shape = _shape(draw)
    return draw.integers(20, *shape) * (draw.uniforms(*shape) < 0.3)


def _student(draw: Draws, _: Range) -> list[float]:
    nu, t = draw.integer(1, draw.choice((10, 100, 5000))), draw.uniform(0, 8)
    return [nu / 2, 0.5, nu / (nu + t * t)]


def _near_mean(draw: Draws, _: Range) -> list[float]:
    a, b = draw.magnitude(6, 20), draw.magnitude(6, 20)
    return [a, b, min(1.0, a / (a + b) * (1 + draw.uniform(-1, 1) * draw.magnitude(-20, -4)))]


def _edge(draw: Draws, real: Range) -> list[float]:
    near = draw.magnitude(-real.digits, -2)
    return [draw.magnitude(-3, 4), draw.magnitude(-3, 4), draw.choice((0, 1, near, 1 - near))]


def _dyadic(draw: Draws, _: Range) -> list[float]:
    # Exact arithmetic, so a denominator of the continued fraction can be exactly 0.
    return [draw.integer(1, 8) / 2, draw.integer(1, 16) / 2, draw.integer(0, 8) / 8]


def _any_size(draw: Draws, real: Range) -> float:
    return draw.magnitude(real.lowest, real.highest - 1)


_SERIES = {
    "normal": Family(_normal),
    "ties": Family(_ties),
    "line": Family(_line),
    "monotone": Family(_monotone),
    "constant": Family(_constant),
    "offset": Family(_offset),
    "tiny": Family(_tiny),
    "huge": Family(_huge),
    "mixed-scales": Family(_mixed_scales),
    "signed-zero": Family(_signed_zero),
    "two-points": Family(_two_points),
    "long": Family(_long, every=8, most=400),
    "long-ties": Family(_long_ties, every=8, most=400),
    "large": Family(_large, every=100, most=4),
}
_BETA = {
    "general": Family(lambda d, _: [d.magnitude(-3, 5), d.magnitude(-3, 5), d.uniform()]),
    "student": Family(_student),
    "near-mean": Family(_near_mean),
    "edge": Family(_edge),
    "dyadic": Family(_dyadic),
    "extreme": Family(lambda d, r: [_any_size(d, r), _any_size(d, r), d.uniform()], every=4),
}
FAMILIES: dict[str, dict[str, Family]] = {
    "pearsn": _SERIES,
    "spear": _SERIES,
    "kendl1": _SERIES,
    "kendl2": {
        "counts": Family(lambda d, _: d.integers(d.choice((3, 10, 100)), *_shape(d))),
        "big-counts": Family(lambda d, _: d.integers(2 ** d.integer(12, 30), *_shape(d))),
        "fractional": Family(lambda d, _: d.uniforms(*_shape(d)) * d.magnitude(1, 8)),
        "sparse": Family(_sparse),
        "one-line": Family(_one_line),
        "tiny": Family(lambda d, r: d.uniforms(*_shape(d)) * d.magnitude(r.lowest // 2, -1)),
        "huge": Family(lambda d, r: d.uniforms(*_shape(d)) * d.magnitude(24, r.highest // 2 + 8)),
        "wide": Family(lambda d, _: d.integers(50, d.integer(8, 30), d.integer(8, 30)), every=8),
    },
    "crank": {
        "normal": Family(_sorted_first(_normal)),
        "ties": Family(_sorted_first(_ties)),
        "constant": Family(_sorted_first(_constant)),
        "tiny": Family(_sorted_first(_tiny)),
        "signed-zero": Family(_sorted_first(_signed_zero)),
        "long-runs": Family(_sorted_first(_long_runs), every=2, most=2000),
    },
    "sort2": _SERIES,
    "betai": _BETA,
    "betacf": _BETA,
    "gammln": {
        "general": Family(lambda d, _: [d.magnitude(-4, 12)]),
        "half-integers": Family(lambda d, _: [d.integer(1, d.choice((10, 20000))) / 2]),
        "extreme": Family(lambda d, r: [_any_size(d, r)]),
        # The series and the true function round to different singles at very few arguments.
        "knife-edge": Family(
            lambda d, _: [d.choice((16.2461, 32.08871, 65.7878, 129.46121, 304.2614))], 50, 8
        ),
    },
    "erfcc": {
        "general": Family(lambda d, _: [d.uniform(0, 4)]),
        "negative": Family(lambda d, _: [d.uniform(-4, 0)], every=4),
        "tail": Family(lambda d, r: [d.uniform(4, d.choice((11, 28)))]),
        "extreme": Family(lambda d, r: [d.choice((-1, 1, 0.0, -0.0)) * _any_size(d, r)], every=8),
    },
}
