"""A forecast: rates or expected calls by time of day, for weekdays or for dates."""

import re
from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.logs.reading.shapes.rate_table import (
    RATE,
    DayRates,
    RateTable,
    is_rate_table,
    rate_table_of,
    read_rate_table,
    read_rates,
)
from poissonness.logs.reading.tables.choosing import best_named
from poissonness.logs.reading.tables.names import Meaning, is_duration, is_hour, is_period, says
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.resolution import step_of
from poissonness.logs.reading.times.time_columns import find_columns, with_parts_joined
from poissonness.logs.reading.times.timeline import read_timeline
from poissonness.logs.units import DAY, DAY_US, HOUR, MINUTE, SECOND_US, show_length

MOST_DAYS = 366  # each gets a plan of its own
_PER = re.compile(r"(?:per|/)[ _-]?(h|hr|hour|min|minute|s|sec|second)(?![a-z])", re.IGNORECASE)
_SECONDS = {"h": HOUR, "m": MINUTE, "s": 1.0}
_LONGEST_STEP = 3 * DAY  # between daily totals, as over a weekend


@dataclass(frozen=True)
class DatedRates:
    """Each rate holds for one slot. Where there is no slot, nothing is expected."""

    first_day: np.datetime64
    starts: Floats  # ascending, in seconds from its midnight
    width: float
    per_hour: Floats

    @property
    def days(self) -> int:
        return int(np.ceil((self.starts[-1] + self.width) / DAY))

    def before(self, times: Floats) -> Floats:
        """The mean count up to each time."""
        totals = np.cumsum(self.per_hour * self.width / HOUR)
        edges = np.column_stack([self.starts, self.starts + self.width]).ravel()
        return np.asarray(np.interp(times, edges, np.repeat(np.append(0, totals), 2)[1:-1]))


Forecast = RateTable | DatedRates


def rate_unit(name: str) -> float | None:
    """In seconds, for a column that is named as a rate, such as "calls per hour"."""
    found = _PER.search(name)
    return _SECONDS[found[1][0].lower()] if found else None


def not_a_log(found: str) -> InputError:
    """For a forecast that was given in place of a log. `found` says what shows that."""
    return InputError(
        f"{found}, so this is a forecast or a rate table, and not a log of what happened. To plan "
        f"from it, run {command('staff')} on a log of past calls, and give this file as "
        f"{option('forecast')}"
    )


def read_forecast(table: Table, date_order: str | None) -> Forecast:
    table = with_parts_joined(table)
    roles = Roles(table)
    if roles.having(Role.STAMP, Role.DATE):
        return _dated(table, roles, date_order)
    if is_rate_table(table):
        return read_rate_table(table)
    clocks = roles.having(Role.CLOCK, Role.SLOT)
    clocks += [index for index, name in enumerate(table.names) if is_hour(name)]
    if not clocks:
        raise InputError(
            f"found no times of day or dates among {table.listing()}: a forecast needs the start "
            f"of each slot, and its expected calls or its '{RATE}'"
        )
    local = read_clocks(table, clocks[0]).local
    width = step_of(np.unique(local)) / SECOND_US
    if not width:
        raise InputError("a forecast needs two slots or more, to show how long they are")
    per_hour = _per_hour(table, _values_column(table, roles, clocks), width)
    listed = rate_table_of(table, clocks[0], local / SECOND_US, per_hour)
    return RateTable([_with_ends(part, width) for part in listed.parts])


def _dated(table: Table, roles: Roles, date_order: str | None) -> DatedRates:
    indices = find_columns(table, roles, date_order)
    timeline = read_timeline(table, indices, date_order, has_clock=len(indices) == 2)
    table, order = timeline.table, np.argsort(timeline.local, kind="stable")
    local = timeline.local[order]
    if len(again := order[1:][np.diff(local) == 0]):
        raise InputError(
            f"{table.place(table.lines[again[0]])} repeats the time of another row: give one "
            "figure for each slot, with any queues added up"
        )
    are_days = not (local % DAY_US).any()
    if are_days and len(local) > 1 and np.diff(local).min() > _LONGEST_STEP * SECOND_US:
        raise InputError("the figures are for periods longer than a day: give them by day or slot")
    if not are_days and len(local) == 1:
        raise InputError("a forecast needs two slots or more, to show how long they are")
    width = DAY if are_days else step_of(local) / SECOND_US
    first = local[0] // DAY_US
    found = DatedRates(
        np.datetime64(int(first), "D"),
        (local - first * DAY_US) / SECOND_US,
        width,
        _per_hour(table, _values_column(table, roles, indices), width)[order],
    )
    if found.days > MOST_DAYS:
        raise InputError(f"it spans {found.days:,} days, and the limit is {MOST_DAYS}")
    return found


def _values_column(table: Table, roles: Roles, times: list[int]) -> int:
    names = table.names
    numbers = [
        index
        for index in range(len(names))
        if index not in times
        and table.kind(index) == "number"
        and (rate_unit(names[index]) or not (is_period(names[index]) or is_duration(names[index])))
    ]
    likely = best_named(
        table,
        numbers,
        lambda name: name == RATE,
        lambda name: says(name, Meaning.FORECAST),
        lambda name: says(name, Meaning.ARRIVALS, Meaning.COUNT),
    )
    if len(likely) != 1:
        found = f"any of {table.listing(likely)}" if likely else f"none of {table.listing()}"
        raise InputError(f"{found} could hold the expected calls: name one column 'forecast_calls'")
    return likely[0]


def _per_hour(table: Table, index: int, width: float) -> Floats:
    name, unit = table.names[index], rate_unit(table.names[index])
    if not unit and width != HOUR and re.search(r"rate|hourly", name, re.IGNORECASE):
        raise InputError(
            f"{table.label(index)} may be for an hour or for a slot: name it '{RATE}' or "
            "'forecast_calls'"
        )
    if not unit:
        slot = show_length(width, has_clock=True)
        table.notes.add(f"Read {table.label(index)} as the expected calls in each slot of {slot}.")
    return read_rates(table, index) * HOUR / (unit or width)


def _with_ends(part: DayRates, width: float) -> DayRates:
    """A rate of 0 wherever no slot is listed."""
    starts = np.union1d(np.append(0, part.starts), part.starts + width)
    starts = starts[starts < DAY]
    per_hour = np.zeros(len(starts))
    per_hour[np.isin(starts, part.starts)] = part.per_hour[part.starts < DAY]
    return DayRates(part.weekdays, starts, per_hour)
