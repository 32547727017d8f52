"""Could a printed value and ours be two Monte Carlo estimates of one number?

Throughout, the paper ran n replications and we ran m. A p-value takes the printed value at the end
of its rounding interval that is nearest to ours. docs/audit.md says why each quantity has its test.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, ndtr, ndtri, rel_entr, stdtr

from poissonness.replication.printed import Printed
from poissonness.stats.cu_limit import KOLMOGOROV_MEAN, KOLMOGOROV_SD
from poissonness.studies.summary import Estimate

_Z_95 = 1.96
# A z is near enough to normal only if both studies expect this many events: Cochran's usual rule.
_FEWEST_EVENTS = 5
# And only if the rounding step is under this many standard errors. At 4, the rounding's variance
# of step^2 / 12 is already more than the sampling's.
_COARSEST_STEP = 4
# The z of a value that cannot be a proportion. Beyond it, a normal tail underflows.
_IMPOSSIBLE = 38
_NORMAL_KURTOSIS = 3
_TINY = 1e-300


@dataclass(frozen=True)
class Comparison:
    pvalue: float
    z: float  # ours less printed, on the normal scale, with the rounding counted as noise
    informative: bool  # whether z is close enough to standard normal to be summed over a table


def compare_value(printed: Printed, ours: Estimate) -> Comparison:
    quantity = printed.key.quantity
    if math.isnan(ours.value):  # a mean over customers of whom a tiny run had none
        return Comparison(1.0, 0.0, False)
    if quantity in ("passed", "power") or quantity.startswith("size_"):
        return _proportions(printed, ours, printed.out_of if quantity == "passed" else 1)
    return _means(printed, ours)


def half_width(ours: Estimate, replications: int) -> float:
    """The 95% half-width that so many replications give."""
    return _Z_95 * math.sqrt(ours.variance / replications)


def compare_half_width(printed: Printed, ours: Estimate, replications: int) -> float:
    """The p-value of the printed half-width, had it come from so many replications.

    A sample variance s^2 has the variance (kurtosis - 1) s^4 / n. By the delta method, log s then
    has the variance (kurtosis - 1) / 4n.
    """
    expected, m = half_width(ours, replications), ours.replications
    if not printed.half_width or math.isnan(expected):
        return 1.0
    nearest = _nearest(*value_and_step(printed.half_width), expected)
    if nearest == expected:
        return 1.0
    if printed.key.quantity == "mean_p":  # a variance of p-values is itself a mean of bounded terms
        spread = (_kurtosis(ours) - 1) * ours.variance**2
        theirs = min(1.0, (nearest / _Z_95) ** 2 * replications)
        return _two_sided(_bounded_means(theirs, replications, ours.variance, m, spread))
    se = math.sqrt((_cautious_kurtosis(ours) - 1) / 4 * (1 / replications + 1 / m))
    return _two_sided(_normal_scale(math.log(max(expected, _TINY) / nearest) / se, m - 1))


def standardised(difference: float, se: float, ours: Estimate) -> float:
    """The z of a difference whose standard error was estimated from our replications."""
    # Satterthwaite's degrees of freedom, 2 s^4 / Var s^2, which heavy tails reduce.
    freedom = (ours.replications - 1) * 2 / (_cautious_kurtosis(ours) - 1)
    return _normal_scale(difference / max(se, 1e-12), freedom)


def _means(printed: Printed, ours: Estimate) -> Comparison:
    """Student's t, with our variance standing for both studies'."""
    quantity, n, m = printed.key.quantity, printed.replications, ours.replications
    se = math.sqrt(ours.variance * (1 / n + 1 / m))
    value, step = value_and_step(printed.value)
    # An estimated KS distance exceeds the true one, by up to the Kolmogorov mean over sqrt(n) when
    # the true one is 0. So the two studies may differ by anything from 0 to this.
    bias = 0.0
    if quantity == "ks_distance":
        se = max(se, KOLMOGOROV_SD * math.sqrt(1 / n + 1 / m))
        bias = KOLMOGOROV_MEAN * (m**-0.5 - n**-0.5)

    def score(theirs: float) -> float:
        if quantity == "mean_p":
            return _bounded_means(theirs, n, ours.value, m, ours.variance)
        difference = _nearest(ours.value - bias / 2, abs(bias), theirs) - theirs
        return standardised(difference, se, ours)

    rare = quantity == "mean_p" and _is_rare(ours.value, n, m)
    fine, noise = step < _COARSEST_STEP * se, with_rounding(se, step)
    z = score(value) * se / noise if fine else (ours.value - value) / noise
    pvalue = _two_sided(score(_nearest(value, step, ours.value)))
    return Comparison(pvalue, z, fine and not rare and not bias)


def _proportions(printed: Printed, ours: Estimate, out_of: int) -> Comparison:
    n, m, rate = printed.replications, ours.replications, ours.value / out_of
    value, step = value_and_step(printed.value)
    value, step = value / out_of, (0 if out_of > 1 else step)  # a count is not rounded
    if not (0 <= value <= 1 and 0 <= rate <= 1):
        return Comparison(0.0, math.copysign(_IMPOSSIBLE, rate - value), False)
    p = _fisher_exact(round(_nearest(value, step, rate) * n), n, round(rate * m), m)
    pooled = (value * n + rate * m) / (n + m)
    se = math.sqrt(pooled * (1 - pooled) * (1 / n + 1 / m))
    z = _deviance_root(value, n, rate, m) * se / max(with_rounding(se, step), _TINY)
    return Comparison(p, z, step < _COARSEST_STEP * se and not _is_rare(pooled, n, m))


def _fisher_exact(k: int, n: int, j: int, m: int) -> float:
    """Twice the smaller tail of k of n, given that k + j of n + m succeeded.

    The weights are hypergeometric. scipy.stats has them too, but would double the audit's time.
    """
    total = k + j
    x = np.arange(max(0, total - m), min(n, total) + 1)
    log_weights = -sum(gammaln(y + 1) for y in (x, n - x, total - x, m - total + x))
    weights = np.exp(log_weights - np.max(log_weights))
    return float(min(1, 2 * min(weights[x <= k].sum(), weights[x >= k].sum()) / weights.sum()))


def _bounded_means(theirs: float, n: int, ours: float, m: int, variance: float) -> float:
    """The z for means of values in [0, 1], whose variance must shrink as the mean nears 0.

    Such a value with mean mu has a variance of at most mu (1 - mu), so take it to be a fraction
    of that, and divide the binomial deviance by the fraction: the quasi-binomial model. One extra
    0-or-1 observation keeps the fraction from collapsing when our few replications happened to
    miss the rare large values.
    """
    dispersion = (m * variance + 1) / (m * ours * (1 - ours) + 1)
    return _normal_scale(_deviance_root(theirs, n, ours, m) / math.sqrt(dispersion), m - 1)


def _deviance_root(theirs: float, n: int, ours: float, m: int) -> float:
    """The signed root of twice the log likelihood ratio of two binomial rates against one."""
    pooled = (theirs * n + ours * m) / (n + m)
    deviance = 2 * sum(
        size * (rel_entr(x, pooled) + rel_entr(1 - x, 1 - pooled))
        for x, size in ((theirs, n), (ours, m))
    )
    return math.copysign(math.sqrt(min(max(deviance, 0), 1e12)), ours - theirs)


def _is_rare(rate: float, n: int, m: int) -> bool:
    return min(n, m) * min(rate, 1 - rate) < _FEWEST_EVENTS


def with_rounding(se: float, step: float) -> float:
    """A rounding error is uniform over the step, so its variance is step^2 / 12."""
    return math.hypot(se, step / math.sqrt(12))


def _kurtosis(ours: Estimate) -> float:
    return _NORMAL_KURTOSIS if math.isnan(ours.kurtosis) else ours.kurtosis


def _cautious_kurtosis(ours: Estimate) -> float:
    """A small sample understates a kurtosis, so light tails are not believed."""
    return max(_kurtosis(ours), _NORMAL_KURTOSIS)


def _normal_scale(t: float, freedom: float) -> float:
    """The z with the same tail as Student's t."""
    return math.copysign(min(abs(t), -ndtri(stdtr(freedom, -abs(t)))), t)


def _two_sided(z: float) -> float:
    return float(2 * ndtr(-abs(z)))


def value_and_step(text: str) -> tuple[float, float]:
    """A printed number, and the step of its last digit."""
    return float(text), 10.0 ** -len(text.partition(".")[2])


def _nearest(value: float, step: float, target: float) -> float:
    """The point nearest to the target, of the interval of this width around the value."""
    return min(max(target, value - step / 2), value + step / 2)
