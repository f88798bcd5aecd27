"""Which sources fit all of a routine's claims, how well, and how easily that comes about."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nr_port.catalog import P_VALUES, Values
from nr_port.legacy import derived
from nr_port.legacy.claims import Claim
from nr_port.legacy.sources import Source

FITS = ("rounding", "truncation")
# A wrong number is taken to lie this near: a coefficient, a p as a factor, and anything else.
_NEAR_COEFFICIENT, _NEAR_P, _NEAR_OTHER = 0.05, 2.5, 0.1


@dataclass(frozen=True)
class Match:
    """A source's values for the claimed outputs, and their distance in last printed digits.

    `fit` is "rounding", "truncation", "near miss" or "none". `sided` is "" for a two-sided p,
    "one-sided" for the tail that the data fell in, or else the alternative that was given.
    """

    routine: str
    source: str
    precision: str
    fit: str
    sided: str
    values: Values
    distance: float
    with_sentinels: bool = False


class Attempt(NamedTuple):
    """A match, with the source that it came from."""

    source: Source
    match: Match


class Matcher:
    """Tries sources on one routine's claims, all at once."""

    def __init__(self, claims: Sequence[Claim], truth: Source, alternative: str | None) -> None:
        self.claims, self.truth = claims, truth
        relations = {claim.relation for claim in claims if claim.output in P_VALUES}
        self.sides = [
            alternative if alternative and relations and alternative != "two-sided" else ""
        ]
        # Half of a p meets many a bound, so only printed digits can show that it was halved.
        if alternative is None and relations == {"="}:
            self.sides.append("one-sided")

    def offered(self, sources: Sequence[Source]) -> list[Source]:
        """Those that have a value of their own for some claim."""
        bases = {derived.basis(c.output, c.routine, self.truth.values) for c in self.claims}
        return [source for source in sources if bases & set(source.own)]

    def attempt(self, source: Source) -> Attempt:
        """The plainest way in which the source fits."""
        kind, sided = next(self._ways(source))
        values = {claim.output: source.value(claim.output, sided) for claim in self.claims}
        distance = max(claim.units_from(values[claim.output]) for claim in self.claims)
        is_other_data = source.subject is not self.truth.subject
        about = source.routine, source.name, source.precision
        return Attempt(source, Match(*about, kind, sided, values, distance, is_other_data))

    def _ways(self, source: Source) -> Iterator[tuple[str, str]]:
        for sided in self.sides:
            pairs = [(claim, source.value(claim.output, sided)) for claim in self.claims]
            if all(claim.rounds_from(v, source.slack(claim.output, sided)) for claim, v in pairs):
                yield "rounding", sided
            if all(claim.truncates_from(v) for claim, v in pairs):
                yield "truncation", sided
        pairs = [(claim, source.value(claim.output, self.sides[0])) for claim in self.claims]
        is_near = all(claim.nearly_from(v, source.precision) for claim, v in pairs)
        yield "near miss" if is_near else "none", self.sides[0]

    def chance(self, sources: Sequence[Source]) -> float:
        """The share of wrong numbers with these digits that would fit one of the sources.

        They are taken near the claims, and near the truth if the claims are; the larger counts.
        """
        claims = [claim for claim in self.claims if claim.relation == "=" and claim.unit]
        bounds = [claim for claim in self.claims if claim not in claims]
        true = [self.truth.value(claim.output, self.sides[0]) for claim in claims]
        fitting = {
            _cells(claims, [source.value(claim.output, sided) for claim in claims], cut)
            for source in sources
            for sided in self.sides
            if all(bound.rounds_from(source.value(bound.output, sided)) for bound in bounds)
            for cut in (round, math.trunc)
        }
        right = _cells(claims, true, round)
        stated, shares = [float(claim.value) for claim in claims], [0.0]
        for centres in (true, stated):

            def weight(cells: tuple[int | None, ...], centres: list[float] = centres) -> float:
                return math.prod(map(_share, claims, cells, centres))

            if (wrong := 1 - weight(right)) > 1e-9 and weight(_cells(claims, stated, round)):
                shares.append(min(1.0, sum(map(weight, fitting - {right})) / wrong))
        return max(shares)


def _cells(
    claims: Sequence[Claim], values: Sequence[float], cut: Callable[[float], int]
) -> tuple[int | None, ...]:
    """The values as they would be printed, in units of the last digit."""
    units = [
        value / (float(claim.unit) or math.nan) for claim, value in zip(claims, values, strict=True)
    ]
    return tuple(cut(each) if math.isfinite(each) else None for each in units)


def _share(claim: Claim, cell: int | None, centre: float) -> float:
    """How much of the neighbourhood of `centre` would be printed as `cell`."""
    if cell is None or not math.isfinite(centre):
        return 0.0
    low, high = (cell - 0.5) * float(claim.unit), (cell + 0.5) * float(claim.unit)
    if claim.output in P_VALUES:
        if centre <= 0 or high <= 0:
            return 0.0
        start, end = math.log(centre) - math.log(_NEAR_P), min(0.0, math.log(centre * _NEAR_P))
        low, high = math.log(low) if low > 0 else -math.inf, math.log(high)
    else:
        is_coefficient = claim.output in ("r", "rs", "tau", "r2")
        reach = max(_NEAR_COEFFICIENT, 0 if is_coefficient else _NEAR_OTHER * abs(centre))
        start, end = centre - reach, centre + reach
    return max(0.0, min(high, end) - max(low, start)) / (end - start) if end > start else 0.0
