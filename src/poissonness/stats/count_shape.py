"""Whether counts have the shape of Poisson counts, which a right variance does not ensure."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtri

from poissonness.common.arrays import Floats
from poissonness.stats.fitted_counts import pooled_starts

# Of a verdict's level. The spread keeps the rest, and so loses at most 0.02 of its power.
SHAPE_SHARE = 0.1
# Of a group with one total. Two counts mirror each other about their mean, and so count twice.
FEWEST_TO_A_TOTAL = 3
_LEAST_EXPECTED = 5.0  # in a class, for the chi-square curve to hold (Cochran's rule)
_FEWEST_CLASSES, _MOST_CLASSES = 3, 30


@dataclass(frozen=True)
class ShapeTest:
    """Pearson's test of how many counts fall in each class, from the lowest to the highest."""

    observed: Floats
    expected: Floats
    highest: Floats  # the largest count of each class but the last, if all have one mean

    @property
    def residuals(self) -> Floats:
        return np.asarray((self.observed - self.expected) / np.sqrt(self.expected))

    @property
    def statistic(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def pvalue(self) -> float:
        """No freedom is taken off for the totals, which errs on the safe side."""
        return float(chdtrc(len(self.observed) - 1, self.statistic))

    @property
    def distance(self) -> float:
        """The share of the counts that would have to move to another class."""
        return float(np.abs(self.observed - self.expected).sum() / (2 * self.expected.sum()))


def shape_test(counts: Floats, totals: Floats, shares: Floats) -> ShapeTest | None:
    """Given its group's total, a Poisson count is binomial, with its share of the group's mean.

    Each count's classes lie at the same quantiles of its own distribution, so that counts with
    different means can be pooled. None if there are too few counts for three classes.
    """
    from scipy.stats import binom

    n = len(counts)
    if n < _FEWEST_CLASSES * _LEAST_EXPECTED:
        return None
    kinds, kind, repeats = np.unique(
        totals + 1j * shares, return_inverse=True, return_counts=True
    )  # a complex number sorts a pair far faster than a row does
    trials, share = kinds.real[:, None], kinds.imag[:, None]
    edges = _class_edges(trials * share, np.sqrt(trials * share * (1 - share)), n)
    expected = np.diff(repeats @ binom.cdf(edges, trials, share), prepend=0, append=n)
    classes = sum(counts > edge[kind] for edge in edges.T)
    observed = np.bincount(classes, minlength=len(expected)).astype(float)
    starts = pooled_starts(expected, _LEAST_EXPECTED)
    if len(starts) < _FEWEST_CLASSES:
        return None
    highest = edges[0, np.array(starts[1:]) - 1]
    return ShapeTest(np.add.reduceat(observed, starts), np.add.reduceat(expected, starts), highest)


def _class_edges(mean: Floats, sd: Floats, n: int) -> Floats:
    """Moore's 2 n^0.4 classes of about equal chance, and one more far out in each tail."""
    classes = min(round(2 * n**0.4), _MOST_CLASSES)
    tails = [_LEAST_EXPECTED / n, 1 - _LEAST_EXPECTED / n]
    z = ndtri(np.union1d(np.arange(1, classes) / classes, tails))
    skew = (z**2 - 1) / 6  # Cornish and Fisher's term for a Poisson count
    return np.maximum.accumulate(np.floor(mean + sd * z + skew), axis=1)


def with_shape(spread_pvalue: float, shape: ShapeTest | None) -> float:
    """One p-value for both, by Bonferroni's rule with unequal shares."""
    if shape is None:
        return spread_pvalue
    return min(1.0, spread_pvalue / (1 - SHAPE_SHARE), shape.pvalue / SHAPE_SHARE)
