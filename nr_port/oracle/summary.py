"""The sentences that lead a report: what was not tested, what was changed, and what matters."""

from collections.abc import Iterator, Mapping

from nr_port import text
from nr_port.catalog import EDITIONS, ROUTINES
from nr_port.oracle import severity
from nr_port.oracle.causes import Cause
from nr_port.oracle.diagnosis import Diagnosis
from nr_port.oracle.report import Failure, Report


def sentences(report: Report) -> list[str]:
    """None, for a candidate that conforms with nothing left unaccounted for."""
    found = list(_on_untested(report))
    if report.differing and report.answered:
        if report.diagnosis and report.variant:
            found += on_causes(report.diagnosis, *report.variant)
        found += _on_stand_ins(report)
        if report.advice:
            found.append(f"It conforms with {report.advice}.")
        found += [*report.remarks, *_on_what_matters(report), *_on_improvement(report)]
    return [*found, *report.unused_files]


def _on_untested(report: Report) -> Iterator[str]:
    for name, routine in report.routines.items():
        if routine.is_blocked:
            yield f"{name} could not be tested: {routine.not_tested}"
        elif name in report.missing:
            why = routine.not_tested or "only our stand-in ran"
            yield f"{name} was asked for, but no {name} of the candidate's was run: {why}."
        elif routine.failure and not routine.answered:
            yield f"{name} never answered: {routine.failure.outcome.problem}."


def _on_stand_ins(report: Report) -> Iterator[str]:
    """A stand-in is the reference's own code, so all that can differ is what it calls."""
    names = [name for name, each in report.routines.items() if each.is_stand_in and each.failure]
    at_fault = report.diagnosis.at_fault if report.diagnosis else []
    through = [c for c in at_fault if any(c in ROUTINES[name].calls for name in names)]
    if through:
        ours, verb = text.listed(names), "differs" if len(names) == 1 else "differ"
        yield f"Our {ours}, standing in, {verb} only through {text.listed(through, 'or')}."


def on_causes(diagnosis: Diagnosis, edition: str, precision: str) -> Iterator[str]:
    """The routines that were changed, and then those that only inherit the change."""
    causes = diagnosis.causes
    is_foreign = diagnosis.precision not in EDITIONS[edition].precisions
    changed = {n: c.editions for n, c in causes.items() if edition not in c.editions or is_foreign}
    changed |= {name: [source] for c in causes.values() for name, source in c.hidden.items()}
    if diagnosis.precision != precision:
        yield f"It computes in {diagnosis.precision} precision, and was compared with {precision}."
        if not changed:
            yield f"Its arithmetic is that of edition {edition}."
    yield from _on_editions(changed, causes)
    if names := [name for name, cause in causes.items() if cause.needs_any_libm]:
        yield f"Its exp or log is another C library's, which shows in {text.listed(names)}."
    for name, cause in causes.items():
        if cause.editions and not cause.also_on_unusual_data:
            source = edition if edition in cause.editions else cause.editions[0]
            yield f"On ordinary data {name} fits {source}; on the rest, {name} matches no edition."
    heirs: dict[tuple[str, ...], list[str]] = {}
    for name, cause in causes.items():
        if cause.through and name not in changed:
            heirs.setdefault(tuple(cause.through), []).append(name)
    for through, names in heirs.items():
        verb = "differs" if len(names) == 1 else "differ"
        yield f"{text.listed(names)} {verb} only through {text.listed(through)}."


def _on_editions(changed: Mapping[str, list[str]], causes: Mapping[str, Cause]) -> Iterator[str]:
    """`changed` has the editions that fit each. Of several, those that explain most are named."""

    def explains(edition: str) -> tuple[int, int]:
        among_changed = sum(edition in editions for editions in changed.values())
        return among_changed, sum(edition in cause.editions for cause in causes.values())

    groups: dict[tuple[str, ...], list[str]] = {}
    for name, editions in changed.items():
        most = max(map(explains, editions), default=None)
        groups.setdefault(tuple(e for e in editions if explains(e) == most), []).append(name)
    unmatched = groups.pop((), [])
    for sources, names in groups.items():
        verb = "is that" if len(names) == 1 else "are those"
        yield f"{text.listed(names)} {verb} of edition {text.listed(sources, 'or')}."
    for name in unmatched:
        if inner := causes[name].inner:
            yield f"{name}, or the {text.listed(inner, 'or')} within it, matches no edition."
        else:
            yield f"{name} matches no edition."


def _on_what_matters(report: Report) -> Iterator[str]:
    failures = [each.failure for each in report.routines.values() if each.failure and each.answered]
    if report.diagnosis and report.diagnosis.precision != report.precision:
        # Beside a reference in another precision, only the true value can show a fault.
        failures = [each for each in failures if each.true_value is not None]
    if not failures:
        return
    failure = max(failures, key=lambda each: (each.weight, bool(ROUTINES[each.case.routine].test)))
    case, weight = failure.case, failure.weight
    if weight.broke_down or (weight.ordinary and not failure.outcome.differences):
        yield f"What matters: on {case.id}, {failure.outcome.problem}."
    elif not weight.reference_is_sound:
        yield "It differs only where the book's own routine halts or goes wrong."
    elif not weight.material:
        outputs = [
            each for routine in report.routines.values() for each in routine.outputs.values()
        ]
        worst = max(each.worst_error for each in outputs)
        yield f"No difference is material: where the book is sound, the worst is {worst:.1g}."
    elif not weight.ordinary:
        yield f"No statistic differs materially on ordinary data; {case.id} is an unusual input."
    elif weight.is_no_better:
        yield f"What matters: {_values(failure)} on {case.id}, which is shown below."


def _on_improvement(report: Report) -> Iterator[str]:
    better = [each.improvement for each in report.routines.values() if each.improvement]
    if better:
        best = max(better, key=lambda each: each.weight.in_coefficient)
        yield (
            f"On {best.case.id} it is nearer the true value than the book is: {_values(best)}, "
            f"and the true value is {text.number(best.true_value, 4)}."
        )


def _values(failure: Failure) -> str:
    case, shown = failure.case, severity.most_telling(failure.case, failure.outcome)
    is_function = ROUTINES[case.routine].takes == "scalars"
    name = shown.output if is_function else f"{case.routine}'s {shown.output}"
    return f"{name} is {text.number(shown.got, 4)} for {text.number(shown.expected, 4)}"
