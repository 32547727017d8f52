"""A log's calendar as the user sees it. Every command shows it through these records and words."""

import datetime
from dataclasses import asdict, dataclass

import numpy as np

from poissonness.common.options import option
from poissonness.common.text import counted, listed
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.day_groups import Group
from poissonness.logs.model.month_pattern import MonthPattern
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.spans import Spans
from poissonness.logs.reports.result import Json
from poissonness.logs.units import DAY, MINUTE, WEEKDAYS, show_clock, show_hours

_MUCH_OF_THE_TIME = 0.2  # closures that take more may change any answer
_WORKING_WEEK = 5  # days; fewer make no weekly pattern
_NAMED = 6  # closures or days in one sentence


@dataclass(frozen=True)
class OpeningHours:
    """One stretch of the day that is regularly open.

    Attributes
    ----------
    days : tuple of str
        Such as ("mon", "tue"). A night belongs to the day on which it opens.
    start, end : str
        Times of day, such as "08:00" and "24:00".
    """

    days: tuple[str, ...]
    start: str
    end: str


@dataclass(frozen=True)
class Closure:
    """A stretch of the opening hours that was closed or not observed, and so is left out.

    Attributes
    ----------
    start, end : datetime
        The end is excluded. A log without dates has text here, or its own plain numbers.
    """

    start: datetime.datetime | str | float
    end: datetime.datetime | str | float


@dataclass(frozen=True)
class UnusualDay:
    """A day whose total stands out, and that is left out of the rates.

    Attributes
    ----------
    day : date
        A log without dates has text here, such as "day 3".
    arrivals : int
    expected : float
        What the ordinary days predict for the time that was observed.
    """

    day: datetime.date | str
    arrivals: int
    expected: float


@dataclass(frozen=True)
class Calendar:
    """When a place was open and observed, and which of its days are alike.

    Attributes
    ----------
    open : list of OpeningHours
    closures : list of Closure
        Those that were found, and those given by `closed`.
    unusual_days : list of UnusualDay
    day_groups : list of tuples of str
        The weekdays that share their rates, such as [("mon",), ("tue", "wed", "thu", "fri")].
    month_patterns : list of MonthPattern
    """

    open: list[OpeningHours]
    closures: list[Closure]
    unusual_days: list[UnusualDay]
    day_groups: list[tuple[str, ...]]
    month_patterns: list[MonthPattern]

    def to_dict(self) -> Json:
        """What the commands print under the key `calendar`."""
        return {
            "open": [asdict(hours) | {"days": list(hours.days)} for hours in self.open],
            "closures": [
                {"start": _as_json(closure.start), "end": _as_json(closure.end)}
                for closure in self.closures
            ],
            "unusual_days": [asdict(day) | {"day": str(day.day)} for day in self.unusual_days],
            "day_groups": [list(group) for group in self.day_groups],
            "month_patterns": [asdict(pattern) for pattern in self.month_patterns],
        }


def _as_json(moment: datetime.datetime | str | float) -> str | float:
    return moment.isoformat(" ", "minutes") if isinstance(moment, datetime.datetime) else moment


def as_records(calendar: LogCalendar) -> Calendar:
    arrivals = calendar.arrivals
    closures = [
        Closure(_moment(arrivals, start), _moment(arrivals, end))
        for start, end in (_shown_closures(calendar) | _stated(arrivals)).rows
    ]
    if not calendar.clocked:
        return Calendar([], closures, [], [], [])
    hours = [
        OpeningHours(day_names(arrivals, group), show_clock(start), show_clock(end))
        for group, spans in _by_hours(calendar)
        for start, end in spans.rows
    ]
    unusual = [
        UnusualDay(_date(arrivals, day.day), day.arrivals, day.expected)
        for day in calendar.unusual_days
    ]
    groups = [day_names(arrivals, group) for group in calendar.day_groups]
    return Calendar(hours, closures, unusual, groups, calendar.month_patterns)


def calendar_lines(calendar: LogCalendar) -> dict[str, str]:
    """For the list of what was assumed."""
    if not calendar.clocked:
        return {}
    arrivals = calendar.arrivals
    hours = [
        f"{group_name(arrivals, days)} {_hours_name(own)}" for days, own in _by_hours(calendar)
    ]
    lines = {"Open": "; ".join(hours)}
    if len(calendar.day_groups) > 1:
        lines["Same rates"] = "; ".join(
            group_name(arrivals, group) for group in calendar.day_groups
        )
    return lines


