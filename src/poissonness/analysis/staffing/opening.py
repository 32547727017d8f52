"""When a place was open and its log was running, judged from counts by day and slot."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from poissonness.arrays import Floats, Ints

Mask = NDArray[np.bool_]

# A stretch that should have had this many calls is empty by chance once in 22,000 times.
TELLING_SILENCE = 10
_STRAY_SHARE = 0.04  # of the calls that an open place would get
_STRAYS_A_DAY = 0.1  # in one slot; with more, somebody is needed for them
_HOLIDAY_SHARE = 0.5  # of a like day's calls
_HOLIDAY_DEVIATIONS = 4  # standard deviations, which spares the quiet days of a small or bursty log
_SATURDAY = 5


def outside_the_log(counts: Floats, weekdays: Ints) -> Mask:
    """The slots before an export began and after it ended, if other days have calls in them."""
    outside = np.zeros(counts.shape, bool)
    for day, step in [(0, 1), (len(counts) - 1, -1)]:
        others = np.arange(len(counts)) != day
        alike = others & (weekdays == weekdays[day])
        # With no like day to go by, a short day at the weekend is more likely than a cut one.
        if alike.any() or (others.any() and weekdays[day] < _SATURDAY):
            usual = np.nan_to_num(counts[alike if alike.any() else others]).mean(axis=0)[::step]
            first = int(np.argmax(counts[day, ::step] > 0))
            if usual[:first].sum() >= TELLING_SILENCE:
                outside[day, ::step][: first + 1] = True  # the first is covered only in part
    return outside


def fill_unknown(counts: Floats, weekdays: Ints) -> Floats:
    """Replace each NaN by the slot's mean on that weekday, or else on all days."""
    filled = counts.copy()
    for weekday in np.unique(weekdays):
        rows = weekdays == weekday
        known = np.isfinite(counts[rows])
        usual = np.where(known.any(axis=0), _known_mean(counts[rows]), _known_mean(counts))
        filled[rows] = np.where(known, counts[rows], usual)
    return filled


def _known_mean(counts: Floats) -> Floats:
    return np.asarray(np.nansum(counts, axis=0) / np.maximum(np.isfinite(counts).sum(axis=0), 1))


def working_days(counts: Floats, weekdays: Ints) -> Mask:
    """Of successive days, those that were neither closed nor far quieter than their weekday is."""
    totals, usual = counts.sum(axis=1), np.zeros(len(counts))
    for weekday in np.unique(weekdays[totals > 0]):
        alike = totals[(weekdays == weekday) & (totals > 0)]
        usual[weekdays == weekday] = np.quantile(alike, 0.5, method="higher")
    reach = _HOLIDAY_DEVIATIONS * np.sqrt(_clump_size(counts, weekdays) * usual)
    holiday = (totals < _HOLIDAY_SHARE * usual) & (totals < usual - reach)
    strays_only = usual <= min(2, _STRAY_SHARE * np.median(totals[totals > 0]))
    working = ~holiday & ~strays_only
    for run in _runs(totals == 0, cyclic=False):
        working[run] &= usual[run].sum() < TELLING_SILENCE
    return np.asarray(working)


def open_slots(counts: Floats, widths: Floats, weekdays: Ints, allowed: Mask) -> Mask:
    """For each weekday, the slots to staff. A slot is open unless a silence shows otherwise."""
    totals = counts.sum(axis=0)
    rates = totals / widths
    typical = np.average(rates, weights=totals) * widths
    clump = _clump_size(counts, weekdays)

    def is_silent(seen: float, expected: float) -> bool:
        return expected >= TELLING_SILENCE * clump and seen <= _STRAY_SHARE * expected

    ever_open = allowed.copy()
    for run in _quiet_runs(totals, typical, len(counts), cyclic=True):
        sides = np.array([run[0] - 1, run[-1] + 1]) % len(rates)
        beside = rates[sides].min() * (widths * allowed)[run].sum()
        if is_silent(totals[run].sum(), beside):
            ever_open[run] = False

    is_open = np.zeros((7, len(widths)), bool)
    for weekday in np.unique(weekdays):
        days = weekdays == weekday
        own = counts[days].sum(axis=0)
        is_open[weekday] = ever_open
        for run in _quiet_runs(own, totals * own.sum() / totals.sum(), days.sum(), cyclic=False):
            # What the run would hold if this weekday had the shape of all days together.
            busy_share = own.sum() / max(totals.sum() - totals[run].sum(), 1)
            # A lull between two stray calls is no closure, however busy other weekdays are then.
            sides = np.clip([run[0] - 1, run[-1] + 1], 0, len(own) - 1)
            beside = (own / widths)[sides].max() * widths[run].sum()
            if is_silent(own[run].sum(), min(busy_share * totals[run].sum(), beside)):
                is_open[weekday, run] = False
    return is_open


def _clump_size(counts: Floats, weekdays: Ints) -> float:
    """A slot's usual variance over its mean. Calls that come in clumps leave lulls by chance."""
    ratios = []
    for weekday in np.unique(weekdays):
        alike = counts[(weekdays == weekday) & counts.any(axis=1)]
        if len(alike) > 1:
            alike = alike[:, alike.any(axis=0)]
            ratios += list(alike.var(axis=0, ddof=1) / alike.mean(axis=0))
    return max(float(np.median(ratios)), 1.0) if ratios else 1.0


def _quiet_runs(totals: Floats, usual: Floats, days: int, *, cyclic: bool) -> Iterator[Ints]:
    """Runs of slots that hold no more than stray calls, and then runs that hold none."""
    strays = np.minimum(_STRAY_SHARE * usual, max(1, _STRAYS_A_DAY * days))
    yield from _runs(totals <= strays, cyclic=cyclic)
    yield from _runs(totals == 0, cyclic=cyclic)


def _runs(flags: Mask, *, cyclic: bool) -> list[Ints]:
    """The indices of each run of true flags. If `cyclic`, a run may pass from last to first."""
    order = np.roll(np.arange(len(flags)), -int(flags.argmin()) if cyclic else 0)
    parts = np.split(order, np.flatnonzero(np.diff(flags[order])) + 1)
    return [part for part in parts if flags[part[0]]]
