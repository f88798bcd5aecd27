"""The result of verifying, as objects and as text."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from nr_port import text
from nr_port.legacy.hazards import Hazard
from nr_port.legacy.matching import Match
from nr_port.legacy.sources import CONVENTIONS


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
    """Whether a test's verdict at alpha stands. `basis` says where `legacy_p` comes from."""

    routine: str
    output: str
    legacy_p: float
    basis: str
    legacy_significant: bool
    true_p: float
    true_method: str
    true_significant: bool
    flips: bool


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

    @property
    def flips(self) -> bool:
        """Whether any test's significance changes."""
        return any(conclusion.flips for conclusion in self.conclusions)

    def as_json(self) -> dict[str, Any]:
        """Everything, as dictionaries and lists."""
        return asdict(self) | {"flips": self.flips}

    def __str__(self) -> str:
        lines = []
        for routine in dict.fromkeys(claim.routine for claim in self.claims):
            matches, looser, nearest, claims, conclusions = (
                _of(routine, items)
                for items in (
                    self.matches,
                    self.looser_matches,
                    self.nearest,
                    self.claims,
                    self.conclusions,
                )
            )
            lines.append(f"{routine}: {'reproduced' if matches else 'not reproduced'}")
            lines += [_indented(_claim_table(claims))]
            sentences = [*_on_matches(matches, looser), *map(self._on_conclusion, conclusions)]
            lines += _on_nearest(nearest)
            lines += [*(text.wrap(sentence, "  ") for sentence in sentences), ""]
        lines += [text.wrap(reason, hanging="  ") for reason in self.not_run]
        lines += self._on_sources_in_common()
        return "\n".join([*lines, *self._on_hazards()])

    def _on_conclusion(self, conclusion: Conclusion) -> str:
        def reading(p: float, significant: bool) -> str:
            state = "undefined" if p != p else "significant" if significant else "not significant"
            return f"{text.number(p, 4)} ({state})"

        fate = "flips" if conclusion.flips else "stands"
        return (
            f"At alpha = {self.alpha:g} the conclusion {fate}: "
            f"{conclusion.output} {conclusion.basis} is "
            f"{reading(conclusion.legacy_p, conclusion.legacy_significant)}, and the "
            f"{conclusion.true_method} p is "
            f"{reading(conclusion.true_p, conclusion.true_significant)}."
        )

    def _on_sources_in_common(self) -> list[str]:
        routines = {match.routine for match in self.matches}
        fitting = [{(m.source, m.precision) for m in _of(name, self.matches)} for name in routines]
        if len(fitting) > 1 and not set.intersection(*fitting):
            return ["No single source fits the claims of all these routines."]
        return []

    def _on_hazards(self) -> list[str]:
        if self.hazards:
            return ["Hazards:", *map(str, self.hazards)]
        imperfect = any(c.digits_right not in (None, c.digits_printed) for c in self.claims)
        by_book = not any(match.source in CONVENTIONS for match in self.matches)
        if self.reproduced and imperfect and by_book:
            return ["No hazard matters here; the digits that differ are ordinary rounding."]
        return ["No hazard matters for this data."]


def _of(routine: str, items: Sequence[Any]) -> list[Any]:
    return [item for item in items if item.routine == routine]


def _indented(block: str, indent: str = "  ") -> str:
    return "\n".join(indent + line for line in block.split("\n"))


def _claim_table(claims: Sequence[Graded]) -> str:
    has_exact = any(claim.exact is not None for claim in claims)
    rows = [["claim", "accurate", "digits right", "exact p" * has_exact]]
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
    names = []
    for source in dict.fromkeys(match.source for match in matches):
        precisions = " or ".join(match.precision for match in matches if match.source == source)
        if source == "accurate":
            names.append("the accurate value")
        elif source in CONVENTIONS:
            names.append(f"{source} ({CONVENTIONS[source]})")
        else:
            names.append(f"edition {source} ({precisions})")
    return names


def _reading(match: Match) -> str:
    ways = ["by truncation"] * (match.fit == "truncation")
    ways += [f"with p {match.sided}"] * bool(match.sided)
    return " and ".join(ways)


def _on_matches(matches: Sequence[Match], looser: Sequence[Match]) -> Iterator[str]:
    if not matches:
        return
    names, reading = _names(matches), _reading(matches[0])
    only = f" only {reading}" if reading else ""
    yield f"Fits{only}: {', '.join(names)}{' alone' if len(names) == 1 else ''}."
    if len(matches) > 1:
        which = "the two precisions" if len(names) == 1 else "these sources"
        yield f"The printed digits cannot tell {which} apart."
    for reading in dict.fromkeys(map(_reading, looser)):
        others = _names([match for match in looser if _reading(match) == reading])
        yield f"Also fits {reading}: {', '.join(others)}."


def _on_nearest(nearest: Sequence[Match]) -> list[str]:
    if not nearest:
        return []
    is_near = nearest[0].fit == "near miss"
    heading = (
        "A near miss, as another compiler can give:" if is_near else "No source fits. Nearest:"
    )
    rows = [["source", *nearest[0].values, "off by, in last digits"]]
    for match in nearest:
        values = [text.number(value, 9 if is_near else 7) for value in match.values.values()]
        rows.append([f"{match.source}, {match.precision}", *values, f"{match.distance:.3g}"])
    return [f"  {heading}", _indented(text.table(rows), "    ")]
