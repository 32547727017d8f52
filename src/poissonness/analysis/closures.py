"""Which silences are closures. A closure needs evidence: a regular time, or being rare.

The others are tested as open time, since they are what extreme bursts look like. A few of them
that pass for regular by chance do no harm, as the rest still show.
"""

import numpy as np
from numpy.typing import NDArray

from poissonness.analysis.cycles import FEWEST_ARRIVALS, Cycles
from poissonness.arrays import Floats
from poissonness.units import DAY, HOUR, WEEK

_TOLERANCE = 0.1  # two silences match if their ends differ by under this share of their length
_QUIET = 0.2  # of the log's mean rate
_NIGHT_BEGINS, _NIGHT_LASTS = -HOUR, 7 * HOUR
_ALWAYS_RARE = 2  # silences, as for someone who watches a counter three times
_DAYS_TO_A_RARE_ONE, _RARE_SHARE = 3, 0.5  # else one in so many days, and this share of the time
_SLIGHT_SHARE = 0.05  # of the time: however many, such silences are no pattern of bursts

Flags = NDArray[np.bool_]


def are_closures(silences: Floats, cycles: Cycles) -> Flags:
    """For rows of (last arrival, next arrival)."""
    times = cycles.times
    regular = np.full(len(silences), _keep_step(silences))
    if cycles.log.has_clock and len(silences):
        regular |= _have_a_match(silences, DAY) | _are_nights(silences, cycles)
        regular |= _usually_quiet(silences, times, DAY, fewest=2)
        regular |= _usually_quiet(silences, times, WEEK, fewest=1)
    if regular.all():
        return regular
    lengths = np.diff(silences).ravel()
    share = lengths[~regular].sum() / (np.ptp(times) - lengths[regular].sum())
    # Stray arrivals split a silence into several, which count as one.
    between = np.diff(np.searchsorted(times, silences[~regular, 1]))
    others = 1 + np.count_nonzero(between >= FEWEST_ARRIVALS)
    days = len(np.unique(times // DAY)) if cycles.log.has_clock else 0
    seldom = others <= days / _DAYS_TO_A_RARE_ONE and share <= _RARE_SHARE
    return np.asarray(regular | (others <= _ALWAYS_RARE or seldom or share <= _SLIGHT_SHARE))


def _have_a_match(silences: Floats, lag: float) -> Flags:
    """Whether each has a like one so much earlier or later."""
    starts, ends = silences.T
    found = np.zeros(len(starts), bool)
    for shift in (lag, -lag):
        other = np.maximum(np.searchsorted(starts, (starts + ends) / 2 + shift) - 1, 0)
        misses = np.abs(silences[other] - silences - shift).max(axis=1)
        found |= misses <= _TOLERANCE * np.minimum(ends - starts, lag)
    return found


def _keep_step(silences: Floats) -> bool:
    """Whether most come at one spacing, as nights do in plain numbers. The rest are weekends."""
    if len(silences) <= _ALWAYS_RARE:
        return False
    return bool(_have_a_match(silences, float(np.median(np.diff(silences[:, 1])))).mean() > 1 / 2)


def _usually_quiet(silences: Floats, times: Floats, period: float, fewest: int) -> Flags:
    """Whether the same stretch is quiet in the nearest cycles, of which the log has `fewest`."""
    shifts = period * np.array([-3, -2, -1, 1, 2, 3])
    others = np.clip(silences[:, None, :] + shifts[:, None], times[0], times[-1])
    seen = np.diff(np.searchsorted(times, others)).sum(axis=(1, 2))
    watched = np.diff(others).sum(axis=(1, 2))
    enough = watched >= (fewest - _TOLERANCE) * np.diff(silences).ravel()
    return np.asarray(enough & (seen <= _QUIET * watched * len(times) / np.ptp(times)))


def _are_nights(silences: Floats, cycles: Cycles) -> Flags:
    """Whether each takes in hours that were not chosen, or a night that is always quiet."""
    if cycles.hours is not None and np.diff(cycles.hours).sum() < DAY:
        turns, phases = np.divmod(silences - cycles.origin, DAY)
        ranges = np.searchsorted(cycles.hours[:, 0], phases, side="right")
        return np.asarray((np.diff(turns) != 0) | (np.diff(ranges) != 0)).ravel()
    first, last = (cycles.times[[0, -1]] - _NIGHT_BEGINS) // DAY
    dusks = np.arange(first, last + 1) * DAY + _NIGHT_BEGINS
    before = np.searchsorted(cycles.times, [dusks, dusks + _NIGHT_LASTS])
    at_night = (before[1] - before[0]).sum() / len(cycles.times)
    nights = np.diff((silences - _NIGHT_BEGINS - _NIGHT_LASTS / 2) // DAY).ravel()
    return np.asarray((at_night < _QUIET * _NIGHT_LASTS / DAY) & (nights > 0))
