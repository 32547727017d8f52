"""What the clock and the calendar predict: a mean for each slot of each day.

The mean is a day's level times its slot's share of the day. The shares are common to like days.
The log of the level is an effect of the weekday, one of the turn of the month if there is any, and
a smooth trend. All is fitted by Poisson maximum likelihood.

Nothing is smoothed or merged here, so that a test about these means holds its level. The rates that
a user is given are in `rates.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from poissonness.common.arrays import Floats, Ints, Mask, ratio
from poissonness.logs.reading.log import SlotCounts

# A straight line in the logs misses steady growth by enough to reject a busy centre, so the trend
# is a parabola. It gains a degree for each further season.
_LEAST_DEGREE, _MOST_DEGREE, _DAYS_TO_A_DEGREE = 2, 12, 91
ARRIVALS_TO_A_DEGREE = 15  # with fewer, the curve chases single arrivals
_THURSDAY = 3
_LEAST_OVERLAP = 0.8  # outages and holidays take less than the remaining fifth
_MOST_ROUNDS, _CLOSE_ENOUGH = 100, 1e-9  # of the fits, which usually take under ten rounds
_SMALLEST_LOG = -30.0  # a stretch with no arrivals pulls the trend towards minus infinity


@dataclass(frozen=True)
class Levels:
    """A Poisson regression of the days' totals."""

    design: Floats
    coefficients: Floats
    exposure: Floats

    @cached_property
    def values(self) -> Floats:
        return np.exp(np.maximum(self.design @ self.coefficients, _SMALLEST_LOG))

    @property
    def means(self) -> Floats:
        return self.exposure * self.values

    @cached_property
    def covariance(self) -> Floats:
        """Of the coefficients, if the totals are Poisson."""
        return np.asarray(np.linalg.pinv(self.design.T * self.means @ self.design, hermitian=True))

    @cached_property
    def leverages(self) -> Floats:
        """The share of each day's variance that the fit absorbs."""
        return np.asarray(self.means * np.sum(self.design @ self.covariance * self.design, axis=1))

    @cached_property
    def freedom(self) -> int:
        return len(self.design) - int(np.linalg.matrix_rank(self.design))

    def dispersion(self, totals: Floats) -> float:
        """Pearson's statistic over its freedom: the totals' variance over their mean."""
        return float(np.sum((totals - self.means) ** 2 / self.means) / max(self.freedom, 1))

    @property
    def effective_total(self) -> float:
        """The dispersion exceeds 1 by this times the squared relative sd of a day's rate."""
        return float(self.means @ (1 - self.leverages) / self.freedom)


def fit_levels(totals: Floats, design: Floats, exposure: Floats) -> Levels:
    """By Newton's method, from a least-squares fit to the logs."""
    start = np.log((totals + totals.mean() / 10) / exposure)
    levels = Levels(design, np.linalg.lstsq(design, start)[0], exposure)
    for _ in range(_MOST_ROUNDS):
        step = levels.covariance @ design.T @ (totals - levels.means)
        moves = np.abs(design @ step)
        # A full step can overshoot far when a day is much busier than its fit.
        levels = Levels(design, levels.coefficients + step / max(1.0, moves.max()), exposure)
        if moves @ levels.means < _CLOSE_ENOUGH * totals.sum():
            break
    return levels


