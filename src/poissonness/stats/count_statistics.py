"""The four statistics of Brown and Zhao (2002), for rows of counts, and their nominal p-values."""

import numpy as np
from scipy.special import chdtrc, ndtr, xlogy

from poissonness.arrays import Floats

COUNT_METHODS = ("anscombe", "likelihood_ratio", "dispersion", "neyman_scott")
ANSCOMBE_OFFSET = 3 / 8


def count_statistic(counts: Floats, method: str, offset: float = ANSCOMBE_OFFSET) -> Floats:
    n = counts.shape[1]
    mean = counts.mean(axis=1, keepdims=True)
    divisor = np.where(mean > 0, mean, 1)  # a row of zeros has no spread
    statistic: Floats
    if method == "anscombe":
        statistic = 4 * n * np.sqrt(counts + offset).var(axis=1)
    elif method == "likelihood_ratio":
        statistic = np.maximum(2 * (xlogy(counts, counts / divisor) - counts + mean).sum(axis=1), 0)
    else:
        statistic = (np.square(counts - mean) / divisor).sum(axis=1)
    if method == "neyman_scott":
        statistic = np.sqrt((n - 1) / 2) * (statistic / (n - 1) - 1)
    return np.asarray(statistic)


def nominal_pvalue(statistic: Floats, n: int, method: str) -> Floats:
    p: Floats = ndtr(-statistic) if method == "neyman_scott" else chdtrc(n - 1, statistic)
    return p
