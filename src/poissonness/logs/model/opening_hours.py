"""The hours at which a place is regularly open. Time is open unless the counts show otherwise."""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask, ratio
from poissonness.logs.model.open_time import SHORT_CELL, DayCounts, OpenTime
from poissonness.logs.model.silences import FALSE_ALARMS
from poissonness.logs.model.spans import Spans
from poissonness.logs.units import DAY, HOUR, MINUTE

# A stretch that should have had this many arrivals is empty by chance once in 22,000 times.
TELLING_SILENCE = 10
# People open and close at round times. The roundest are tried first, so that a small log gets them.
_STEPS = (HOUR, 30 * MINUTE, 15 * MINUTE, SHORT_CELL)
# Arrivals are strays, which come while the place is shut, if they are fewer than both of these.
_STRAY_SHARE = 0.04  # of what the place gets when it is open
_STRAY_RATE = 0.2 / HOUR  # a few in a night; with more, somebody is needed for them
_STRAYS_A_DAY = 2  # the same, for a weekday that is closed altogether
_SATURDAY = 5


def find_opening_hours(chosen: OpenTime, lulls: Spans, clump: float) -> list[Spans]:
    """For each weekday, within the `chosen` ones. The `lulls` are known to be no closures."""
    arrivals = chosen.arrivals
    finest = chosen.slot_width(SHORT_CELL)
    cells = chosen.count(np.union1d(chosen.slot_edges(finest), arrivals.hours.edges))
    widths = [*(step for step in _STEPS if step > finest and not step % finest), finest]
    steps = [np.searchsorted(cells.edges, chosen.slot_edges(width)) for width in widths]
    in_lulls = np.diff(lulls.time_before(np.add.outer(cells.days * DAY, cells.edges)))

    def folded(rows: Mask, allow_strays: bool = True) -> _FoldedDays:
        counts, exposure, lulled = (
            each[rows].sum(axis=0) for each in (cells.counts, cells.exposure, in_lulls)
        )
        return _FoldedDays(counts, exposure, lulled, clump, allow_strays)

    # Hours that the user gave are open if anyone ever came in them.
    every_day = folded(np.ones(len(cells.days), bool), arrivals.selection.hours is None)
    ever_open = every_day.open_cells(every_day.exposure > 0, steps)
    hours = [Spans()] * 7
    for weekday in _open_weekdays(cells, clump):
        rows, is_open = cells.weekdays == weekday, ever_open
        # On a single day, a silence is more likely an outage than its weekday's habit. A short day
        # at the weekend is the exception.
        if not rows.all() and (rows.sum() > 1 or weekday >= _SATURDAY):
            own = folded(rows)
            listed = own.exposure > 0 if arrivals.from_counts else True
            is_open = own.open_cells(ever_open & listed, steps, _OtherDays(cells, rows))
        hours[weekday] = Spans.where(is_open, cells.edges)
    return hours


def _open_weekdays(cells: DayCounts, clump: float) -> list[int]:
    totals, found = cells.counts.sum(axis=1), []
    usual = np.median(totals[totals > 0]) * np.mean(totals > 0)
    for weekday in np.unique(cells.weekdays):
        own = totals[cells.weekdays == weekday]
        telling = usual * len(own) >= TELLING_SILENCE * clump
        if not (telling and own.mean() <= min(_STRAYS_A_DAY, _STRAY_SHARE * usual)):
            found.append(int(weekday))
    return found


@dataclass(frozen=True)
class _OtherDays:
    cells: DayCounts
    own: Mask  # the rows of the weekday in question

    def are_often_silent(self, run: Ints) -> bool:
        """Whether chance could make all the own days silent then, as in a log of changing shifts.

        Weekdays that are always silent then have a habit too, and so say nothing about chance.
        """
        counts, weekdays = self.cells.counts, self.cells.weekdays
        silent = counts[:, run].sum(axis=1) == 0
        varying = (np.bincount(weekdays, ~silent, 7) > 0)[weekdays] & counts.any(axis=1) & ~self.own
        return bool(varying.any() and silent[varying].mean() ** self.own.sum() > FALSE_ALARMS)


@dataclass(frozen=True)
class _FoldedDays:
    """Sums over some days, for each short cell of the day."""

    counts: Floats
    exposure: Floats
    in_lulls: Floats  # seconds
    clump: float
    allow_strays: bool

    def open_cells(
        self, is_open: Mask, steps: list[Ints], others: _OtherDays | None = None
    ) -> Mask:
        """Close each quiet run of cells whose silence is telling.

        Each of `steps` has the cells at which a round time falls. For the days of one weekday, the
        `others` say whether a silence is that weekday's own habit.
        """
        is_open = is_open.copy()
        for edges in steps:
            for strays in (self.allow_strays, False):
                for run in _runs(is_open & self._is_quiet(edges, is_open, strays)):
                    if self._is_closed(run, is_open, others):
                        is_open[run] = False
        return is_open

    def _is_quiet(self, edges: Ints, is_open: Mask, strays: bool) -> Mask:
        """For each cell, whether its step of the clock has no arrivals, or only strays."""
        counts, exposure = (
            np.add.reduceat(each * is_open, edges[:-1]) for each in (self.counts, self.exposure)
        )
        most = np.zeros(len(counts))
        if strays and counts.any():
            typical = np.average(ratio(counts, exposure), weights=counts)
            mean = _STRAY_RATE * exposure
            most = np.minimum(_STRAY_SHARE * typical * exposure, 1 + mean + 3 * np.sqrt(mean))
        return np.repeat(counts <= most, np.diff(edges))

    def _is_closed(self, run: Ints, is_open: Mask, others: _OtherDays | None) -> bool:
        seen, exposure = self.counts[run].sum(), self.exposure[run].sum()
        if seen > max(1, _STRAY_RATE * exposure) or self.in_lulls[run].sum() > exposure / 2:
            return False
        rest = is_open.copy()
        rest[run] = False
        expected = self._rate_beside(run, rest) * exposure
        if others:
            means = others.cells.pooled_rates * self.exposure
            level = self.counts[rest].sum() / max(means[rest].sum(), 1)
            expected = min(expected, level * means[run].sum())
        telling = expected >= TELLING_SILENCE * self.clump and seen <= _STRAY_SHARE * expected
        return bool(telling and not (others and others.are_often_silent(run)))

    def _rate_beside(self, run: Ints, rest: Mask) -> float:
        """The lower of the rates in the stretches, as long as the run, before it and after it."""
        reach, rates = np.arange(1, len(run) + 1), []
        for side in ((run[0] - reach) % len(rest), (run[-1] + reach) % len(rest)):
            if exposure := self.exposure[side] @ rest[side]:
                rates.append(self.counts[side] @ rest[side] / exposure)
        return float(min(rates, default=0))


def _runs(flags: Mask) -> list[Ints]:
    """The indices of each run of true flags. A run may pass from the last to the first."""
    order = np.roll(np.arange(len(flags)), -int(flags.argmin()))
    parts = np.split(order, np.flatnonzero(np.diff(flags[order])) + 1)
    return [part for part in parts if flags[part[0]]]
