"""P-values that allow for fitted parameters, by simulating the whole procedure under the null."""

from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.stats.distances import distance
from poissonness.stats.fitting import Family
from poissonness.stats.nulls import Null
from poissonness.stats.pvalues import distance_pvalue
from poissonness.stats.samples import IidSamples, cache_blocks

# Replicates, and the largest sample simulated. The nominal p-value's null distribution has
# settled by that size, so larger samples borrow it.
_CLOSED_FORM = (9999, 1000)
_NUMERICAL_FIT = (499, 300)


def nominal_test(x: Floats, null: Null, method: str, kind: str) -> tuple[Floats, Floats, int]:
    """Each row's statistic and p-value as if the null were known, and the transformed size."""
    statistics, n = np.empty(len(x)), 0
    for block in cache_blocks(*x.shape):
        uniforms = IidSamples(x[block], null).uniforms(method)
        statistics[block], n = distance(uniforms, kind), int(uniforms.n[0])
    return statistics, distance_pvalue(statistics, np.full(len(x), n), kind), n


def calibrated(
    nominal: Floats,
    n: int,
    family: Family,
    method: str,
    kind: str,
    rng: np.random.Generator,
    fitted: Any = None,
) -> Floats:
    """How often a true member of the family, refitted, gives as small a nominal p-value.

    A family with no pivot is simulated at the `fitted` distribution: a parametric bootstrap.
    """
    if family.name == "expon" and method in ("cu", "log", "lewis"):
        return nominal  # these do not depend on the scale, so they are exact
    replicates, largest = _CLOSED_FORM if family.pivot else _NUMERICAL_FIT
    size = (replicates, min(n, largest))
    draws = family.pivot(rng, size) if family.pivot else fitted.rvs(size=size, random_state=rng)
    reference = np.sort(nominal_test(draws, family.null, method, kind)[1])
    return (1 + np.searchsorted(reference, nominal, side="right")) / (replicates + 1)
