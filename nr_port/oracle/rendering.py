"""A conformance report, as text and as JSON."""

import math
import textwrap

import numpy as np

from nr_port import text
from nr_port.catalog import PRECISIONS, ROUTINES
from nr_port.engine import linker
from nr_port.oracle import summary
from nr_port.oracle.causes import Cause
from nr_port.oracle.report import Failure, Report, RoutineReport

_MOST_VALUES_SHOWN = 60


def as_text(report: Report) -> str:
    """The summary, a row for each routine, an example of each failure, and the verdict."""
    about = [[f"{key.replace('_', ' ')}:", str(value)] for key, value in report.about.items()]
    lines = [*_lead(report), text.table(about), "", _table(report)]
    for name, routine in report.routines.items():
        if routine.failure:
            lines += ["", *_by_family(name, routine), *_by_output(name, routine)]
            lines += _example(routine.failure, report.precision)
    lines.append("")
    lines += [f"Expected to fail, but did not: {pattern}" for pattern in report.unused_patterns]
    return "\n".join([*lines, _verdict(report)])


def _lead(report: Report) -> list[str]:
    """One paragraph; but a compiler's message keeps its own lines."""
    lines, running = [], []
    for sentence in summary.sentences(report):
        first, _, quoted = sentence.partition("\n")
        running.append(first)
        if quoted:
            lines += [
                text.wrap(" ".join(running)),
                textwrap.indent(quoted.replace("\n\n", "\n"), "  "),
            ]
            running = []
    if running:
        lines.append(text.wrap(" ".join(running)))
    return [*lines, ""] if lines else []


def _table(report: Report) -> str:
    rows = [["routine", "cases", "differing", "halts", "worst error", ""]]
    for name, routine in report.routines.items():
        total = routine.total()
        if not total.cases:
            why = "see above" if routine.is_blocked else routine.not_tested
            rows.append([name, "-", "-", "-", "-", f"not tested: {why}"])
            continue
        notes = [routine.whose] if routine.whose else []
        if total.expected_failures:
            notes.append(f"{total.expected_failures:,} expected to fail")
        if routine.left_out:
            notes.append(f"{routine.left_out:,} have no true value")
        worst = f"{total.worst_ulps:.3g} ulps" if total.worst_ulps < math.inf else "NaN or inf"
        counts = [f"{count:,}" for count in (total.cases, total.differing, total.halts)]
        rows.append([name, *counts, worst, "; ".join(notes)])
    return text.table(rows, right=(1, 2, 3, 4))


def _by_family(name: str, routine: RoutineReport) -> list[str]:
    bad = {family: tally for family, tally in routine.families.items() if tally.differing}
    counts = ", ".join(f"{family} {t.differing}/{t.cases}" for family, t in bad.items())
    lines = [f"{name} differs in: {counts}"]
    if good := [family for family in routine.families if family not in bad]:
        lines = [f"{name} differs only in: {counts}", f"{name} agrees in: {', '.join(good)}"]
    if routine.abandoned:
        lines.append(f"{name} was abandoned after a breakdown")
    if routine.reference_wrecked:
        lines.append(f"In {routine.reference_wrecked:,} of those the book halts or goes wrong.")
    return [text.wrap(line, hanging="  ") for line in lines]


def _by_output(name: str, routine: RoutineReport) -> list[str]:
    rows = [["output", "last-bit", "small", "material", "book wrong", "worst case"]]
    for output in filter(routine.outputs.__contains__, ROUTINES[name].outputs):
        tally = routine.outputs[output]
        rows.append([output, *(f"{n:,}" for n in tally.grades.values()), tally.worst_case or "-"])
    return [textwrap.indent(text.table(rows, right=(1, 2, 3, 4)), "  ")] if routine.outputs else []


def _example(failure: Failure, precision: str) -> list[str]:
    """The input, both values, and the way to run it again."""
    case, state = failure.case, "shrunk" if failure.minimal else "not fully shrunk"
    size = f" from n = {failure.original_n} to {case.n}" if case.n < failure.original_n else ""
    lines = [f"{case.id}, {state}{size}: {failure.outcome.problem}"]
    for name, value in zip(ROUTINES[case.routine].inputs, case.arguments(), strict=True):
        shown = np.array2string(
            np.asarray(value, PRECISIONS[precision]),
            separator=", ",
            threshold=_MOST_VALUES_SHOWN,
            formatter={"float_kind": str},
            prefix=f"  {name} = ",
        )
        lines.append(f"  {name} = {shown}")
    lines += [textwrap.indent(str(each), "  ") for each in failure.outcome.differences]
    if failure.trouble:
        lines.append(f"  On this input the reference {failure.trouble}.")
    if failure.replay:
        lines.append(f"  replay: {failure.replay}")
    return lines


def _verdict(report: Report) -> str:
    """One line, which says what it covers."""
    if report.verdict == "differing":
        verdict = f"DIFFERS: {report.differing:,} of {report.cases:,} cases."
    elif report.verdict == "conforming":
        verdict = f"CONFORMS: {report.cases:,} cases, with no unexpected difference."
    else:
        verdict = f"UNUSABLE: {report.why_unusable}."
    untested = [name for name in ROUTINES if name not in report.tested]
    verdict += f" Tested: {', '.join(report.tested) or 'none'}."
    return f"{verdict} Not tested: {', '.join(untested)}." if untested else verdict


def as_json(report: Report) -> dict[str, object]:
    """Everything, for `text.to_json`."""
    causes = report.diagnosis.causes if report.diagnosis else {}
    at_fault = report.diagnosis.at_fault if report.diagnosis else []
    return report.about | {
        "verdict": report.verdict,
        "cases": report.cases,
        "differing": report.differing,
        "tested": report.tested,
        "summary": summary.sentences(report),
        "causes": {
            name: _cause_json(cause, report.variant.edition)
            for name, cause in causes.items()
            if report.variant and (name in at_fault or cause.through)
        },
        "routines": {name: _routine_json(each) for name, each in report.routines.items()},
        "fits_instead": [variant._asdict() for variant in report.fits_instead],
        "conforms_with": report.advice and str(report.advice),
        "unused_expected_failures": report.unused_patterns,
    }


def _cause_json(cause: Cause, reference: str) -> dict[str, object]:
    """The text names a whole edition once. Here its callees that differ are listed too."""
    implied = {
        name: edition
        for edition in cause.editions[:1]
        for name in cause.inner
        if linker.own_text(name, edition) != linker.own_text(name, reference)
    }
    return cause._asdict() | {"hidden": implied | cause.hidden}


def _routine_json(routine: RoutineReport) -> dict[str, object]:
    return vars(routine.total()) | {
        "not_tested": routine.not_tested or None,
        "left_out": routine.left_out,
        "abandoned": routine.abandoned,
        "whose": routine.whose or None,
        "reference_wrecked": routine.reference_wrecked,
        "outputs": {key: vars(tally) for key, tally in routine.outputs.items()},
        "families": {key: vars(tally) for key, tally in routine.families.items()},
        "failure": routine.failure and _failure_json(routine.failure),
    }


def _failure_json(failure: Failure) -> dict[str, object]:
    names = ROUTINES[failure.case.routine].inputs
    return {
        "id": failure.case.id,
        "problem": failure.outcome.problem,
        "input": dict(zip(names, failure.case.arguments(), strict=True)),
        "minimal": failure.minimal,
        "differences": [
            each._asdict() | {"expected_hex": each.expected.hex(), "got_hex": each.got.hex()}
            for each in failure.outcome.differences
        ],
        "replay": failure.replay,
        "reference_trouble": failure.trouble or None,
    }
