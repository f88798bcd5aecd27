"""The one table of routines, editions and precisions that everything else reads."""

from collections.abc import Collection
from typing import Any, Literal, NamedTuple

import numpy as np


class Edition(NamedTuple):
    """How an edition differs from f77."""

    replaces: str = ""  # the modules under `routines` that stand in for their namesakes
    is_c: bool = False  # so it has 64-bit counters, double constants and no Fortran twin
    wrong_with_ties: bool = False


EDITIONS = {
    "f77": Edition(),
    "c": Edition("c.pearsn c.rhosig c.crank c.cntsig c.tausig c.betai c.betacf c.erfcc", is_c=True),
    "f77-1986": Edition(
        "f77_1986.pearsn f77_1986.rhosig f77_1986.sort2 f77_1986.betacf f77_1986.gammln",
        wrong_with_ties=True,
    ),
    "f77-early": Edition("f77_1986.pearsn f77_early.pivot2"),
}
FORTRAN_EDITIONS = tuple(name for name, edition in EDITIONS.items() if not edition.is_c)
PRECISIONS: dict[str, type[np.floating[Any]]] = {"single": np.float32, "double": np.float64}
VARIANTS = tuple((edition, precision) for edition in EDITIONS for precision in PRECISIONS)


class Routine(NamedTuple):
    """A public routine's calling sequence."""

    takes: Literal["series", "table", "scalars"]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    calls: tuple[str, ...] = ()  # the other public routines that it reaches
    array_outputs: int = 0  # this many of the leading outputs are arrays
    fewest: int = 1  # the shortest series that it accepts


_BETA = ("betacf", "gammln")
ROUTINES = {
    "pearsn": Routine("series", ("x", "y"), ("r", "prob", "z"), ("betai", *_BETA), fewest=2),
    "spear": Routine(
        "series",
        ("x", "y"),
        ("d", "zd", "probd", "rs", "probrs"),
        ("sort2", "crank", "erfcc", "betai", *_BETA),
        fewest=2,
    ),
    "kendl1": Routine("series", ("x", "y"), ("tau", "z", "prob"), ("erfcc",), fewest=2),
    "kendl2": Routine("table", ("table",), ("tau", "z", "prob"), ("erfcc",)),
    "crank": Routine("series", ("w",), ("ranks", "s"), array_outputs=1),
    "sort2": Routine("series", ("keys", "other"), ("keys", "other"), array_outputs=2),
    "betai": Routine("scalars", ("a", "b", "x"), ("betai",), _BETA),
    "betacf": Routine("scalars", ("a", "b", "x"), ("betacf",)),
    "gammln": Routine("scalars", ("x",), ("gammln",)),
    "erfcc": Routine("scalars", ("x",), ("erfcc",)),
}
PAIRED = ("pearsn", "spear", "kendl1")
COEFFICIENTS = {"pearsn": "r", "spear": "rs", "kendl1": "tau", "kendl2": "tau"}


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a keyword's value unless it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def real_type(edition: str, precision: str) -> type[np.floating[Any]]:
    """The REAL of a variant, once both of its names are checked."""
    check_choice("edition", edition, EDITIONS)
    check_choice("precision", precision, PRECISIONS)
    return PRECISIONS[precision]
