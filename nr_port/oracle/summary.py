"""The sentences that lead a report: which routine was changed, and whether it matters."""

from collections.abc import Iterable, Iterator

from nr_port import text
from nr_port.catalog import COEFFICIENTS, ROUTINES
from nr_port.oracle import severity
from nr_port.oracle.report import Report


def sentences(report: Report) -> list[str]:
    """None, for a candidate that does not differ."""
    if report.verdict != "differing":
        return []
    fits = [f"--edition {e} --precision {p}" for e, p in report.fits_instead]
    lead = [f"It fits {' or '.join(fits)} fully."] * bool(fits)
    return [*lead, *on_causes(report), *report.remarks, _on_what_matters(report)]


def _listed(names: Iterable[str], word: str = "and") -> str:
    *most, last = names
    return f"{', '.join(most)} {word} {last}" if most else last


def on_causes(report: Report) -> Iterator[str]:
    """The routines that were changed, and then those that only inherit the change."""
    changed: dict[tuple[str, ...], dict[str, None]] = {}
    inheriting: dict[tuple[str, ...], list[str]] = {}
    for name, cause in report.causes.items():
        for callee, edition in cause.hidden.items():
            changed.setdefault((edition,), {})[callee] = None
        if report.edition in cause.editions:
            inheriting.setdefault(tuple(cause.through), []).append(name)
    own = {n: c.editions for n, c in report.causes.items() if report.edition not in c.editions}
    # Where several editions share a text, the one that explains the most is named alone.
    votes = [each for editions in [*own.values(), *changed] for each in editions]
    for name, editions in own.items():
        most = max(map(votes.count, editions), default=0)
        changed.setdefault(tuple(e for e in editions if votes.count(e) == most), {})[name] = None
    for likeliest, names in sorted(changed.items(), reverse=True):
        is_one = len(names) == 1
        if likeliest:
            verb = "is that" if is_one else "are those"
            yield f"{_listed(names)} {verb} of edition {_listed(likeliest, 'or')}."
        else:
            yield f"{_listed(names)} {'matches' if is_one else 'match'} no edition."
    for through, heirs in inheriting.items():
        verb = "differs" if len(heirs) == 1 else "differ"
        source = _listed(through) if through else "the routines below"
        yield f"{_listed(heirs)} {verb} only through {source}."


def _on_what_matters(report: Report) -> str:
    failures = [routine.failure for routine in report.routines.values() if routine.failure]
    failure = max(failures, key=lambda each: (each.weight, each.case.routine in COEFFICIENTS))
    case, weight = failure.case, failure.weight
    if not weight.reference_is_sound and not weight.broke_down:
        return "It differs only where the reference itself halts or is wrecked."
    if not failure.outcome.differences:
        return f"What matters: on {case.id}, {failure.outcome.problem}."
    if not weight.material:
        tallies = [
            each for routine in report.routines.values() for each in routine.outputs.values()
        ]
        worst = max(each.worst_error for each in tallies)
        return f"Where the reference is sound, no difference is material: the worst is {worst:.1g}."
    shown = max(
        failure.outcome.differences,
        key=lambda d: (
            weight.in_coefficient and d.output == COEFFICIENTS[case.routine],
            severity.size(d),
        ),
    )
    name = (
        shown.output
        if ROUTINES[case.routine].takes == "scalars"
        else f"{case.routine}'s {shown.output}"
    )
    values = f"{text.number(shown.got, 4)} for {text.number(shown.expected, 4)}"
    if not weight.ordinary:
        return (
            f"No case of ordinary data differs materially. On {case.id}, shown below, {name} is "
            f"{values}."
        )
    return f"What matters: {name} is {values} on {case.id}, which is shown below."