def _hours_name(hours: Spans) -> str:
    shown = np.array([[0, DAY]]) if hours.length == DAY else hours.rows
    return listed(show_hours(shown).split(","), most=4)


def calendar_caveats(calendar: LogCalendar, *, rates_are_fitted: bool = True) -> list[str]:
    arrivals, caveats = calendar.arrivals, []
    if calendar.closed_share >= _MUCH_OF_THE_TIME:
        caveats.append(_closures_found(calendar))
    if calendar.is_momentary:
        caveats.append(
            f"Nearly all the times of day lie in {show_hours(calendar.ever_open.rows)}. Unless "
            "the log was cut to that time, they may show when a job ran, and not when anyone "
            "arrived. To test the dates alone, leave the times of day out of the file."
        )
    if rates_are_fitted:
        caveats += _one_week(calendar)
    if len(arrivals.closed) > len(_stated(arrivals)):
        outside = counted(len(arrivals.closed) - len(_stated(arrivals)), "closure")
        caveats.append(f"Of those given by {option('closed')}, the log does not reach {outside}.")
    return caveats


def _one_week(calendar: LogCalendar) -> list[str]:
    variation = calendar.all_days if calendar.clocked else None
    if not variation or variation.model.weekdays_repeat or len(calendar.day_groups) < 2:
        return []
    if len(totals := variation.model.totals) < _WORKING_WEEK:
        return []
    least = totals[1:-1].min()  # the ends may be parts of days
    return [
        f"The days have from {least:,.0f} to {totals.max():,.0f} arrivals. One week cannot "
        "tell a weekly pattern from a trend or from chance. The rates take it as a weekly pattern: "
        "to find out, give two weeks or more."
    ]


def calendar_notes(calendar: LogCalendar) -> list[str]:
    arrivals, notes = calendar.arrivals, []
    if arrivals.unchosen:
        notes.append(
            f"Left out {counted(arrivals.unchosen, 'arrival')} outside the chosen hours and "
            "weekdays."
        )
    if len(stated := _stated(arrivals)):
        dropped = f", with {counted(arrivals.while_closed, 'arrival')}" * bool(
            arrivals.while_closed
        )
        notes.append(f"Left out as closed, as you said: {span_names(arrivals, stated)}{dropped}.")
    if len(_shown_closures(calendar)):
        notes.append(_closures_found(calendar))
    if not calendar.clocked:
        return notes
    if len(partial := _partial_days(calendar)):
        notes.append(f"The log covers only part of {' and '.join(partial)}. The rest is left out.")
    if calendar.unusual_days:
        days = [
            f"{day_name(arrivals, day.day)} ({day.arrivals / day.expected:.0%} of the usual)"
            for day in calendar.unusual_days
        ]
        stand = "stands" if len(days) == 1 else "stand"
        notes.append(
            f"Left out of the rates: {counted(len(days), 'day')} that {stand} out, "
            f"{listed(days, most=_NAMED)}."
        )
    for pattern in calendar.month_patterns:
        notes.append(f"The rates shown do not include {month_pattern_name(pattern)}.")
    if calendar.strays:
        notes.append(f"{counted(calendar.strays, 'stray arrival')} came outside the opening hours.")
    return notes


def month_pattern_name(pattern: MonthPattern) -> str:
    count = ["", "two ", "three ", "four ", "five "][pattern.working_days - 1]
    return (
        f"the {'first' if pattern.side == 'start' else 'last'} {count}working "
        f"day{'s' * bool(count)} of each month ({pattern.factor - 1:+.0%})"
    )


def day_names(arrivals: Arrivals, group: Group) -> tuple[str, ...]:
    """In a log that does not show the weekdays, all days are alike."""
    shown = arrivals.log.first_day is not None
    return tuple(WEEKDAYS[day][:3] for day in (group if shown else range(7)))


def group_name(arrivals: Arrivals, group: Group) -> str:
    return weekdays_name(group if arrivals.log.first_day is not None else tuple(range(7)))


def weekdays_name(group: Group) -> str:
    """Such as Mon, Tue-Fri or Sun-Thu."""
    if len(group) == 7:
        return "Every day"
    parts = []
    for first in (day for day in group if (day - 1) % 7 not in group):
        last = first
        while (last + 1) % 7 in group:
            last = (last + 1) % 7
        parts.append("-".join(dict.fromkeys(WEEKDAYS[day][:3].title() for day in (first, last))))
    return ",".join(parts)


