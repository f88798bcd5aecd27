"""Which sources fit all of a routine's claims, and how well."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nr_port.legacy.claims import P_VALUES, Claim
from nr_port.legacy.sources import Source
from nr_port.legacy.subjects import Values

# A one-sided p is the tail that the data fell in, or now and then the other one.
SIDES: dict[str, Callable[[float], float]] = {
    "": lambda p: p,
    "one-sided": lambda p: p / 2,
    "one-sided, the far tail": lambda p: 1 - p / 2,
}


@dataclass(frozen=True)
class Match:
    """A source's values for the claimed outputs, and their distance in last printed digits.

    `fit` is "rounding", "truncation", "near miss" or "none"; `sided` is a key of SIDES.
    """

    routine: str
    source: str
    precision: str
    fit: str
    sided: str
    values: Values
    distance: float


class Fitting(NamedTuple):
    """The plainest fits; those that need a looser reading; and failing both, the nearest."""

    matches: list[Match]
    looser: list[Match]
    nearest: list[Match]


def as_printed(values: Values, sided: str) -> Values:
    """The values, with each p on the given side."""
    return {name: SIDES[sided](v) if name in P_VALUES else v for name, v in values.items()}


def fit(claims: Sequence[Claim], sources: Sequence[Source]) -> Fitting:
    """Try each source on all the claims at once."""
    offered = [source for source in sources if any(c.output in source.own for c in claims)]
    best = [next(_fits(claims, source)) for source in offered]
    fitting = [match for match in best if match.fit in ("rounding", "truncation")]
    if fitting:
        plainest = min(map(_looseness, fitting))
        matches = [match for match in fitting if _looseness(match) == plainest]
        return Fitting(matches, [match for match in fitting if match not in matches], [])
    best.sort(key=lambda match: match.distance)
    near = [match for match in best if match.fit == "near miss"]
    return Fitting([], [], near or best[:3])


def _looseness(match: Match) -> tuple[int, bool]:
    return list(SIDES).index(match.sided), match.fit == "truncation"


def _fits(claims: Sequence[Claim], source: Source) -> Iterator[Match]:
    """The ways in which the source fits, plainest first. The last is always "none"."""

    def match(kind: str, sided: str) -> Match:
        values = as_printed({c.output: source.values[c.output] for c in claims}, sided)
        distance = max(claim.units_from(values[claim.output]) for claim in claims)
        return Match(
            claims[0].routine, source.name, source.precision, kind, sided, values, distance
        )

    # Some p always meets a bound on one of its tails, so the far tail must match printed digits.
    printed_p = [claim for claim in claims if claim.output in P_VALUES and claim.relation == "="]
    for sided in list(SIDES)[: 3 if any(claim.digits >= 2 for claim in printed_p) else 2]:
        values = as_printed(source.values, sided)
        if all(claim.rounds_from(values[claim.output]) for claim in claims):
            yield match("rounding", sided)
        if all(claim.truncates_from(values[claim.output]) for claim in claims):
            yield match("truncation", sided)
    if all(claim.nearly_from(source.values[claim.output], source.precision) for claim in claims):
        yield match("near miss", "")
    yield match("none", "")