@dataclass(frozen=True)
class SlotMeans:
    """The fit to `slots`, in which every day is observed and every weekday has arrivals."""

    slots: SlotCounts
    with_trend: bool = True
    marked: tuple[Ints, ...] = ()  # sets of days that have an effect of their own

    @cached_property
    def observed(self) -> Mask:
        return np.asarray(~np.isnan(self.slots.counts))

    @cached_property
    def counts(self) -> Floats:
        return np.nan_to_num(self.slots.counts)

    @cached_property
    def totals(self) -> Floats:
        return np.asarray(self.counts.sum(axis=1))

    @cached_property
    def weekdays(self) -> Ints:
        """Of the rows. All are alike where the file does not show them."""
        shown = self.slots.weekdays
        return np.zeros(len(self.slots.days), np.int64) if shown is None else shown

    @cached_property
    def weekdays_repeat(self) -> bool:
        """Whether most days have a like weekday to be compared with."""
        return bool(np.mean(np.bincount(self.weekdays)[self.weekdays] > 1) >= 0.5)

    @cached_property
    def is_patchy(self) -> bool:
        """Whether like weekdays were mostly observed at different times, as in changing shifts."""
        ever = [self.observed[self.weekdays == weekday].any(axis=0) for weekday in range(7)]
        return bool(self.observed.sum() < _LEAST_OVERLAP * np.array(ever)[self.weekdays].sum())

    @cached_property
    def rows_by_shape(self) -> list[Ints]:
        """The rows of like days, which share a shape.

        Each weekday has its own. In a log too short for that, Monday to Thursday share one, as
        these are working days nearly everywhere; failing that, all the days do. They do so in a
        patchy log too, where a weekday's own shape would explain each of its days' totals.
        """
        labels = self.weekdays * (not self.is_patchy)
        if not self.weekdays_repeat:
            labels = np.maximum(labels, _THURSDAY)
            if len(np.unique(labels)) == len(labels):
                labels = 0 * labels
        return [np.flatnonzero(labels == label) for label in np.unique(labels)]

    @cached_property
    def degree(self) -> int:
        """Of the trend, which takes at most half of the freedom that the weekdays leave."""
        spare = len(self.totals) - len(np.unique(self.weekdays))
        # Where days are a week apart, even the last spare one goes to the trend.
        affordable = max((spare - 1) // 2, min(spare, int(self.slots.weekdays is not None)))
        wanted = _LEAST_DEGREE + int(np.ptp(self.slots.days)) // _DAYS_TO_A_DEGREE
        supported = int(self.totals.sum()) // ARRIVALS_TO_A_DEGREE
        return min(wanted, affordable, supported, _MOST_DEGREE) if self.with_trend else 0

    def design(self, degree: int) -> Floats:
        """Columns for weekdays, marked days, and the trend, whose first runs from -1 to 1."""
        days = self.slots.days
        position = 2 * (days - days[0]) / max(int(np.ptp(days)), 1) - 1
        weekdays = self.weekdays[:, None] == np.unique(self.weekdays)
        marked = [np.isin(days, own) for own in self.marked]
        return np.column_stack([weekdays, *marked, legvander(position, degree)[:, 1:]])

    @property
    def marked_factors(self) -> Floats:
        """By how much each set of marked days multiplies the level."""
        first = len(np.unique(self.weekdays))
        return np.exp(self.levels.coefficients[first : first + len(self.marked)])

    def without(self, days: Ints) -> "SlotMeans":
        """The same fit to the other days."""
        return replace(self, slots=self.slots.only(~np.isin(self.slots.days, days)))

    @cached_property
    def levels(self) -> Levels:
        return self._regress(self._shares.sum(axis=1, where=self.observed))

    @property
    def daily_dispersion(self) -> float:
        return self.levels.dispersion(self.totals)

    @cached_property
    def means(self) -> Floats:
        """What the clock and the calendar predict; 0 where nothing was observed."""
        return np.asarray(self.levels.values[:, None] * self._shares * self.observed)

    @cached_property
    def means_given_totals(self) -> Floats:
        """The same, but with each day at the level that it turned out to have."""
        shares = self._fit_shares(lambda exposure: ratio(self.totals, exposure)) * self.observed
        return np.asarray(ratio(self.totals, shares.sum(axis=1))[:, None] * shares)

    @cached_property
    def _shares(self) -> Floats:
        return self._fit_shares(lambda exposure: self._regress(exposure).values)

    def _regress(self, exposure: Floats) -> Levels:
        exposure = np.maximum(exposure, np.exp(_SMALLEST_LOG))
        return fit_levels(self.totals, self.design(self.degree), exposure)

    def _fit_shares(self, levels_for: Callable[[Floats], Floats]) -> Floats:
        """Fit shares and levels in turn. Unless some counts are missing, one round is exact."""
        shares, levels = np.zeros(self.counts.shape), np.ones(len(self.totals))
        exposure = np.ones(len(self.totals))
        for _ in range(_MOST_ROUNDS):
            for rows in self.rows_by_shape:
                shape = ratio(self.counts[rows].sum(axis=0), levels[rows] @ self.observed[rows])
                shares[rows] = ratio(shape, shape.sum())
            before, exposure = exposure, shares.sum(axis=1, where=self.observed)
            if np.abs(exposure - before).max() < _CLOSE_ENOUGH:
                break
            levels = levels_for(exposure)
        return shares


def freedom_of_table(cells: Mask) -> int:
    """What is left of these cells once each row and each column has a level of its own."""
    cells = cells[:, cells.any(axis=0)]
    rows, columns = int(cells.any(axis=1).sum()), cells.shape[1]
    # Each part of the table that shares no row with the rest has one level too many. The parts
    # are the null space of the Laplacian of the columns that share a row.
    parts = 1
    if not cells.all(axis=1).any():
        linked = cells.T.astype(float) @ cells > 0
        parts = columns - int(np.linalg.matrix_rank(np.diag(linked.sum(axis=1)) - linked))
    return int(cells.sum() - rows - columns + parts)
