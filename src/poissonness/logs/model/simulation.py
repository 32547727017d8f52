"""New arrivals from a fitted model.

The usual rate is multiplied by a random factor for each day, one for each half hour, and one for
each few minutes. A renewal process of rate 1 is then run through the cumulative rate, as in Kim and
Whitt (2014, Section 4.2). Factors and gaps are gamma variables with mean 1, so with no variability
this is a Poisson process.
"""

from numbers import Real

import numpy as np
from scipy.special import gammaincinv

from poissonness.common.arrays import Floats, Ints
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.model.month_pattern import month_factors
from poissonness.logs.model.process import Process
from poissonness.logs.model.variability import Variability
from poissonness.logs.units import A_MONDAY, DAY

MOST_ARRIVALS = 50_000_000  # 400 MB of times, and over 1 GB as CSV
MOST_DAYS = 36_600  # a century
_GAPS_AT_ONCE = 2**16  # so that the work on them stays in the processor's cache
_LEAST_SCV = 1e-6  # a gamma variable needs some variance


def checked_volume(volume: float) -> float:
    if isinstance(volume, bool) or not isinstance(volume, Real) or not 0 < volume < np.inf:
        raise InputError(f"{option('volume')} takes a positive factor, such as 1.1 for 10% more")
    return float(volume)


def draw_arrivals(
    process: Process,
    first_day: np.datetime64,
    days: int,
    rng: np.random.Generator,
    *,
    volume: float = 1.0,
    poisson: bool = False,
) -> Floats:
    """Sorted seconds from the midnight that starts `first_day`."""
    # Where days begin in the evening, the first hours belong to the day before.
    numbers = np.arange(-1 if process.table_edges[0] else 0, days)
    edges, means = _usual_means(process, first_day, numbers)
    if (expected := volume * float(means[-days:].sum())) > MOST_ARRIVALS:
        raise InputError(
            f"that would be about {expected:.2g} arrivals, and the limit is {MOST_ARRIVALS:,}: "
            f"lower {option('days')} or {option('volume')}"
        )
    times = draw_around(process, numbers, edges, volume * means, rng, poisson=poisson)
    first, end = np.searchsorted(times, [0, days * DAY])
    return times[first:end]


def draw_around(
    process: Process,
    days: Ints,
    edges: Floats,
    means: Floats,
    rng: np.random.Generator,
    *,
    poisson: bool = False,
    evenly: bool = False,
) -> Floats:
    """Arrivals with the model's variability around `means`, by day and between times of day.

    With `evenly`, the days' factors are spread evenly over their distribution. Far fewer days then
    give a good average.
    """
    variability = Variability() if poisson else process.variability
    slots = np.array(process.surge_edges)
    burst_edges = np.array(process.burst_edges) if variability.bursts else slots
    cells = np.union1d(edges, burst_edges)
    means = (means / np.diff(edges))[:, _cell_in(edges, cells)] * np.diff(cells)
    if variability.days:
        variance = variability.days.value**2
        draw = _even_gamma if evenly else _gamma
        means *= draw(rng, variance, len(days))[:, None]
    if variability.surges:
        means *= _surge_factors(slots, variability.surges.value**2, cells, len(days), rng)
    if variability.bursts and process.burst_excess:
        means *= _burst_factors(means, cells, burst_edges, process.burst_excess, rng)
    # A cell with no arrivals leads from each day to the next, which need not follow it at once.
    cumulative = np.cumsum(np.pad(means, ((0, 0), (1, 0))))
    scv = variability.gaps.value if variability.gaps else 1.0
    return _through_the_rate(cumulative, np.add.outer(days * DAY, cells).ravel(), scv, rng)


def _usual_means(process: Process, first_day: np.datetime64, days: Ints) -> tuple[Floats, Floats]:
    """Cells of the day in which nothing changes, and each one's mean count on each day."""
    steps = [(np.array(own.edges), np.array(own.per_second)) for own in process.weekdays]
    edges = np.unique(np.concatenate([own for own, _ in steps]))
    weekly = [rates[_cell_in(own, edges)] * np.diff(edges) for own, rates in steps]
    weekdays = ((first_day - A_MONDAY).astype(np.int64) + days) % 7
    working = np.busdaycalendar(process.working_weekdays, process.holidays)
    factors = month_factors(process.month_patterns, first_day + days, working)
    return edges, np.array(weekly)[weekdays] * factors[:, None]


def _cell_in(wider: Floats, edges: Floats) -> Ints:
    return np.clip(np.searchsorted(wider, edges[:-1], side="right") - 1, 0, len(wider) - 2)


def _surge_factors(
    slots: Floats, variance: float, edges: Floats, days: int, rng: np.random.Generator
) -> Floats:
    """For each day and cell. They have the covariances that `sizes.py` measures."""
    # Each slot is the mean of two shocks, and shares one with each neighbour.
    shocks = _gamma(rng, 2 * variance, (days, len(slots)))
    return np.asarray((shocks[:, :-1] + shocks[:, 1:])[:, _cell_in(slots, edges)] / 2)


def _burst_factors(
    means: Floats, edges: Floats, burst_edges: Floats, excess: float, rng: np.random.Generator
) -> Floats:
    """They add `excess` times its mean to the variance of any count that spans whole bursts."""
    in_burst = np.add.reduceat(means, np.searchsorted(edges, burst_edges[:-1]), axis=1)
    shapes = np.where(in_burst > 0, in_burst / excess, 1)
    return np.asarray((rng.gamma(shapes) / shapes)[:, _cell_in(burst_edges, edges)])


def _gamma(rng: np.random.Generator, variance: float, size: int | tuple[int, ...]) -> Floats:
    """With mean 1."""
    variance = max(variance, _LEAST_SCV)
    return rng.gamma(1 / variance, variance, size)


def _even_gamma(rng: np.random.Generator, variance: float, size: int) -> Floats:
    """Evenly spaced quantiles, in a random order."""
    variance = max(variance, _LEAST_SCV)
    quantiles = gammaincinv(1 / variance, (rng.permutation(size) + 0.5) / size)
    return np.asarray(quantiles / quantiles.mean())


def _through_the_rate(
    cumulative: Floats, bounds: Floats, scv: float, rng: np.random.Generator
) -> Floats:
    """The times at which the cumulative rate reaches each point of the renewal process."""
    # A stationary start: the first point falls in a gap that was picked by its length.
    variance = max(scv, _LEAST_SCV)
    point = rng.random() * rng.gamma(1 / variance + 1, variance)
    parts = []
    while point < cumulative[-1]:
        points = np.cumsum(np.append(point, _gamma(rng, scv, _GAPS_AT_ONCE)))
        point, points = points[-1], points[:-1]
        parts.append(np.interp(points[points < cumulative[-1]], cumulative, bounds))
    return np.concatenate(parts) if parts else np.empty(0)
