"""Cut a failing input down until no single step leaves it failing."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from nr_port.catalog import ROUTINES
from nr_port.oracle.cases import Case, exact_in
from nr_port.oracle.draws import Floats

SHRINK_SECONDS = 10.0
_MOST_VALUES_TO_SIMPLIFY = 120


class _OutOfTime(Exception):
    pass


class _Shrinker:
    def __init__(self, case: Case, fails: Callable[[Case], bool], precision: str) -> None:
        self.case, self._fails, self._precision = case, fails, precision
        self._deadline = time.monotonic() + SHRINK_SECONDS

    def adopt(self, data: Floats) -> bool:
        if time.monotonic() > self._deadline:
            raise _OutOfTime
        trial = self.case._replace(data=exact_in(data, self._precision))
        is_new = not np.array_equal(trial.data, self.case.data)  # rounding may undo a small step
        if is_new and trial.is_valid() and self._fails(trial):
            self.case = trial
            return True
        return False

    def cut(self, axis: int) -> None:
        # First the shortest failing head, which finds a threshold in n in a few steps.
        passing = 0
        while passing + 1 < (length := self.case.data.shape[axis]):
            middle = (passing + length) // 2
            if not self.adopt(self.case.data.take(np.arange(middle), axis)):
                passing = middle
        chunk = self.case.data.shape[axis] // 2
        while chunk:
            start = 0
            while start < self.case.data.shape[axis]:
                if not self.adopt(np.delete(self.case.data, slice(start, start + chunk), axis)):
                    start += chunk
            chunk //= 2

    def simplify(self) -> None:
        if ROUTINES[self.case.routine].takes == "series":
            ranks = np.array(
                [np.unique(row, return_inverse=True)[1] for row in self.case.data], float
            )
            if self._cost(ranks) < self._cost(self.case.data):
                self.adopt(ranks)
        if self.case.data.size > _MOST_VALUES_TO_SIMPLIFY:
            return
        for place in np.ndindex(self.case.data.shape):
            for value in _simpler(self.case.data.item(place)):
                trial = self.case.data.copy()
                trial[place] = value
                if self._cost(trial) < self._cost(self.case.data) and self.adopt(trial):
                    break

    def _cost(self, data: Floats) -> tuple[int, float]:
        """Fewer digits are simpler, and then smaller values."""
        real = np.float32 if self._precision == "single" else np.float64
        with np.errstate(all="ignore"):
            digits = sum(len(str(value)) for value in data.astype(real).flat)
            return digits, float(abs(data).sum())


def _simpler(value: float) -> Iterator[float]:
    yield from (0.0, 1.0, 2.0, 3.0, -1.0)
    for digits in range(8):
        yield float(f"{value:.{digits}e}")


def shrink(case: Case, fails: Callable[[Case], bool], precision: str) -> tuple[Case, bool]:
    """The smallest failing input found, and whether the search ended in time."""
    shrinker = _Shrinker(case, fails, precision)
    axes = {"series": (1,), "table": (0, 1), "scalars": ()}[ROUTINES[case.routine].takes]
    before = None
    try:
        while shrinker.case is not before:
            before = shrinker.case
            for axis in axes:
                shrinker.cut(axis)
            shrinker.simplify()
    except _OutOfTime:
        return shrinker.case, False
    return shrinker.case, True
