"""The one sentence that leads a routine's report."""

from collections.abc import Sequence

from nr_port import text
from nr_port.catalog import EDITIONS, P_VALUES
from nr_port.hazards.table import HAZARDS
from nr_port.legacy.claims import Claim
from nr_port.legacy.inquiry import Inquiry
from nr_port.legacy.matching import Attempt
from nr_port.legacy.sources import description


def headline(inquiry: Inquiry, codes: Sequence[str]) -> str:
    """It is right; or it is what some source prints, and how wrong and why; or nothing fits."""
    if not inquiry.matches:
        return _on_nothing(inquiry)
    source, match = inquiry.suspects[0]
    wrong = [claim for claim in inquiry.claims if not claim.rounds_from(*_truth(inquiry, claim))]
    if inquiry.is_true and match.fit == "truncation" and not codes:
        return "It is right, but cut off where it should have been rounded."
    if inquiry.is_true and not (codes or wrong):
        return "It is right."
    what = f"It is what {_named(inquiry.suspects)} gives"
    what += " with the missing-value code left in" * match.with_sentinels
    what += ", one-sided" * (match.sided == "one-sided")
    if not wrong:
        return f"{what}, though it is undefined." if "constant-input" in codes else f"{what}."
    if codes:
        cause = HAZARDS[codes[0]].cause
        cause = cause if cause.startswith("IDL") else cause[0].lower() + cause[1:]
        return f"{what}, and {_gap(inquiry, wrong[0], 'is wrong')}, because {cause}"
    if match.sided == "one-sided":
        return f"{what}; the two-sided p is {text.probability(_truth(inquiry, wrong[0])[0], 4)}."
    why = "rounding" if source.name in EDITIONS else "its formula"
    if wrong[0].output in P_VALUES and inquiry.routine != "pearsn":
        why = "its approximation"
    return f"{what}, and {_gap(inquiry, wrong[0], 'is off')} through {why} alone."


def _truth(inquiry: Inquiry, claim: Claim) -> tuple[float, float]:
    """The best value, and how uncertain it is."""
    value, slack = inquiry.truth.value(claim.output), inquiry.truth.slack(claim.output)
    if claim.output not in P_VALUES:
        return value, slack
    _, p, method = inquiry.best.significance(inquiry.alternative)
    if inquiry.best.is_bound(inquiry.alternative):  # anything smaller may be right
        return min(p, abs(float(claim.value)) / (1 if claim.relation == "=" else 2)), 0.0
    return p, slack + p * {"monte-carlo": 0.05, "saddlepoint": 0.01}.get(method, 5e-12)


def _gap(inquiry: Inquiry, claim: Claim, verb: str) -> str:
    true = _truth(inquiry, claim)[0]
    stated = float(claim.value) if claim.relation == "=" else float("nan")
    name = "p" if claim.output in P_VALUES else claim.output
    if (
        name == "p"
        and min(stated, true) > 0
        and (factor := max(stated / true, true / stated)) > 1.5
    ):
        return f"p {verb} by a factor of {factor:.3g}"
    if (gap := abs(stated - true)) < float("inf") and (name != "p" or stated):
        return f"{name} {verb} by {gap:.2g}"
    return f"{name} {verb} (it is {'undefined' if true != true else text.number(true, 4)})"


def _named(attempts: Sequence[Attempt]) -> str:
    names = list(dict.fromkeys(each.source.name for each in attempts))
    if names[0] == "accurate":
        return "the standard formula"
    if len(names) > 1 and names[0] in EDITIONS:
        return "the book's routine"
    precisions = dict.fromkeys(each.source.precision for each in attempts)
    return description(names[0], precisions)


def _on_nothing(inquiry: Inquiry) -> str:
    n = inquiry.subject.n
    for stated, size in inquiry.sizes.items():
        if size != n:
            rows = f"{abs(size - n):,.10g} {'more' if size > n else 'fewer'}"
            rows += " row" if abs(size - n) == 1 else " rows"
            rest = "the numbers themselves fit" if inquiry.in_numbers else "nothing fits"
            return f"The stated {stated} means {rows} than the {n:,.10g} in the data; {rest}."
    if inquiry.nearest[0].match.fit == "near miss":
        return "Nothing fits, but it is a near miss, as another compiler can give."
    wrong = [claim for claim in inquiry.claims if not claim.rounds_from(*_truth(inquiry, claim))]
    if not wrong:
        return "Nothing fits all of these at once."
    return f"Nothing fits, and {_gap(inquiry, wrong[0], 'is wrong')}."
