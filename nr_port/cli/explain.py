"""`nr-port explain`."""

import argparse
import os
import warnings
from typing import Any

import numpy as np

import nr_port
from nr_port import text
from nr_port.catalog import ROUTINES
from nr_port.cli import common
from nr_port.teaching.explain import explain

_X, _Y = [1, 1, 2, 2, 2, 3, 3, 4, 5, 5], [1, 2, 1, 2, 3, 3, 4, 4, 3, 5]
_EXAMPLES: dict[str, list[Any]] = {
    "kendl2": [[[4, 2, 1], [1, 3, 5]]],
    "crank": [_X],
    "sort2": [[5, 3, 8, 1, 9, 2, 7, 3, 6, 4], list(range(1, 11))],
    "betai": [4, 0.5, 0.3],
    "betacf": [4, 0.5, 0.3],
    "gammln": [5],
    "erfcc": [1],
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("routine", metavar="ROUTINE", choices=ROUTINES, help=", ".join(ROUTINES))
    parser.add_argument(
        "data",
        metavar="FILE or numbers",
        nargs="*",
        help="a series or a table's row is written 1,2,3; default: a small example",
    )
    common.add_variant(parser)
    common.add_reading(parser, table=False)


def run(arguments: argparse.Namespace) -> int:
    name, words = arguments.routine, arguments.data
    is_file = len(words) == 1 and (os.path.exists(words[0]) or _numbers(words[0]) is None)
    heading = ""
    if not words:
        data = _EXAMPLES.get(name, [_X, _Y])
    elif is_file and ROUTINES[name].takes != "scalars":
        loaded = _load(name, words[0], arguments)
        data, heading = loaded.values, loaded.heading + "\n"
        if name == "crank":
            data, heading = [np.sort(data[0])], heading + "Note: sorted first, as crank needs.\n"
    else:
        data = _from_words(name, words)
    keywords = common.variant(arguments)._asdict()
    with warnings.catch_warnings(record=True, action="always") as caught:
        getattr(nr_port, name)(*data, **keywords)  # for its checks and its warnings
    print(heading + explain(name, data, **keywords))
    for warning in caught:
        print("\n" + text.wrap(f"Warning: {warning.message}"))
    return 0


def _load(name: str, path: str, arguments: argparse.Namespace) -> common.Loaded:
    if name == "kendl2":
        return common.load_table(path, arguments)
    wanted = dict(zip(ROUTINES[name].inputs, (arguments.x, arguments.y), strict=False))
    return common.load_columns(path, wanted, arguments, common.variant(arguments).precision)


def _numbers(word: str) -> list[float] | None:
    try:
        return [float(part) for part in word.replace(",", " ").split()]
    except ValueError:
        return None


def _from_words(name: str, words: list[str]) -> list[Any]:
    groups = []
    for word in words:
        if not (numbers := _numbers(word)):
            raise ValueError(f"{word!r} is not a number or a list such as 1,2,3")
        groups.append(numbers)
    routine, flat = ROUTINES[name], [number for group in groups for number in group]
    if routine.takes == "table":
        return [groups]
    if name == "crank":
        return [flat]
    if routine.takes == "scalars":
        if len(flat) != len(routine.inputs):
            raise ValueError(f"{name} takes {' '.join(routine.inputs)}, but {len(flat)} were given")
        return list(flat)
    if len(groups) != 2:
        raise ValueError(f"{name} takes two series, as in: nr-port explain {name} 1,2,3,4 1,3,2,4")
    return list(groups)
