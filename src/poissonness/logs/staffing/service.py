"""How long calls take: a distribution, and how its mean changes with the hour of the day."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import fdtrc

from poissonness.common.arrays import Floats, Ints, ratio, sums_by
from poissonness.logs.units import DAY, HOUR, WEEK

# Handle times have long tails, which make the F test somewhat too ready to find a difference.
_LEVEL = 0.01


@dataclass(frozen=True)
class Service:
    """Service times in seconds: drawn from the `logged` ones, or else exponential.

    With `by_hour`, a draw is then multiplied by the factor for the hour in which the call came.
    """

    mean: float
    logged: Floats | None = None  # ascending, with the hours' factors divided out
    column: str | None = None  # that they, or their mean, came from
    distribution: str | None = None  # its name, if `logged` are its quantiles
    by_hour: Floats | None = None  # for each hour from midnight, its mean over `mean`
    weekly_drift: float = 0.0  # the relative sd of a week's mean, beyond chance

    @classmethod
    def resampling(cls, logged: Floats, column: str | None = None) -> "Service":
        return cls(float(logged.mean()), np.sort(logged), column)

    @cached_property
    def scv(self) -> float:
        return 1.0 if self.logged is None else float(self.logged.var()) / self.mean**2

    @property
    def relative_error(self) -> float:
        """The standard error of the mean, as a share of it. A stated mean is taken as exact."""
        if self.logged is None or self.distribution:
            return 0.0
        return float(np.sqrt(self.scv / len(self.logged)))

    def factors(self, times: Floats) -> Floats | float:
        """For calls that come so many seconds after a midnight."""
        return 1.0 if self.by_hour is None else self.by_hour[_hour_of(times)]

    def draw(self, rng: np.random.Generator, times: Floats) -> Floats:
        if self.logged is None:
            lengths = rng.exponential(self.mean, len(times))
        else:
            lengths = rng.choice(self.logged, len(times))
        lengths *= self.factors(times)
        return lengths

    def capped_mean(self, caps: Floats) -> Floats:
        """E[min(S, cap)], which is the integral of P(S > x) from 0 to each cap."""
        if self.logged is None:
            return np.asarray(-self.mean * np.expm1(-caps / self.mean))
        return capped_sums(self.logged, caps) / len(self.logged)


def capped_sums(ascending: Floats, caps: Floats) -> Floats:
    """For each cap, the sum of min(value, cap)."""
    below = np.searchsorted(ascending, caps)
    return np.asarray(np.append(0, np.cumsum(ascending))[below] + caps * (len(ascending) - below))


def logged_service(
    lengths: Floats, times: Floats, column: str, calls: Floats | None = None
) -> Service:
    """`times` says when each row's calls came, or is NaN. With `calls`, the lengths are means."""
    weights = np.ones(len(lengths)) if calls is None else calls
    mean, timed = float(np.average(lengths, weights=weights)), ~np.isnan(times) & (weights > 0)
    service = Service(mean, column=column)
    if timed.any():
        relative, times, weights = lengths[timed] / mean, times[timed], weights[timed]
        if by_hour := _differences(relative, weights, _hour_of(times), 24):
            service = replace(service, by_hour=by_hour.means)
        relative = relative / service.factors(times)
        weeks = ((times - times.min()) // WEEK).astype(np.int64)
        if by_week := _differences(relative, weights, weeks, weeks.max() + 1):
            service = replace(service, weekly_drift=by_week.spread)
        lengths = lengths.copy()
        lengths[timed] = relative * mean
    if calls is not None:  # means vary far less than calls do, so they are not resampled
        return service
    return replace(service, logged=np.sort(lengths) * mean / lengths.mean())


@dataclass(frozen=True)
class _Differences:
    means: Floats  # of the groups, each drawn towards 1 as far as it is uncertain
    spread: float  # the sd of the true means


def _differences(values: Floats, weights: Floats, groups: Ints, count: int) -> _Differences | None:
    """A one-way analysis of variance with random effects, of values whose mean is about 1.

    None unless the groups differ.
    """
    sizes = sums_by(groups, weights, count)
    means = ratio(sums_by(groups, weights * values, count), sizes)
    seen, overall = np.count_nonzero(sizes), np.average(means, weights=sizes)
    if seen < 2:
        return None
    between = sizes @ (means - overall) ** 2 / (seen - 1)
    freedom = len(values) - seen
    # With one row to a group, only the variance of exponential times is there to go by.
    within = weights @ (values - means[groups]) ** 2 / freedom if freedom else 1.0
    if (
        between <= within
        or fdtrc(seen - 1, freedom or sizes.sum(), between / max(within, 1e-12)) > _LEVEL
    ):
        return None
    typical_size = (sizes.sum() - sizes @ sizes / sizes.sum()) / (seen - 1)
    variance = (between - within) / typical_size
    trust = ratio(variance * sizes, variance * sizes + within)
    return _Differences(overall + trust * (means - overall), float(np.sqrt(variance)))


def _hour_of(times: Floats) -> Ints:
    return (times % DAY // HOUR).astype(np.int64)
