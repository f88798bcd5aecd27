"""Many series in one call, and many calls at once."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest

import fortran_ref
from fortran_ref import build
from nr_port import calls, kendl1, pearsn, spear
from nr_port.catalog import Variant
from tests.samples import bits, python, with_codes

pytestmark = pytest.mark.slow

ALL = pytest.mark.parametrize("function", [pearsn, spear, kendl1])


@ALL
@pytest.mark.parametrize("n", [7, 50, 200, 260])
def test_each_element_has_the_bits_of_the_single_call(function, n):
    rng = np.random.default_rng(n)
    cells, index = rng.normal(size=(n, 30, 20)).round(1), rng.normal(size=(n, 1, 1))
    cells[3:][rng.random((n - 3, 30, 20)) < 0.1] = np.nan
    keywords = {"axis": 0, "nan_policy": "omit"}
    result, _ = with_codes(function, index, cells, **keywords)
    assert result[0].shape == (30, 20)
    for i, j in np.ndindex(30, 20):
        single, _ = with_codes(function, index[:, 0, 0], cells[:, i, j], nan_policy="omit")
        assert bits(output[i, j] for output in result) == bits(single)
    twin = getattr(fortran_ref, function.__name__)(index, cells, **keywords)
    assert np.array_equal(result, twin, equal_nan=True)


@ALL
def test_a_hazard_warns_once_and_an_empty_series_is_nan(function):
    cells = np.array([[1, 3, 2, 4], [5, 5, 5, 5], [np.nan] * 4, [7, 7, 7, 7]])
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function([1, 2, 3, 4], cells, nan_policy="omit")
    assert len(caught) == 1 and "3 of 4 results, first at [1]" in str(caught[0].message)
    assert all(np.isnan(output[2]) and np.isfinite(output[0]) for output in result)
    with pytest.raises(ValueError, match=r"y\[2, 0\] is missing"):
        function([1, 2, 3, 4], cells)


@ALL
def test_no_series_at_all(function):
    assert function(np.empty((0, 5)), range(5))[0].shape == (0,)


def test_threads_do_not_share_the_halt_flag():
    def halts(a):
        run = calls.function("betai", [[a] * 300, a, 0.5], Variant("f77", "single"))
        fortran_ref.betai(a, a, 0.5)
        return bool(run.places_by_code()), fortran_ref.halted()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(halts, [1e5, 2] * 100)) == [(True, True), (False, False)] * 100


def test_no_other_call_comes_between_a_fortran_call_and_its_flag(monkeypatch):
    module, entered, overtaken = build.load("f77", "single"), Event(), Event()

    def slow(*arguments):
        result = module.vbetai(*arguments)
        entered.set()
        overtaken.wait(0.5)  # in vain, while the COMMON block is locked
        return result

    def rival():
        entered.wait()
        fortran_ref.erfcc(1)
        overtaken.set()
        return fortran_ref.halted()

    slowed = SimpleNamespace(vbetai=slow, verfcc=module.verfcc, nrtake=module.nrtake)
    monkeypatch.setattr(fortran_ref.api, "load", lambda *_: slowed)
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(rival)
        fortran_ref.betai(1e5, 1e5, 0.5)
        assert (fortran_ref.halted(), other.result()) == (True, False)


@pytest.mark.parametrize("warm_up", ["", "work()"])
def test_a_thread_that_outlives_the_main_one(warm_up):
    code = f"""
import threading, warnings, numpy, nr_port
warnings.simplefilter("ignore")
x, y = numpy.random.default_rng(0).random((2, 60_000))
work = lambda: (nr_port.spear(x, y), nr_port.betai(5e5, 0.5, 0.999999), nr_port.erfcc(x).sum())
{warm_up}
threading.Thread(target=lambda: (threading.main_thread().join(), print(work()))).start()
"""
    assert python(code) == python(code.partition("threading.Thread(")[0] + "print(work())")
