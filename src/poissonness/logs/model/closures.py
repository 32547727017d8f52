"""Closures: stretches of the opening hours in which the place was shut, or nobody was recording.

A gap between arrivals holds one if the usual rate would have filled it with far too many arrivals
for chance, and such gaps are not simply part of how the arrivals come.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import pdtr

from poissonness.common.arrays import Floats, Mask
from poissonness.logs.model.open_time import DayCounts, OpenTime
from poissonness.logs.model.silences import FALSE_ALARMS, SHORTEST_CLOSURE, Silences
from poissonness.logs.model.slot_means import SlotMeans
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.units import DAY, HOUR, MINUTE

NEVER_EMPTY = 8  # a Poisson count with this mean is 0 once in 3,000 times
_DAYS_AROUND = 5  # on each side: about a working week
_DAYS_IN_SHIFTS = 1 / 3  # of the days; outages do not start or end so many
_RARE = 0.1  # silences that cost more of the arrivals than this are part of how they come
# A change of the clock skips an hour or repeats it, and a log shows the change only to the hour.
_AROUND_A_CLOCK_CHANGE = 2 * HOUR
_OFF_SEASON = 91 * DAY  # the trend can bend within so long


def with_closures(regular: OpenTime, silences: Silences, clump: float) -> tuple[OpenTime, Silences]:
    """Also returns the silences, brought into line with what was taken as closed."""
    arrivals = regular.arrivals
    changes = np.add.outer(arrivals.log.clock_changes, np.array([-1, 1]) * _AROUND_A_CLOCK_CHANGE)
    usual = _UsualCounts(regular, regular.half_hours, clump)
    doubtful = Spans.of(changes) | usual.beyond_the_ends()

    gaps = _long_gaps(regular)
    is_pause = np.isin(gaps[:, 0], silences.pauses[:, 0])
    possible = ~np.isin(gaps[:, 0], silences.lulls[:, 0])
    closures = _telling_parts(
        _blanks(gaps[possible & _hold_closures(gaps, is_pause, usual)], regular), usual
    )
    overnight = _blanks(gaps[possible & _reach_closed_hours(gaps, regular)], regular)
    if _is_watched_in_shifts((closures & overnight) - usual.empty_days, usual):
        # Unwatched hours have diluted the usual rate, and so hide each other. None is a zero.
        closures |= Spans.of(overnight.rows[np.diff(overnight.rows).ravel() >= SHORTEST_CLOSURE])
    # A trend that was fitted across so long a pause sinks to nothing there, and so would hide it.
    closures |= _blanks(gaps[is_pause & (np.diff(gaps).ravel() >= _OFF_SEASON)], regular)
    closures -= doubtful
    gaps = gaps[closures.time_between(*gaps.T) > 0]

    if not arrivals.selection.find_closures:
        # The gaps within a day say nothing about whole empty days, so those stay pauses.
        lulls = gaps[(closures - usual.empty_days).time_between(*gaps.T) >= SHORTEST_CLOSURE]
        pauses = silences.pauses[~np.isin(silences.pauses[:, 0], lulls[:, 0])]
        return replace(regular, doubtful=doubtful), Silences(pauses, _joined(silences.lulls, lulls))
    if arrivals.tick < DAY:
        doubtful |= _margins(closures, gaps, arrivals.tick)
    pauses = _joined(silences.pauses, gaps)
    return replace(regular, closures=closures, doubtful=doubtful), replace(silences, pauses=pauses)


@dataclass(frozen=True)
class _Fit:
    predicted: Floats  # means at the level that the weekday and the trend predict
    own: Floats  # and at the level that each day turned out to have
    daily_dispersion: float


@dataclass(frozen=True)
class _UsualCounts:
    """What each half hour would have had, if the whole of the opening hours was observed."""

    regular: OpenTime
    cells: DayCounts
    clump: float

    @cached_property
    def bounds(self) -> Floats:
        return np.asarray(np.add.outer(self.cells.days * DAY, self.cells.edges))

    @cached_property
    def _fit(self) -> _Fit:
        cells = self.cells
        predicted, own = np.zeros((2, *cells.counts.shape))
        rows = np.bincount(cells.weekdays, cells.counts.sum(axis=1))[cells.weekdays] > 0
        rows &= ~self._is_empty
        counts = np.where(cells.exposure > 0, cells.counts, np.nan)[rows]
        width = self.regular.slot_width()
        slots = SlotCounts(counts, cells.edges[:-1], width, cells.days[rows], None, None, [])
        by_weekday = SlotMeans(replace(slots, weekdays=cells.weekdays[rows]))
        predicted[rows] = by_weekday.means
        own[rows] = by_weekday.means_given_totals
        # A weekday that comes once would explain its own silences, so it gets all days' shape.
        alone = np.bincount(cells.weekdays[rows], minlength=7)[cells.weekdays] == 1
        if alone.any():
            own[rows & alone] = SlotMeans(slots).means_given_totals[alone[rows]]
        return _Fit(predicted, own, max(1.0, by_weekday.daily_dispersion))

    @cached_property
    def _is_empty(self) -> Mask:
        """The days with no arrivals, though like weekdays, and the days around them, have many."""
        cells = self.cells
        totals, usual = cells.counts.sum(axis=1), np.zeros(len(cells.days))
        seen = cells.exposure.sum(axis=1) / cells.opened.sum(axis=1)
        for weekday in np.unique(cells.weekdays[totals > 0]):
            alike = cells.weekdays == weekday
            usual[alike] = np.median(totals[alike & (totals > 0)])
        empty, busy = (totals == 0) & (usual * seen >= NEVER_EMPTY), np.flatnonzero(totals)
        for row in np.flatnonzero(empty):  # it may lie in a quiet season
            at = np.searchsorted(busy, row)
            near = busy[max(at - _DAYS_AROUND, 0) : at + _DAYS_AROUND]
            empty[row] = (
                usual[row] * seen[row] * np.median(totals[near] / usual[near]) >= NEVER_EMPTY
            )
        return np.asarray(empty)

    @property
    def empty_days(self) -> Spans:
        return Spans.of(self.bounds[self._is_empty][:, [0, -1]])

    @cached_property
    def means(self) -> Floats:
        """Counted in clumps. A holiday is judged by its own level, if days have enough for one."""
        totals, fit = self.cells.counts.sum(axis=1), self._fit
        has_a_level = (totals > 0) & (np.median(totals[~self._is_empty]) >= NEVER_EMPTY)
        own, predicted = fit.own / self.clump, fit.predicted / fit.daily_dispersion
        return np.where(has_a_level[:, None], own, predicted)

    @property
    def telling(self) -> float:
        """An expected count so large that a Poisson log hardly has a single gap with more."""
        return float(np.log(np.count_nonzero(self.cells.counts) / FALSE_ALARMS))

    def between(self, begins: Floats, ends: Floats) -> Floats:
        exposure, means = (np.append(0, np.cumsum(a)) for a in (self.cells.exposure, self.means))
        watched = self.regular.watched.time_before(np.array([begins, ends]))
        return np.asarray(np.diff(np.interp(watched, exposure, means), axis=0)[0])

    def in_whole_cells(self, begins: Floats, ends: Floats) -> Floats:
        """As `between`, but safe where arrivals keep to one part of their half hour."""
        before = np.append(0, np.cumsum(self.means))
        first = np.searchsorted(self.bounds[:, :-1].ravel(), begins)
        after_last = np.searchsorted(self.bounds[:, 1:].ravel(), ends, side="right")
        return np.asarray(np.maximum(before[after_last] - before[first], 0))

    def beyond_the_ends(self) -> Spans:
        """The cells up to the first arrival's, and from the last one's, if they are far too quiet.

        The log then began or ended in the middle of a day.
        """
        arrivals = self.regular.arrivals
        if arrivals.log.window or len(self.cells.edges) == 2 or len(self.cells.days) == 1:
            return Spans()
        counts, means = (
            self.cells.counts.ravel(),
            np.maximum(self._fit.predicted, self._fit.own).ravel(),
        )
        first, last = np.flatnonzero(counts)[[0, -1]]
        head = [arrivals.covered.edges[0], self.bounds[:, 1:].ravel()[first]]
        tail = [self.bounds[:, :-1].ravel()[last], arrivals.covered.edges[-1]]
        quiet = [
            span
            for span, end, blank in [
                (head, slice(first + 1), slice(first)),
                (tail, slice(last, None), slice(last + 1, None)),
            ]
            if means[blank].any() and pdtr(counts[end].sum(), means[end].sum()) < FALSE_ALARMS
        ]
        return Spans.of(quiet)


def _long_gaps(regular: OpenTime) -> Floats:
    """Rows of (last arrival, next arrival). The log's own ends stand in for arrivals."""
    arrivals = regular.arrivals
    times, tick = arrivals.times, arrivals.tick
    at = np.flatnonzero(np.diff(times) >= tick + SHORTEST_CLOSURE)
    begins, ends = arrivals.covered.edges[[0, -1]]
    rows = [
        [begins - tick, times[0]],
        *zip(times[at], times[at + 1], strict=True),
        [times[-1], ends],
    ]
    return np.array([row for row in rows if row[1] - row[0] > tick]).reshape(-1, 2)


