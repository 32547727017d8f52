"""Finite-n p-values of the Kolmogorov-Smirnov statistics, for many values at once.

The regions follow Simard and L'Ecuyer (2011), as SciPy's do. Where two methods meet, a linear
blend keeps the p-value monotone.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from poissonness.common.arrays import Floats
from poissonness.common.kernels import compiled_if_large, part_of_loop
from poissonness.stats import checks
from poissonness.stats.distances import ALTERNATIVES

# The largest n computed exactly. Beyond, the expansions are within 1e-5.
_EXACT_UP_TO, _ONE_SIDED_EXACT_UP_TO = 140.0, 1500.0
_LOG_FACTORIAL = np.array([math.lgamma(k + 1) for k in range(2000)])


@part_of_loop
def _durbin_cdf(n: float, d: float) -> float:
    """P(D < d), exactly: the centre of the n-th power of Durbin's (1973) matrix."""
    k = int(n * d) + 1
    size, h = 2 * k - 1, k - n * d
    band, edge = np.ones(size + 1), np.zeros(size + 1)
    power = 1.0
    for j in range(1, size + 1):
        power *= h
        band[j] = band[j - 1] / j
        edge[j] = (1 - power) * band[j]
    corner = (1 - 2 * power + max(0.0, 2 * h - 1) ** float(size)) * band[size]
    old, new = np.zeros(size), np.zeros(size)
    new[k - 1] = 1.0
    for _ in range((int(n) + 1) // 2):
        old, new = new, old
        last = corner * old[0]
        for j in range(1, size):
            last += edge[size - j] * old[j]
        # Unsigned indices spare the check for negative ones, which costs as much as the sum.
        for i in range(np.uint64(1), np.uint64(size)):
            total = edge[i] * old[0]
            for j in range(np.uint64(1), np.uint64(i + 1)):
                total += band[i - j] * old[j]
            new[i - 1] = total
        new[size - 1] = last
    # The matrix is persymmetric, so half of the power gives the whole.
    other = old if int(n) % 2 else new
    centre = 0.0
    for i in range(size):
        centre += new[i] * other[size - 1 - i]
    return centre * math.exp(_LOG_FACTORIAL[int(n)] - n * math.log(n))


@part_of_loop
def _pelz_good_cdf(n: float, d: float) -> float:
    """P(D < d) by Pelz and Good's (1976) expansion, to order n^(-3/2)."""
    s = n * d * d
    if s < 0.025:  # below 1e-18
        return 0.0
    z = math.sqrt(s)
    q = math.exp(-(math.pi * math.pi) / (8 * s))
    k0 = k1 = k2 = k3 = 0.0
    weight, step = q, q * q * q  # weight is q^(m^2)
    for m in range(1, 14):
        h = math.pi * m / 2
        h *= h
        if m % 2:
            k0 += weight
            k1 += weight * (h - s)
            k2 += weight * (s * s * (6 * s + 2) + s * (2 * s - 5) * h + (1 - 2 * s) * h * h)
            k3 += weight * (
                ((5 - 30 * s) * h + s * (212 * s - 60)) * h * h
                + s * s * ((135 - 96 * s) * h - s * (30 + 90 * s))
            )
        else:
            k2 -= weight * 2 * s * s * h
            k3 += weight * 30 * s * s * (3 * s - h) * h
        weight *= step
        step *= q * q
        if weight < 1e-25 * q:
            break
    e = 1 / (s * z * math.sqrt(n))
    return math.sqrt(2 * math.pi) / z * (k0 + e * (k1 / 6 + e * (k2 / 72 + e * k3 / 6480)))


@part_of_loop
def _birnbaum_tingey(n: float, d: float) -> float:
    """P(D+ >= d), exactly (Birnbaum and Tingey 1951)."""
    total = 0.0
    for j in range(int(n)):
        above = d + j / n
        if above >= 1:
            break
        ways = _LOG_FACTORIAL[int(n)] - _LOG_FACTORIAL[j] - _LOG_FACTORIAL[int(n) - j]
        total += math.exp(ways + (n - j) * math.log(1 - above) + (j - 1) * math.log(above))
    return d * total


@part_of_loop
def _saddle_point(n: float, d: float) -> float:
    """Birnbaum and Tingey's sum by Laplace's method, around its largest term j = n t."""
    t = 0.5 - 2 * d / 3
    curvature = 1.0
    for _ in range(1 if d < 1e-3 else 4):
        low, high = t + d, 1 - t - d
        curvature = d * d * (1 / (t * low * low) + 1 / ((1 - t) * high * high))
        if d >= 1e-3:
            t -= (
                d / low + d / high - math.log1p(d / t + d / high + d * d / (t * high))
            ) / curvature
    divergence = (1 - t) * math.log1p(d / (1 - t - d)) - t * math.log1p(d / t)
    return d / (t + d) / math.sqrt(t * (1 - t) * curvature) * math.exp(-n * divergence)


@part_of_loop
def _one_sided(n: float, d: float, exact_up_to: float) -> float:
    if d < 1e-100:
        return 1.0
    if d >= 1 or n * d * d > 373:  # below the smallest double
        return 0.0
    exact = 1.0 if n <= exact_up_to else min(1.0, max(0.0, (d - 0.45) / 0.05))
    p = exact * _birnbaum_tingey(n, d) if exact > 0 else 0.0
    return p + (1 - exact) * _saddle_point(n, d) if exact < 1 else p


@part_of_loop
def _two_sided(n: float, d: float) -> float:
    if n * d <= 0.5:
        return 1.0
    # Twice the one-sided tail is exact from d = 1/2, and right to exp(-6 n d^2) before that.
    tail = 1.0 if d >= 0.5 else min(1.0, max(0.0, (n * d * d - 2.0) / 0.4))
    p = tail * 2 * _one_sided(n, d, _EXACT_UP_TO) if tail > 0 else 0.0
    if tail < 1:
        cdf = _durbin_cdf(n, d) if n <= _EXACT_UP_TO else _pelz_good_cdf(n, d)
        p += (1 - tail) * (1 - cdf)
    return p


@compiled_if_large(microseconds_a_value=2000)
def _pvalues(n: Floats, d: Floats, two_sided: bool) -> Floats:
    p = np.empty(len(d))
    for i in range(len(d)):
        if two_sided:
            p[i] = min(1.0, _two_sided(n[i], d[i]))
        else:
            p[i] = min(1.0, _one_sided(n[i], d[i], _ONE_SIDED_EXACT_UP_TO))
    return p


def ks_pvalue(d: ArrayLike, n: ArrayLike, *, alternative: str = "two-sided") -> Any:
    """P(D >= d) for the Kolmogorov-Smirnov statistic D of n independent uniforms.

    A fast stand-in for ``scipy.stats.kstwo.sf(d, n)``, within 1e-5 of it for every n >= 1, and
    for ``ksone.sf`` when `alternative` is "greater" or "less".

    Parameters
    ----------
    d : float or array
    n : int or array, which broadcasts with `d`
    alternative : "two-sided", "greater" or "less"

    Returns
    -------
    float or array

    Examples
    --------
    >>> round(ks_pvalue(0.1, 200), 4)
    0.0341
    """
    checks.choice("alternative", alternative, ALTERNATIVES)
    d, n = np.broadcast_arrays(checks.finite_numbers("d", d), checks.finite_numbers("n", n))
    checks.refuse("n", n, (n < 1) | (n != np.floor(n)), "a size that is not a positive integer")
    return checks.shaped(_pvalues(n.flatten(), d.flatten(), alternative == "two-sided"), d.shape)
