"""P-values that allow for fitted parameters, by simulating the whole procedure under the null."""

from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.stats.distances import Distance
from poissonness.stats.fitting import Family
from poissonness.stats.gap_tests.base import GapTest, Statistics
from poissonness.stats.nulls import Null
from poissonness.stats.samples import IidSamples, cache_blocks

# Replicates, and the largest sample simulated. The nominal p-value's null distribution has
# settled by that size, so larger samples borrow it.
_CLOSED_FORM = (9999, 1000)
_NUMERICAL_FIT = (499, 300)


def nominal_test(
    x: Floats, null: Null, test: GapTest, kind: Distance
) -> tuple[Floats, Floats, int]:
    """Each row's statistic and p-value as if the null were known, and the transformed size."""
    blocks = [test.statistics(IidSamples(x[rows], null), kind) for rows in cache_blocks(*x.shape)]
    statistics = Statistics(
        np.concatenate([block.values for block in blocks]),
        np.concatenate([block.n for block in blocks]),
    )
    return statistics.values[:, 0], test.pvalues(statistics, kind), int(statistics.n[0])


def replicates_for(family: Family, test: GapTest) -> int:
    if family.name == "expon" and family.pivot and test.scale_free:
        return 0  # its p-value is exact, as the scale is all that was fitted
    return (_CLOSED_FORM if family.pivot else _NUMERICAL_FIT)[0]


def calibrated(
    nominal: Floats,
    n: int,
    family: Family,
    test: GapTest,
    kind: Distance,
    rng: np.random.Generator,
    fitted: Any = None,
) -> Floats:
    """How often a true member of the family, refitted, gives as small a nominal p-value."""
    if not replicates_for(family, test):
        return nominal
    draws = null_samples(n, family, rng, fitted)
    return share_as_small(nominal, nominal_test(draws, family.null, test, kind)[1])


def null_samples(n: int, family: Family, rng: np.random.Generator, fitted: Any) -> Floats:
    """A family with no pivot is simulated at the `fitted` distribution: a parametric bootstrap."""
    replicates, largest = _CLOSED_FORM if family.pivot else _NUMERICAL_FIT
    size = (replicates, min(n, largest))
    return family.pivot(rng, size) if family.pivot else fitted.rvs(size=size, random_state=rng)


def share_as_small(nominal: Floats, simulated: Floats) -> Floats:
    """The observed sample counts as one of them, so the share is never 0."""
    return (1 + np.searchsorted(np.sort(simulated), nominal, side="right")) / (len(simulated) + 1)
