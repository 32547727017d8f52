"""A log as the planner sees it: its working days, cut into slots."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poissonness.analysis.choices import Choices
from poissonness.analysis.cycles import select_cycles
from poissonness.analysis.staffing import opening
from poissonness.analysis.staffing.opening import Mask
from poissonness.arrays import Floats, Ints
from poissonness.errors import InputError
from poissonness.reading.log import ArrivalTimes, SlotCounts
from poissonness.units import DAY, HOUR, MINUTE

MOST_CALLS = 20_000_000  # a replay holds several numbers for each
_MOST_CELLS = 5_000_000  # days times slots
_OPENING_STEP = 5 * MINUTE  # people open and close at round times
_A_MONDAY = np.datetime64("1970-01-05")


@dataclass(frozen=True)
class Days:
    """Times are in seconds from the start of day 0, which is `origin` seconds after midnight."""

    log: ArrivalTimes
    origin: float
    slot: float
    edges: Floats  # of the slots, from 0 to a whole day; those at opening times may be short
    numbers: Ints  # of the working days
    weekdays: Ints  # of the working days, with Monday as 0; all 0 if not `has_weekdays`
    is_open: Mask  # by weekday and slot
    counts: Floats  # by working day and slot; where the log is blank, the mean of like days
    stamps: Floats  # of the calls in open slots of working days
    from_counts: bool
    quiet_days: Ints  # the numbers of the days with calls that were left out
    partial_days: Ints  # the numbers of the working days that the log covers only in part
    strays: int  # calls that were left out, as the place was closed
    unchosen: int  # calls outside the chosen hours and weekdays

    @property
    def has_weekdays(self) -> bool:
        return self.log.first_day is not None

    @property
    def resolution(self) -> float:
        """A call came up to this long after its stamp."""
        return self.log.resolution or 0.0

    @property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def slot_starts(self) -> Floats:
        """By working day and slot."""
        return np.asarray(np.add.outer(self.numbers * DAY, self.edges[:-1]))

    @cached_property
    def hours_per_agent(self) -> Floats:
        """By weekday and slot, what one agent adds to the mean agent-hours of a day."""
        shares = np.bincount(self.weekdays, minlength=7) / len(self.weekdays)
        return np.outer(shares, self.widths / HOUR)


def working_days(data: ArrivalTimes | SlotCounts, slot: float, choices: Choices) -> Days:
    """Select as `arrivals` does, and leave out the days and hours when the place was closed."""
    log = _as_log(data) if isinstance(data, SlotCounts) else data
    if choices.resolution and isinstance(data, ArrivalTimes):
        log = replace(log, resolution=None if np.isinf(choices.resolution) else choices.resolution)
    _require_times_of_day(log, isinstance(data, SlotCounts))
    cycles = select_cycles(log, replace(choices, subinterval=DAY))

    # No edge may cut a tick of the clock, since it is not known on which side its calls came.
    tick = max(log.resolution or 0, MINUTE)
    shift = (log.times[0] - cycles.origin) % tick if tick > MINUTE else 0.0
    origin, slot = cycles.origin + shift, float(np.ceil(slot / tick) * tick)
    ranges = np.array([[0, DAY]])
    if cycles.hours is not None:
        ranges = np.minimum(np.ceil((cycles.hours - shift) / tick) * tick, DAY)
    stamps = cycles.times - origin
    edges = np.unique(np.concatenate([np.arange(0, DAY, slot), ranges.ravel(), [DAY]]))
    edges = _cut_at_opening_times(edges, stamps % DAY, max(tick, _OPENING_STEP))

    numbers = np.arange(stamps[0] // DAY, stamps[-1] // DAY + 1).astype(np.int64)
    if len(numbers) * len(edges) > _MOST_CELLS:
        raise InputError(f"the log spans {len(numbers):,} days: plan from a shorter, recent part")
    starts = np.add.outer(numbers * DAY, edges[:-1])
    seen = np.diff(np.searchsorted(stamps, starts.ravel()), append=len(stamps)).reshape(
        starts.shape
    )
    day_of_week = (
        cycles.weekday(starts[:, 0]) if log.first_day is not None else np.zeros_like(numbers)
    )
    counts, unknown = _filled(seen, day_of_week, _blank_slots(data, starts + origin))

    working = opening.working_days(counts, day_of_week)
    allowed = np.searchsorted(ranges.ravel(), edges[:-1], side="right") % 2 == 1
    is_open = opening.open_slots(counts[working], np.diff(edges), day_of_week[working], allowed)
    used = is_open[day_of_week] & working[:, None]
    return Days(
        log,
        origin,
        slot,
        edges,
        numbers[working],
        day_of_week[working],
        is_open,
        (counts * used)[working],
        stamps[np.repeat(used.ravel(), seen.ravel())],
        from_counts=isinstance(data, SlotCounts),
        quiet_days=numbers[~working & seen.any(axis=1)],
        partial_days=numbers[(unknown & used).any(axis=1)],
        strays=int((seen * ~used)[working].sum()),
        unchosen=cycles.left_out,
    )


def _require_times_of_day(log: ArrivalTimes, from_counts: bool) -> None:
    if not log.has_clock:
        raise InputError(
            "a plan is by time of day, and these times are plain numbers: "
            "give dates and times such as 2024-04-01 09:15:02"
        )
    if (log.resolution or 0) >= DAY:
        has = "a total for each day" if from_counts else "only dates"
        raise InputError(f"a plan is by time of day, and the data have {has}")
    _require_few_enough(len(log.times))


def _require_few_enough(calls: float) -> None:
    if calls > MOST_CALLS:
        raise InputError(
            f"{calls:,.0f} calls are too many to replay, and the limit is {MOST_CALLS:,}: "
            "plan from a shorter, recent part"
        )


def _slot_times(data: SlotCounts) -> Floats:
    """When each count's slot begins, in seconds from the first midnight."""
    days = data.days
    if data.first_day is None and data.weekdays is not None:  # rows such as Friday, Monday
        days = np.append(0, np.cumsum((np.diff(data.weekdays) - 1) % 7 + 1))
    return np.asarray(np.add.outer(days * DAY, data.starts))


