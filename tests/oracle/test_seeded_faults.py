"""One-line faults in the twins, every one of which the oracle must catch at its defaults."""

import inspect
import math
import zlib
from functools import partial

import numpy as np
import pytest

from nr_port.catalog import PRECISIONS, ROUTINES, VARIANTS
from nr_port.engine import evaluate, linker
from nr_port.oracle import shrink
from nr_port.oracle.cases import Selection
from nr_port.oracle.compare import Comparison
from nr_port.oracle.implementations import flat, port, under_any_libm
from nr_port.routines import intrinsics
from nr_port.testing import assert_conforms

pytestmark = pytest.mark.slow

# The routine that is tested, the function that is changed, and the change.
FAULTS = {
    "pairwise sum": ("pearsn", "devsum", "xbar = xsum /", "xbar = np.sum(x[1:]) /"),
    "mean by reciprocal": ("pearsn", "devsum", "ysum / real(n)", "ysum * (1 / real(n))"),
    "fused multiply-add": ("pearsn", "devsum", "suv + u * v", "real(suv + np.float64(u) * v)"),
    "no eps under r": ("pearsn", "pearsn", "sqrt(suu * svv) + eps", "sqrt(suu * svv)"),
    "no eps in z": ("pearsn", "pearsn", "(real(1.0) - r) + eps", "real(1.0) - r"),
    "two roots": ("pearsn", "pearsn", "sqrt(suu * svv)", "sqrt(suu) * sqrt(svv)"),
    "no reflection": ("erfcc", "erfcc", "x < 0.0", "False"),
    "pow for a cube": ("spear", "rhosig", "pts * pts * pts", "real(int(n) ** 3)"),
    "pow for crank's cube": ("crank", "crank", "f * f * f", "real(int(f) ** 3)"),
    "c's tie sum": ("crank", "crank", "(s + f * f * f) - f", "s + (f * f * f - f)"),
    "stable sort": ("spear", "spear", "sort2(n, wksp2, wksp1)", "stable_sort(wksp2, wksp1)"),
    "insertion up to 8": ("sort2", "sort2", "hi - lo >= 7", "hi - lo >= 8"),
    "exact root of 2": ("spear", "rhosig", "abs(zd) / real(1.4142136)", "real(abs(zd) / ROOT_2)"),
    "1986 ties": ("spear", "rhosig", "(f + g) / real(12.0))) / sqrt(phi)", "(f + g) / 2)) / phi"),
    "midrank off by one": ("spear", "crank", "real(first + last)", "real(first + last + 1)"),
    "c's variance": ("spear", "rhosig", "* (pts * pts) *", "* pts * pts *"),
    "natural total": ("kendl2", "kendl2", "a, b, total)", "a, b, sum(tab[1:, 1:].flat))"),
    "no floor": ("betacf", "offzer", "abs(v) < real(1.0e-30)", "False"),
    "c's order in betacf": ("betacf", "betacf", "betacf * d * c", "betacf * (d * c)"),
    "200 iterations": ("betai", "betacf", "range(1, 101)", "range(1, 201)"),
    "true lgamma": ("gammln", "gammln", "return gammln", "return real(math.lgamma(x))"),
    "signs, not a product": ("kendl1", "kendl1", "delta * eta", "np.sign(delta) * np.sign(eta)"),
    "64-bit counters": ("kendl1", "int32", "(count + 2**31) % 2**32 - 2**31", "count"),
}
# What another C library would do, such as NumPy's own or one that rounds correctly.
LIBM_FAULTS = {
    "a rare ulp in exp": ("erfcc", "erfcc", "t * exp(", "t * rarely_off(exp, "),
    "a rare ulp in betai's exp": ("betai", "betai", "= exp(", "= rarely_off(exp, "),
    "a rare ulp in log": ("betai", "betai", "a * log(x)", "a * rarely_off(log, x)"),
}


