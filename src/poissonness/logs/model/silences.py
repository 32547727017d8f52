"""Gaps between time stamps that are far too long for the rate beside them.

Such a silence is a *pause* if there is evidence that nobody was open or recording: it keeps a
regular time, or it is rare. The others are *lulls*, which are what extreme bursts look like. A few
lulls that pass for pauses by chance do no harm, as the rest still show.
"""

from dataclasses import dataclass, field

import numpy as np

from poissonness.common.arrays import Floats, Mask
from poissonness.logs.model.selection import FEWEST_ARRIVALS, Arrivals
from poissonness.logs.units import DAY, HOUR, MINUTE, WEEK

SHORTEST_CLOSURE = 15 * MINUTE  # nobody closes for less
FALSE_ALARMS = 0.01  # the chance that a Poisson log has any silence
_NEIGHBOURS = 20  # gaps, which fix the rate beside a silence to about a fifth
_FEWEST_NEIGHBOURS = 3  # with fewer, that rate is unknown
# With fewer arrivals a day than this, a single day holds too few gaps to judge.
_SPARSE_PER_DAY = 4
# With no days to go by, a long gap is more likely a burst's end. So a silence must then last this
# many mean gaps, and this share of the log.
_GAPS_WITHOUT_DAYS, _SHARE_WITHOUT_DAYS = 60, 1 / 200
_TOLERANCE = 0.1  # two silences match if their ends differ by under this share of their length
_QUIET = 0.2  # of the log's mean rate, which leaves room for stray arrivals
_NIGHT_BEGINS, _NIGHT_LASTS = -HOUR, 7 * HOUR  # 23:00 to 06:00, when nearly every office is shut
_ALWAYS_RARE = 2  # silences, as for someone who watches a counter three times
_DAYS_TO_A_RARE_ONE, _RARE_SHARE = 3, 0.5  # else one in so many days, and this share of the time
_BRIEF_SHARE = 0.25  # of the time, well beyond what a few hiccups take
_SLIGHT_SHARE = 0.05  # of the time: however many, such silences are no pattern of bursts


@dataclass(frozen=True)
class Silences:
    """Rows of (last arrival, next arrival)."""

    pauses: Floats = field(default_factory=lambda: np.empty((0, 2)))
    lulls: Floats = field(default_factory=lambda: np.empty((0, 2)))


def find_silences(arrivals: Arrivals) -> Silences:
    if arrivals.from_counts:
        return Silences()
    times, daily = arrivals.times, has_busy_days(arrivals)
    shortest = (times[-1] - times[0]) * _SHARE_WITHOUT_DAYS
    if daily:
        shortest = min(shortest, SHORTEST_CLOSURE)
    at = np.flatnonzero(np.diff(times) > max(shortest, 2 * arrivals.tick))
    lasts, nexts = times[at], times[at + 1]
    # An exponential exceeds x times the mean of k others with probability (1 + x / k)^-k, as
    # their sum is gamma. Set n times that to the false alarms allowed, and solve for x.
    factor = _NEIGHBOURS * ((len(times) / FALSE_ALARMS) ** (1 / _NEIGHBOURS) - 1)
    if not daily:
        factor = max(factor, _GAPS_WITHOUT_DAYS)
    usual = np.minimum(mean_gap(arrivals, lasts, -1, daily), mean_gap(arrivals, nexts, 1, daily))
    stated = arrivals.closed.time_between(lasts, nexts)
    too_long = nexts - lasts - stated > factor * usual
    silences, beside_stated = np.column_stack([lasts, nexts])[too_long], stated[too_long] > 0
    # Too short to be closures, however regular. A few do no harm, but many are bursts.
    brief = daily & (np.diff(silences).ravel() <= SHORTEST_CLOSURE)
    bursty = np.diff(silences[brief]).sum() > _BRIEF_SHARE * np.ptp(times)
    paused = np.zeros(len(silences), bool)
    paused[~brief] = _are_pauses(silences[~brief], beside_stated[~brief], arrivals)
    return Silences(silences[paused], silences[~paused & (bursty | ~brief)])


