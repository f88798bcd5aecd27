"""Verify printed results against the data behind them."""

import math
from collections.abc import Iterator, Sequence

from nr_port.errors import TooLargeError
from nr_port.inputs import Data
from nr_port.legacy import hazards, matching
from nr_port.legacy.claims import P_VALUES, Claim, Claims, parse
from nr_port.legacy.findings import Conclusion, Graded, Verdict
from nr_port.legacy.sources import Source, all_sources
from nr_port.legacy.subjects import Pairs, Subject, Table
from nr_port.stats.arguments import probability


def verify(
    x: Data, y: Data, claims: Claims, *, alpha: float = 0.05, nan_policy: str = "raise"
) -> Verdict:
    """Find which program printed the claims from this data, and whether they were right.

    `claims` is text as printed: "rs=0.83", a list of such, or a mapping such as {"rs": "0.83"}.

    >>> x, y = [1, 1, 2, 2, 2, 3, 3, 4, 5, 5], [1, 2, 1, 2, 3, 3, 4, 4, 3, 5]
    >>> verdict = verify(x, y, "rs=0.6048")
    >>> verdict.reproduced, verdict.matches[0].source, verdict.hazards[0].code, verdict.flips
    (True, 'f77-1986', 'first-edition-ties', True)
    """
    return judge(Pairs(x, y, nan_policy), claims, alpha)


def verify_table(table: Data, claims: Claims, *, alpha: float = 0.05) -> Verdict:
    """`verify` for the outputs of kendl2 on a contingency table.

    >>> verify_table([[3, 1], [1, 3]], ["tau=0.50", "prob=0.083"]).hazards[0].code
    'tie-variance'
    """
    return judge(Table(table), claims, alpha)


def judge(subject: Subject, claims: Claims, alpha: float) -> Verdict:
    """Verify each routine's claims apart, and put the findings together."""
    alpha, parsed = probability("alpha", alpha), parse(claims, subject.routines)
    cases = [
        _RoutineCase(subject, [claim for claim in parsed if claim.routine == routine], alpha)
        for routine in dict.fromkeys(claim.routine for claim in parsed)
    ]
    reasons = {str(reason): None for case in cases for reason in case.refusals.values()}
    return Verdict(
        reproduced=all(case.fitting.matches for case in cases),
        n=subject.n,
        alpha=alpha,
        claims=[graded for case in cases for graded in case.graded()],
        matches=[match for case in cases for match in case.fitting.matches],
        looser_matches=[match for case in cases for match in case.fitting.looser],
        nearest=[match for case in cases for match in case.fitting.nearest],
        conclusions=[conclusion for case in cases for conclusion in case.conclusions],
        hazards=hazards.gather(found for case in cases for found in case.hazards()),
        not_run=[f"Some variants could not be run: {reason}" for reason in reasons],
    )


class _RoutineCase:
    def __init__(self, subject: Subject, claims: Sequence[Claim], alpha: float) -> None:
        self.subject, self.claims, self.alpha = subject, claims, alpha
        self.routine = claims[0].routine
        sources, self.refusals = all_sources(subject, self.routine)
        self.fitting = matching.fit(claims, sources)
        fitted = {(match.source, match.precision) for match in self.fitting.matches}
        # If nothing fits, the default variant is the one to examine; it comes first.
        self.suspects = [s for s in sources if (s.name, s.precision) in fitted] or sources[:1]
        self.sided = self.fitting.matches[0].sided if fitted else ""
        self.truth = matching.as_printed(subject.accurate(self.routine), self.sided)
        exact = subject.exact(self.routine)
        self.exact_p = None if exact is None else matching.SIDES[self.sided](exact.p)
        p_claims = [claim for claim in claims if claim.output in P_VALUES]
        self.conclusions = [self._conclude(claim) for claim in p_claims] or [self._conclude(None)]

    def graded(self) -> Iterator[Graded]:
        for claim in self.claims:
            accurate = self.truth[claim.output]
            exact = self.exact_p if claim.output in P_VALUES else None
            right = claim.digits_right(accurate)
            if exact is not None and right is not None and self.suspects[0].name == "exact":
                right = claim.digits_right(exact)
            yield Graded(
                self.routine, claim.output, str(claim), accurate, exact, claim.digits, right
            )

    def _conclude(self, claim: Claim | None) -> Conclusion:
        output = claim.output if claim else "probrs" if self.routine == "spear" else "prob"
        source = self.suspects[0]
        p = matching.as_printed(source.values, self.sided)[output]
        basis, significant = f"from {_label(source)}", p <= self.alpha
        if claim and (printed := _printed_significance(claim, self.alpha)) is not None:
            basis = "as printed" if claim.relation == "=" else "at its printed bound"
            p, significant = float(claim.value), printed
        true_p = self.truth[output] if self.exact_p is None else self.exact_p
        method = "accurate" if self.exact_p is None else "exact"
        method += " one-sided" * bool(self.sided)
        truly = true_p <= self.alpha
        return Conclusion(
            self.routine, output, p, basis, significant, true_p, method, truly, significant != truly
        )

    def hazards(self) -> Iterator[tuple[str, str, str]]:
        outputs = {claim.output for claim in self.claims}
        outputs |= {conclusion.output for conclusion in self.conclusions if conclusion.flips}
        if not self.fitting.matches and isinstance(
            self.refusals.get(("f77", "single")), TooLargeError
        ):
            yield "overflow", self.routine, "f77, single"
        # Slight errors that the printed digits do not show have done no harm.
        harmless = (
            {"accumulation", "input-rounding"} if self.suspects[-1].name == "accurate" else ()
        )
        for source in self.suspects:
            for code in hazards.diagnose(self.subject, self.routine, source, outputs, self.alpha):
                if code not in harmless:
                    yield code, self.routine, _label(source)


def _label(source: Source) -> str:
    return f"{source.name}, {source.precision}"


def _printed_significance(claim: Claim, alpha: float) -> bool | None:
    """None where the printed digits, or the bound, leave it open."""
    value = float(claim.value)
    if math.isnan(value):
        return False
    if claim.relation == "=":
        return None if claim.rounds_from(alpha) else value < alpha
    if claim.relation.startswith("<"):
        return True if value <= alpha else None
    return False if value >= alpha else None
