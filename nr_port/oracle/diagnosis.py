"""What a differing candidate is instead, and the options with which it conforms."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from nr_port.catalog import EDITIONS, PRECISIONS, ROUTINES, Variant
from nr_port.engine import linker
from nr_port.oracle.causes import Cause, Detective, Evidence
from nr_port.oracle.compare import Comparison
from nr_port.oracle.implementations import Implementation

# Runs the same selection again under other options. For each family: whether it conforms there.
Retry: TypeAlias = Callable[[Variant, Comparison], Mapping[str, bool]]
_MOST_RETRIES = 2


class Advice(NamedTuple):
    """Options under which the candidate was run again, and conformed."""

    variant: Variant
    any_libm: bool
    families: list[str]  # empty, if it conformed in all

    def __str__(self) -> str:
        words = [f"--edition {self.variant.edition} --precision {self.variant.precision}"]
        if self.any_libm:
            words.append("--any-libm")
        if self.families:
            words.append(f"--family {' '.join(self.families)}")
        return " ".join(words)


class Diagnosis(NamedTuple):
    """`causes` covers the candidate's own routines, supposing that they work in `precision`."""

    precision: str
    causes: dict[str, Cause]
    at_fault: list[str]  # those whose own text is not the reference's

    def editions(self) -> list[str]:
        """Those that fit every routine."""
        return [
            edition
            for edition in next(iter(self.causes.values()), Cause([], [], {}, 0)).editions
            if all(_fits(cause, edition) for cause in self.causes.values())
        ]


def _fits(cause: Cause, edition: str) -> bool:
    return edition in cause.editions and all(
        linker.own_text(name, edition) == linker.own_text(name, source)
        for name, source in cause.hidden.items()
    )


def diagnose(
    candidate: Implementation,
    stand_ins: Collection[str],
    comparison: Comparison,
    reference: Variant,
    evidence: Mapping[str, Evidence],
    precisions: Collection[str] = tuple(PRECISIONS),
) -> Diagnosis:
    """In the reference's precision; or in the other, if more routines fit an edition there."""

    def unexplained(diagnosis: Diagnosis) -> int:
        return sum(not cause.editions for cause in diagnosis.causes.values())

    found: list[Diagnosis] = []
    for precision in sorted(precisions, key=lambda each: each != reference.precision):
        if found and not unexplained(found[0]):
            break
        variant = Variant(reference.edition, precision)
        detective = Detective(candidate, stand_ins, comparison, variant, evidence)
        for routine in evidence:
            detective.examine(routine)
        at_fault = list(filter(detective.is_at_fault, detective.causes))
        found.append(Diagnosis(precision, detective.causes, at_fault))
    return min(found, key=unexplained)


def advice(
    diagnosis: Diagnosis, reference: Variant, comparison: Comparison, retry: Retry
) -> Advice | None:
    """Try the options that the diagnosis points to."""
    any_libm = comparison.any_libm or any(each.needs_any_libm for each in diagnosis.causes.values())
    partial = None
    is_news = (
        reference.edition not in diagnosis.editions() or diagnosis.precision != reference.precision
    )
    for edition in diagnosis.editions()[:_MOST_RETRIES]:
        variant = Variant(edition, diagnosis.precision)
        if variant == reference and any_libm == comparison.any_libm:
            continue
        conforms = retry(variant, replace(comparison, any_libm=any_libm))
        if conforms and all(conforms.values()):
            return Advice(variant, any_libm, [])
        families = [family for family in conforms if conforms[family]]
        if families and (is_news or any_libm != comparison.any_libm):
            partial = partial or Advice(variant, any_libm, families)
    return partial


def alike(variant: Variant, routines: Collection[str]) -> list[Variant]:
    """The variants in which those routines, and all that they call, are the very same code."""
    names = [name for routine in routines for name in (routine, *ROUTINES[routine].calls)]

    def code(edition: str) -> list[object]:
        return [linker.own_text(name, edition) for name in names]

    return [
        Variant(edition, variant.precision)
        for edition, about in EDITIONS.items()
        if variant.precision in about.precisions and code(edition) == code(variant.edition)
    ]