def has_busy_days(arrivals: Arrivals) -> bool:
    """Whether the log has times of day, and days that can each be looked at alone."""
    if not arrivals.log.has_clock or arrivals.tick >= DAY / 4:
        return False
    chose_days = arrivals.selection.hours is not None or bool(arrivals.selection.weekdays)
    return chose_days or arrivals.n >= _SPARSE_PER_DAY * _days_with_arrivals(arrivals)


def _days_with_arrivals(arrivals: Arrivals) -> int:
    midnights = arrivals.origin + DAY * np.append(arrivals.days, arrivals.days[-1] + 1)
    return int(np.count_nonzero(np.diff(arrivals.before(midnights))))


def mean_gap(arrivals: Arrivals, beside: Floats, direction: int, daily: bool) -> Floats:
    """The mean gap among the neighbours that precede (-1) or follow (1) each of some arrivals."""
    times = arrivals.times
    if direction > 0:
        at = np.searchsorted(times, beside)
    else:
        at = np.searchsorted(times, beside, "right") - 1
    steps = np.clip(at[:, None] + direction * np.arange(_NEIGHBOURS + 1), 0, len(times) - 1)
    gaps = np.abs(np.diff(times[steps], axis=1))
    real = np.diff(steps, axis=1) != 0
    if daily:  # a night between two short days is no gap
        real &= np.diff((times[steps] - arrivals.origin) // DAY, axis=1) == 0
    total, count = (gaps * real).sum(axis=1) + arrivals.tick, real.sum(axis=1)
    return np.where(count >= _FEWEST_NEIGHBOURS, total / np.maximum(count, 1), np.inf)


def _are_pauses(silences: Floats, known: Mask, arrivals: Arrivals) -> Mask:
    times = arrivals.times
    regular = known | _keep_step(silences)
    if arrivals.log.has_clock and len(silences):
        regular |= _have_a_match(silences, DAY) | _are_nights(silences, arrivals)
        regular |= _usually_quiet(silences, times, DAY, fewest=2)
        regular |= _usually_quiet(silences, times, WEEK, fewest=1)
    if regular.all():
        return regular
    lengths = np.diff(silences).ravel()
    share = lengths[~regular].sum() / (np.ptp(times) - lengths[regular].sum())
    # Stray arrivals split a silence into several, which count as one.
    between = np.diff(np.searchsorted(times, silences[~regular, 1]))
    others = 1 + np.count_nonzero(between >= FEWEST_ARRIVALS)
    days = _days_with_arrivals(arrivals) if arrivals.log.has_clock else 0
    seldom = others <= days / _DAYS_TO_A_RARE_ONE and share <= _RARE_SHARE
    return np.asarray(regular | (others <= _ALWAYS_RARE or seldom or share <= _SLIGHT_SHARE))


def _have_a_match(silences: Floats, lag: float) -> Mask:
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


def _usually_quiet(silences: Floats, times: Floats, period: float, fewest: int) -> Mask:
    """Whether the same stretch is quiet in the nearest cycles, of which the log has `fewest`."""
    shifts = period * np.array([-3, -2, -1, 1, 2, 3])
    others = np.clip(silences[:, None, :] + shifts[:, None], times[0], times[-1])
    seen = np.diff(np.searchsorted(times, others)).sum(axis=(1, 2))
    watched = np.diff(others).sum(axis=(1, 2))
    enough = watched >= (fewest - _TOLERANCE) * np.diff(silences).ravel()
    return np.asarray(enough & (seen <= _QUIET * watched * len(times) / np.ptp(times)))


def _are_nights(silences: Floats, arrivals: Arrivals) -> Mask:
    """Whether each takes in hours that were not chosen, or a night that is always quiet."""
    if arrivals.hours.length < DAY:
        chosen = arrivals.on_each_day([arrivals.hours] * 7)
        return np.asarray(np.diff(np.searchsorted(chosen.edges, silences, "right")) > 0).ravel()
    first, last = (arrivals.times[[0, -1]] - _NIGHT_BEGINS) // DAY
    dusks = np.arange(first, last + 1) * DAY + _NIGHT_BEGINS
    at_night = np.sum(arrivals.before(dusks + _NIGHT_LASTS) - arrivals.before(dusks)) / arrivals.n
    nights = np.diff((silences - _NIGHT_BEGINS - _NIGHT_LASTS / 2) // DAY).ravel()
    return np.asarray((at_night < _QUIET * _NIGHT_LASTS / DAY) & (nights > 0))
