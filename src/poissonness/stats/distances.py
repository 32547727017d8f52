"""How far a transformed sample is from uniform."""

import numpy as np

from poissonness.arrays import Floats, Ints, compiled
from poissonness.errors import InputError
from poissonness.stats import checks
from poissonness.stats.transforms import Uniforms

ALTERNATIVES = ("two-sided", "greater", "less")
_EDGE = np.finfo(float).eps


def chosen_distance(statistic: str, alternative: str) -> str:
    """The kind of distance: "ad", or the side of the Kolmogorov-Smirnov one."""
    checks.choice("statistic", statistic, ("ks", "ad"))
    checks.choice("alternative", alternative, ALTERNATIVES)
    if statistic == "ad" and alternative != "two-sided":
        raise InputError("the Anderson-Darling statistic has no one-sided alternative")
    return "ad" if statistic == "ad" else alternative


def distance(sample: Uniforms, kind: str) -> Floats:
    """As in SciPy, "greater" is the most by which the ecdf exceeds the uniform cdf."""
    if kind == "ad":
        return _anderson_darling(sample)
    above, below = _excursions(sample.values, sample.n)
    return (
        np.maximum(above, below) if kind == "two-sided" else above if kind == "greater" else below
    )


def _anderson_darling(sample: Uniforms) -> Floats:
    """A^2 = -n - (1/n) sum of (2i - 1) log U_(i) + (2n + 1 - 2i) log(1 - U_(i))."""
    u = np.clip(sample.values, _EDGE, 1 - _EDGE)
    n = np.maximum(sample.n, 1)
    odd = 2.0 * np.arange(u.shape[1]) + 1
    terms = odd * np.log(u) + (2 * n[:, None] - odd) * np.log(1 - u)
    statistic: Floats = -n - terms.sum(axis=1, where=odd < 2 * n[:, None]) / n
    return statistic


@compiled
def ecdfs(values: Floats, n: Ints, grid: Floats) -> Floats:
    """Each row's ecdf on an ascending grid."""
    out = np.zeros((len(values), len(grid)))
    for row in range(len(values)):
        count = 0
        for g in range(len(grid)):
            while count < n[row] and values[row, count] <= grid[g]:
                count += 1
            out[row, g] = count / max(n[row], 1)
    return out


@compiled
def _excursions(values: Floats, n: Ints) -> tuple[Floats, Floats]:
    above, below = np.zeros(len(values)), np.zeros(len(values))
    # Positive doubles are ordered as their bits are, and an integer maximum is vectorised.
    shifted = np.empty(values.shape[1])
    bits, ends = shifted.view(np.int64), np.empty(2, np.int64)
    extremes = ends.view(np.float64)
    for row in range(len(values)):
        size, u = n[row], values[row]
        if size == 0:
            continue
        step = 1 / size
        for i in range(size):
            shifted[i] = 1 + (u[i] - i * step)
        low = high = bits[0]
        for i in range(size):
            low, high = min(low, bits[i]), max(high, bits[i])
        ends[0], ends[1] = low, high
        above[row], below[row] = max(0.0, step + 1 - extremes[0]), extremes[1] - 1
    return above, below
