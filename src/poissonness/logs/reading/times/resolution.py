"""The step to which times or values were rounded."""

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.options import option
from poissonness.logs.reading.notes import Notes
from poissonness.logs.units import DAY_US, SECOND_US, show_length

# A serial date with four decimals is up to 4.3 s off its minute, and one with six 0.043 s off its
# second. So many different times lie that near their step by chance once in a million.
_NEARLY_ON_STEP, _FEWEST_TO_SNAP = 0.075, 8
# The steps in seconds that people and programs round to, each with the share of the rows that must
# have been rounded to it before all are. A long step costs the tests much power, so it needs more.
_HEAPS = {1: 0.1, 60: 0.1, 300: 0.1, 600: 0.25, 900: 0.25, 1800: 0.25, 3600: 0.25}
_SURELY = 6  # standard errors, which chance passes once in a billion
_CHANCE_RUN, _NOTABLE_RUN = 1e-6, 0.01  # a probability, and a share of the times
# Times lie on a tick if none is further from one than this share of it. For so many ticks, that is
# no chance. Unless some of the rows share a tick, they are rather a schedule than a coarse clock.
_JITTER, _FEWEST_TICKS, _SHARING_A_TICK = 0.02, 30, 0.1
_LONGEST_JUDGED = 16  # ticks in a gap: over more, the error in the tick's length adds up
_FIRST_TIMES = 2000  # are tried first, so that an ordinary log costs no second sort


def step_of(ascending: Ints) -> int:
    """In microseconds, and a divisor of the day. It is 0 if all the times are one."""
    step = int(np.gcd.reduce(np.diff(ascending)))
    return int(np.gcd(step, DAY_US)) if step else 0


def snapped(local: Ints) -> Ints:
    """Whole minutes or seconds again, where a spreadsheet's serial dates left them slightly off."""
    if not (local[:1000] % SECOND_US).any():
        return local
    for step in (60 * SECOND_US, SECOND_US):
        first = (local[:1000] + step // 2) // step * step
        if np.abs(local[:1000] - first).max() <= _NEARLY_ON_STEP * step:
            nearest = (local + step // 2) // step * step
            near = np.abs(local - nearest).max() <= _NEARLY_ON_STEP * step
            if near and len(np.unique(first)) >= _FEWEST_TO_SNAP:
                return nearest
    return local


def without_heaps(ascending: Ints, notes: Notes) -> Ints:
    """All the times rounded down to the step to which some of them were rounded.

    Heaps make Poisson arrivals look bursty. The counts in whole steps are still Poisson.
    """
    fine = step = step_of(ascending)
    spread = ascending[:: max(1, len(ascending) // 200_000)]
    how = ""
    for seconds, least in _HEAPS.items():
        coarse = seconds * SECOND_US
        if not step or coarse <= step or coarse % step:
            continue
        # Heaps on a longer step are sought among the times that lie on the present one.
        found = _heaping(spread[spread % step == 0], len(spread), step, coarse, least)
        if found:
            step, how = coarse, found
    if step == fine:
        return ascending
    shown, was = (show_length(s / SECOND_US, has_clock=True) for s in (step, fine))
    notes.add(
        f"{how} on whole steps of {shown}, as if rounded when written down, so all were taken to "
        f"that resolution. If arrivals do come at those instants, give "
        f"{option('resolution', was)}.",
        caveat=True,
    )
    return ascending // step * step


def _heaping(times: Ints, total: int, step: int, coarse: int, least: float) -> str:
    chance, n = step / coarse, len(times)
    # Each instant once, lest one batch pass for a heap.
    instants = times[np.diff(times, prepend=times[:1] - 1) > 0] % coarse == 0
    on = int(np.count_nonzero(times % coarse == 0))
    sure = on - n * chance > _SURELY * np.sqrt(n * chance * (1 - chance)) and instants.sum() >= 5
    if sure and (on - n * chance) / (1 - chance) >= least * total:
        return f"{on / total:.0%} of the times lie"
    breaks = np.flatnonzero(np.concatenate([[True], ~instants, [True]]))
    run = int(np.diff(breaks).max()) - 1
    if run >= _NOTABLE_RUN * total and len(instants) * chance**run < _CHANCE_RUN and n == total:
        return "In a part of the log, the times lie"
    return ""


def on_ticks(times: Floats, step: float | None, notes: Notes) -> tuple[Floats, float | None]:
    """Plain times and their step, moved onto the ticks of a clock that is read slightly late."""
    first = np.sort(times[:_FIRST_TIMES])
    if not (tick := _tick(first)) or (step and step > _JITTER * tick):
        return times, step
    order = np.argsort(times, kind="stable")
    if not (tick := _tick(times[order])):
        return times, step
    moved = np.empty(len(times))
    ticks = np.round(np.diff(times[order]) / tick)
    moved[order] = times.min() + tick * np.append(0, ticks.cumsum())
    notes.add(
        f"The times all lie near ticks that are {tick:g} apart, as from a coarse clock, so that "
        f"was taken as their resolution. If arrivals do come in batches at those instants, give "
        f"{option('resolution', 'none')}.",
        caveat=True,
    )
    return moved, tick


def _tick(ascending: Floats) -> float | None:
    gaps = np.diff(ascending)
    if np.count_nonzero(gaps) < _FEWEST_TICKS:
        return None
    # A long gap is one tick or a few, so a gap that is far shorter lies within a tick.
    between = gaps[gaps > 2 * _JITTER * np.quantile(gaps[gaps > 0], 0.95)]
    single = between[between < 1.5 * between.min()]
    # Within a tick the times are sorted, so a gap between ticks alone is slightly short.
    shortest = np.round(gaps / single.mean()) <= 1
    tick = float(f"{gaps[shortest].sum() / len(single):.3g}")
    ticks = np.round(gaps / tick)
    on_grid = (np.abs(gaps / tick - ticks) <= _JITTER)[ticks <= _LONGEST_JUDGED].all()
    shared = np.mean(ticks == 0) >= _SHARING_A_TICK
    return tick if on_grid and shared and len(single) >= _FEWEST_TICKS else None


def detect_resolution(values: Floats) -> float | None:
    """The step of the grid that the values lie on, if they were rounded to one."""
    levels = np.unique(values)
    if len(levels) < 2:
        return None
    offsets = levels - levels[0]
    error = 4 * float(np.spacing(np.abs(levels).max()))
    for decimals in range(10):
        scale = 10.0**decimals
        if error * scale > 0.01:  # floating point no longer holds this decimal
            break
        ticks = np.round(offsets * scale)
        if ticks[-1] and np.abs(offsets * scale - ticks).max() <= error * scale:
            step = float(np.gcd.reduce(ticks.astype(np.int64)) / scale)
            return _coarser_step(offsets, 1.01 * step) or step
    return _coarser_step(offsets, max(error, 1e-9 * offsets[-1]))


def _coarser_step(offsets: Floats, error: float) -> float | None:
    """A step that is no decimal, such as whole seconds written as minutes."""
    gaps = np.diff(offsets)
    if len(gaps) < 10 or gaps.min() < 10 * error:  # then a grid may fit by chance
        return None
    step = float(gaps.min())
    for most in (1, 4, 16, 64):  # each pass sharpens the step for the longer gaps of the next
        ticks = np.round(gaps / step)
        step = float(gaps[ticks <= most].sum() / ticks[ticks <= most].sum())
    ticks = np.round(gaps / step)
    fits = np.abs(gaps - ticks * step) <= np.minimum(2 * error * ticks, step / 5)
    return step if fits.all() else None
