"""`nr-port conform`."""

import argparse
import contextlib
import math
import shlex
import signal
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from pathlib import Path

from fortran_ref import build, foreign, toolchain
from nr_port import text
from nr_port.catalog import FORTRAN_EDITIONS, ROUTINES
from nr_port.cli import common, selecting
from nr_port.cli.progress import progress
from nr_port.oracle import expected, implementations, vectors
from nr_port.oracle.cases import Case, Selection
from nr_port.oracle.compare import Comparison
from nr_port.oracle.implementations import Implementation
from nr_port.oracle.process import Process
from nr_port.oracle.run import Trial

_STATUS = {"conforming": 0, "differing": 1, "unusable": 2}
_WORKER = [sys.executable, "-P", "-m", "nr_port.oracle.worker"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    candidate = parser.add_argument_group("the candidate (default: the port, against our Fortran)")
    add = candidate.add_mutually_exclusive_group().add_argument
    add("--python", metavar="MODULE", help="a module with functions named as ours")
    add("--command", metavar='"PROGRAM ARGS"', help="a program that speaks the line protocol")
    add("--fortran", metavar="PATH", nargs="+", type=Path, help="Fortran files or folders")
    add = candidate.add_argument
    add("--fflags", metavar="FLAGS", help="further compiler flags for those sources")
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for a case; default: 60")
    common.add_variant(parser, defaults=False)
    add = parser.add_argument_group("comparing (default: by bits)").add_argument
    add("--against", choices=("book", "accurate"), default="book", help="default: book")
    add("--vectors", metavar="FILE", type=Path, help="take the cases and answers from this file")
    add("--ulps", type=float, help="allow this many steps of the precision")
    add("--rtol", type=float, help="allow this relative error")
    add("--atol", type=float, help="allow this absolute error")
    add("--ignore", metavar="OUTPUT", type=selecting.names, action="append", default=[])
    add("--expected-failures", metavar="FILE", type=Path, help="patterns of case ids to excuse")
    selecting.add_selection(parser)
    common.add_json(parser)
    parser.epilog = "Exit status: 0 conforming, 1 differing, 2 unusable."


def run(arguments: argparse.Namespace) -> int:
    _check(arguments)
    stored = vectors.read(arguments.vectors) if arguments.vectors else None
    for key, default in (("edition", "f77"), ("precision", "single")):
        given = getattr(arguments, key)
        if stored and given not in (None, stored.header[key]):
            raise ValueError(f"the vectors are for --{key} {stored.header[key]}, not {given}")
        setattr(arguments, key, stored.header[key] if stored else given or default)
    selection = selecting.selection(arguments)
    ignored = selecting.flattened(arguments.ignore)
    comparison = Comparison(arguments.ulps, arguments.rtol, arguments.atol, ignored)
    excuses = arguments.expected_failures and expected.read_patterns(arguments.expected_failures)
    cases: Iterable[Case]
    if stored:
        cases = _stored_cases(stored, selection)
        cases = progress(cases, len(cases), "cases")
    else:
        cases = progress(selection.generate(arguments.precision), selection.planned(), "cases")

    with _candidate(arguments) as (candidate, about):
        edition, precision = arguments.edition, arguments.precision
        trial = Trial.of(candidate, arguments.against, edition, precision, comparison)
        trial.about = about | trial.about
        if stored:
            trial.reference = stored.reference()
            origin = f"{edition}, {precision}, made with {stored.header.get('c_library')}"
            trial.about["reference"] = f"{arguments.vectors} ({origin})"
        elif not _has_candidate(arguments) and arguments.against == "book":
            trial.reference, trial.variant = _our_fortran(edition, precision), None
            trial.about |= {"reference": f"fortran_ref, {edition}, {precision}"}
            trial.about |= _toolchain(build.flags(precision))
        seed = stored.header.get("seed") if stored else selection.seed
        trial.about |= {"c_library": implementations.c_library(), "seed": seed}
        trial.expected_failures = excuses or ()
        trial.replay = lambda case: _replay(arguments, case)
        report = trial.run(cases)
    shown = "\n".join(map(text.plain, str(report).split("\n")))  # it may quote the candidate
    print(text.to_json(report.as_json()) if arguments.json else shown)
    return _STATUS[report.verdict]


def _check(arguments: argparse.Namespace) -> None:
    if arguments.fflags and not arguments.fortran:
        raise ValueError("--fflags applies only to --fortran sources")
    if not 0 < arguments.timeout < math.inf:
        raise ValueError(f"--timeout must be a positive number, not {arguments.timeout}")
    if arguments.vectors and (arguments.against == "accurate" or arguments.seed is not None):
        raise ValueError("--vectors fixes the cases and the answers; drop --seed and --against")


def _has_candidate(arguments: argparse.Namespace) -> bool:
    return any(getattr(arguments, key) is not None for key in ("python", "command", "fortran"))


def _stored_cases(stored: vectors.Vectors, selection: Selection) -> list[Case]:
    by_routine = groupby(filter(selection.admits, stored.cases), lambda case: case.routine)
    return [case for _, cases in by_routine for case in islice(cases, selection.cases)]


def _our_fortran(edition: str, precision: str) -> Implementation:
    if edition not in FORTRAN_EDITIONS:
        raise ValueError(f"edition {edition} has no Fortran twin; give a candidate to test")
    return implementations.fortran(build.load(edition, precision))


def _toolchain(flags: list[str]) -> dict[str, str]:
    return {"compiler": toolchain.compiler_version(), "flags": " ".join(flags)}


@contextlib.contextmanager
def _candidate(arguments: argparse.Namespace) -> Iterator[tuple[Implementation, dict[str, str]]]:
    """The candidate and its description. Its process ends with this block, whatever happens."""
    edition, precision = arguments.edition, arguments.precision
    if not _has_candidate(arguments):
        name = f"nr_port, {edition}, {precision}"
        yield implementations.port(edition, precision), {"candidate": name}
        return
    if arguments.python is not None:
        command = [*_WORKER, "python", arguments.python]
        about = {"candidate": f"Python module {arguments.python}"}
    elif arguments.command is not None:
        command, about = shlex.split(arguments.command), {"candidate": arguments.command}
        if not command:
            raise ValueError("--command is empty")
    else:
        command, about = _foreign_fortran(arguments)
    # The child has its own session, so it would not get a signal that is meant for us both.
    endings = (signal.SIGTERM, signal.SIGHUP)
    previous = [
        signal.signal(ending, lambda number, _: sys.exit(128 + number)) for ending in endings
    ]
    process = Process(command, arguments.timeout, is_worker=arguments.command is None)
    try:
        yield process, about
    finally:
        process.close()
        for ending, handler in zip(endings, previous, strict=True):
            signal.signal(ending, handler)


def _foreign_fortran(arguments: argparse.Namespace) -> tuple[list[str], dict[str, str]]:
    flags = shlex.split(arguments.fflags or "")
    edition = arguments.edition if arguments.edition in FORTRAN_EDITIONS else "f77"
    module, defined = foreign.build_foreign(arguments.fortran, flags, edition, arguments.precision)
    # A routine that is ours throughout would agree by accident.
    tested = [name for name, routine in ROUTINES.items() if defined & {name, *routine.calls}]
    if not tested:
        raise ValueError(f"those sources define none of {', '.join(ROUTINES)}")
    about = {"candidate": f"Fortran {', '.join(name for name in ROUTINES if name in defined)}"}
    about |= _toolchain([*build.flags(arguments.precision), *flags])
    return [*_WORKER, "fortran", str(module), *tested], about


def _replay(arguments: argparse.Namespace, case: Case) -> str:
    words = ["nr-port", "conform"]
    if arguments.fortran:
        words += ["--fortran", *map(str, arguments.fortran)]
    words += [f"--fflags={arguments.fflags}"] if arguments.fflags else []
    defaults = {"edition": "f77", "precision": "single", "against": "book", "timeout": 60}
    for key in ("python", "command", "vectors", *defaults, "ulps", "rtol", "atol", "seed"):
        if getattr(arguments, key) != defaults.get(key):
            words += [f"--{key}", str(getattr(arguments, key))]
    for output in selecting.flattened(arguments.ignore):
        words += ["--ignore", output]
    return shlex.join([*words, "--case", case.id])
