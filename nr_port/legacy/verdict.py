"""Verify printed results against the data behind them."""

import functools

from nr_port.catalog import check_choice
from nr_port.inputs import Data
from nr_port.legacy import hazards
from nr_port.legacy.findings import Summary, Verdict
from nr_port.legacy.headline import headline
from nr_port.legacy.inquiry import Inquiry
from nr_port.legacy.pasted import Claims, parse
from nr_port.legacy.sources import Refusals, Source, all_sources
from nr_port.legacy.subjects import Pairs, Subject, Table
from nr_port.stats.arguments import probability
from nr_port.stats.tails import ALTERNATIVES

_WEAK_FROM = 0.025


def verify(
    x: Data,
    y: Data,
    claims: Claims,
    *,
    alpha: float = 0.05,
    nan_policy: str = "raise",
    alternative: str | None = None,
) -> Verdict:
    """Find which program printed the claims from this data, and whether they were right.

    `claims` is text as printed: "r(48) = .81, p < .001", a list of such, or {"rs": "0.83"}.
    `alternative` is that of the test behind a claimed p, where it is known.

    >>> x, y = [1, 1, 2, 2, 2, 3, 3, 4, 5, 5], [1, 2, 1, 2, 3, 3, 4, 4, 3, 5]
    >>> verdict = verify(x, y, "rs=0.6048")
    >>> verdict.reproduced, verdict.matches[0].source, verdict.hazards[0].code, verdict.flips
    (True, 'f77-1986', 'first-edition-ties', True)
    """
    return judge(Pairs(x, y, nan_policy), claims, alpha, alternative)


def verify_table(
    table: Data, claims: Claims, *, alpha: float = 0.05, alternative: str | None = None
) -> Verdict:
    """`verify` for the outputs of kendl2 on a contingency table.

    >>> verify_table([[3, 1], [1, 3]], ["tau=0.50", "prob=0.083"]).hazards[0].code
    'tie-variance'
    """
    return judge(Table(table), claims, alpha, alternative)


def judge(
    subject: Subject,
    claims: Claims,
    alpha: float,
    alternative: str | None = None,
    with_sentinels: Subject | None = None,
) -> Verdict:
    """Verify each routine's claims apart, and put the findings together.

    `with_sentinels` is the same data with its missing-value codes left in as numbers.
    """
    alpha, statement = probability("alpha", alpha), parse(claims, subject.routines)
    if alternative is not None:
        check_choice("alternative", alternative, ALTERNATIVES)
    refusals: dict[str, Refusals] = {routine: {} for routine in subject.routines}

    @functools.cache
    def sources(routine: str) -> list[Source]:
        others = all_sources(with_sentinels, routine, {}) if with_sentinels else ()
        return [*all_sources(subject, routine, refusals[routine]), *others]

    inquiries, summaries, found = [], [], []
    for readings, sizes in statement.questions:
        tried = [
            Inquiry(subject, reading, sizes, sources(reading[0].routine), alpha, alternative)
            for reading in readings
        ]
        chance = min(1.0, sum(each.chance() for each in tried))
        for inquiry in _likeliest(tried):
            own = list(inquiry.hazards(refusals[inquiry.routine]))
            sentence = headline(inquiry, [code for code, _, _ in own])
            is_weak = bool(inquiry.matches) and chance > _WEAK_FROM
            was_guessed = len({each.routine for each in tried}) > 1
            summaries.append(
                Summary(inquiry.routine, sentence, inquiry.is_true, chance, is_weak, was_guessed)
            )
            inquiries.append(inquiry)
            found += own
    reasons = {str(error): None for each in refusals.values() for error in each.values()}
    return Verdict(
        reproduced=all(each.matches for each in inquiries),
        n=subject.n,
        alpha=alpha,
        claims=[graded for each in inquiries for graded in each.graded()],
        matches=[attempt.match for each in inquiries for attempt in each.matches],
        looser_matches=[attempt.match for each in inquiries for attempt in each.looser],
        nearest=[attempt.match for each in inquiries for attempt in each.nearest],
        conclusions=[conclusion for each in inquiries for conclusion in each.conclusions()],
        hazards=hazards.gather(found),
        not_run=[f"Some variants could not be run: {reason}" for reason in reasons],
        summaries=summaries,
        not_checked=statement.unread,
    )


def _likeliest(tried: list[Inquiry]) -> list[Inquiry]:
    """Of the readings of some claims, the best for each routine that fits; or else the nearest."""
    best = [each for each in tried if each.is_true] or [each for each in tried if each.matches]
    if not best:
        return [min(tried, key=lambda each: (not each.in_numbers, each.nearest[0].match.distance))]
    return [each for k, each in enumerate(best) if k == 0 or each.routine != best[k - 1].routine]
