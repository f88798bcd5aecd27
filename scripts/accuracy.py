"""Measure erfcc and betai against mpmath, and print the tables of docs/routines.md."""

from collections.abc import Callable, Iterator
from typing import Any

import mpmath
import numpy as np

from nr_port import calls
from nr_port.catalog import PRECISIONS, Variant
from nr_port.oracle.cases import exact_in
from nr_port.oracle.draws import Draws

POINTS = 2000


def worst(name: str, arguments: dict[str, Any], truth: Callable[..., Any]) -> list[str]:
    """The largest relative error in each precision, on arguments that both hold exactly."""
    arguments = {key: exact_in(values, "single") for key, values in arguments.items()}
    with mpmath.workdps(30):
        true = np.array([float(truth(*point)) for point in np.broadcast(*arguments.values())])
    results = (
        calls.run(name, list(arguments.values()), Variant("f77", each)).outputs
        for each in PRECISIONS
    )
    return [f"{abs(result / true - 1).max():.1e}" for result in results]


def student_tails(a: float, b: float, x: float) -> Any:
    """betai, from its complement where that series is the quick one."""
    if x < 0.5:
        return mpmath.betainc(a, b, 0, x, regularized=True)
    return 1 - mpmath.betainc(b, a, 0, 1 - mpmath.mpf(x), regularized=True)


def rows() -> Iterator[list[str]]:
    """The range, then the error in single and in double."""
    for low, high in ((-6, 0), (0, 1), (1, 3), (3, 6), (6, 9)):
        x = low + (high - low) * Draws("erfcc").uniforms(POINTS)
        yield [f"erfcc, x from {low} to {high}", *worst("erfcc", {"x": x}, mpmath.erfc)]
    for low, high in ((1, 10), (10, 100), (100, 1000)):
        a, b, place = Draws("betai").uniforms(3, POINTS)
        a, b = low + (high - low) * a, low + (high - low) * b
        mean = a / (a + b)
        x = np.clip(mean + 6 * (place - 0.5) * np.sqrt(mean * (1 - mean) / (a + b)), 0.01, 0.99)
        errors = worst("betai", {"a": a, "b": b, "x": x}, student_tails)
        yield [f"betai, a and b from {low} to {high}", *errors]
    for nu in (10, 100, 1000, 10_000, 100_000):
        t = 5 * Draws("student").uniforms(POINTS)
        errors = worst("betai", {"a": nu / 2, "b": 0.5, "x": nu / (nu + t * t)}, student_tails)
        yield [f"betai as a t test, n - 2 = {nu:,}", *errors]


if __name__ == "__main__":
    print("| range | single | double |\n|---|---|---|")
    for row in rows():
        print(f"| {' | '.join(row)} |")
