"""The options that choose cases, shared by `conform` and `vectors`."""

import argparse

from nr_port.cli import common
from nr_port.oracle.cases import Selection


def names(word: str) -> list[str]:
    """A comma-separated list."""
    return word.split(",")


def flattened(groups: list[list[str]]) -> list[str]:
    """All the names that a repeatable option was given."""
    return [name for group in groups for name in group]


def add_selection(parser: argparse.ArgumentParser) -> None:
    """--routine, --family, --cases, --seed, --max-n and --case."""
    add = parser.add_argument_group("choosing cases").add_argument
    for option in ("routine", "family"):
        add(f"--{option}", type=names, action="extend", nargs="+", default=[], help="default: all")
    add("--cases", type=common.count, metavar="N", help="how many for each routine")
    add("--seed", type=int, help="default: 0")
    add("--max-n", type=common.count, metavar="N", help="leave out longer series and larger tables")
    add("--case", metavar="ID", help="one case, such as kendl1/ties/17")


def selection(arguments: argparse.Namespace) -> Selection:
    """What those options say."""
    routines, families = flattened(arguments.routine), flattened(arguments.family)
    seed = arguments.seed or 0
    return Selection(routines, families, arguments.cases, seed, arguments.max_n, arguments.case)