def day_name(arrivals: Arrivals, day: int) -> str:
    """The date, or the day's number where the file has no dates."""
    return str(_date(arrivals, day))


def span_names(arrivals: Arrivals, spans: Spans) -> str:
    return listed([_span_name(arrivals, *row) for row in spans.rows], most=_NAMED)


def _span_name(arrivals: Arrivals, start: float, end: float) -> str:
    if not arrivals.log.has_clock:
        return f"{start:.10g} to {end:.10g}"
    first, last = arrivals.day_of(start), arrivals.day_of(np.nextafter(end, -np.inf))
    if (start - arrivals.origin) % DAY == (end - arrivals.origin) % DAY == 0:
        return " to ".join(dict.fromkeys(day_name(arrivals, day) for day in (first, last)))
    start, end = _to_the_minute(start, end)
    later = (
        "-" if start // DAY == (end - 1) // DAY else f" to {day_name(arrivals, int(end // DAY))} "
    )
    closes = show_clock((end - 1) % DAY + 1 if later == "-" else end % DAY)
    return f"{day_name(arrivals, int(start // DAY))} {show_clock(start % DAY)}{later}{closes}"


def _to_the_minute(start: float, end: float) -> tuple[float, float]:
    return float(np.ceil(start / MINUTE) * MINUTE), end // MINUTE * MINUTE


def _closures_found(calendar: LogCalendar) -> str:
    closures = _shown_closures(calendar)
    found = f"{counted(len(closures), 'silence')} far too long for the rate"
    if calendar.arrivals.reported is not None:
        found = f"{counted(len(closures), 'period')} with no counts, or with too many zeros"
    return (
        f"Taken as closures: {found}, "
        f"{calendar.closed_share:.1%} of the time ({span_names(calendar.arrivals, closures)}). "
        f"If you were open and recording all the time, give {option('closed', 'none')}."
    )


def _shown_closures(calendar: LogCalendar) -> Spans:
    """To the minute. Days that were closed altogether run from one midnight to the next."""
    closures, arrivals = calendar.found_closures, calendar.arrivals
    if not calendar.clocked:
        return closures
    bounds = arrivals.origin + DAY * np.add.outer(arrivals.days, [0, 1])
    closed = closures.time_between(*bounds.T)
    whole = (closed > 0) & np.isclose(closed, calendar.open_time.opened.time_between(*bounds.T))
    return Spans.of([_to_the_minute(*row) for row in (closures | Spans.of(bounds[whole])).rows])


def _stated(arrivals: Arrivals) -> Spans:
    """The user's closures that the log reaches."""
    first, last = arrivals.log.window or arrivals.log.times[[0, -1]]
    if arrivals.log.has_clock:
        first, last = first // DAY * DAY, (last // DAY + 1) * DAY
    starts, ends = arrivals.closed.rows.T
    return Spans.of(arrivals.closed.rows[(ends > first) & (starts < last)])


def _partial_days(calendar: LogCalendar) -> list[str]:
    """The first and the last, if the log began or ended within their opening hours."""
    arrivals, doubtful = calendar.arrivals, calendar.open_time.doubtful
    ends = arrivals.covered.edges[[0, -1]] - [0, 1]
    days = [arrivals.day_of(time) for time in arrivals.times[[0, -1]][doubtful.holds(ends)]]
    return [day_name(arrivals, day) for day in dict.fromkeys(days)]


def _by_hours(calendar: LogCalendar) -> list[tuple[Group, Spans]]:
    """The open weekdays, gathered by their hours."""
    hours = calendar.open_time.hours
    groups = dict.fromkeys(
        tuple(day for day in range(7) if hours[day] == own) for own in hours if len(own)
    )
    return [(group, hours[group[0]]) for group in groups]


def _date(arrivals: Arrivals, day: int) -> datetime.date | str:
    first_day = arrivals.log.first_date
    return f"day {day + 1}" if first_day is None else _midnight(first_day + int(day)).date()


def _moment(arrivals: Arrivals, time: float) -> datetime.datetime | str | float:
    if not arrivals.log.has_clock:
        return float(time)
    if (first_day := arrivals.log.first_date) is None:
        return f"{day_name(arrivals, int(time // DAY))} {show_clock(time % DAY)}"
    return _midnight(first_day) + datetime.timedelta(seconds=time)


def _midnight(day: np.datetime64) -> datetime.datetime:
    return datetime.datetime.fromisoformat(str(day))
