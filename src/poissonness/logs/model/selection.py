"""The arrivals that the user selected, in one form for time stamps and for counts by slot."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.log import ArrivalTimes, SlotCounts
from poissonness.logs.units import A_MONDAY, DAY, MINUTE

FEWEST_ARRIVALS = 5  # that any test takes
_MOST_EMPTY_YEARS = 100  # of a window, beyond the log's ends: every day of it takes work


@dataclass(frozen=True)
class Selection:
    """What the user said about the calendar and the clock. None means "work it out"."""

    hours: Floats | None = None  # rows of (start, end), in seconds; a night runs past 24:00
    weekdays: list[int] | None = None  # with Monday as 0
    resolution: float | None = None  # infinite for times that were not rounded
    closed: Spans = field(default_factory=Spans)  # on the log's own clock
    find_closures: bool = True


@dataclass(frozen=True)
class Arrivals:
    """Counts by slot are held as times that were rounded down to their slot, each with a size."""

    log: ArrivalTimes  # all of it
    selection: Selection
    times: Floats  # the selected ones
    sizes: Floats | None = None  # how many arrivals each time stands for; None for time stamps
    reported: Spans | None = None  # the slots that have a count; None for time stamps
    unchosen: int = 0  # arrivals outside the chosen hours and weekdays
    while_closed: int = 0  # arrivals in the closures that the user stated

    @property
    def from_counts(self) -> bool:
        return self.sizes is not None

    @property
    def n(self) -> int:
        return len(self.times) if self.sizes is None else int(self.sizes.sum())

    @property
    def tick(self) -> float:
        """An arrival came up to this long after its time."""
        return self.log.resolution or 0.0

    def before(self, times: Floats) -> Floats:
        """How many arrivals came before each time."""
        rows = np.searchsorted(self.times, times)
        return np.asarray(rows if self.sizes is None else self._running_total[rows], float)

    @cached_property
    def _running_total(self) -> Floats:
        assert self.sizes is not None
        return np.append(0, np.cumsum(self.sizes))

    @property
    def grain(self) -> float:
        """No edge of a slot may cut a tick, since it is not known on which side its arrivals came.

        Ticks of under a minute are too short for that to matter, unless they are a report's slots.
        """
        return min(self.tick, DAY) if self.from_counts or self.tick > MINUTE else MINUTE

    @property
    def offset(self) -> float:
        """Of the ticks from midnight, as for hourly counts that start at half past."""
        return float(self.log.times[0] % self.grain) if MINUTE < self.grain < DAY else 0.0

    def whole_ticks(self, width: float) -> float:
        return min(float(np.ceil(width / self.grain) * self.grain), DAY)

    @cached_property
    def hours(self) -> Spans:
        """The chosen ones, from the midnight of the day on which they open."""
        if self.selection.hours is None:
            return Spans.of([self.offset, self.offset + DAY])
        if self.grain <= MINUTE:
            return Spans.of(self.selection.hours)
        # A stamp is chosen if it lies in the hours, and a count only if all of its slot does.
        starts, ends = self.selection.hours.T
        last = np.floor if self.from_counts else np.ceil
        rows = np.column_stack([self._on_tick(starts, np.ceil), self._on_tick(ends, last)])
        return Spans.of(rows[rows[:, 0] < rows[:, 1]])

    @property
    def origin(self) -> float:
        """The time of day at which a day begins."""
        return float(self.hours.edges[0])

    @cached_property
    def closed(self) -> Spans:
        """The user's closures, with all of any tick that they touch."""
        if not self.log.has_clock or self.grain <= MINUTE:
            return self.selection.closed
        starts, ends = self.selection.closed.rows.T
        return Spans.of(
            np.column_stack([self._on_tick(starts, np.floor), self._on_tick(ends, np.ceil)])
        )

    def _on_tick(self, times: Floats, rounded: np.ufunc) -> Floats:
        return np.asarray(self.offset + self.grain * rounded((times - self.offset) / self.grain))

    @cached_property
    def days(self) -> Ints:
        """The number of every day from the first to the last, counted as the log's times are."""
        first, last = self.times[[0, -1]]
        if self.reported is not None or self.log.window:
            first, end = self.log.window or (self.reported or Spans()).edges[[0, -1]]
            last = np.nextafter(end, -np.inf)
        return np.arange(self.day_of(first), self.day_of(last) + 1)

    def day_of(self, time: float) -> int:
        return int((time - self.origin) // DAY)

    def weekdays_of(self, days: Ints) -> Ints:
        """Where the file does not show the weekdays, all days are alike and count as Mondays."""
        if self.log.first_day is None:
            return np.zeros(len(days), np.int64)
        return np.asarray(((self.log.first_day - A_MONDAY).astype(np.int64) + days) % 7)

    @property
    def weekly_hours(self) -> list[Spans]:
        """For each weekday, the chosen hours."""
        chosen = self.selection.weekdays or range(7)
        return [self.hours if weekday in chosen else Spans() for weekday in range(7)]

    def on_each_day(self, weekly_hours: list[Spans]) -> Spans:
        """Each weekday's hours, laid over the days."""
        days, weekdays = self.days, self.weekdays_of(self.days)
        edges = [
            np.add.outer(DAY * days[weekdays == weekday], hours.edges).ravel()
            for weekday, hours in enumerate(weekly_hours)
        ]
        return Spans.of(np.concatenate(edges))

    @cached_property
    def covered(self) -> Spans:
        """The time that the file speaks for, less the user's closures."""
        whole_days = self.origin + DAY * np.array([self.days[0], self.days[-1] + 1])
        return (self.reported or Spans.of(self.log.window or whole_days)) - self.closed


def select(data: ArrivalTimes | SlotCounts, selection: Selection) -> Arrivals:
    """Keep the chosen hours and weekdays, and leave out the stated closures."""
    if isinstance(data, SlotCounts):
        arrivals = _of_counts(data, selection)
    else:
        if selection.resolution:
            rounded = np.isfinite(selection.resolution)
            data = replace(data, resolution=selection.resolution if rounded else None)
        _refuse_an_open_window(data)
        arrivals = Arrivals(data, selection, data.times)
    _require_what_is_chosen_by(arrivals)
    _require_enough(arrivals, "in the file")
    if selection.hours is not None or selection.weekdays:
        chosen = _within(arrivals, arrivals.on_each_day(arrivals.weekly_hours))
        arrivals = replace(chosen, unchosen=arrivals.n - chosen.n)
        _require_enough(arrivals, "in the chosen hours and weekdays")
    if len(selection.closed):
        still_open = _within(arrivals, Spans.of([-np.inf, np.inf]) - arrivals.closed)
        arrivals = replace(still_open, while_closed=arrivals.n - still_open.n)
        _require_enough(arrivals, f"outside {option('closed')}")
    return arrivals


def _of_counts(slots: SlotCounts, selection: Selection) -> Arrivals:
    starts = np.add.outer(slots.days * DAY, slots.starts)
    known, busy = starts[~np.isnan(slots.counts)], slots.counts > 0
    first_day = slots.first_day
    if first_day is None and slots.weekdays is not None:
        first_day = A_MONDAY + (slots.weekdays[0] - slots.days[0])
    log = ArrivalTimes(
        starts[busy],
        slots.columns,
        slots.width,
        has_clock=True,
        first_day=first_day,
        weekdays_only=slots.first_day is None and slots.weekdays is not None,
    )
    reported = Spans.of(np.column_stack([known, known + slots.width]))
    return Arrivals(log, selection, log.times, slots.counts[busy], reported)


def _within(arrivals: Arrivals, spans: Spans) -> Arrivals:
    kept = spans.holds_sorted(arrivals.times)
    sizes = None if arrivals.sizes is None else arrivals.sizes[kept]
    return replace(arrivals, times=arrivals.times[kept], sizes=sizes)


def _refuse_an_open_window(log: ArrivalTimes) -> None:
    """As when 9999-12-31 stands for "no end". A log of centuries may have centuries to spare."""
    if not (log.has_clock and log.window):
        return
    span = log.times[-1] - log.times[0]
    empty = log.window[1] - log.window[0] - span
    if (years := empty / (365.25 * DAY)) > _MOST_EMPTY_YEARS and empty > span:
        first, last = (log.when(time, dates_only=True) for time in log.times[[0, -1]])
        raise InputError(
            f"{option('window')} says when arrivals were observed, but {years:,.0f} of its years "
            f"lie outside the log, which runs from {first} to {last}: give ends near those dates"
        )


def _require_what_is_chosen_by(arrivals: Arrivals) -> None:
    log, selection = arrivals.log, arrivals.selection
    if selection.hours is not None and (not log.has_clock or arrivals.tick >= DAY):
        has = "daily totals" if arrivals.from_counts else "none"
        raise InputError(f"{option('hours')} needs times of day, and the file has {has}")
    if selection.weekdays and log.first_day is None:
        raise InputError(f"{option('weekdays')} needs dates, and the file has none")
    if selection.hours is not None and arrivals.n and not len(arrivals.hours):
        raise InputError(f"{option('hours')}: none of the file's slots lies wholly in them")


def _require_enough(arrivals: Arrivals, where: str) -> None:
    if arrivals.n < FEWEST_ARRIVALS:
        raise InputError(
            f"too few arrivals: {arrivals.n} {where}, and {FEWEST_ARRIVALS} are needed"
        )
    if not arrivals.from_counts and arrivals.times[0] == arrivals.times[-1]:
        raise InputError(f"all the arrivals {where} have the same time: check {option('time')}")
