import numpy as np
import pytest
from scipy import special, stats
from statsmodels.stats.diagnostic import lilliefors
from tolerance import assert_rate, assert_uniform

from poissonness import combine_pvalues, iid_test, ks_pvalue
from poissonness.stats import nulls
from poissonness.stats.anderson_darling import ad_pvalue
from poissonness.stats.calibration import nominal_test
from poissonness.stats.distances import Distance
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.lilliefors import lilliefors_pvalue

SIZES = [1, 2, 3, 7, 50, 139, 140, 141, 199, 1000, 2000]


def distances(n, points):
    return np.unique(
        np.r_[np.linspace(0, 1, points), np.linspace(0, 3, points) / n**0.5].clip(0, 1)
    )


@pytest.mark.parametrize("n", SIZES)
def test_ks_pvalue_matches_scipy_also_in_the_tail(n):
    d = distances(n, 50)
    expected, ours = stats.kstwo.sf(d, n), ks_pvalue(d, n)
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-5)
    np.testing.assert_allclose(ours, expected, rtol=5e-4, atol=1e-290)
    one_sided = ks_pvalue(d, n, alternative="less")
    np.testing.assert_allclose(one_sided, special.smirnov(n, d), rtol=0, atol=1e-5)


def test_ks_pvalue_reaches_the_kolmogorov_limit():
    z = np.linspace(0.3, 8, 50)
    np.testing.assert_allclose(ks_pvalue(z / 1e6, 10**12), special.kolmogorov(z), rtol=1e-4)


@pytest.mark.parametrize("n", SIZES)
def test_ks_pvalue_is_monotone(n):
    assert np.diff(ks_pvalue(distances(n, 10_001), n)).max() < 1e-13  # rounding only


def test_anderson_darling_has_its_published_critical_values():
    # Stephens (1974), for a fully specified distribution.
    p = ad_pvalue(np.array([1.933, 2.492, 3.857]), np.full(3, 10**6))
    np.testing.assert_allclose(p, [0.1, 0.05, 0.01], atol=3e-4)


def test_anderson_darling_keeps_falling_in_the_tail():
    p = ad_pvalue(np.linspace(0.2, 200, 5000), np.full(5000, 20))
    assert (np.diff(p) < 0).all()
    assert p[-1] < 1e-80


def test_lilliefors_agrees_with_statsmodels():
    x = np.random.default_rng(1).gamma(1.2, size=(20, 100))
    d, _, n = nominal_test(x, nulls.exponential(), gap_test("lilliefors"), Distance.TWO_SIDED)
    theirs = np.array([lilliefors(row, "exp", "table") for row in x])
    np.testing.assert_allclose(d, theirs[:, 0], rtol=1e-12)
    # Their table has n = 100, and is interpolated linearly between a dozen levels.
    np.testing.assert_allclose(lilliefors_pvalue(d, np.full(20, n)), theirs[:, 1], atol=0.025)


@pytest.mark.parametrize("n", [7, 73, 311])
def test_lilliefors_is_uniform_between_the_tabulated_sizes(n):
    x = np.random.default_rng(n).exponential(3, (5000, n))
    d = nominal_test(x, nulls.exponential(), gap_test("lilliefors"), Distance.TWO_SIDED)[0]
    assert_uniform(lilliefors_pvalue(d, np.full(len(d), n)))


def test_combinations():
    p = [0.02, 0.9, 0.025]
    assert combine_pvalues(p) == combine_pvalues(p, method="holm") == pytest.approx(0.06)
    assert combine_pvalues(p, method="simes") == pytest.approx(0.0375)


def test_simes_is_exact_for_independent_tests():
    x = np.random.default_rng(2).exponential(size=(2, 5000, 30))
    p = iid_test(x, stats.expon()).pvalue
    assert_rate(combine_pvalues(p, method="simes", axis=0) <= 0.05, 0.05)
