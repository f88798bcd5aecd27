"""The result of verifying, as objects and as text."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from nr_port import text
from nr_port.legacy.hazards import Hazard
from nr_port.legacy.matching import Match
from nr_port.legacy.sources import description


@dataclass(frozen=True)
class Graded:
    """A claim beside the truth. `exact` is the permutation p, for a p that has one."""

    routine: str
    output: str
    claim: str
    accurate: float
    exact: float | None
    digits_printed: int
    digits_right: int | None


@dataclass(frozen=True)
class Conclusion:
    """Whether a test's verdict at alpha stands. `basis` says where `legacy_p` comes from.

    `opposite` marks a significant claim of the wrong sign. Where the claim or the true p is too
    vague to compare, `decided` is false, and so is `flips`.
    """

    routine: str
    output: str
    legacy_p: float
    basis: str
    legacy_significant: bool
    true_p: float
    true_method: str
    true_significant: bool
    flips: bool
    opposite: bool
    decided: bool
    true_p_is_bound: bool


@dataclass(frozen=True)
class Summary:
    """A routine's verdict in a sentence. `chance` is that of a wrong number fitting as well."""

    routine: str
    sentence: str
    true_value_fits: bool
    chance: float
    weak: bool
    test_was_guessed: bool


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. `str` gives the report, and `as_json` the same as plain data."""

    reproduced: bool
    n: float
    alpha: float
    claims: list[Graded]
    matches: list[Match]
    looser_matches: list[Match]
    nearest: list[Match]
    conclusions: list[Conclusion]
    hazards: list[Hazard]
    not_run: list[str]
    summaries: list[Summary]
    not_checked: list[str]

    @property
    def flips(self) -> bool:
        """Whether any test's significance changes."""
        return any(conclusion.flips for conclusion in self.conclusions)

    @property
    def weak(self) -> bool:
        """Whether some fit could easily be a coincidence."""
        return any(summary.weak for summary in self.summaries)

    def as_json(self) -> dict[str, Any]:
        """Everything, as dictionaries and lists."""
        return asdict(self) | {"flips": self.flips, "weak": self.weak}

    def __str__(self) -> str:
        lines = [line for summary in self.summaries for line in self._on_routine(summary)]
        lines += [text.wrap(reason, hanging="  ") for reason in self.not_run]
        if self.not_checked:
            lines.append(
                text.wrap(text.plain(f"Not checked: {'; '.join(self.not_checked)}"), hanging="  ")
            )
        return "\n".join([*lines, *self._on_sources_in_common(), *self._on_hazards()]).rstrip()

    def _on_routine(self, summary: Summary) -> Iterator[str]:
        parts = self.matches, self.looser_matches, self.nearest, self.claims, self.conclusions
        matches, looser, nearest, claims, conclusions = (
            _of(summary.routine, each) for each in parts
        )
        yield f"{summary.routine}: {'reproduced' if matches else 'not reproduced'}"
        yield text.wrap(summary.sentence, "  ")
        yield _indented(_claim_table(claims))
        yield from _on_nearest(nearest)
        sentences = list(_on_matches(matches, looser, summary.true_value_fits))
        if summary.test_was_guessed:
            sentences.append("The claim names no test, so each was tried.")
        if summary.weak:
            sentences.append(
                f"The fit is weak: about {summary.chance:.0%} of wrong numbers printed like this "
                "would fit some source too."
            )
        sentences += map(self._on_conclusion, conclusions)
        yield from (text.wrap(sentence, "  ") for sentence in sentences)
        yield ""

    def _on_conclusion(self, conclusion: Conclusion) -> str:
        def state(p: float, significant: bool) -> str:
            return "" if p != p else " (significant)" if significant else " (not significant)"

        true_p = text.probability(conclusion.true_p, 4, conclusion.true_p_is_bound)
        truth = f"the best p ({conclusion.true_method}) is {true_p}"
        if not conclusion.decided:
            return f"At alpha = {self.alpha:g} the conclusion cannot be judged; {truth}."
        fate = "flips" if conclusion.flips else "stands"
        return (
            f"At alpha = {self.alpha:g} the conclusion {fate}: "
            f"p {conclusion.basis} is {text.number(conclusion.legacy_p, 4)}"
            f"{state(conclusion.legacy_p, conclusion.legacy_significant)}, and {truth}"
            f"{state(conclusion.true_p, conclusion.true_significant)}"
            f"{', for a correlation of the opposite sign' * conclusion.opposite}."
        )

    def _on_sources_in_common(self) -> list[str]:
        routines = {match.routine for match in self.matches}
        fitting = [{(m.source, m.precision) for m in _of(name, self.matches)} for name in routines]
        if len(fitting) > 1 and not set.intersection(*fitting):
            return ["No single source fits the claims of all these routines."]
        return []

    def _on_hazards(self) -> list[str]:
        if not self.reproduced:
            heading = "Hazards of the book's routine on this data, which may not be the cause:"
            return [heading, *map(str, self.hazards)] if self.hazards else []
        return (
            ["Hazards:", *map(str, self.hazards)]
            if self.hazards
            else ["No hazard matters for these claims."]
        )


def _of(routine: str, items: Sequence[Any]) -> list[Any]:
    return [item for item in items if item.routine == routine]


def _indented(block: str, indent: str = "  ") -> str:
    return "\n".join(indent + line for line in block.split("\n"))


def _claim_table(claims: Sequence[Graded]) -> str:
    has_exact = any(claim.exact is not None for claim in claims)
    rows = [["claim", "unrounded", "digits right", "exact p" * has_exact]]
    for claim in claims:
        digits = max(7, min(17, claim.digits_printed))
        right = f"{claim.digits_right} of {claim.digits_printed}"
        rows.append(
            [
                claim.claim,
                text.number(claim.accurate, digits),
                "-" if claim.digits_right is None else right,
                text.number(claim.exact),
            ]
        )
    return text.table(rows)


def _names(matches: Sequence[Match]) -> list[str]:
    return [
        description(name, dict.fromkeys(m.precision for m in matches if m.source == name))
        for name in dict.fromkeys(match.source for match in matches)
    ]


def _reading(match: Match) -> str:
    ways = ["by truncation"] * (match.fit == "truncation")
    ways += ["with p one-sided"] * (match.sided == "one-sided")
    ways += ["with the missing-value code left in"] * match.with_sentinels
    return " and ".join(ways)


def _on_matches(matches: Sequence[Match], looser: Sequence[Match], is_true: bool) -> Iterator[str]:
    if matches and _reading(matches[0]):
        yield f"It fits only {_reading(matches[0])}."
    if is_true:
        return
    if len(names := _names(matches)) > 1:
        yield f"The printed digits cannot tell these sources apart: {', '.join(names)}."
    for reading in dict.fromkeys(map(_reading, looser)):
        others = _names([match for match in looser if _reading(match) == reading])
        yield f"Also fits {reading}: {', '.join(others)}."


def _on_nearest(nearest: Sequence[Match]) -> list[str]:
    if not nearest:
        return []
    digits = 9 if nearest[0].fit == "near miss" else 7
    rows = [["Nearest", *nearest[0].values, "off by, in last digits"]]
    for match in nearest:
        name = f"{match.source}, {match.precision}" + ", code left in" * match.with_sentinels
        values = [text.number(value, digits) for value in match.values.values()]
        rows.append([name, *values, f"{match.distance:.3g}" if match.distance < math.inf else "-"])
    return [_indented(text.table(rows))]
