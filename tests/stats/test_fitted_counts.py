import numpy as np
import pytest
from scipy import stats
from tolerance import assert_rate

from poissonness import count_test
from poissonness.stats.fitted_counts import dispersion_test, pooled_starts


def test_with_one_mean_it_is_brown_and_zhao_s_statistic():
    counts = np.array([22.0, 20, 9, 31, 17, 12, 25, 14])
    test = dispersion_test(counts, np.full(8, counts.mean()), 7)
    assert test.statistic == pytest.approx(count_test(counts, method="dispersion").statistic)
    assert test.regular_pvalue == pytest.approx(stats.chi2.cdf(test.statistic, 7))


def test_it_holds_its_level_where_pearson_s_does_not():
    means = np.geomspace(0.2, 3, 60)
    samples = np.random.default_rng(1).poisson(means, (4000, 60))
    assert_rate([dispersion_test(counts, means, 60).pvalue <= 0.05 for counts in samples], 0.05)
    assert np.mean(np.sum((samples - means) ** 2 / means, axis=1) > stats.chi2.isf(0.05, 60)) > 0.08


def test_pooling():
    assert pooled_starts(np.array([0, 1, 1, 5, 1.5, 1, 0.5]), 2) == [0, 3, 4]
    assert pooled_starts(np.array([0.1, 0.1]), 2) == [0]
