"""Every recorded output, from every variant of the port and of the Fortran."""

import json
from pathlib import Path

import numpy as np
import pytest

from fortran_ref import build
from nr_port.catalog import FORTRAN_EDITIONS, ROUTINES, VARIANTS
from nr_port.engine import compiler, linker
from nr_port.oracle import implementations, libm
from nr_port.oracle.cases import Case, exact_in
from nr_port.oracle.compare import Answer, Comparison


def records(name):
    lines = (Path(__file__).parent / "data" / name).read_text().splitlines()
    return {record["id"]: record for record in map(json.loads, lines)}


RECORDS, EARLY = records("recorded.jsonl"), records("recorded_early.jsonl")


def recorded(record, edition, precision):
    if edition == "f77-early" and record["routine"] in ("pearsn", "spear", "sort2"):
        record = EARLY[record["id"]]
    elif edition == "f77-early":
        edition = "f77"
    variant = f"{edition}/{precision}"
    outputs = [float.fromhex(v) if type(v) is str else v for v in record["expected"][variant]]
    return Answer(implementations.flat(outputs), variant in record["halts"])


def expand(argument):
    if isinstance(argument, dict):
        return argument["mul"] * np.arange(1, argument["n"] + 1) % argument["mod"]
    return argument


def replay(implementation, edition, precision, max_n=None):
    variant, compared = f"{edition}/{precision}", 0
    comparison = Comparison(any_libm=not libm.is_glibc())
    for record in RECORDS.values():
        arguments = [expand(argument) for argument in record["args"]]
        data = arguments[0] if ROUTINES[record["routine"]].takes == "table" else arguments
        data = np.atleast_2d(exact_in(data, precision))
        case = Case(record["routine"], record["family"], record["id"], data)
        if max_n and case.n > max_n:
            continue
        stored = implementations.under_any_libm(
            lambda case: recorded(RECORDS[case.id], edition, precision), edition, precision
        )
        outcome = comparison.judge(case, stored(case), implementation(case), precision)
        details = "\n".join(map(str, outcome.differences))
        assert not outcome.problem, f"{case.id} in {variant}: {outcome.problem}\n{details}"
        compared += 1
    return compared


@pytest.mark.parametrize(("edition", "precision"), VARIANTS)
def test_port(edition, precision):
    port = implementations.port(edition, precision, compiler.compiled(edition, True))
    assert replay(port, edition, precision) == 301


@pytest.mark.parametrize(("edition", "precision"), VARIANTS)
def test_port_interpreted(edition, precision):
    port = implementations.port(edition, precision, linker.interpreted(edition, True))
    # The two cases of a million points run compiled, above.
    assert replay(port, edition, precision, max_n=100_000) == 299


@pytest.mark.parametrize(
    ("edition", "precision"), [v for v in VARIANTS if v[0] in FORTRAN_EDITIONS]
)
def test_fortran(edition, precision):
    fortran = implementations.fortran(build.load(edition, precision))
    assert replay(fortran, edition, precision) == 301
