"""The C edition has no compiled twin, so its interpreted and compiled forms check each other."""

import pytest

from nr_port.catalog import PRECISIONS
from nr_port.engine import compiler, linker
from nr_port.oracle.cases import Selection
from nr_port.oracle.compare import Comparison
from nr_port.oracle.implementations import port
from nr_port.oracle.run import Trial


@pytest.mark.parametrize("precision", PRECISIONS)
def test_numba_promotes_as_numpy_does(precision):
    fast = port("c", precision, compiler.compiled("c", True))
    plain = port("c", precision, linker.interpreted("c", False))
    cases = Selection(cases=300, max_n=300).generate(precision)
    report = Trial(fast, plain, precision, Comparison()).run(cases)
    assert report.verdict == "conforming", f"\n{report}"
