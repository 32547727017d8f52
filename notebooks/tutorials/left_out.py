"""Six well-known tests that the papers left out. Each takes the arrival times in [0, length)."""

import numpy as np
from scipy import stats

from poissonness import to_uniforms


def spacings(times, length):
    """The gaps, with the two that the ends of the interval cut, as shares of its length."""
    return np.diff(times, prepend=0, append=length) / length


def greenwood(times, length):
    """The scv of the spacings, which rises with Greenwood's sum of their squares."""
    shares = spacings(times, length)
    return len(shares) * np.sum(shares**2) - 1


def moran(times, length):
    """The logarithm of the spacings' arithmetic mean over their geometric mean."""
    shares = spacings(times, length)
    return -np.mean(np.log(len(shares) * shares))


def gini(times, length):
    """Gini's index of how unequal the spacings are."""
    shares = np.sort(spacings(times, length))
    m = len(shares)
    return np.sum((2 * np.arange(1, m + 1) - m - 1) * shares) / (m - 1)


def laplace(times, length):
    """The p-value of Laplace's test of a trend, which asks if the mean time is in the middle."""
    z = (np.mean(times) / length - 0.5) * np.sqrt(12 * len(times))
    return 2 * stats.norm.sf(abs(z))


def serial(times, length, lag):
    """The correlation of each spacing with a later one."""
    centred = spacings(times, length) - 1 / (len(times) + 1)
    return np.sum(centred[:-lag] * centred[lag:]) / np.sum(centred**2)


def cramer_von_mises(times, length):
    """Lewis's test, with this distance in place of Kolmogorov and Smirnov's."""
    uniforms = to_uniforms(spacings(times, length), "lewis")
    n = len(uniforms)
    return 1 / (12 * n) + np.sum((uniforms - (np.arange(n) + 0.5) / n) ** 2)
