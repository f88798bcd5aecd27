"""The data under study, as pairs or as a table, with the book's results and the true ones."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from nr_port import checked, inputs, labels
from nr_port.catalog import PAIRED, PRECISIONS, ROUTINES
from nr_port.stats import accurate, permutation, rank_tests
from nr_port.stats.sums import PairCounts, Sample, table_pair_counts

Values = dict[str, float]


def named(routine: str, outputs: Any) -> Values:
    """A routine's outputs by name."""
    return dict(zip(ROUTINES[routine].outputs, outputs, strict=True))


class Subject(ABC):
    """What verifying needs to know of the data, whichever form it has."""

    routines: tuple[str, ...]
    n: float
    sample: Sample | None  # the pairs themselves; a table has them only if it is small

    def __init__(self) -> None:
        self._tests: dict[str, rank_tests.Significance] = {}

    @property
    @abstractmethod
    def pair_counts(self) -> PairCounts:
        """Kendall's sums."""

    @abstractmethod
    def book(self, routine: str, edition: str, precision: str) -> checked.Run:
        """What the book's routine gives."""

    @abstractmethod
    def rounded(self, precision: str) -> "Subject":
        """The data as that precision holds it."""

    def accurate(self, routine: str) -> Values:
        """The true values of the routine's outputs."""
        if routine.startswith("kendl"):
            return named(routine, accurate.kendall_from(self.pair_counts))
        assert self.sample
        return named(routine, accurate.spearman_from(self.sample))

    def rank_test(self, routine: str) -> rank_tests.Significance:
        """The best test that the sample allows. It is kept, since every source asks for it."""
        if routine not in self._tests:
            assert self.sample
            is_spear = routine == "spear"
            test = rank_tests.spearman_test_from if is_spear else rank_tests.kendall_test_from
            self._tests[routine] = test(self.sample)
        return self._tests[routine]

    def exact(self, routine: str) -> rank_tests.Significance | None:
        """The exact test, where there is one."""
        if routine == "pearsn" or self.sample is None:
            return None
        result = self.rank_test(routine)
        is_exact = result.method in ("exact", "permutation") and not math.isnan(result.p)
        return result if is_exact else None


class Pairs(Subject):
    """Two series."""

    routines = PAIRED
    sample: Sample

    def __init__(self, x: Any, y: Any, nan_policy: str = "raise") -> None:
        super().__init__()
        self.sample = Sample(x, y, nan_policy)
        self.n = self.sample.n
        self._given = x, y, nan_policy
        self._roundings: dict[str, Pairs] = {}

    @property
    def pair_counts(self) -> PairCounts:
        return self.sample.pair_counts

    def book(self, routine: str, edition: str, precision: str) -> checked.Run:
        sample = self.linear if routine == "pearsn" else self.sample
        return checked.paired(routine, sample.x, sample.y, edition, precision, "raise")

    @cached_property
    def linear(self) -> Sample:
        """For Pearson's r, which takes ordered categories by their values."""
        x, y, nan_policy = self._given
        if all(labels.in_declared_order(values) is values for values in (x, y)):
            return self.sample
        return Sample(inputs.as_series(x, "x"), inputs.as_series(y, "y"), nan_policy)

    def accurate(self, routine: str) -> Values:
        if routine == "pearsn":
            return named(routine, accurate.pearson_from(self.linear.moments, self.linear.n))
        return super().accurate(routine)

    def rounded(self, precision: str) -> Subject:
        if precision not in self._roundings:
            real = PRECISIONS[precision]
            x, y = inputs.to_real(self.sample.x, real), inputs.to_real(self.sample.y, real)
            self._roundings[precision] = Pairs(x, y)
        return self._roundings[precision]


class Table(Subject):
    """A contingency table."""

    routines = ("kendl2",)

    def __init__(self, table: Any) -> None:
        super().__init__()
        self.counts = inputs.contingency_table(table)
        with np.errstate(over="ignore"):
            self.n = float(self.counts.astype(float).sum())
        self.sample = None
        if 2 <= self.n <= permutation.LARGEST_N and not (self.counts % 1).any():
            cells = np.repeat(np.arange(self.counts.size), self.counts.astype(int).ravel())
            self.sample = Sample(*np.divmod(cells, self.counts.shape[1]))

    @cached_property
    def pair_counts(self) -> PairCounts:
        return table_pair_counts(self.counts)

    def book(self, routine: str, edition: str, precision: str) -> checked.Run:
        return checked.table(self.counts, edition, precision)

    def rounded(self, precision: str) -> Subject:
        return Table(inputs.to_real(self.counts, PRECISIONS[precision]))
