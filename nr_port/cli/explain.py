"""`nr-port explain`."""

import argparse
import os
from pathlib import Path

import numpy as np

from nr_port import text
from nr_port.catalog import ROUTINES
from nr_port.cli import common
from nr_port.inputs import Data
from nr_port.teaching import teach
from nr_port.teaching.explain import Explanation, example


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("routine", metavar="ROUTINE", choices=ROUTINES, help=", ".join(ROUTINES))
    parser.add_argument(
        "data",
        metavar="FILE or numbers",
        nargs="*",
        help="a series or a table's row is written 1,2,3; default: a small example",
    )
    parser.add_argument("--html", metavar="FILE", type=Path, help="write it there, as a web page")
    common.add_variant(parser)
    common.add_reading(parser, table=False)


def run(arguments: argparse.Namespace) -> int:
    name, words, variant = arguments.routine, arguments.data, common.variant(arguments)
    is_file = len(words) == 1 and (os.path.exists(words[0]) or _numbers(words[0]) is None)
    if is_file and ROUTINES[name].takes != "scalars":
        if arguments.html and arguments.html.resolve() == Path(words[0]).resolve():
            raise ValueError(f"--html {arguments.html} would overwrite the data")
        loaded = _load(name, words[0], arguments)
        lesson = teach.lesson(name, loaded.values, variant)._replace(origin=loaded.heading + "\n")
    else:
        lesson = teach.lesson(name, _from_words(name, words) if words else example(name), variant)
    if arguments.html:
        arguments.html.write_text(Explanation(lesson).html(), encoding="utf-8")
        print(f"Wrote {text.plain(str(arguments.html))}.")
    else:
        print(Explanation(lesson))
    return 0


def _load(name: str, path: str, arguments: argparse.Namespace) -> common.Loaded:
    routine = ROUTINES[name]
    if routine.takes == "table":
        return common.load_table(path, arguments)
    wanted = dict(zip(routine.inputs, (arguments.x, arguments.y), strict=False))
    loaded = common.load_columns(path, wanted, arguments, common.variant(arguments).precision)
    if not routine.needs_sorted:
        return loaded
    heading = f"{loaded.heading}\nNote: sorted first, as {name} needs."
    return loaded._replace(values=[np.sort(loaded.values[0])], heading=heading)


def _numbers(word: str) -> list[float] | None:
    try:
        return [float(part) for part in word.replace(",", " ").split()]
    except ValueError:
        return None


def _from_words(name: str, words: list[str]) -> list[Data]:
    groups = []
    for word in words:
        if not (numbers := _numbers(word)):
            raise ValueError(f"{word!r} is not a number or a list such as 1,2,3")
        groups.append(numbers)
    routine, flat = ROUTINES[name], [number for group in groups for number in group]
    if routine.takes == "table":
        return [groups]
    if routine.takes == "scalars":
        if len(flat) != len(routine.inputs):
            raise ValueError(f"{name} takes {' '.join(routine.inputs)}, but {len(flat)} were given")
        return list(flat)
    if len(routine.inputs) == 1:
        return [flat]
    if len(groups) != 2:
        raise ValueError(f"{name} takes two series, as in: nr-port explain {name} 1,2,3,4 1,3,2,4")
    return list(groups)
