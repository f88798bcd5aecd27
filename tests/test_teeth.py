"""One-line faults in the twins, every one of which the oracle must catch at its defaults."""

import inspect
import math

import numpy as np
import pytest

from nr_port.engine import evaluate, linker
from nr_port.oracle import shrink
from nr_port.oracle.cases import Selection
from nr_port.oracle.compare import Comparison
from nr_port.oracle.implementations import flat, port
from nr_port.testing import assert_conforms

# The routine that is tested, the function that is changed, and the change.
FAULTS = {
    "pairwise sum": ("pearsn", "devsum", "xbar = xsum /", "xbar = np.sum(x[1:]) /"),
    "mean by reciprocal": ("pearsn", "devsum", "ysum / real(n)", "ysum * (1 / real(n))"),
    "fused multiply-add": ("pearsn", "devsum", "suv + u * v", "real(suv + np.float64(u) * v)"),
    "no eps under r": ("pearsn", "pearsn", "sqrt(suu * svv) + eps", "sqrt(suu * svv)"),
    "no eps in z": ("pearsn", "pearsn", "(real(1.0) - r) + eps", "real(1.0) - r"),
    "two roots": ("pearsn", "pearsn", "sqrt(suu * svv)", "sqrt(suu) * sqrt(svv)"),
    "np.exp": ("erfcc", "erfcc", "t * exp(", "t * np.exp("),
    "rounded double exp": ("erfcc", "erfcc", "t * exp(", "t * rounded(math.exp, "),
    "rounded double exp in betai": ("betai", "betai", "= exp(", "= rounded(np.exp, "),
    "rounded double log": ("betai", "betai", "a * log(x)", "a * rounded(math.log, x)"),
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


def rounded(function, value):
    return type(value)(function(float(value)))


def stable_sort(keys, other):
    order = 1 + np.argsort(keys[1:], kind="stable")
    keys[1:], other[1:] = keys[order], other[order]


def faulty(routine, name, old, new):
    functions = linker.functions("f77")
    source = inspect.getsource(functions[name])
    assert source.count(old) == 1
    scope = functions[name].__globals__ | {"np": np, "math": math, "ROOT_2": np.sqrt(2.0)}
    scope |= {"rounded": rounded, "stable_sort": stable_sort}
    exec(source.replace(old, new), scope)
    program = linker.Program(linker.bind(functions | {name: scope[name]}), False, True)
    return lambda *arguments: evaluate.call(program, routine, arguments, "single")[0]


@pytest.mark.parametrize("fault", FAULTS)
def test_the_default_cases_catch(fault):
    routine = FAULTS[fault][0]
    function, reference = faulty(*FAULTS[fault]), port("f77", "single")

    def differs(case):
        wanted = reference(case)
        got = wanted._replace(values=flat(function(*case.arguments())))
        return Comparison().judge(case, wanted, got, "single").problem

    assert any(map(differs, Selection([routine]).generate("single")))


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
