"""The oracle as an assertion, for other projects' test suites."""

from collections.abc import Callable, Sequence
from typing import Any

from nr_port.catalog import EditionName, Precision, check_choice, variant_of
from nr_port.oracle import implementations, rendering
from nr_port.oracle.cases import Selection
from nr_port.oracle.compare import Comparison
from nr_port.oracle.run import Trial

__all__ = ["assert_conforms"]


def assert_conforms(
    function: Callable[..., Any],
    routine: str,
    *,
    edition: EditionName = "f77",
    precision: Precision = None,
    against: str = "book",
    ulps: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    ignore: Sequence[str] = (),
    families: Sequence[str] = (),
    cases: int | None = None,
    seed: int = 0,
    max_n: int | None = None,
    case: str | None = None,
    expected_failures: Sequence[str] = (),
    any_libm: bool = False,
) -> None:
    """Raise AssertionError, with the shrunk input, unless `function` agrees with `routine`.

    The keywords are the options of `nr-port conform`. The function runs in this process.

    >>> import math
    >>> assert_conforms(math.erfc, "erfcc", against="accurate", cases=200)
    >>> assert_conforms(math.erfc, "erfcc", cases=200)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: ...
    """
    __tracebackhide__ = True
    variant = variant_of(edition, precision)
    check_choice("against", against, ("book", "accurate"))
    if not callable(function):
        raise TypeError(f"function must be callable, not {function!r}")
    selection = Selection([routine], _listed(families), cases, seed, max_n, case)
    candidate = implementations.Candidate(implementations.functions({routine: function}))
    comparison = Comparison(ulps, rtol, atol, _listed(ignore), any_libm)
    trial = Trial.of(candidate, against, variant, comparison)
    trial.selection, trial.asked = selection, [routine]
    trial.expected_failures = _listed(expected_failures)
    trial.replay = lambda failed: f"add case={failed.id!r} to this call"
    report = trial.run(selection.generate(variant.precision))
    if report.verdict != "conforming":
        raise AssertionError(f"{routine} does not conform\n{rendering.as_text(report)}")


def _listed(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
