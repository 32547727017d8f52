"""Which zero counts mean that the place was closed, or that the log was not running.

Only the counts are consulted, so that time stamps and an interval report are treated alike.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtr

from poissonness.analysis.predictability.model import CalendarModel
from poissonness.analysis.predictability.slots import only_days, weekdays_of, widened
from poissonness.arrays import Ints
from poissonness.reading.log import SlotCounts
from poissonness.units import DAY

NEVER_EMPTY = 8  # a Poisson day with this mean is empty once in 3,000
_FALSE_ALARMS = 0.01  # the chance that a Poisson log loses a silence, or one of its ends
_RARE = 0.1  # silences that cost more of the arrivals than this are part of how they come


@dataclass(frozen=True)
class OpenTime:
    slots: SlotCounts  # the open days, with NaN where the place was closed
    with_silences: SlotCounts  # the same, but with zeros where a day was interrupted
    empty_days: Ints  # with no arrivals, though like weekdays have many
    interrupted_days: Ints  # with a silence that was left out

    def by_whole_days(self) -> "OpenTime":
        """The totals of the days that have no part missing, if there are such."""
        totals = _open_weekdays(widened(self.slots, DAY))
        return replace(self, slots=totals, with_silences=totals) if len(totals.days) > 1 else self


def open_time(slots: SlotCounts, *, ends_known: bool = False) -> OpenTime:
    """Unless `ends_known`, the log may have begun or ended in the middle of a day."""
    slots = _open_weekdays(slots)
    totals = np.nansum(slots.counts, axis=1)
    weekdays = weekdays_of(slots)
    empty = np.zeros(len(totals), bool)
    for alike in (weekdays == weekday for weekday in np.unique(weekdays)):
        if np.median(totals[alike & (totals > 0)]) >= NEVER_EMPTY:
            empty |= alike & (totals == 0)
    empty_days, slots = slots.days[empty], only_days(slots, ~empty)
    as_it_is = OpenTime(slots, slots, empty_days, slots.days[:0])
    if len(slots.days) < 2:
        return as_it_is
    model = CalendarModel(slots)
    silent = _silences(model)
    interrupted = slots.days[(silent & (model.counts == 0) & (model.means > 0)).any(axis=1)]
    if not ends_known and slots.width < DAY:
        slots = replace(slots, counts=np.where(_beyond_the_ends(model), np.nan, slots.counts))
    kept = _open_weekdays(replace(slots, counts=np.where(silent, np.nan, slots.counts)))
    if len(kept.days) < 2:
        return as_it_is
    return OpenTime(kept, only_days(slots, np.isin(slots.days, kept.days)), empty_days, interrupted)


def _open_weekdays(slots: SlotCounts) -> SlotCounts:
    """The observed days of those weekdays that have any arrival."""
    totals = np.nansum(slots.counts, axis=1)
    weekdays = weekdays_of(slots)
    has_arrivals = np.bincount(weekdays, totals)[weekdays] > 0
    return only_days(slots, has_arrivals & ~np.isnan(slots.counts).all(axis=1))


def _silences(model: CalendarModel) -> NDArray[np.bool_]:
    """Rare runs of zeros that chance cannot explain, with the partial slot on either side."""
    # A holiday's zeros are judged by its own level. Those of empty days and sparse logs are judged
    # by the calendar's, and come in longer runs if arrivals cluster.
    clusters = model.means / max(1.0, model.daily_dispersion)
    has_a_level = (model.totals > 0) & (np.median(model.totals) >= NEVER_EMPTY)
    means = np.where(has_a_level[:, None], model.means_given_totals, clusters).ravel()
    busy = np.flatnonzero(model.counts.ravel())
    before = np.concatenate([[0], np.cumsum(means)])
    missed = before[busy[1:]] - before[busy[:-1] + 1]
    runs = np.flatnonzero(missed > np.log(len(busy) / _FALSE_ALARMS))
    silent = np.zeros(len(means), bool)
    if missed[runs].sum() <= _RARE * model.totals.sum():
        for run in runs:
            silent[busy[run] : busy[run + 1] + 1] = True
    return silent.reshape(model.counts.shape)


def _beyond_the_ends(model: CalendarModel) -> NDArray[np.bool_]:
    """The slots up to the first arrival's, and from the last one's, if they are far too quiet."""
    counts, means = model.counts.ravel(), model.means.ravel()
    first, last = np.flatnonzero(counts)[[0, -1]]
    beyond = np.zeros(len(counts), bool)
    for end in (slice(None, first + 1), slice(last, None)):
        beyond[end] |= pdtr(counts[end].sum(), means[end].sum()) < _FALSE_ALARMS
    return beyond.reshape(model.counts.shape)