def _as_log(data: SlotCounts) -> ArrivalTimes:
    """Counts are a log whose times were rounded down to the start of their slot."""
    counts = np.nan_to_num(data.counts)
    _require_few_enough(counts.sum())
    times = np.repeat(_slot_times(data).ravel(), np.round(counts).astype(np.int64).ravel())
    first_day = data.first_day
    if first_day is None and data.weekdays is not None:
        first_day = _A_MONDAY + data.weekdays[0]
    return ArrivalTimes(
        times,
        data.columns,
        data.width,
        has_clock=True,
        first_day=first_day,
        weekdays_only=data.first_day is None,
    )


def _blank_slots(data: ArrivalTimes | SlotCounts, starts: Floats) -> Mask:
    """Which of the slots that begin at `starts` lack a count that others of their kind have."""
    blank = np.zeros(starts.size, bool)
    if isinstance(data, SlotCounts):
        missing = np.isnan(data.counts)
        weekdays = np.zeros(len(missing)) if data.weekdays is None else data.weekdays
        for weekday in np.unique(weekdays):  # blank on every such day: closed, not unknown
            missing[weekdays == weekday] &= ~missing[weekdays == weekday].all(axis=0)
        times = _slot_times(data)[missing]
        times = times[(times >= starts[0, 0]) & (times < starts[-1, 0] + DAY)]
        blank[np.searchsorted(starts.ravel(), times, side="right") - 1] = True
    return blank.reshape(starts.shape)


def _filled(seen: Ints, weekdays: Ints, blank: Mask) -> tuple[Floats, Mask]:
    """The counts, with estimates where they are unknown, and where that is."""
    counts, unknown = seen.astype(float), np.zeros_like(blank)
    days = seen.any(axis=1)
    unknown[days] = blank[days] | opening.outside_the_log(counts[days], weekdays[days])
    known = np.where(unknown, np.nan, counts)
    counts[days] = np.maximum(opening.fill_unknown(known[days], weekdays[days]), counts[days])
    return counts, unknown


def _cut_at_opening_times(edges: Floats, phases: Floats, step: float) -> Floats:
    """Cut a slot in which the place opens or closes, lest its calls be averaged with silence."""
    counts = np.bincount((phases // step).astype(np.int64), minlength=int(np.ceil(DAY / step)))
    active = np.flatnonzero(counts) * step
    slots = np.searchsorted(edges, active, side="right") - 1
    totals = np.bincount(slots, counts[counts > 0], minlength=len(edges) - 1)
    cuts = []
    for slot in np.unique(slots):
        first, last = active[slots == slot][0], active[slots == slot][-1] + step
        rate = totals[slot] / (last - first)
        before = first, first - edges[slot], totals[slot - 1]
        after = last, edges[slot + 1] - last, totals[(slot + 1) % len(totals)]
        for cut, blank, calls_beyond in (before, after):
            if rate * blank >= opening.TELLING_SILENCE and (not calls_beyond or blank >= HOUR):
                cuts.append(cut)
    return np.union1d(edges, cuts)
