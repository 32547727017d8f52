"""Moments of Y = sqrt(N + 3/8) for a Poisson N, and what Brown and Zhao (2002) build on them.

Equation numbers are those of Sankhya A 64(3), 611-625.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, chndtr, gammaln, ndtr, ndtri, xlogy

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.stats import checks

ANSCOMBE_OFFSET = 3 / 8


def likely_counts(mean: float) -> tuple[Floats, Floats]:
    """The counts that hold all but 1e-20 of a Poisson distribution, and their weights.

    For a large mean a coarser grid sums a smooth function as exactly.
    """
    reach, stride = 10 * np.sqrt(mean) + 25, max(1.0, np.floor(np.sqrt(mean) / 50))
    k = np.arange(max(0.0, np.floor(mean - reach)), mean + reach, stride)
    if mean < 1e7:
        log_weights = xlogy(k, mean) - gammaln(k + 1)
    else:  # Stirling's form, as the terms above would cancel
        log_weights = k - mean - k * np.log1p((k - mean) / mean) - np.log(k) / 2
    weights = np.exp(log_weights - log_weights.max())
    return k, weights / weights.sum()


def _moments(mean: ArrayLike) -> tuple[Any, Any, Any]:
    """nu, xi and rho, by direct summation."""
    means = checks.finite_numbers("mean", mean)
    checks.refuse("mean", means, means < 0, "a negative value")
    distinct, index = np.unique(means.ravel(), return_inverse=True)
    table = np.empty((3, len(distinct)))
    for column, value in enumerate(distinct):
        k, weights = likely_counts(float(value))
        y = np.sqrt(k + ANSCOMBE_OFFSET)
        squares = np.square(y - weights @ y)
        variance = weights @ squares
        table[:, column] = (
            weights @ y,
            4 * variance,
            np.sqrt(8 * weights @ (squares - variance) ** 2),
        )
    centre, spread, ratio = (checks.shaped(row[index], means.shape) for row in table)
    return centre, spread, ratio


def nu(mean: ArrayLike) -> Any:
    """nu = E Y, for each Poisson mean.

    Parameters
    ----------
    mean : float or array of non-negative numbers

    Returns
    -------
    float or array

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625, equation (4).

    Examples
    --------
    >>> round(nu(5), 4)
    2.2637
    """
    return _moments(mean)[0]


def xi(mean: ArrayLike) -> Any:
    """xi = 4 Var Y, which tends to 1 as the mean grows.

    Parameters
    ----------
    mean : float or array of non-negative numbers

    Returns
    -------
    float or array

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625, equation (9).

    Examples
    --------
    >>> round(xi(5.6), 4)
    1.0025
    """
    return _moments(mean)[1]


def rho(mean: ArrayLike) -> Any:
    """rho = sqrt(16 Var((Y - nu)^2) / 2), which tends to 1 as the mean grows.

    The factor 16 is missing from the printed (11), but the paper's figure and maximum have it.

    Parameters
    ----------
    mean : float or array of non-negative numbers

    Returns
    -------
    float or array

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625, equation (11).

    Examples
    --------
    >>> round(rho(5.4), 3)
    1.054
    """
    return _moments(mean)[2]


def anscombe_pvalue(statistic: ArrayLike, n: int, mean: ArrayLike) -> Any:
    """The corrected p-value (13): 1 - Phi(sqrt((n - 1) / 2) (T / (n - 1) - xi) / rho).

    Parameters
    ----------
    statistic : float or array
        T, Anscombe's statistic.
    n : int
        The number of counts.
    mean : float or array
        Their mean, at which xi and rho are taken.

    Returns
    -------
    float or array

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625, equation (13).

    Examples
    --------
    >>> round(anscombe_pvalue(63.7882, 44, 18.66), 3)
    0.014
    """
    if n < 2:
        raise InputError(f"n is too small: the test needs at least 2 counts, got {n}")
    _, spread, ratio = _moments(mean)
    excess = np.sqrt((n - 1) / 2) * (
        checks.finite_numbers("statistic", statistic) / (n - 1) - spread
    )
    p = np.where(ratio > 0, ndtr(-excess / np.where(ratio > 0, ratio, 1)), 1.0)
    return checks.shaped(p.ravel(), p.shape)


def anscombe_power(means: ArrayLike, *, alpha: float = 0.05, method: str = "chi2") -> float:
    """Approximate power of Anscombe's test when count i is Poisson with mean ``means[i]``.

    Parameters
    ----------
    means : array of non-negative numbers
    alpha : float
        The level of the test.
    method : "chi2" or "normal"
        With delta = 4 sum (nu_i - mean nu)^2, "chi2" is (5): the statistic is noncentral
        chi-square with n - 1 degrees of freedom and noncentrality delta. "normal" is (16):
        1 - Phi(C - delta / (rho sqrt(2 (n - 1)))), where rho^2 is the mean of rho_i^2 and C is the
        normal critical value. It is meant for large n and close alternatives.

    Returns
    -------
    float

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625, equations (5) and (16).

    Examples
    --------
    >>> round(anscombe_power([10] * 20 + [14] * 20), 2)
    0.39
    """
    checks.choice("method", method, ("chi2", "normal"))
    if not 0 < alpha < 1:
        raise InputError(f"alpha must lie between 0 and 1; got {alpha}")
    values = checks.as_rows("means", checks.finite_numbers("means", means).ravel(), -1, 2)[0][0]
    centres, _, ratios = _moments(values)
    if not values.any():
        raise InputError("means must not all be zero")
    freedom, delta = len(values) - 1, noncentrality(centres)
    if method == "chi2":
        return float(1 - chndtr(chdtri(freedom, alpha), freedom, delta))
    return float(ndtr(ndtri(alpha) + delta / np.sqrt(2 * freedom * np.mean(ratios**2))))


def noncentrality(centres: Floats) -> float:
    """Of Anscombe's statistic, from each count's nu: the delta of (5)."""
    return float(4 * len(centres) * centres.var())


def plug_in_score(counts: Floats, statistic: Floats) -> Floats:
    """The normal score of test (18), which puts the means of xi(X_i) and rho(X_i)^2 in (13).

    That test does not hold its level for small means, so it serves the audit alone.
    """
    _, spread, ratio = _moments(counts)
    freedom = counts.shape[1] - 1
    scale = np.sqrt(np.maximum(np.mean(ratio**2, axis=1), 1e-300))
    score: Floats = np.sqrt(freedom / 2) * (statistic / freedom - spread.mean(axis=1)) / scale
    return score
