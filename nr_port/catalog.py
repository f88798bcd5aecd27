"""The tables of routines, editions and precisions, which everything else reads."""

from collections.abc import Collection
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

# Editors offer the listed choices. Any `str` passes a type checker, and is checked when it is used.
EditionName: TypeAlias = (
    Literal["f77", "f77-early", "f77-1986", "f90", "c", "c-1988", "cpp", "nr3"] | str
)
Precision: TypeAlias = Literal["single", "double"] | str | None
NanPolicy: TypeAlias = Literal["raise", "omit"] | str
RealType: TypeAlias = type[np.floating[Any]]

PRECISIONS: dict[str, RealType] = {"single": np.float32, "double": np.float64}


class Edition(NamedTuple):
    """One version of the book's code."""

    title: str
    year: int
    # The folders, or single modules, under `routines` that replace their namesakes of f77.
    # A later one replaces an earlier one.
    twins: tuple[str, ...] = ()
    precisions: tuple[str, ...] = ("single", "double")  # the first is its default
    has_fortran: bool = False
    counter_bits: int = 32  # of kendl1's counts of pairs
    multiplies_differences: bool = True  # in kendl1, where the product may underflow
    halts_in: tuple[str, ...] = ("betai", "betacf")  # where the book's program pauses or exits
    errors: tuple[str, ...] = ()  # the hazards that come from its own formulas


EDITIONS = {
    "f77": Edition("Fortran 77, 2nd edition, later printings", 1992, has_fortran=True),
    "c": Edition("C, 2nd edition", 1992, ("c",), counter_bits=64),
    "f77-1986": Edition(
        "Fortran, 1st edition",
        1986,
        ("f77_1986",),
        has_fortran=True,
        errors=("first-edition-ties",),
    ),
    "f77-early": Edition(
        "Fortran 77, 2nd edition, early printings",
        1992,
        ("f77_1986.pearsn", "f77_early"),
        has_fortran=True,
    ),
    "f90": Edition(
        "Fortran 90",
        1996,
        ("f90",),
        has_fortran=True,
        multiplies_differences=False,
        halts_in=("betai", "betacf", "gammln"),
        errors=("f90-tie-sums",),
    ),
    "c-1988": Edition(
        "C, 1st edition",
        1988,
        ("c", "f77_1986.sort2", "f77_1986.gammln", "f77_1986.betacf", "c_1988"),
        errors=("first-edition-ties",),
    ),
    "cpp": Edition("C++, 2nd edition", 2002, ("c", "c_1988.cntsig", "cpp"), ("double",)),
    "nr3": Edition(
        "C++, 3rd edition",
        2007,
        ("c", "c_1988.cntsig", "cpp", "nr3"),
        ("double",),
        halts_in=("betai", "gammln"),
        errors=("quadrature-underflow",),
    ),
}
FORTRAN_EDITIONS = tuple(name for name, edition in EDITIONS.items() if edition.has_fortran)


class Variant(NamedTuple):
    """An edition in one of its precisions."""

    edition: str
    precision: str

    def __str__(self) -> str:
        return f"{self.edition}, {self.precision}"

    @property
    def real(self) -> RealType:
        """The type of its REAL."""
        return PRECISIONS[self.precision]


VARIANTS = tuple(
    Variant(name, precision)
    for name, edition in EDITIONS.items()
    for precision in edition.precisions
)
_OWN_VARIANTS = {name: Variant(name, edition.precisions[0]) for name, edition in EDITIONS.items()}


class Routine(NamedTuple):
    """A public routine's calling sequence, and what its outputs are."""

    takes: Literal["series", "table", "scalars"]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    computes: str
    calls: tuple[str, ...] = ()  # the other public routines that it reaches
    array_outputs: int = 0  # this many of the leading outputs are arrays
    fewest: int = 1  # the shortest series that it accepts
    uses_ranks: bool = False  # only the order of the values matters
    needs_sorted: bool = False
    positive: tuple[str, ...] = ()  # the inputs that must be above 0
    fractions: tuple[str, ...] = ()  # those that must lie from 0 to 1
    # A correlation has a test, named after its author. The rest name outputs, or are "".
    test: Literal["Pearson", "Spearman", "Kendall", ""] = ""
    coefficient: str = ""
    t_test_p: str = ""
    normal_score: str = ""
    normal_p: str = ""

    @property
    def p_values(self) -> tuple[str, ...]:
        """The outputs that are the p of a test, the usual one first."""
        return tuple(name for name in (self.t_test_p, self.normal_p) if name)


_KENDL1 = Routine(
    "series",
    ("x", "y"),
    ("tau", "z", "prob"),
    "Kendall's tau",
    calls=("erfcc",),
    fewest=2,
    uses_ranks=True,
    test="Kendall",
    coefficient="tau",
    normal_score="z",
    normal_p="prob",
)
_BETAI = Routine(
    "scalars",
    ("a", "b", "x"),
    ("betai",),
    "the incomplete beta function",
    calls=("betacf", "gammln"),
    positive=("a", "b"),
    fractions=("x",),
)
ROUTINES = {
    "pearsn": Routine(
        "series",
        ("x", "y"),
        ("r", "prob", "z"),
        "Pearson's r",
        calls=("betai", "betacf", "gammln"),
        fewest=2,
        test="Pearson",
        coefficient="r",
        t_test_p="prob",
    ),
    "spear": Routine(
        "series",
        ("x", "y"),
        ("d", "zd", "probd", "rs", "probrs"),
        "Spearman's rs",
        calls=("sort2", "crank", "erfcc", "betai", "betacf", "gammln"),
        fewest=2,
        uses_ranks=True,
        test="Spearman",
        coefficient="rs",
        t_test_p="probrs",
        normal_score="zd",
        normal_p="probd",
    ),
    "kendl1": _KENDL1,
    "kendl2": _KENDL1._replace(
        takes="table", inputs=("table",), computes="Kendall's tau from a table", fewest=1
    ),
    "crank": Routine(
        "series", ("w",), ("ranks", "s"), "midranks", array_outputs=1, needs_sorted=True
    ),
    "sort2": Routine("series", ("keys", "other"), ("keys", "other"), "a sort", array_outputs=2),
    "betai": _BETAI,
    "betacf": _BETAI._replace(outputs=("betacf",), computes="betai's continued fraction", calls=()),
    "gammln": Routine("scalars", ("x",), ("gammln",), "the log of gamma", positive=("x",)),
    "erfcc": Routine("scalars", ("x",), ("erfcc",), "the complementary error function"),
}
COEFFICIENTS = {name: routine.coefficient for name, routine in ROUTINES.items() if routine.test}
PAIRED = tuple(name for name in COEFFICIENTS if ROUTINES[name].takes == "series")
FUNCTIONS = tuple(name for name, routine in ROUTINES.items() if routine.takes == "scalars")
P_VALUES = frozenset(name for routine in ROUTINES.values() for name in routine.p_values)

Values: TypeAlias = dict[str, float]  # a routine's outputs, by name


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a keyword's value unless it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def variant_of(edition: str, precision: str | None) -> Variant:
    """The variant that a caller named. A precision of None is the edition's own."""
    check_choice("edition", edition, EDITIONS)
    if precision is None:
        return _OWN_VARIANTS[edition]
    offered = EDITIONS[edition].precisions
    check_choice("precision", precision, PRECISIONS)
    if precision not in offered:
        raise ValueError(
            f"edition {edition} exists only in {offered[0]} precision, not in {precision}; "
            "leave the precision out"
        )
    return Variant(edition, precision)
