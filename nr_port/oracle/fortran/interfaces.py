"""A routine's real interface, from gfortran's symbol tables, and what its arguments are for."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nr_port.catalog import ROUTINES
from nr_port.oracle.fortran.library import Definition

# Roles: x, y and w are vectors and t a matrix; n, i, j, p and q are sizes; a is a number that goes
# in, and o one that comes out. Work arrays may be absent, and so may the sizes of assumed shapes.
_SEQUENCES = {
    "pearsn": "xynooo",
    "spear": "xynwwooooo",
    "kendl1": "xynooo",
    "kendl2": "tijpqooo",
    "crank": "nxo",
    "sort2": "nxy",
    "betai": "aaa",
    "betacf": "aaa",
    "gammln": "a",
    "erfcc": "a",
}
SIZES = "nijpq"
_RANKS = {"x": 1, "y": 1, "w": 1, "t": 2}
_PRECISIONS = {4: "single", 8: "double"}


class Argument(NamedTuple):
    """As it is declared."""

    type: str
    kind: int
    rank: int
    is_assumed_shape: bool
    is_plain: bool  # passed by its address

    def __str__(self) -> str:
        bounds = [":" if self.is_assumed_shape else "*"] * self.rank
        bounds[:-1] = [bound.replace("*", "2") for bound in bounds[:-1]]
        declared = f"{self.type}({self.kind})"
        return f"{declared}, dimension({','.join(bounds)})" if bounds else declared


class Interface(NamedTuple):
    """`result` is a function's."""

    arguments: list[Argument]
    result: Argument | None
    roles: str

    @property
    def precision(self) -> str:
        """That of its data."""
        return _PRECISIONS[next(each.kind for each in self.arguments if each.type == "real")]

    def is_the_books(self, routine: str, precision: str) -> bool:
        """Whether our Fortran could call it."""
        kinds = {"integer": 4, "real": 4 if precision == "single" else 8}
        return self.roles == _SEQUENCES[routine] and all(
            each.kind == kinds[each.type] and not each.is_assumed_shape
            for each in filter(None, [*self.arguments, self.result])
        )


def book_count(routine: str) -> int:
    """How many arguments the Fortran 77 routine has."""
    return len(_SEQUENCES[routine])


def read(routine: str, definition: Definition, tables: str) -> Interface:
    """The interface, unless it is none that we know."""
    name, symbols = definition.name, _symbols(tables.split("\nCONTAINS")[0], 2)
    if not definition.is_external:
        scope = tables.partition(f"\n  procedure name = {name}\n")[2].split("\nCONTAINS")[0]
        symbols |= _symbols(scope, 4)
    if "attributes:" not in (own := symbols.get(name, "")):
        raise ValueError(
            f"the interface of {name} ({definition}) cannot be read from what this gfortran prints "
            "for -fdump-fortran-original, whose form GCC does not promise. Try another version of "
            "gfortran, or wrap the routine in a program for --command"
        )
    names = "".join(re.findall(r"Formal arglist: (.*)", own)[:1]).split()
    arguments = [_argument(symbols.get(each, "")) for each in names]
    result = None
    if " FUNCTION" in own.partition("Formal")[0]:
        result = _argument(symbols[next(iter(re.findall(r"result: (\w+)", own)), name)])
    is_function = ROUTINES[routine].takes == "scalars"
    has_right_result = bool(result and _fits("o", result)) if is_function else not result
    if has_right_result and "BIND(C)" not in own:
        for roles in _variants(_SEQUENCES[routine], arguments):
            if len(roles) == len(arguments) and all(map(_fits, roles, arguments)):
                return Interface(arguments, result, roles)
    listed = "".join(f"\n  {each} :: {n}" for n, each in zip(names, arguments, strict=True))
    raise ValueError(
        f"{name} ({definition}) has an interface that is not known here: a "
        f"{f'{result} function' if result else 'subroutine'} of{listed or ' nothing'}\n"
        "Leave it out with --routine, or wrap it in a program for --command"
    )


def _symbols(scope: str, indent: int) -> dict[str, str]:
    entry = rf"^ {{{indent}}}symtree: '(\w+)'.*\n((?: {{{indent + 2}}}.*\n?)+)"
    return dict(re.findall(entry, scope, re.MULTILINE))


def _argument(entry: str) -> Argument:
    declared = re.search(r"type spec : \((\w+) ?(\d*)", entry)
    shape = re.search(r"Array spec:\((\d+) \S+ (\w+)", entry)
    return Argument(
        declared[1].lower() if declared else "unknown",
        int(declared[2] or 0) if declared else 0,
        int(shape[1]) if shape else 0,
        bool(shape and shape[2] == "AS_ASSUMED_SHAPE"),
        not re.search(r"\b(VALUE|POINTER|ALLOCATABLE|AS_ASSUMED_RANK)\b", entry),
    )


def _variants(roles: str, arguments: list[Argument]) -> Iterator[str]:
    for each in (roles, roles.replace("w", "")):
        yield each
        if all(argument.is_assumed_shape for argument in arguments if argument.rank):
            yield re.sub(f"[{SIZES}]", "", each)


def _fits(role: str, argument: Argument) -> bool:
    is_size = role in SIZES
    return (
        argument.is_plain
        and argument.kind in _PRECISIONS
        and (argument.type, argument.rank)
        == ("integer" if is_size else "real", _RANKS.get(role, 0))
    )
