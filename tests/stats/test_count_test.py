import itertools

import literal
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from tolerance import assert_mean, assert_rate

from poissonness import anscombe_power, count_test, nu, rho, xi
from poissonness.stats.count_methods import COUNT_METHODS

counts = st.lists(st.integers(0, 60), min_size=2, max_size=25)
methods = st.sampled_from(list(COUNT_METHODS))


@given(counts.filter(any), methods)
def test_matches_the_literal_formula(values, method):
    statistic, _ = count_test(values, method=method, calibration="nominal")
    assert statistic == pytest.approx(literal.count_statistic(values, method), abs=1e-9)


@given(counts, methods)
def test_the_order_does_not_matter_and_nothing_gives_nan(values, method):
    p = count_test(values, method=method, rng=1).pvalue
    assert 0 <= p <= 1
    assert count_test(values[::-1], method=method, rng=1).pvalue == pytest.approx(p)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("anscombe", (63.7882, 0.0214)),
        ("likelihood_ratio", (62.9334, 0.0253)),
        ("dispersion", (59.8039, 0.0457)),
        ("neyman_scott", (1.8120, 0.0350)),
    ],
)
def test_reference_values_on_the_bank_counts(root, method, expected):
    daily = pd.read_csv(root / "resources" / "bank" / "standard_counts.csv")["count"]
    result = count_test(daily, method=method, calibration="nominal")
    assert tuple(result) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("values", [[4, 0, 1], [2, 0, 0, 1, 0]])
def test_the_conditional_pvalue_matches_enumeration(values):
    n, total = len(values), sum(values)
    observed = literal.count_statistic(values, "anscombe") - 1e-9
    deals = (np.bincount(deal, minlength=n) for deal in itertools.product(range(n), repeat=total))
    exact = np.mean([literal.count_statistic(deal, "anscombe") >= observed for deal in deals])
    p = count_test(values, calibration="conditional", rng=2).pvalue
    assert p == pytest.approx(exact, abs=0.02)  # 4 standard errors of 9,999 draws


@pytest.mark.parametrize(("n", "mean"), [(40, 0.5), (107, 2.18), (500, 1), (12, 30), (40, 1e9)])
def test_auto_holds_its_level(n, mean):
    x = np.random.default_rng(3).poisson(mean, (400 if mean > 100 else 4000, n))
    assert_rate(count_test(x, rng=4).pvalue <= 0.05, 0.05)


def test_formula_13_mends_the_nominal_level():
    x = np.random.default_rng(5).poisson(2.18, (5000, 107))
    assert np.mean(count_test(x, calibration="nominal").pvalue <= 0.05) < 0.02
    assert_rate(count_test(x, calibration="normal").pvalue <= 0.05, 0.05)


@pytest.mark.parametrize("mean", [0.3, 5.4, 40_000])
def test_the_moments_match_simulation(mean):
    y = np.sqrt(np.random.default_rng(6).poisson(mean, 200_000) + 3 / 8)
    squares = (y - nu(mean)) ** 2
    assert_mean(y, nu(mean))
    assert_mean(4 * squares, xi(mean))
    assert_mean(16 * (squares - xi(mean) / 4) ** 2 / 2, rho(mean) ** 2)


# Both are approximations, and (16) ignores the variance that the alternative adds. The allowance
# is that, plus 4 standard errors of 0.007.
@pytest.mark.parametrize(("method", "n", "step"), [("chi2", 40, 4), ("normal", 1000, 1.7)])
def test_the_power_approximations_match_simulation(method, n, step):
    means = np.repeat([10, 10 + step], n // 2)
    x = np.random.default_rng(7).poisson(means, (5000, n))
    p = count_test(x, calibration="nominal" if method == "chi2" else "normal").pvalue
    assert anscombe_power(means, method=method) == pytest.approx(np.mean(p <= 0.05), abs=0.04)


def test_formula_5_is_the_noncentral_chi_square():
    means = [8, 10, 15]
    delta = 4 * sum((nu(m) - np.mean(nu(means))) ** 2 for m in means)
    assert anscombe_power(means) == pytest.approx(stats.ncx2.sf(stats.chi2.isf(0.05, 2), 2, delta))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([1, np.nan], "NaN"),
        ([1, np.inf], "infinite"),
        ([1, -2], "negative"),
        ([1, 2.5], "non-integer"),
        ([3], "too small"),
    ],
)
def test_bad_input_is_named(values, cause):
    with pytest.raises(ValueError, match=cause):
        count_test(values)
