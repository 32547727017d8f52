"""Tolerances for seeded statistical tests: 4 standard errors, exceeded once in 16,000."""

import numpy as np
from scipy import stats


def assert_rate(hits, expected):
    assert abs(np.mean(hits) - expected) < 4 * np.sqrt(expected * (1 - expected) / np.size(hits))


def assert_mean(values, expected):
    assert abs(np.mean(values) - expected) < 4 * np.std(values, ddof=1) / np.sqrt(len(values))


def assert_uniform(pvalues):
    assert stats.kstest(pvalues, "uniform").pvalue > 1 / 16_000
    assert_rate(np.asarray(pvalues) <= 0.05, 0.05)
