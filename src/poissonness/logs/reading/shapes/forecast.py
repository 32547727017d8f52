"""A forecast: rates or expected calls by time of day, for weekdays or for dates."""

import re
from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Ints, sums_by
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.common.text import quoted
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
from poissonness.logs.reading.tables.names import (
    Meaning,
    is_duration,
    is_hour,
    is_period,
    says,
    words,
)
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.local_time import on_one_clock
from poissonness.logs.reading.times.resolution import step_of
from poissonness.logs.reading.times.time_columns import find_columns, with_parts_joined
from poissonness.logs.reading.times.timeline import read_timeline
from poissonness.logs.units import DAY, DAY_US, HOUR, MINUTE, SECOND_US, show_length

_PER = re.compile(r"(?:per|/)[ _-]?(h|hr|hour|min|minute|s|sec|second)(?![a-z])", re.IGNORECASE)
_OF_A_MODEL = {"fit", "fitted", "pred", "mu", "lambda", "intensity"}
_BOUNDS = {"lower", "upper", "low", "high", "lo", "hi", "se"}
_SECONDS = {"h": HOUR, "m": MINUTE, "s": 1.0}
_LONGEST_STEP = 3 * DAY  # between daily totals, as over a weekend
_MOSTLY = 0.8  # of the steps being equal shows slots, of which a few may be missing


@dataclass(frozen=True)
class DatedRates:
    """Each rate holds from its start to its end. Between the slots, nothing is stated."""

    first_day: np.datetime64
    starts: Floats  # ascending, in seconds from its midnight
    ends: Floats
    per_hour: Floats
    utc_offsets: frozenset[int] = frozenset()  # that its times were written with

    @property
    def days(self) -> int:
        return int(np.ceil(self.ends[-1] / DAY))

    @property
    def are_totals(self) -> bool:
        """Of whole days."""
        return bool((self.ends - self.starts == DAY).all())

    def before(self, times: Floats) -> Floats:
        """The mean count up to each time."""
        totals = np.cumsum(self.per_hour * (self.ends - self.starts) / HOUR)
        edges = np.column_stack([self.starts, self.ends]).ravel()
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


def read_stated_rates(table: Table, date_order: str | None, zone: str | None) -> Forecast:
    """A rate table, with dates or without."""
    table = with_parts_joined(table)
    return _dated(table, date_order, zone) if _has_dates(table) else read_rate_table(table)


def read_forecast(table: Table, date_order: str | None, zone: str | None) -> Forecast:
    table = with_parts_joined(table)
    roles = Roles(table)
    if _has_dates(table):
        return _dated(table, date_order, zone)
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
    per_hour = _per_hour(table, _values_column(table, clocks), width)
    listed = rate_table_of(table, clocks[0], local / SECOND_US, per_hour)
    return RateTable([_with_ends(part, width) for part in listed.parts])


def _has_dates(table: Table) -> bool:
    """One date beside a rate table may say when it was made, or be a spreadsheet's dummy date."""
    dated = Roles(table).having(Role.STAMP, Role.DATE)
    if not is_rate_table(table):
        return bool(dated)
    return any(
        words(table.names[at]) == ("date",) or len({cell[:10] for cell in table.sample(at)}) > 1
        for at in dated
    )


def _dated(table: Table, date_order: str | None, zone: str | None) -> DatedRates:
    indices = find_columns(table, Roles(table), date_order)
    timeline = read_timeline(table, indices, date_order, has_clock=len(indices) == 2)
    table, stamps = timeline.table, timeline.stamps
    instants = stamps.local - (0 if stamps.offsets is None else stamps.offsets)
    if len(again := np.setdiff1d(range(len(table)), np.unique(instants, return_index=True)[1])):
        raise InputError(
            f"{table.place(table.lines[again[0]])} repeats the time of another row: give one "
            "figure for each slot, with any queues added up"
        )
    on_the_clock = on_one_clock(stamps, zone, table.notes)[0]
    # The hour that the end of summer time repeats gets both of its figures.
    local, rows, slot = np.unique(on_the_clock, return_index=True, return_inverse=True)
    first, values = local[0] // DAY_US, _values_column(table, indices)
    starts = (local - first * DAY_US) / SECOND_US
    ends, width = _ends(table, rows, starts, are_rates=bool(rate_unit(table.names[values])))
    per_hour = sums_by(slot, _per_hour(table, values, width))
    if says(name := table.names[indices[-1]], Meaning.ENDING) and width < DAY:
        table.notes.add(f"Took {quoted(name)} as the end of each slot.", caveat=True)
        starts, ends = starts - width, starts
    return DatedRates(
        np.datetime64(int(first), "D"), starts, ends, per_hour, stamps.kept_offsets(zone)
    )


def _ends(table: Table, rows: Ints, starts: Floats, *, are_rates: bool) -> tuple[Floats, float]:
    """Of the slots, and their usual length. Rates at uneven times each hold until the next."""
    steps, days = np.diff(starts), starts // DAY
    if not len(within_days := steps[np.diff(days) == 0]):
        if len(starts) == 1 and starts[0]:
            raise InputError("a forecast needs two slots or more, to show how long they are")
        if len(steps) and steps.min() > _LONGEST_STEP:
            raise InputError(
                "the figures are for periods longer than a day: give them by day or slot"
            )
        within_days = np.array([DAY])
    width, are_slots = usual_step(within_days)
    if are_rates and not are_slots:
        runs_on = np.append(np.diff(days) <= 1, False)
        return np.where(runs_on, np.roll(starts, -1), (days + 1) * DAY), width
    if (early := steps < width).any():
        raise InputError(
            f"{table.place(table.lines[rows[1:][early][0]])} starts before the slot ahead of it "
            f"has had the usual {show_length(width, has_clock=True)}: give slots of one length"
        )
    return starts + width, width


def usual_step(steps: Floats) -> tuple[float, bool]:
    """Between the starts of a table's rows, and whether it is the length of its slots."""
    lengths, counts = np.unique(steps, return_counts=True)
    return float(lengths[counts.argmax()]), bool(counts.max() >= _MOSTLY * len(steps))


def _values_column(table: Table, times: list[int]) -> int:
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
        lambda name: says(name, Meaning.FORECAST) or bool(_OF_A_MODEL & {*words(name)}),
        lambda name: not _BOUNDS & {*words(name)},
        lambda name: says(name, Meaning.ARRIVALS, Meaning.COUNT),
    )
    if len(likely) != 1:
        found = f"any of {table.listing(likely)}" if likely else f"none of {table.listing()}"
        raise InputError(f"{found} could hold the expected calls: name one column 'forecast_calls'")
    if len(numbers) > 1:
        table.notes.add(f"Took the figures from {table.label(likely[0])}.")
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
