"""How large each kind of variability is, with a 95% interval.

About the calendar's means m, the counts of one day are taken to have the covariance

    (1 + b) diag(m)  +  s^2 m m' * K  +  d^2 m m'.

Bursts (b) are over within a slot, so they leave its neighbours alone. A surge (s) lasts about two
slots: K is 1 on its diagonal, and 1/2 for neighbours. A busy or quiet day (d) moves every slot.
Each is estimated by setting a sum of products of the residuals equal to its expected value.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtri, stdtrit

from poissonness.common.arrays import Floats, ratio
from poissonness.logs.model.slot_means import SlotMeans, fit_levels
from poissonness.logs.units import HALF_HOUR

_TAIL = 0.025  # on each side of an interval
_NORMAL = float(ndtri(1 - _TAIL))
_FEWEST_SLOTS = 6  # with fewer, the day's own level absorbs a surge, and it looks like bursts


@dataclass(frozen=True)
class Size:
    """An estimate, with the ends of its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Sizes:
    """Each is None where the log cannot show it. All but the trend are relative sds."""

    weekly: Size | None  # of the open weekdays' totals
    trend: Size | None  # the relative change from the first day to the last
    days: Size | None  # of a whole day's rate
    surges: Size | None  # of a slot's rate, about its day's
    bursts: Size | None  # as the sd of a slot's rate that would add as much variance


@dataclass(frozen=True)
class _WithinDays:
    surges: Size | None = None
    bursts: Size | None = None
    carried: float = 1.0  # the variance-to-mean ratio that they give a day's total


def measure_sizes(model: SlotMeans, *, within_days: bool, gap_scv: float = 1.0) -> Sizes:
    """Given a `gap_scv`, the sizes are of what gaps that vary so much do not explain."""
    within = _within_days(model, gap_scv) if within_days else _WithinDays(carried=gap_scv)
    levels = model.levels
    if not levels.freedom:
        return Sizes(None, None, None, within.surges, within.bursts)
    # Plain squares, and not Pearson's: where the trend fits badly, dividing by a tiny mean would
    # give a spread beyond that of the raw totals.
    squares, if_poisson = (model.totals - levels.means) ** 2, levels.means * (1 - levels.leverages)
    freedom = min(levels.freedom, freedom_shown(squares, if_poisson))
    # Totals that happen to be very even do not show that the days' spread is exactly 0.
    bounds = ratio_size(max(float(squares.sum() / if_poisson.sum()), within.carried), freedom)
    total = levels.means @ if_poisson / if_poisson.sum()
    excess = np.array([bounds.value, bounds.low, bounds.high]) - within.carried
    days = _roots(excess / total)
    noise = max(model.daily_dispersion, 1.0)
    return Sizes(_weekly(model, noise), _trend(model, noise), days, within.surges, within.bursts)


def typical_count(model: SlotMeans) -> float:
    """The mean count of the typical arrival's slot."""
    means = model.means_given_totals
    return float(np.sum(means**2) / means.sum())


def ratio_size(value: float, freedom: float) -> Size:
    """The chi-square interval of a variance."""
    low, high = value * freedom / chdtri(freedom, [_TAIL, 1 - _TAIL])
    return Size(value, float(low), float(high))


def freedom_shown(squares: Floats, if_poisson: Floats) -> float:
    """The freedom that the scatter of squared residuals implies: less, if a few are huge."""
    scatter = np.sum((squares - squares.sum() / if_poisson.sum() * if_poisson) ** 2)
    return float(2 * squares.sum() ** 2 / scatter) if scatter else np.inf


def normal_size(value: float, error: float) -> Size:
    """The normal interval of something that cannot be negative."""
    return Size(value, max(0.0, value - _NORMAL * error), value + _NORMAL * error)


def _roots(variances: Floats) -> Size:
    """From an estimate and its bounds. One that is raised to 0 keeps its margin above."""
    value, low, high = variances
    return Size(*map(float, np.sqrt(np.maximum([value, low, high - min(value, 0)], 0))))


