"""Claims as papers and consoles print them."""

import numpy as np
import pytest
from scipy import stats

from nr_port import verify
from tests.samples import CARS

R_CONSOLE = """
	Spearman's rank correlation rho

data:  cars$speed and cars$dist
S = 3532.8, p-value = 8.825e-14
alternative hypothesis: true rho is not equal to 0
sample estimates:
      rho
0.8303568
"""


@pytest.mark.parametrize(
    ("line", "routine", "claims"),
    [
        ("r(48) = .81, p < .001", "pearsn", "r=.81 prob<.001"),
        ("rho = 0.83", "spear", "rs=0.83"),
        ("\u03c1 = 0.83 (n = 50)", "spear", "rs=0.83"),
        ("r_s = .83", "spear", "rs=.83"),
        ("Spearman's r = .83", "spear", "rs=.83"),
        ("\u03c4 = 0.67, P = 2.6 \u00d7 10^-11", "kendl1", "tau=0.67 prob=2.6e-11"),
        ("tau_b = 0.669", "kendl1", "tau=0.669"),
        ("r=.81**", "pearsn", "r=.81"),
        ("r = 0,81", "pearsn", "r=0.81"),
        ("r\u00b2 = 0.651", "pearsn", "r2=0.651"),
        ("R2=65.1%", "pearsn", "r2=65.1e-2"),
        ("t(48) = 9.46", "pearsn", "t=9.46"),
        ("t = 9.464, df = 48, p-value = 1.49e-12", "pearsn", "t=9.464 prob=1.49e-12"),
        ("z = 6.6655, p-value = 2.638e-11", "kendl1", "z=6.6655 prob=2.638e-11"),
        ("p = 1.49e-12", "pearsn", "prob=1.49e-12"),
        ("p = 8.825e-14", "spear", "probrs=8.825e-14"),
        (R_CONSOLE, "spear", "S=3532.8 probrs=8.825e-14 rs=0.8303568"),
    ],
)
def test_a_true_line_is_right(line, routine, claims):
    verdict = verify(*CARS, line)
    assert verdict.reproduced and verdict.summaries[0].true_value_fits
    assert [(c.routine, c.claim) for c in verdict.claims] == [(routine, c) for c in claims.split()]


def test_r_prints_kendalls_concordant_pairs_as_t():
    x, y = range(5), [3, 2, 0, 4, 1]
    assert verify(x, y, "T = 4, p-value = 0.8167").reproduced
    assert not verify(x, y, "T = 5, p-value = 0.8167").reproduced


def test_a_bare_p_belongs_to_the_coefficient_beside_it():
    assert verify(*CARS, "r = .81, p = 1.5e-12; rho = .83, p = 8.8e-14").reproduced
    assert not verify(*CARS, "r = .81, p = 8.8e-14").reproduced


@pytest.mark.parametrize(
    ("line", "rows"), [("r(45) = .81", "3 fewer rows"), ("r = .81, N = 51", "1 more row")]
)
def test_another_size_is_not_reproduced(line, rows):
    verdict = verify(*CARS, line)
    assert not verdict.reproduced and rows in verdict.summaries[0].sentence


def test_what_was_not_checked_is_said():
    assert verify(*CARS, "r = .81, 95% CI [.68, .89]").not_checked == ["95% CI [.68, .89]"]


def test_scipys_own_output_is_right_to_its_last_digit():
    rng = np.random.default_rng(0)
    for k in range(300):
        x, noise = rng.normal(size=(2, rng.integers(5, 120)))
        data = np.array([x, x * rng.uniform(-2, 2) + noise])
        x, y = np.round(data * 30) if k % 2 else data
        printed = repr((stats.pearsonr, stats.spearmanr, stats.kendalltau)[k % 3](x, y))
        verdict = verify(x, y, printed)
        assert verdict.reproduced and verdict.summaries[0].true_value_fits, printed
