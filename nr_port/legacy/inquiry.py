"""One routine's claims: what fits them, what they imply, and what went wrong."""

import math
from collections.abc import Iterator, Sequence

from nr_port.catalog import COEFFICIENTS, EDITIONS, P_VALUES
from nr_port.errors import TooLargeError
from nr_port.legacy import derived, hazards
from nr_port.legacy.claims import Claim
from nr_port.legacy.findings import Conclusion, Graded
from nr_port.legacy.matching import FITS, Attempt, Matcher
from nr_port.legacy.sources import Refusals, Source, true_source
from nr_port.legacy.subjects import Subject
from nr_port.stats.rank_tests import EXACT_METHODS


class Inquiry:
    """`matches` are the plainest fits, `looser` the other fits, and failing both come `nearest`."""

    def __init__(
        self,
        subject: Subject,
        claims: Sequence[Claim],
        sizes: dict[str, int],
        sources: Sequence[Source],
        alpha: float,
        alternative: str | None,
    ) -> None:
        self.subject, self.claims, self.sizes, self.alpha = subject, claims, sizes, alpha
        self.routine, self.alternative = claims[0].routine, alternative or "two-sided"
        self.truth, self.best = true_source(subject, self.routine), subject.best(self.routine)
        self._sources, self._matcher = sources, Matcher(claims, self.truth, alternative)
        attempts = list(map(self._matcher.attempt, self._matcher.offered(sources)))
        self.in_numbers = [each for each in attempts if each.match.fit in FITS]  # whatever n is
        fitting = [each for each in self.in_numbers if self._has_stated_size(each.source)]
        plainest = min(map(_looseness, fitting), default=None)
        self.matches = [each for each in fitting if _looseness(each) == plainest]
        self.looser = [each for each in fitting if _looseness(each) != plainest]
        attempts.sort(key=lambda each: each.match.distance)
        near = [each for each in attempts if each.match.fit == "near miss"]
        self.nearest = [] if fitting else near or _distinct(attempts)[:3]
        # The truth is the likeliest source, and then the book.
        tiers = (
            [
                each
                for each in self.matches
                if each.source.is_true and not each.match.with_sentinels
            ],
            [each for each in self.matches if each.source.name in EDITIONS],
            self.matches,
        )
        self.suspects = next(filter(None, tiers), [])
        self.is_true = bool(tiers[0])

    def _has_stated_size(self, source: Source) -> bool:
        return all(size == source.subject.n for size in self.sizes.values())

    def chance(self) -> float:
        """That a wrong number would have fitted. A bound that the truth misses is no evidence."""
        if self.matches and not self.is_true and all(c.relation != "=" for c in self.claims):
            return 1.0
        return self._matcher.chance(self._matcher.offered(self._sources))

    def graded(self) -> Iterator[Graded]:
        """Each claim beside the truth."""
        _, best_p, method = self.best.significance(self.alternative)
        sided = self.alternative.removeprefix("two-sided")
        for claim in self.claims:
            is_p, accurate = claim.output in P_VALUES, self.truth.value(claim.output, sided)
            right = [claim.digits_right(each) for each in [accurate, *[best_p] * is_p]]
            yield Graded(
                self.routine,
                claim.output,
                str(claim),
                accurate,
                best_p if is_p and method in EXACT_METHODS else None,
                claim.digits,
                right[-1] if self.suspects and self.suspects[0].source.tails else right[0],
            )

    def conclusions(self) -> list[Conclusion]:
        """One for each p that was claimed, or else one for the coefficient."""
        p_claims = [claim for claim in self.claims if claim.output in P_VALUES]
        return [self._conclude(claim) for claim in p_claims] or [self._conclude(None)]

    def _conclude(self, claim: Claim | None) -> Conclusion:
        output = claim.output if claim else "probrs" if self.routine == "spear" else "prob"
        _, true_p, method = self.best.significance(self.alternative)
        p, basis = self._unprinted_p(output, true_p if claim is None else None)
        significant: bool | None = p <= self.alpha if basis else None
        if claim and (printed := _printed_significance(claim, self.alpha)) is not None:
            basis = "as printed" if claim.relation == "=" else "at its printed bound"
            p, significant = float(claim.value), printed
        is_bound, truly = self.best.is_bound(self.alternative), true_p <= self.alpha
        decided = significant is not None and (truly or not is_bound)
        opposite = bool(significant) and self._claimed_sign() * self.best.statistic < 0
        return Conclusion(
            self.routine,
            output,
            p,
            basis,
            bool(significant),
            true_p,
            ("exact" if method in EXACT_METHODS else method)
            + " one-sided" * (self.alternative != "two-sided"),
            truly,
            decided and (significant != truly or opposite),
            opposite,
            decided,
            is_bound,
        )

    def _unprinted_p(self, output: str, if_true: float | None) -> tuple[float, str]:
        """The p that goes with the claims, and where it comes from; "" if they imply none."""
        if self.is_true and if_true is not None:
            return if_true, "implied by the claim"
        if self.suspects:
            source, match = self.suspects[0]
            sided = match.sided or self.alternative.removeprefix("two-sided")
            return source.value(output, sided), f"from {source}"
        for r, _ in self._stated_coefficients():
            return derived.implied_p(
                r, self.subject, self.routine, self.alternative
            ), "implied by the claim"
        return math.nan, ""

    def _stated_coefficients(self) -> Iterator[tuple[float, Claim]]:
        for claim in sorted(self.claims, key=lambda claim: claim.output == "r2"):
            if claim.output not in P_VALUES and claim.relation == "=":
                stated = float(claim.value)
                yield derived.coefficient(claim.output, stated, self.subject, self.routine), claim

    def _claimed_sign(self) -> float:
        if self.suspects:
            return self.suspects[0].source.values[COEFFICIENTS[self.routine]]
        bounds = [
            c for c in self.claims if c.output == COEFFICIENTS[self.routine] and c.relation != "="
        ]
        signs = [r for r, claim in self._stated_coefficients() if claim.output != "r2"]
        return [*signs, *(float(bound.value) for bound in bounds), 0.0][0]

    def hazards(self, refusals: Refusals) -> Iterator[hazards.Sighting]:
        """Code, routine and source. If nothing fits, the default variant is the one examined."""
        outputs = {derived.basis(c.output, self.routine, self.truth.values) for c in self.claims}
        outputs |= {conclusion.output for conclusion in self.conclusions() if conclusion.flips}
        if not self.matches and isinstance(refusals.get("f77, single"), TooLargeError):
            yield hazards.Sighting("overflow", self.routine, "f77, single")
        examined = [each.source for each in self.suspects] or self._sources[:1]
        if self.is_true:  # where a better test fits too, the approximation has done no harm
            examined = examined[:1]
        for source in examined:
            if source.subject is not self.subject:
                yield hazards.Sighting("sentinel", self.routine, str(source))
                continue
            for code in hazards.diagnose(source, outputs, self.alpha):
                yield hazards.Sighting(code, self.routine, str(source))


def _looseness(attempt: Attempt) -> tuple[bool, bool, bool]:
    match = attempt.match
    return match.with_sentinels, match.sided == "one-sided", match.fit == "truncation"


def _distinct(attempts: list[Attempt]) -> list[Attempt]:
    """One for each value that the sources give, to six digits; the truth, if it is among them."""
    shown: dict[str, Attempt] = {}
    for each in attempts:
        key = " ".join(f"{value:.5e}" for value in each.match.values.values())
        if key not in shown or each.source.name == "accurate":
            shown[key] = each
    return list(shown.values())


def _printed_significance(claim: Claim, alpha: float) -> bool | None:
    """None where the printed digits, or the bound, leave it open."""
    value = float(claim.value)
    if math.isnan(value):
        return False
    if claim.relation == "=":
        return None if value and claim.rounds_from(alpha) else value < alpha
    if claim.relation.startswith("<"):
        return True if value <= alpha else None
    return False if value >= alpha else None
