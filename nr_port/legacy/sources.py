"""Everything that might have printed a routine's outputs, run on the data."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from nr_port import stats
from nr_port.catalog import COEFFICIENTS, EDITIONS, P_VALUES, VARIANTS, Values, Variant
from nr_port.errors import TooLargeError, WorkLimitError
from nr_port.hazards.diagnosis import Diagnosis
from nr_port.legacy import derived
from nr_port.legacy.conventions import CONVENTIONS
from nr_port.legacy.subjects import Subject, named

# Any program in double precision is this uncertain, by the order of its sums: relative to a value,
# and in a coefficient's own terms.
_RELATIVE_DOUBT, _COEFFICIENT_DOUBT = 5e-12, 4e-15
Refusals = dict[str, ValueError]


class Source(NamedTuple):
    """An edition, a convention or "accurate". It is tried only on claims of its `own` outputs."""

    name: str
    precision: str
    subject: Subject
    routine: str
    values: Values
    own: Collection[str]
    diagnosis: Diagnosis | None = None  # of an edition's result: what it warns of
    tails: tuple[float, float] | None = None

    def __str__(self) -> str:
        return f"{self.name}, {self.precision}"

    @property
    def is_true(self) -> bool:
        """Whether it is the standard formula without rounding errors, or a better test."""
        return self.name == "accurate" or (
            self.name in CONVENTIONS and CONVENTIONS[self.name].is_true
        )

    def value(self, output: str, sided: str = "") -> float:
        """A p may be "one-sided", which is the tail that the data fell in; "less" or "greater"."""
        if output not in self.values:
            return derived.value(output, self.subject, self.routine, self.values)
        if not sided or output not in P_VALUES:
            return self.values[output]
        half = self.values[output] / 2
        is_rising = self.values[COEFFICIENTS[self.routine]] > 0
        less, greater = self.tails or ((1 - half, half) if is_rising else (half, 1 - half))
        return {"less": less, "greater": greater}.get(sided, min(less, greater))

    def slack(self, output: str, sided: str = "") -> float:
        """How far the same program could print from this value."""
        value = self.value(output, sided)
        if not math.isfinite(value):
            return 0.0
        if self.precision == "single":
            return CONVENTIONS[self.name].slack * abs(value) if self.name in CONVENTIONS else 0.0
        coefficient, n = COEFFICIENTS[self.routine], int(self.subject.n)
        r, slack = abs(self.values[coefficient]), _RELATIVE_DOUBT * abs(value)
        if (
            output in ("prob", "probrs")
            and coefficient != "tau"
            and not self.tails
            and n > 2
            and r <= 1
        ):
            return slack + abs(
                stats.pearson_t_p(abs(r - _COEFFICIENT_DOUBT), n) - stats.pearson_t_p(r, n)
            )
        return slack + _COEFFICIENT_DOUBT * (output == coefficient)


def book_source(subject: Subject, routine: str, variant: Variant) -> Source:
    """One variant of the book's routine."""
    run = subject.book(routine, variant)
    values = named(routine, run.outputs)
    return Source(*variant, subject, routine, values, tuple(values), run.diagnoses.get(0))


def true_source(subject: Subject, routine: str) -> Source:
    """The standard formulas, without rounding errors."""
    truth = subject.accurate(routine)
    return Source("accurate", "double", subject, routine, truth, tuple(truth))


def all_sources(subject: Subject, routine: str, refusals: Refusals) -> Iterator[Source]:
    """The editions, the conventions and the truth. `refusals` learns why any could not be run."""
    truth = true_source(subject, routine)
    for variant in VARIANTS:
        try:
            yield book_source(subject, routine, variant)
        except (TooLargeError, WorkLimitError) as error:
            refusals[", ".join(variant)] = error
    for name, convention in CONVENTIONS.items():
        try:
            if routine in convention.routines.split():
                for values, tails, precision in convention.outputs(subject, routine):
                    changed = truth.values | values
                    yield Source(
                        name, precision, subject, routine, changed, tuple(values), None, tails
                    )
        except (TooLargeError, WorkLimitError) as error:
            refusals[name] = error
    yield truth


def description(name: str, precisions: Collection[str]) -> str:
    """A source in words."""
    if name in EDITIONS:
        return f"edition {name} ({' or '.join(precisions)})"
    return (
        f"{name} ({CONVENTIONS[name].stands_for})" if name in CONVENTIONS else "the accurate value"
    )
