"""Simulate the null quantiles of Lilliefors's statistic for the exponential distribution.

Run from the repository's root. It rewrites the table that `stats/lilliefors.py` reads.
"""

import numpy as np
from scipy.special import expit

from poissonness.common.files import PACKAGE
from poissonness.stats import nulls
from poissonness.stats.distances import Distance, distance
from poissonness.stats.gap_tests.estimated import Lilliefors
from poissonness.stats.samples import IidSamples, cache_blocks

REPLICATES = 2_000_000
SIZES = [2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 200, 500, 2000]
TAILS = expit(np.arange(8, -8.1, -0.25))


def quantiles(n):
    rng = np.random.default_rng([1969, n])
    distances = np.empty(REPLICATES)
    for rows in cache_blocks(REPLICATES, n):
        x = rng.standard_exponential((len(distances[rows]), n))
        uniforms = Lilliefors().uniforms(IidSamples(x, nulls.exponential()))
        distances[rows] = distance(uniforms, Distance.TWO_SIDED)
    return np.quantile(np.sqrt(n) * distances, 1 - TAILS)


if __name__ == "__main__":
    np.savetxt(
        PACKAGE / "stats" / "lilliefors.csv",
        np.column_stack([TAILS, *map(quantiles, SIZES)]),
        fmt="%.6g",
        delimiter=",",
        header=",".join(["tail", *map(str, SIZES)]),
        comments="",
    )