def _blanks(gaps: Floats, regular: OpenTime) -> Spans:
    """The open time within these gaps."""
    return Spans.of(gaps + np.array([regular.arrivals.tick, 0])) & regular.watched


def _reach_closed_hours(gaps: Floats, regular: OpenTime) -> Mask:
    """Such a gap, or one at an end of the log, holds a late start or an early end."""
    times = regular.arrivals.times
    begins, ends = gaps[:, 0] + regular.arrivals.tick, gaps[:, 1]
    at_an_end = ((gaps[:, 0] < times[0]) | (ends > times[-1])) & (
        regular.arrivals.log.window is None
    )
    return np.asarray(
        at_an_end | (regular.opened.time_between(begins, ends) <= ends - begins - MINUTE)
    )


def _is_watched_in_shifts(cut_short: Spans, usual: _UsualCounts) -> bool:
    days = np.count_nonzero(cut_short.time_between(*usual.bounds[:, [0, -1]].T))
    return bool(days >= max(2, _DAYS_IN_SHIFTS * len(usual.bounds)))


def _hold_closures(gaps: Floats, is_pause: Mask, usual: _UsualCounts) -> Mask:
    regular = usual.regular
    times = regular.arrivals.times
    begins, ends = gaps[:, 0] + regular.arrivals.tick, gaps[:, 1]
    missed = usual.in_whole_cells(begins, ends)
    telling = missed > usual.telling
    telling |= is_pause & (usual.between(begins, ends) > usual.telling)
    explained = is_pause | _reach_closed_hours(gaps, regular)
    rare = missed[telling & ~explained].sum() * usual.clump <= _RARE * regular.arrivals.n
    # The user's window says that its ends were observed.
    inner = (gaps[:, 0] >= times[0]) & (ends <= times[-1])
    has_empty_day = usual.empty_days.time_between(begins, ends) > 0
    return np.asarray(has_empty_day | (telling & inner & (explained | rare)))


def _telling_parts(blanks: Spans, usual: _UsualCounts) -> Spans:
    """A closed day's gap also holds the last minutes of the evening before, which were open."""
    begins, ends = blanks.rows.T
    whole = np.isin(blanks.rows, usual.regular.opened.edges).all(axis=1)
    telling = (usual.between(begins, ends) >= NEVER_EMPTY) & (ends - begins >= SHORTEST_CLOSURE)
    return Spans.of(
        blanks.rows[whole | telling | (usual.empty_days.time_between(begins, ends) > 0)]
    )


def _margins(closures: Spans, gaps: Floats, tick: float) -> Spans:
    """The ticks of the arrivals on either side of a closure, which it may have cut short."""
    lasts, nexts = gaps.T
    edges = np.append(
        lasts[np.isin(lasts + tick, closures.edges)], nexts[np.isin(nexts, closures.edges)]
    )
    return Spans.of(np.column_stack([edges, edges + max(tick, 1.0)]))


def _joined(gaps: Floats, others: Floats) -> Floats:
    return np.unique(np.concatenate([gaps, others]), axis=0)
