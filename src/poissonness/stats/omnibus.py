"""This project's own test, which joins three views of a sample's spacings.

shape
    Lewis's transformation with the Anderson-Darling statistic: are the gaps exponential?
serial
    Rank correlations at the first lags, and at lag 1 for alternation: are they independent?
trend
    The CU transformation with the Kolmogorov-Smirnov statistic: is the rate constant?
"""

from typing import Any

import numpy as np

from poissonness.arrays import Floats, Ints
from poissonness.stats.pearson import pearson_sf
from poissonness.stats.pvalues import distance_pvalue

# Each part's share of the level. They sum to a little over 1, which calibrates the whole: trend
# tends to fire together with the other two.
SHARES = {"shape": 0.44, "serial": 0.43, "trend": 0.17}
# The share of the serial part that looks for long and short gaps in turn.
ALTERNATION_SHARE = 0.25


def parts(statistics: Floats, n: Ints) -> dict[str, tuple[Floats, Floats]]:
    """Each part's statistic and p-value."""
    shape, trend, runs, runs_skewness, lag_one, lag_one_skewness = statistics.T
    clustering = _at_share(pearson_sf(runs, runs_skewness), 1 - ALTERNATION_SHARE, exclusive=True)
    alternation = _at_share(
        pearson_sf(-lag_one, -lag_one_skewness), ALTERNATION_SHARE, exclusive=True
    )
    serial = np.where((alternation < clustering) & (lag_one < 0), lag_one, runs)
    return {
        "shape": (shape, distance_pvalue(shape, n, "ad")),
        "serial": (serial, np.minimum(clustering, alternation)),
        "trend": (trend, distance_pvalue(trend, n, "two-sided")),
    }


def pvalue(statistics: Floats, n: Ints) -> Floats:
    adjusted = [_at_share(p, SHARES[name]) for name, (_, p) in parts(statistics, n).items()]
    smallest: Floats = np.min(adjusted, axis=0)
    return smallest


def describe(statistics: Floats, n: Ints) -> dict[str, Any]:
    """The details of one sample's result."""
    found = {
        name: {
            "statistic": float(statistic[0]),
            "pvalue": float(p[0]),
            "adjusted_pvalue": float(_at_share(p, SHARES[name])[0]),
        }
        for name, (statistic, p) in parts(statistics, n).items()
    }
    return {"parts": found, "fired": min(found, key=lambda name: found[name]["adjusted_pvalue"])}


def _at_share(p: Floats, share: float, *, exclusive: bool = False) -> Floats:
    """The overall level at which a part rejects.

    Sidak's rule is exact for independent parts, and Bonferroni's for those that exclude each other.
    """
    if exclusive:
        return np.minimum(p / share, 1)
    with np.errstate(divide="ignore"):
        return -np.expm1(np.log1p(-p) / share)
