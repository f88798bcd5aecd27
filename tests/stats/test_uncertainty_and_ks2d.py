"""The uncertainty coefficients and the two-dimensional Kolmogorov-Smirnov tests."""

import math

import numpy as np
import pytest
import scipy.stats

from nr_port import stats

J, K = np.arange(1, 41), np.arange(1, 31)


def test_uncertainty():
    table = np.array([[10, 5, 0], [4, 12, 6], [1, 3, 9]])
    for scale in (1, 1e-300, 1e307):
        assert stats.uncertainty(table * scale) == pytest.approx(
            (0.23391465, 0.23745556, 0.2356718)
        )
    assert stats.uncertainty([[5, 0], [0, 2], [0, 0]]) == (1, 1, 1)
    assert stats.uncertainty([[1, 2], [2, 4]]) == pytest.approx((0, 0, 0), abs=1e-15)
    assert stats.uncertainty([[1, 2]]) == pytest.approx((0, math.nan, 0), nan_ok=True)
    assert np.isnan(stats.uncertainty([[0, 0]])).all()


def test_ks2d_with_ties():
    assert stats.ks2d(J % 5, J % 7, K % 4, K % 3) == pytest.approx((0.65, 6.214686e-6), rel=1e-6)


def shares(x, y, at_x, at_y):
    right, up = x > at_x[:, None], y > at_y[:, None]
    return np.array([(a & b).mean(axis=1) for a in (right, ~right) for b in (up, ~up)])


@pytest.mark.parametrize("seed", range(20))
def test_ks2d_against_every_pair_of_points(seed):
    rng = np.random.default_rng(seed)
    first, second = (rng.normal(size=(2, n)).round(seed % 3) for n in rng.integers(5, 200, 2))
    largest = [abs(shares(*first, *at) - shares(*second, *at)).max() for at in (first, second)]
    assert stats.ks2d(*first, *second).d == pytest.approx(np.mean(largest))


def test_a_model_may_take_floats_or_arrays():
    x, y = np.random.default_rng(0).normal(size=(2, 60))
    by_arrays = stats.ks2d_model(
        x, y, lambda a, b: scipy.stats.norm.cdf(a) * scipy.stats.norm.cdf(b)
    )
    by_floats = stats.ks2d_model(
        x, y, lambda a, b: math.erfc(-a / 2**0.5) * math.erfc(-b / 2**0.5) / 4
    )
    assert by_arrays == pytest.approx(by_floats) and by_arrays.prob > 0.2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: stats.ks2d_model(J / 41, J / 41, lambda a, b: a * b),
            ValueError,
            "inf, which is not a prob",
        ),
        (
            lambda: stats.ks2d_model(J, J, lambda a, b: 1 / (a + b)),
            ValueError,
            "not a distribution",
        ),
        (lambda: stats.ks2d(J, J, K, J), ValueError, "x2 and y2 must have the same length"),
        (lambda: stats.ks2d(J.astype("M8[D]"), J, K, K), TypeError, "not dates"),
        (lambda: stats.uncertainty([[1, -1]]), ValueError, "negative"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
