"""Could a printed value and ours be two Monte Carlo estimates of one number?

Each comparison takes the printed value at the end of its rounding interval that is nearest to
ours, and a test that suits the quantity. docs/audit.md gives the reasons.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, ndtr, ndtri, rel_entr, stdtr

from poissonness.papers.printed import Estimate, Printed

_Z_95 = 1.96
# The mean and standard deviation of sqrt(n) D under the Kolmogorov limit.
_KOLMOGOROV_MEAN, _KOLMOGOROV_SD = 0.869, 0.26


@dataclass(frozen=True)
class Comparison:
    pvalue: float
    z: float  # ours less printed, on the normal scale, with the rounding counted as noise
    informative: bool  # whether z is close enough to standard normal to be summed over a table


def compare_value(printed: Printed, ours: Estimate) -> Comparison:
    quantity, n, m = printed.key[3], printed.replications, ours.replications
    if math.isnan(ours.value):  # a mean over customers of whom a tiny run had none
        return Comparison(1.0, 0.0, False)
    if quantity in ("passed", "power") or quantity.startswith("size_"):
        return _proportions(printed, ours, n if quantity == "passed" else 1)
    se = math.sqrt(ours.variance * (1 / n + 1 / m))
    value, step = _rounded(printed.value)
    nearest = _nearest(value, step, ours.value)
    bias = 0.0
    if quantity == "ks_distance":  # it is biased upward, and more so in the smaller study
        se = max(se, _KOLMOGOROV_SD * math.sqrt(1 / n + 1 / m))
        bias = _KOLMOGOROV_MEAN * (m**-0.5 - n**-0.5)

    def score(theirs: float) -> float:
        if quantity == "mean_p":
            return _bounded_means(theirs, n, ours.value, m, ours.variance)
        difference = _nearest(ours.value - bias / 2, abs(bias), theirs) - theirs
        return _normal_scale(difference / max(se, 1e-12), _freedom(ours))

    rare = quantity == "mean_p" and min(n, m) * min(ours.value, 1 - ours.value) < 5
    noise = math.hypot(se, step / math.sqrt(12))
    z = score(value) * se / noise if se > step / 4 else (ours.value - value) / noise
    return Comparison(_two_sided(score(nearest)), z, not rare and not bias and se > step / 4)


def half_width(ours: Estimate, replications: int) -> float:
    """The 95% half-width that so many replications give."""
    return _Z_95 * math.sqrt(ours.variance / replications)


def compare_half_width(printed: Printed, ours: Estimate, replications: int) -> float:
    """The p-value of the printed half-width, had it come from so many replications."""
    expected, m = half_width(ours, replications), ours.replications
    if not printed.half_width or math.isnan(expected):
        return 1.0
    nearest = _nearest(*_rounded(printed.half_width), expected)
    if nearest == expected:
        return 1.0
    if printed.key[3] == "mean_p":  # a variance of p-values is itself a mean of bounded terms
        variance, spread = ours.variance, (ours.kurtosis - 1) * ours.variance**2
        theirs = min(1.0, (nearest / _Z_95) ** 2 * replications)
        return _two_sided(_bounded_means(theirs, replications, variance, m, spread))
    se = math.sqrt((max(ours.kurtosis, 3) - 1) / 4 * (1 / replications + 1 / m))
    return _two_sided(_normal_scale(math.log(max(expected, 1e-300) / nearest) / se, m - 1))


def _proportions(printed: Printed, ours: Estimate, out_of: int) -> Comparison:
    n, m, rate = printed.replications, ours.replications, ours.value / out_of
    value, step = _rounded(printed.value)
    value, step = value / out_of, (0 if out_of > 1 else step)
    if not (0 <= value <= 1 and 0 <= rate <= 1):
        return Comparison(0.0, math.copysign(38, rate - value), False)
    p = _fisher_exact(round(_nearest(value, step, rate) * n), n, round(rate * m), m)
    pooled = (value * n + rate * m) / (n + m)
    se = math.sqrt(pooled * (1 - pooled) * (1 / n + 1 / m))
    z = _deviance_root(value, n, rate, m) * se / math.hypot(se, step / math.sqrt(12), 1e-300)
    return Comparison(p, z, min(n, m) * min(pooled, 1 - pooled) >= 5 and se > step / 4)


def _fisher_exact(k: int, n: int, j: int, m: int) -> float:
    """Twice the smaller tail of k of n, given that k + j of n + m succeeded."""
    total = k + j
    x = np.arange(max(0, total - m), min(n, total) + 1)
    log_weights = -sum(gammaln(y + 1) for y in (x, n - x, total - x, m - total + x))
    weights = np.exp(log_weights - np.max(log_weights))
    return float(min(1, 2 * min(weights[x <= k].sum(), weights[x >= k].sum()) / weights.sum()))


def _bounded_means(theirs: float, n: int, ours: float, m: int, variance: float) -> float:
    """For means of values in [0, 1], whose variance must shrink as the mean nears 0.

    The variance is a fraction of the binomial one. One extra 0-or-1 observation keeps that
    fraction from collapsing when our few replications happened to miss the rare large values.
    """
    dispersion = (m * variance + 1) / (m * ours * (1 - ours) + 1)
    return _normal_scale(_deviance_root(theirs, n, ours, m) / math.sqrt(dispersion), m - 1)


def _deviance_root(theirs: float, n: int, ours: float, m: int) -> float:
    pooled = (theirs * n + ours * m) / (n + m)
    deviance = 2 * sum(
        size * (rel_entr(x, pooled) + rel_entr(1 - x, 1 - pooled))
        for x, size in ((theirs, n), (ours, m))
    )
    return math.copysign(math.sqrt(min(max(deviance, 0), 1e12)), ours - theirs)


def _freedom(ours: Estimate) -> float:
    """Of our variance estimate. Heavy tails reduce it."""
    return (ours.replications - 1) * 2 / (max(ours.kurtosis, 3) - 1)


def _normal_scale(t: float, freedom: float) -> float:
    return math.copysign(min(abs(t), -ndtri(stdtr(freedom, -abs(t)))), t)


def _two_sided(z: float) -> float:
    return float(2 * ndtr(-abs(z)))


def _rounded(text: str) -> tuple[float, float]:
    return float(text), 10.0 ** -len(text.partition(".")[2])


def _nearest(value: float, step: float, target: float) -> float:
    return min(max(target, value - step / 2), value + step / 2)
