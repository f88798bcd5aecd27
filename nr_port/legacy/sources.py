"""Everything that might have printed a routine's outputs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from nr_port import stats
from nr_port.catalog import VARIANTS
from nr_port.errors import TooLargeError, WorkLimitError
from nr_port.exact import Exact, over_root
from nr_port.legacy.claims import P_VALUES
from nr_port.legacy.subjects import Subject, Values, named
from nr_port.stats import Significance, accurate, conventions
from nr_port.stats.sums import Sample
from nr_port.stats.tails import normal_p

CONVENTIONS = {
    "large-sample": "p from taking r sqrt(n) as normal",
    "fisher-shortcut": "p from taking atanh(r) sqrt(n - 1) as normal",
    "fisher-z": "p from taking atanh(r) sqrt(n - 3) as normal",
    "improved-r": "r with its small-sample bias reduced",
    "no-tie-correction": "rs = 1 - 6 d/(n^3 - n), which ignores ties",
    "spearman-b": "rs = 1 - 6 d/(n^3 - n - (f + g)/2)",
    "series": "p from a series for the exact distribution",
    "tau-a": "tau over all pairs, tied or not",
    "schwarz": "Schwarz's tau, where a tie in y counts against",
    "continuity": "the normal score with a continuity correction",
    "exact": "the exact permutation p",
}


class Source(NamedTuple):
    """An edition, a convention or "accurate". It is tried only on claims of its `own` outputs."""

    name: str
    precision: str
    values: Values
    own: tuple[str, ...]
    wrecks: tuple[str, ...] = ()


def book_source(subject: Subject, routine: str, edition: str, precision: str) -> Source:
    """One variant of the book's routine."""
    run = subject.book(routine, edition, precision)
    values = named(routine, run.outputs)
    return Source(edition, precision, values, tuple(values), tuple(run.wrecks))


def all_sources(
    subject: Subject, routine: str
) -> tuple[list[Source], dict[tuple[str, str], ValueError]]:
    """The editions, the conventions and the truth; and why any variant could not be run."""
    sources = []
    refusals: dict[tuple[str, str], ValueError] = {}
    for variant in VARIANTS:
        try:
            sources.append(book_source(subject, routine, *variant))
        except (TooLargeError, WorkLimitError) as error:
            refusals[variant] = error
    truth = subject.accurate(routine)
    for name, changed in _conventions(subject, routine, truth):
        sources.append(Source(name, "double", truth | changed, tuple(changed)))
    return [*sources, Source("accurate", "double", truth, tuple(truth))], refusals


def _conventions(subject: Subject, routine: str, truth: Values) -> Iterator[tuple[str, Values]]:
    if routine == "pearsn":
        yield from _pearson(truth["r"], int(subject.n))
    elif routine == "spear" and subject.sample:
        yield from _spearman(subject.sample, subject.rank_test(routine))
    elif subject.n > 1:
        yield from _kendall(subject, routine)
    if exact := subject.exact(routine):
        yield "exact", {name: exact.p for name in truth if name in P_VALUES}


def _pearson(r: float, n: int) -> Iterator[tuple[str, Values]]:
    if math.isnan(r):
        return
    yield "large-sample", {"prob": stats.pearson_large_sample_p(r, n)}
    yield "fisher-shortcut", {"prob": stats.pearson_shortcut_p(r, n)}
    if n >= 4:
        yield "fisher-z", {"prob": stats.pearson_rho_p(r, n, 0)}
    if n >= 8 and abs(better := stats.improved_r(r, n)) < 1:
        prob = stats.pearson_t_p(better, n)
        yield "improved-r", {"r": better, "prob": prob, "z": math.atanh(better)}


def _spearman(sample: Sample, test: Significance) -> Iterator[tuple[str, Values]]:
    if test.method == "series":
        yield "series", {"probrs": test.p}
    if not sample.has_ties:
        return
    for name, corrected in (("no-tie-correction", False), ("spearman-b", True)):
        rs = conventions.spearman_short_form(sample, corrected)
        if abs(rs) <= 1:
            zd = -rs * math.sqrt(sample.n - 1)
            probrs = stats.pearson_t_p(rs, sample.n) if sample.n > 2 else math.nan
            yield name, {"zd": zd, "probd": normal_p(zd), "rs": rs, "probrs": probrs}


def _kendall(subject: Subject, routine: str) -> Iterator[tuple[str, Values]]:
    n, s, x_ties, y_ties = subject.pair_counts

    def without_ties(k: Exact) -> Values:
        z = over_root(6 * k, 2 * n * (n - 1) * (2 * n + 5))
        return {"tau": over_root(2 * k, (n * (n - 1)) ** 2), "z": z, "prob": normal_p(z)}

    if x_ties or y_ties:
        yield "tau-a", without_ties(s)
        if routine == "kendl1" and subject.sample:
            yield "schwarz", without_ties(conventions.schwarz_from(subject.sample).k)
    _, z, prob = accurate.kendall_from(subject.pair_counts, continuity=True)
    yield "continuity", {"z": z, "prob": prob}
