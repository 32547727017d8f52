import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from tolerance import assert_uniform

from poissonness import iid_test
from poissonness.stats import nulls
from poissonness.stats.calibration import nominal_test
from poissonness.stats.fitting import family_named
from poissonness.stats.gap_tests import gap_test, gap_tests
from poissonness.stats.gap_tests.base import UniformityTest, Use
from poissonness.stats.samples import IidSamples
from poissonness.studies.processes.models import model_named

IID_METHODS = [
    name for name, test in gap_tests(Use.SAMPLE).items() if isinstance(test, UniformityTest)
]
NULLS = [
    stats.expon(scale=3),
    stats.norm(1, 2),
    stats.lognorm(0.7),
    stats.gamma(2),
    stats.uniform(),
]
samples = st.lists(st.floats(0, 1e6), min_size=2, max_size=30).map(np.array)


@pytest.mark.parametrize("method", IID_METHODS)
@pytest.mark.parametrize("dist", NULLS, ids=lambda dist: dist.dist.name)
def test_matches_the_literal_formula(dist, method):
    x = dist.rvs(60, random_state=5)
    u = literal.of_sample(x, dist, method)
    for alternative in ("two-sided", "greater", "less"):
        expected = stats.kstest(u, "uniform", alternative=alternative, method="exact")
        result = iid_test(x, dist, method=method, alternative=alternative)
        assert tuple(result) == pytest.approx(tuple(expected), abs=1e-7)
        assert result.n == len(u)
    ad = iid_test(x, dist, method=method, statistic="ad")
    assert ad.statistic == pytest.approx(literal.anderson_darling(u))


@pytest.mark.slow
@pytest.mark.parametrize("statistic", ["ks", "ad"])
@pytest.mark.parametrize("method", IID_METHODS)
def test_pvalues_are_uniform_under_the_null(method, statistic):
    x = stats.gamma(2).rvs((4000, 25), random_state=6)
    assert_uniform(iid_test(x, stats.gamma(2), method=method, statistic=statistic).pvalue)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["standard", "lewis"])
@pytest.mark.parametrize(
    ("family", "truth"),
    [("expon", stats.expon(0, 7)), (stats.norm, stats.norm(3, 9)), ("lognormal", stats.lognorm(2))],
)
def test_fitted_pvalues_are_calibrated(family, truth, method):
    x = truth.rvs((1500, 40), random_state=7)
    assert_uniform(iid_test(x, family, method=method, rng=8).pvalue)


def test_fitting_uses_the_divisor_n():
    x = np.random.default_rng(1).normal(size=10)
    expected = stats.kstest(x, stats.norm(x.mean(), x.std()).cdf).statistic
    assert iid_test(x, "norm", method="standard", rng=0).statistic == pytest.approx(expected)


@pytest.mark.slow
def test_other_families_are_bootstrapped():
    rng = np.random.default_rng(3)
    assert iid_test(rng.gamma(3, size=200), "gamma", rng=1).pvalue > 0.01
    assert iid_test(rng.lognormal(0, 1.2, size=200), "gamma", rng=1).pvalue < 0.01


def h2_survival(x):
    p = (1 + (1 / 3) ** 0.5) / 2
    return p * np.exp(-2 * p * x) + (1 - p) * np.exp(-2 * (1 - p) * x)


@pytest.mark.parametrize(
    ("name", "log_survival"),
    [
        ("e2", stats.gamma(2, scale=1 / 2).logsf),
        ("e6", stats.gamma(6, scale=1 / 6).logsf),
        ("h2_2", lambda x: np.log(h2_survival(x))),
        ("ln_4", stats.lognorm(np.log(5) ** 0.5, scale=5**-0.5).logsf),
        ("normal", stats.norm.logsf),
    ],
)
def test_scores_stay_right_far_into_the_tail(name, log_survival):
    x = np.array([[0.01, 0.5, 3, 40, 100]])
    np.testing.assert_allclose(model_named(name).null().scores(x), -log_survival(x), atol=1e-12)


