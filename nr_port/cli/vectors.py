"""`nr-port vectors`."""

import argparse
import contextlib
import itertools
import sys

from nr_port.cli import common, selecting
from nr_port.cli.progress import progress
from nr_port.oracle import vectors


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    common.add_variant(parser)
    selecting.add_selection(parser)
    parser.set_defaults(cases=200)  # a file that is small enough to commit


def run(arguments: argparse.Namespace) -> int:
    selection = selecting.selection(arguments)
    lines = vectors.lines(selection, *common.variant(arguments))
    header = next(lines)  # a bad selection fails here, before a file is touched
    with contextlib.ExitStack() as stack:
        out = sys.stdout
        if arguments.output:
            out = stack.enter_context(open(arguments.output, "w", encoding="utf-8", newline="\n"))
        out.writelines(itertools.chain([header], progress(lines, selection.planned(), "cases")))
    return 0
