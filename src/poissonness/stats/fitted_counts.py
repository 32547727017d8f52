"""Tests for counts that each have a mean of their own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtr, pdtr, pdtrc

from poissonness.common.arrays import Floats
from poissonness.stats.pearson import pearson_sf

_LEAST_MEAN = 2.0  # of a cell: with less, one stray pair of arrivals would decide a test


@dataclass(frozen=True)
class DispersionTest:
    statistic: float
    freedom: int
    pvalue: float  # against counts that vary more than Poisson counts
    regular_pvalue: float  # against counts that vary less


def dispersion_test(counts: Floats, means: Floats, freedom: int) -> DispersionTest:
    """Brown and Zhao's (2002) conditional chi-square statistic, about positive `means`.

    For a Poisson count X with mean m, Pearson's term (X - m)^2 / m has variance 2 + 1 / m, so its
    sum is not chi-square when means are small. Less (X - m) / m, which sums to 0 when all the means
    are equal, it has mean 1, variance 2 and third cumulant 8 + 4 / m. The p-value comes from a
    gamma curve with these three, scaled down to the `freedom` that fitting the means has left.
    """
    excess = counts - means
    statistic = float(np.sum((excess**2 - excess) / means))
    kept = freedom / len(counts)
    third = 8 * freedom + 4 * kept**2 * np.sum(1 / means)
    spread = np.sqrt(2 * freedom)
    pvalue = pearson_sf(np.array((statistic - freedom) / spread), np.array(third / spread**3))
    # The corrected sum can be negative. Pearson's own cannot, so the lower tail takes the larger.
    regular = chdtr(freedom, max(statistic, np.sum(excess**2 / means)))
    return DispersionTest(statistic, freedom, float(pvalue), float(regular))


def two_sided(counts: ArrayLike, means: ArrayLike) -> Floats:
    """For each Poisson count, twice its smaller tail."""
    counts, means = np.asarray(counts), np.asarray(means)
    at_least = np.where(counts > 0, pdtrc(np.maximum(counts - 1, 0), means), 1)
    return np.asarray(np.minimum(2 * np.minimum(pdtr(counts, means), at_least), 1))


def joint_pvalue(pvalues: list[float]) -> float:
    """The chance that the least of so many independent p-values is as small: Sidak's rule."""
    least = min(pvalues, default=1.0)
    return 1.0 if least >= 1 else float(-np.expm1(len(pvalues) * np.log1p(-least)))


def pooled_starts(means: Floats, least: float = _LEAST_MEAN) -> list[int]:
    """Where each run of neighbours starts, when they are pooled until their means reach `least`."""
    starts, pooled = [0], 0.0
    for index, mean in enumerate(means):
        pooled += mean
        if pooled >= least:
            starts.append(index + 1)
            pooled = 0.0
    return starts[:-1] or [0]  # what is left over joins the last run
