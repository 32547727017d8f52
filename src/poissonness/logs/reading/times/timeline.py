"""Each row's time, from the columns that hold it."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from poissonness.common.arrays import Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.text import listed, quoted
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times import days
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.false_times import midnight_pile, placeholder_dates, stray_dates
from poissonness.logs.reading.times.resolution import snapped
from poissonness.logs.reading.times.stamps import Stamps, read_stamps
from poissonness.logs.reading.times.twelve_hours import on_24_hours
from poissonness.logs.units import DAY_US


class Dating(Enum):
    """How much the file says about the days."""

    DATES = auto()
    WEEKDAYS = auto()
    NONE = auto()


@dataclass(frozen=True)
class Timeline:
    """A time for each row of the table, in the file's order."""

    table: Table
    indices: list[int]  # the columns that gave it
    stamps: Stamps
    dating: Dating

    @property
    def local(self) -> Ints:
        return self.stamps.local

    @property
    def names(self) -> list[str]:
        return [self.table.names[index] for index in self.indices]

    def at(self, local: Ints) -> "Timeline":
        return replace(self, stamps=replace(self.stamps, local=local))

    def keep(self, rows: Mask) -> "Timeline":
        if rows.all():
            return self
        return replace(self, table=self.table.keep(rows), stamps=self.stamps.keep(rows))

    def filled(self, index: int) -> "Timeline":
        """The rows that have a value in another column."""
        stamps = self.stamps.keep(~self.table.missing(index))
        return replace(self, table=self.table.filled(index), stamps=stamps)

    def drop(self, rows: Mask, what: str) -> "Timeline":
        if not rows.any():
            return self
        table = self.table.drop(rows, what, caveat=True)
        return replace(self, table=table, stamps=self.stamps.keep(~rows))


def read_timeline(
    table: Table, indices: list[int], order: str | None, *, has_clock: bool
) -> Timeline:
    """With `has_clock`, the last column holds times of day. Faults are put right or refused."""
    for index in indices:
        table = table.filled(index)
    if has_clock:
        timeline = _from_day_and_clock(table, indices, order)
    else:
        timeline = Timeline(table, indices, read_stamps(table, indices[0], order), Dating.DATES)
    timeline = _without_faults(timeline.at(snapped(timeline.local)))
    table, local = timeline.table, timeline.local
    if timeline.stamps.may_be_12_hour:
        local = on_24_hours(table, indices[-1], local, dated=len(indices) > 1 or not has_clock)
    if timeline.dating == Dating.WEEKDAYS:
        day = timeline.local // DAY_US  # as written, though a p.m. may have run past midnight
        clock = local - day * DAY_US
        local = days.from_weekdays(table, day % 7, clock) * DAY_US + clock
    elif timeline.dating == Dating.NONE and len(indices) == 1:
        local = local + days.from_clocks(table, indices[0], local) * DAY_US
    return timeline.at(local)


def _from_day_and_clock(table: Table, indices: list[int], order: str | None) -> Timeline:
    clocks = read_clocks(table, indices[-1])
    day, dating = np.zeros(len(table), np.int64), Dating.NONE
    if len(indices) == 2:
        role = Roles(table)[indices[0]]
        longest = max(map(len, table.sample(indices[0])), default=0)
        if role == Role.WEEKDAY:
            day, dating = days.read_weekdays(table, indices[0]), Dating.WEEKDAYS
        elif role in (Role.DATE, Role.STAMP, Role.UNREADABLE) or (
            table.kind(indices[0]) == "number" and longest > 4
        ):
            day, dating = read_stamps(table, indices[0], order).local // DAY_US, Dating.DATES
        else:
            day = days.numbered_days(table, indices[0], clocks.local)
        if (late := clocks.local >= 2 * DAY_US).any():
            table.refuse(indices[1], late, "is not a time of day")
    elif len(table.parts) > 1 and (named := days.days_of_parts(table, order)):
        day, dating = named[0], Dating.DATES if named[1] == Role.DATE else Dating.WEEKDAYS
    return Timeline(table, indices, replace(clocks, local=day * DAY_US + clocks.local), dating)


def _without_faults(timeline: Timeline) -> Timeline:
    if timeline.dating == Dating.DATES:
        for find, what in (
            (placeholder_dates, "dated {}, which stands for no date"),
            (stray_dates, "dated {}, far from all the others"),
        ):
            rows = find(timeline.local)
            dates = np.unique(timeline.local[rows] // DAY_US).astype("datetime64[D]")
            timeline = timeline.drop(rows, what.format(listed(list(map(str, dates)), most=3)))
    name, pile = quoted(timeline.names[-1]), midnight_pile(timeline.local)
    if pile.mean() > 0.5:
        return _as_dates(timeline, ~pile)
    why = f"with exactly 00:00:00 in {name}: so many at midnight stand for an unknown time"
    return timeline.drop(pile, why)


def _as_dates(timeline: Timeline, timed: Mask) -> Timeline:
    """Where most rows have no time of day, the others give up theirs, so that no row is lost."""
    table, name = timeline.table, quoted(timeline.names[-1])
    found = f"{name} has a time other than midnight in only {timed.sum():,} of {len(table):,} rows"
    if timeline.dating != Dating.DATES:
        raise InputError(f"{found}, and the others have no date to place them by")
    first = table.place(table.lines[timed.argmax()])
    table.notes.add(f"{found}, first at {first}. So only the dates were used.", caveat=True)
    return replace(timeline, stamps=Stamps(timeline.local // DAY_US * DAY_US))
