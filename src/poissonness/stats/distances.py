"""How far a transformed sample is from uniform."""

from enum import StrEnum

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large
from poissonness.stats.transforms import Uniforms

_EDGE = np.finfo(float).eps
# A long sample is taken in stretches, whose temporary arrays stay in the processor's cache.
_COLUMNS_AT_ONCE = 8192


class Distance(StrEnum):
    """Kolmogorov-Smirnov on both sides or one, or Anderson-Darling."""

    TWO_SIDED = "two-sided"
    GREATER = "greater"  # as in SciPy: the most by which the ecdf exceeds the uniform cdf
    LESS = "less"
    ANDERSON_DARLING = "ad"


ALTERNATIVES = (Distance.TWO_SIDED, Distance.GREATER, Distance.LESS)


def distance(sample: Uniforms, kind: Distance) -> Floats:
    if kind == Distance.ANDERSON_DARLING:
        return _anderson_darling(sample)
    above, below = _excursions(sample.values, sample.n)
    if kind == Distance.TWO_SIDED:
        return np.maximum(above, below)
    return above if kind == Distance.GREATER else below


def _anderson_darling(sample: Uniforms) -> Floats:
    """A^2 = -n - (1/n) sum of (2i - 1) log U_(i) + (2n + 1 - 2i) log(1 - U_(i))."""
    n = np.maximum(sample.n, 1)
    total = np.zeros(len(n))
    for start in range(0, sample.values.shape[1], _COLUMNS_AT_ONCE):
        u = np.clip(sample.values[:, start : start + _COLUMNS_AT_ONCE], _EDGE, 1 - _EDGE)
        odd = 2.0 * np.arange(start, start + u.shape[1]) + 1
        terms = odd * np.log(u) + (2 * n[:, None] - odd) * np.log(1 - u)
        total += terms.sum(axis=1, where=odd < 2 * n[:, None])
    statistic: Floats = -n - total / n
    return statistic


@compiled_if_large(microseconds_a_value=0.5)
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


def _excursions(values: Floats, n: Ints) -> tuple[Floats, Floats]:
    above, below = np.zeros(len(values)), np.zeros(len(values))
    shifted, extremes = np.empty(min(values.shape[1], _COLUMNS_AT_ONCE)), np.empty(2)
    places = np.arange(0.0, len(shifted))  # converting an integer would not be vectorised
    # Positive doubles are ordered as their bits are, and an integer maximum is vectorised.
    as_bits = shifted.view(np.int64), extremes.view(np.int64)
    _fill_excursions(values, n, above, below, places, shifted, extremes, *as_bits)
    return above, below


@compiled_if_large(microseconds_a_value=1.2)
def _fill_excursions(
    values: Floats,
    n: Ints,
    above: Floats,
    below: Floats,
    places: Floats,
    shifted: Floats,
    extremes: Floats,
    bits: Ints,
    ends: Ints,
) -> None:
    for row in range(len(values)):
        for start in range(0, n[row], _COLUMNS_AT_ONCE):
            u, step = values[row, start : n[row]], 1 / n[row]
            size = min(len(u), _COLUMNS_AT_ONCE)
            for i in range(size):
                shifted[i] = 1 + (u[i] - (start + places[i]) * step)
            low = high = bits[0]
            for i in range(size):
                low, high = min(low, bits[i]), max(high, bits[i])
            ends[0], ends[1] = low, high
            above[row] = max(above[row], step + 1 - extremes[0])
            below[row] = max(below[row], extremes[1] - 1)