def test_the_log_f_variant_reflects_the_sample():
    x = np.random.default_rng(4).normal(size=(1, 30))
    far_out = IidSamples(np.append(50, x[0])[None], nulls.normal())
    assert not np.isnan(gap_test("log_logf").uniforms(far_out).values).any()
    ours = gap_test("lewis_logf").uniforms(IidSamples(x, nulls.normal())).values[0, :29]
    np.testing.assert_allclose(ours, literal.of_sample(-x[0], stats.norm, "lewis"))


def test_a_batch_equals_its_samples():
    x = np.random.default_rng(9).exponential(size=(30, 2, 3))
    batch = iid_test(x, stats.expon(), axis=0)
    assert batch.pvalue[1, 2] == iid_test(x[:, 1, 2].tolist(), stats.expon()).pvalue


@given(samples, st.sampled_from(IID_METHODS), st.sampled_from(["ks", "ad"]))
def test_no_sample_gives_nan(x, method, statistic):
    for dist in (stats.expon(), stats.uniform(0, 1e6), stats.norm()):
        assert 0 <= iid_test(x, dist, method=method, statistic=statistic).pvalue <= 1


@given(samples, st.sampled_from(["standard", "sort_log", "durbin", "lewis"]))
def test_the_order_does_not_matter(x, method):
    assert iid_test(x, stats.expon(), method=method) == iid_test(
        x[::-1], stats.expon(), method=method
    )


@pytest.mark.parametrize(
    ("x", "dist", "cause"),
    [
        ([1, np.nan, 2], stats.expon(), "NaN"),
        ([1, np.inf, 2], stats.expon(), "infinite"),
        ([1, -1, 2], stats.expon(), "support"),
        ([0.5, 2], stats.uniform(), "support"),
        ([1, 0, 2, 3], "lognorm", "zero"),
        ([2, 2, 2, 2], "norm", "equal"),
        ([1], stats.expon(), "too small"),
        ([], stats.expon(), "too small"),
        (["a", "b"], stats.expon(), "real numbers"),
        ([1, 2, 3, 4], "no_such", "no_such"),
        ([1, 2, 3, 4], stats.poisson(2), "continuous"),
        ([1, 2, 3, 4], stats.expon(scale=-1), "invalid"),
    ],
)
def test_bad_input_is_named(x, dist, cause):
    with pytest.raises(ValueError, match=cause):
        iid_test(x, dist)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "other", "samples"),
    [
        (stats.uniform(10, 50), stats.beta(2, 2), 300),  # both ends are the extreme values
        (stats.powerlaw(2, 10, 50), stats.beta(3, 3), 300),  # so too, with a shape between them
        (stats.pareto(3), stats.gamma(5), 300),  # the lower end alone
        (stats.genpareto(-0.7), stats.beta(4, 2), 40),  # an upper end that the shape sets
        (stats.beta(0.8, 0.8, 10, 50), stats.dgamma(9), 20),  # ends that are found by a search
    ],
    ids=lambda value: getattr(getattr(value, "dist", None), "name", ""),
)
def test_size_and_power_where_the_fitted_support_ends_at_the_data(truth, other, samples):
    """Each sample is resampled once, and those are pooled: Giacomini, Politis and White (2013)."""
    family, rng = family_named(truth.dist.name), np.random.default_rng(9)
    lewis = gap_test("lewis", Use.SAMPLE)

    def rejected(source, rows):
        drawn = source.rvs((rows, 200), random_state=rng)
        again = np.array([family.fit(row).rvs(200, random_state=rng) for row in drawn])
        nominal, reference = (
            nominal_test(x, family.null, lewis, lewis.chosen_distance("ks", "two-sided"))[1]
            for x in (drawn, again)
        )
        return np.mean(nominal <= np.quantile(reference, 0.05))

    # Four standard errors. The critical value is estimated too, which doubles the variance.
    assert abs(rejected(truth, samples) - 0.05) < 4 * np.sqrt(2 * 0.05 * 0.95 / samples)
    assert rejected(other, 20) >= 0.9
