"""The p-value of a distance from the uniform distribution."""

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.stats.anderson_darling import ad_pvalue
from poissonness.stats.distances import Distance
from poissonness.stats.kolmogorov import ks_pvalue


def distance_pvalue(statistic: Floats, n: Ints, kind: Distance) -> Floats:
    """A sample with no values is no evidence: its p-value is 1."""
    size = np.maximum(n, 1)
    if kind == Distance.ANDERSON_DARLING:
        p = ad_pvalue(statistic, size)
    else:
        p = ks_pvalue(statistic, size, alternative=kind)
    return np.where(n > 0, p, 1.0)