def rarely_off(function, argument):
    value = function(argument)
    return np.nextafter(value, np.inf) if zlib.crc32(argument.tobytes()) % 200 == 0 else value


def stable_sort(keys, other):
    order = 1 + np.argsort(keys[1:], kind="stable")
    keys[1:], other[1:] = keys[order], other[order]


def faulty(routine, name, old, new):
    functions = linker.functions("f77")
    source = inspect.getsource(functions[name])
    assert source.count(old) == 1
    scope = functions[name].__globals__ | {"np": np, "math": math, "ROOT_2": np.sqrt(2.0)}
    scope |= {"rarely_off": rarely_off, "stable_sort": stable_sort}
    exec(source.replace(old, new), scope)
    program = linker.program_of("f77", functions | {name: scope[name]})
    return lambda *arguments: evaluate.call(program, routine, arguments, np.float32).outputs


def is_caught(fault, comparison):
    function = faulty(*fault)
    reference = under_any_libm(port("f77", "single"), "f77", "single")

    def differs(case):
        wanted = reference(case)
        got = wanted._replace(values=flat(function(*case.arguments())))
        return comparison.judge(case, wanted, got, "single").problem

    return any(map(differs, Selection([fault[0]]).generate("single")))


@pytest.mark.parametrize("any_libm", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
def test_the_default_cases_catch(fault, any_libm):
    assert is_caught(FAULTS[fault], Comparison(any_libm=any_libm))


@pytest.mark.parametrize("fault", LIBM_FAULTS)
def test_another_c_library_is_caught_unless_it_is_allowed(fault):
    assert is_caught(LIBM_FAULTS[fault], Comparison())
    assert not is_caught(LIBM_FAULTS[fault], Comparison(any_libm=True))


def with_libm_off_by(ulps, routine, edition, precision):
    rng = np.random.default_rng(0)

    def off(function, argument):
        value, step = function(argument), rng.integers(-1, 2)
        for _ in range(ulps if step and np.isfinite(value) else 0):
            value = np.nextafter(value, type(value)(step * np.inf))
        return value

    functions = linker.functions(edition)
    functions |= {name: partial(off, getattr(intrinsics, name)) for name in ("exp", "log")}
    program = linker.program_of(edition, functions)
    return lambda *arguments: (
        evaluate.call(program, routine, arguments, PRECISIONS[precision]).outputs
    )


@pytest.mark.parametrize(("edition", "precision"), VARIANTS)
def test_any_libm_allows_one_ulp_and_no_more(edition, precision):
    options = {"edition": edition, "precision": precision, "cases": 60, "max_n": 100}
    for routine in ROUTINES:
        twin = with_libm_off_by(1, routine, edition, precision)
        assert_conforms(twin, routine, any_libm=True, **options)
    with pytest.raises(AssertionError, match="DIFFERS"):
        twin = with_libm_off_by(2, "gammln", edition, "double")
        assert_conforms(twin, "gammln", any_libm=True, **options | {"precision": "double"})


@pytest.mark.parametrize("routine", sorted({fault[0] for fault in FAULTS.values()}))
def test_the_harness_itself_changes_nothing(routine):
    assert_conforms(faulty(routine, "erfcc", "abs(x)", "abs(x)"), routine, cases=60)


def test_a_difference_is_shrunk_to_a_minimal_input():
    with pytest.raises(AssertionError) as caught:
        assert_conforms(faulty(*FAULTS["insertion up to 8"]), "sort2", cases=100)
    message = str(caught.value)
    assert " to 8: differs" in message or ", shrunk: differs" in message
    assert "agrees in: normal" in message and "0x1." in message and "add case='sort2/" in message


def test_shrinking_gives_up_in_time(monkeypatch):
    monkeypatch.setattr(shrink, "SHRINK_SECONDS", -1)
    with pytest.raises(AssertionError, match="not fully shrunk"):
        assert_conforms(lambda x: 0.5, "erfcc", cases=3)