def _trend(model: SlotMeans, dispersion: float) -> Size | None:
    """The straight part of the trend, whose column runs from -1 to 1."""
    if not model.degree:
        return None
    straight = fit_levels(model.totals, model.design(1), model.levels.exposure)
    error = np.sqrt(dispersion * straight.covariance[-1, -1])
    margin = stdtrit(model.levels.freedom, 1 - _TAIL) * error
    logs = 2 * (straight.coefficients[-1] + np.array([0, -margin, margin]))
    return Size(*map(float, np.expm1(np.minimum(logs, np.log(1e6)))))


def _weekly(model: SlotMeans, dispersion: float) -> Size | None:
    weekdays = len(np.unique(model.weekdays))
    if weekdays < 2 or not model.weekdays_repeat:
        return None
    effects = np.exp(model.levels.coefficients[:weekdays])
    relative = effects / effects.mean()
    # By the delta method, the covariance of the weekdays' levels over their mean.
    slopes = np.diag(relative) - np.outer(relative, relative) / weekdays
    covariance = dispersion * slopes @ model.levels.covariance[:weekdays, :weekdays] @ slopes.T
    # Noise adds its own variance to the weekdays', and moves their sd by one direction's share.
    noise = np.trace(covariance) / weekdays
    margin = stdtrit(model.levels.freedom, 1 - _TAIL) * np.sqrt(noise / (weekdays - 1))
    seen = relative.std()
    variances = np.array([seen, max(seen - margin, 0), seen + margin]) ** 2 - noise
    return _roots(np.maximum(variances, [0, 0, margin**2]))


def _within_days(model: SlotMeans, gap_scv: float) -> _WithinDays:
    """Bursts and surges, from the residuals' squares and the products of neighbours."""
    slots, means = model.slots, model.means_given_totals
    used = means.any(axis=0)
    means, residuals = means[:, used], (model.counts - means)[:, used]
    gaps = np.abs(np.subtract.outer(slots.starts[used], slots.starts[used]))
    forms = np.array([gaps == 0, np.isclose(gaps, slots.width) / 2])
    can_split = slots.width <= HALF_HOUR and np.count_nonzero(forms[1]) >= 2 * (_FEWEST_SLOTS - 1)
    seen = np.array([np.sum(residuals @ form * residuals) for form in forms])

    groups = []  # for each, its freedom in days, and the covariances for 1 + b = 1 and s^2 = 1
    for rows in model.rows_by_shape:
        if (days := np.count_nonzero(model.totals[rows])) > 1:
            mean = means[rows].sum(axis=0) / days
            centring = np.eye(len(mean)) - (mean / mean.sum())[:, None]  # the day's total is fitted
            kinds = np.array([np.diag(mean), np.outer(mean, mean) * forms.sum(axis=0)])
            groups.append((days - 1, centring @ kinds @ centring.T))
    expected = sum(free * np.einsum("aij,kij->ak", forms, kinds) for free, kinds in groups)
    expected = np.asarray(expected)
    excess = seen - gap_scv * expected[:, 0]
    # Rows turn the excess into b and s^2: with both free, with bursts alone, with surges alone.
    bursts_alone = np.array([[1 / expected[0, 0], 0], [0, 0]])
    surges_alone = np.array([[0, 0], [1 / expected[0, 1], 0]])
    both = np.linalg.pinv(expected) if can_split else surges_alone
    b, surge = both @ excess
    if can_split and surge < 0:
        b, surge = bursts_alone @ excess
    elif b < 0 < excess[0]:  # surges that last longer than K says
        b, surge = surges_alone @ excess

    # Two quadratic forms A and B of normal residuals have the covariance 2 tr(A C B C).
    covariance = np.zeros((2, 2))
    for free, kinds in groups:
        products = forms @ (max(gap_scv + b, 0) * kinds[0] + max(surge, 0) * kinds[1])
        covariance += 2 * free * np.einsum("aij,bji->ab", products, products)
    margins = _NORMAL * np.sqrt(np.maximum(np.diag(both @ covariance @ both.T), 0))
    burst_bounds, surge_bounds = np.array([b, surge])[:, None] + np.outer(margins, [0, -1, 1])
    in_surge = float(ratio(np.sum(means @ forms.sum(axis=0) * means), means.sum()))
    return _WithinDays(
        _roots(surge_bounds),
        _roots(burst_bounds / typical_count(model)) if can_split else None,
        max(gap_scv + b, 0) + max(surge, 0) * in_surge,
    )
