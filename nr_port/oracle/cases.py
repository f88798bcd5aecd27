"""Cases: which there are, in what order, and what each id stands for."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nr_port.catalog import PRECISIONS, ROUTINES, check_choice
from nr_port.oracle.draws import Draws, Floats
from nr_port.oracle.families import FAMILIES, RANGES

# A rounded double exp differs from expf once in 2,000 arguments, so its callers need many.
DEFAULT_CASES = dict.fromkeys(ROUTINES, 1500) | {
    "crank": 400,
    "sort2": 400,
    "betai": 12_000,
    "erfcc": 30_000,
}


class Case(NamedTuple):
    """One input. Every value in `data` is exact in the case's precision."""

    routine: str
    family: str
    id: str
    data: Floats

    @property
    def n(self) -> int:
        """The length of the series, or the cells of the table."""
        takes = ROUTINES[self.routine].takes
        return len(self.data[0]) if takes == "series" else self.data.size if takes == "table" else 1

    def arguments(self) -> list[Any]:
        """Fresh copies of the data arguments."""
        takes = ROUTINES[self.routine].takes
        if takes == "scalars":
            return list(self.data[0].tolist())
        return [self.data.copy()] if takes == "table" else [row.copy() for row in self.data]

    def output_names(self) -> list[str]:
        """The output that each value of a flat answer belongs to."""
        routine = ROUTINES[self.routine]
        arrays, scalars = (
            routine.outputs[: routine.array_outputs],
            routine.outputs[routine.array_outputs :],
        )
        return [name for name in arrays for _ in range(self.n)] + list(scalars)

    def is_valid(self) -> bool:
        """Whether the routine is defined for this input."""
        data, routine = self.data, ROUTINES[self.routine]
        if data.ndim != 2 or data.size == 0 or not np.isfinite(data).all():
            return False
        if routine.takes == "table":
            return bool((data >= 0).all())
        if routine.takes == "series":
            in_order = not routine.needs_sorted or (data[0, 1:] >= data[0, :-1]).all()
            return bool(in_order and len(data) == len(routine.inputs) and self.n >= routine.fewest)
        if data.shape != (1, len(routine.inputs)):
            return False
        given = dict(zip(routine.inputs, data[0], strict=True))
        are_positive = all(given[name] > 0 for name in routine.positive)
        return are_positive and all(0 <= given[name] <= 1 for name in routine.fractions)


def exact_in(values: ArrayLike, precision: str) -> Floats:
    """The nearest values that the precision holds."""
    with np.errstate(all="ignore"):
        return np.array(values, float).astype(PRECISIONS[precision]).astype(float)


def make_case(routine: str, family: str, index: int, seed: int, precision: str) -> Case:
    """The case `routine/family/index`, which does not depend on any other."""
    name = f"{routine}/{family}/{index}"
    values = FAMILIES[routine][family].make(Draws(f"{seed}/{name}"), RANGES[precision])
    return Case(routine, family, name, np.atleast_2d(exact_in(values, precision)))


@dataclass(frozen=True)
class Selection:
    """Which cases to run. Empty `routines` or `families` means all; `cases` is for each routine."""

    routines: Sequence[str] = ()
    families: Sequence[str] = ()
    cases: int | None = None
    seed: int = 0
    max_n: int | None = None
    only: str | None = None  # one case's id

    def __post_init__(self) -> None:
        for routine in self.routines:
            check_choice("routine", routine, ROUTINES)
        known = {name: None for routine in self.routines or ROUTINES for name in FAMILIES[routine]}
        for family in self.families:
            check_choice("family", family, known)
        if self.cases is not None and self.cases < 0:
            raise ValueError(f"cases must not be negative, but is {self.cases}")

    def admits(self, case: Case) -> bool:
        """Whether a case that already exists is among those chosen."""
        return (
            (not self.routines or case.routine in self.routines)
            and (not self.families or case.family in self.families)
            and (self.max_n is None or case.n <= self.max_n)
            and self.only in (None, case.id)
        )

    def _ids(self, routine: str) -> Iterator[tuple[str, int]]:
        """The families take turns, so that asking for more cases only adds to the list."""
        if self.only is not None:
            named, name, index = [*self.only.split("/"), "", ""][:3]
            if name not in FAMILIES.get(named, ()) or not index.isdecimal():
                raise ValueError(f"{self.only!r} is not a case id, such as kendl1/ties/17")
            yield from [(name, int(index))] if named == routine else []
            return
        chosen = {
            name: family
            for name, family in FAMILIES[routine].items()
            if not self.families or name in self.families
        }
        for turn in itertools.count(1):
            if not chosen:
                return
            for name, family in list(chosen.items()):
                if turn % family.every == 0:
                    yield name, turn // family.every - 1
                    if turn // family.every == family.most:
                        del chosen[name]

    def _limited(self, routine: str) -> Iterator[tuple[str, int]]:
        limit = DEFAULT_CASES[routine] if self.cases is None else self.cases
        return itertools.islice(self._ids(routine), limit)

    def reaches(self, routine: str) -> bool:
        """Whether any case of the routine could be chosen."""
        return any(self._ids(routine))

    def asked(self) -> list[str]:
        """The routines that were named, and that have cases."""
        named = [self.only.partition("/")[0]] if self.only else self.routines
        return [name for name in dict.fromkeys(named) if name in ROUTINES and self.reaches(name)]

    def planned(self) -> int:
        """How many cases there are before `max_n` leaves any out."""
        return sum(1 for routine in self.routines or ROUTINES for _ in self._limited(routine))

    def generate(self, precision: str) -> Iterator[Case]:
        """The cases, a routine at a time."""
        for routine in dict.fromkeys(self.routines or ROUTINES):
            for family, index in self._limited(routine):
                case = make_case(routine, family, index, self.seed, precision)
                if self.admits(case):
                    yield case
