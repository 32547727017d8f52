"""Which of several times in a row is the arrival: the earliest event, if the names agree."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.choosing import several
from poissonness.logs.reading.tables.names import Meaning, says
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.tables.roles import Role, Roles, is_ordered
from poissonness.logs.reading.tables.table import Table, without_bad_rows
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.stamps import read_stamps
from poissonness.logs.units import DAY, HOUR, MINUTE, SECOND_US

_NEARLY_ALWAYS = 0.9  # of the rows, since a few of any log are mistyped
_MOST_COMPARED = 20  # columns, each with every other
# Every time zone is a whole number of quarter hours from UTC, and at most 14 hours.
_ZONE_STEP, _FURTHEST_ZONE = 15 * MINUTE, 14 * HOUR
_SAME_EVENT = 2.0  # seconds between two records of it
_COPY_STEPS = (1e-6, 1.0, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR)


@dataclass(frozen=True, eq=False)
class _Times:
    """A column's times in the sampled rows: seconds or plain numbers, and NaN for none."""

    index: int
    name: str
    values: Floats
    of_day: bool = False  # it has no date
    plain: bool = False
    in_utc: bool = False

    def lags_to(self, later: "_Times") -> Floats:
        lags = later.values - self.values
        lags = lags[np.isfinite(lags)]
        return (lags + DAY / 2) % DAY - DAY / 2 if self.of_day or later.of_day else lags

    def is_copy_of(self, other: "_Times") -> bool:
        """As a column "time" or "half hour" beside the full stamp is."""
        for step in _COPY_STEPS[: 1 if self.plain else None]:
            rounded = replace(other, values=(other.values + 1e-7) // step * step)
            lags = self.lags_to(rounded)
            if len(lags) and np.abs(lags).max() < 1e-3:
                return True
        return False

    def is_utc_copy_of(self, local: "_Times") -> bool:
        """As a Unix time is, or an id that is made from one, beside the time on the local clock."""
        lags = self.lags_to(local)
        if not self.in_utc or local.in_utc or local.plain or not len(lags):
            return False
        offsets = np.round(lags / _ZONE_STEP) * _ZONE_STEP
        if not offsets.any() and says(self.name, Meaning.TIME, Meaning.ARRIVAL):
            return False  # it is on the same clock, and may be the finer of the two
        agree = np.abs(lags - offsets) <= _SAME_EVENT
        if np.mean(agree) < _NEARLY_ALWAYS:
            return False
        zones = np.unique(offsets[agree])  # two, with summer time
        return len(zones) <= 2 and bool(np.abs(zones).max() <= _FURTHEST_ZONE)


def arrival_among(
    table: Table, roles: Roles, candidates: list[int], order: str | None, *, clocks: bool = False
) -> int:
    """With `clocks`, a candidate of numbers holds times of day."""
    events = [i for i in candidates if not says(table.names[i], Meaning.PLANNED)] or candidates
    if len(events) == 1:
        return events[0]
    rows = table.keep(np.isin(np.arange(len(table)), table.sampled_rows))
    compared = events[:_MOST_COMPARED]
    times = _without_copies([_sampled(rows, roles, index, order, clocks) for index in compared])
    if len(times) == 1:
        return times[0].index
    arriving = [own for own in times if says(own.name, Meaning.ARRIVAL)]
    first = _earliest(times)
    if len(arriving) == 1 and (first is None or not _is_rival(first, arriving[0])):
        return arriving[0].index
    if first and not says(first.name, Meaning.ENDING) and not _leads_by_zone(first, times):
        named = says(first.name, Meaning.REQUEST, Meaning.ARRIVAL)
        if named or (not arriving and is_ordered(first.values)):
            others = [] if says(first.name, Meaning.ARRIVAL) else [own.index for own in arriving]
            _note_choice(table, first.index, others)
            return first.index
    likely = [own.index for own in times if not arriving or own is first or own in arriving]
    example = _earliest([own for own in times if not own.in_utc]) or first
    index = example.index if example and example.index in likely else likely[0]
    raise several(table, likely, "arrival times", "time", table.names[index])


def _leads_by_zone(first: _Times, times: list[_Times]) -> bool:
    """East of Greenwich, a time in UTC comes before a local one, whichever event was first."""
    if not first.in_utc or says(first.name, Meaning.REQUEST, Meaning.ARRIVAL):
        return False
    return any(not own.in_utc and not says(own.name, Meaning.ENDING) for own in times)


def _note_choice(table: Table, index: int, passed_over: list[int]) -> None:
    rather = f", and not from {table.listing(passed_over)}" if passed_over else ""
    table.notes.add(
        f"Took the arrivals from {table.label(index)}, the earliest time in each row{rather}; "
        f"{option('time')} overrides.",
        caveat=bool(passed_over),
    )


def _without_copies(times: list[_Times]) -> list[_Times]:
    """Of two that say the same, the one named as the arrival stays, or else the one with a date."""
    times = [own for own in times if not any(map(own.is_utc_copy_of, times))]
    kept: list[_Times] = []
    for own in sorted(times, key=lambda own: (not says(own.name, Meaning.ARRIVAL), own.of_day)):
        if not any(own.is_copy_of(other) for other in kept):
            kept = [other for other in kept if not other.is_copy_of(own)] + [own]
    return sorted(kept, key=lambda own: own.index)


def _is_rival(first: _Times, named: _Times) -> bool:
    """A time that is days ahead of the named arrival, or is named as an end, is no rival."""
    lags = first.lags_to(named)
    if first is named or not len(lags) or says(first.name, Meaning.ENDING):
        return False
    return first.plain or bool(np.median(lags) <= DAY)


def _earliest(times: list[_Times]) -> _Times | None:
    filled = [np.isfinite(own.values).sum() for own in times]
    for own, count in zip(times, filled, strict=True):
        lags = [own.lags_to(other) for other in times]
        ahead = all(len(lag) == 0 or np.mean(lag >= 0) >= _NEARLY_ALWAYS for lag in lags)
        # A column that cannot be read may well be the earliest.
        if ahead and count >= _NEARLY_ALWAYS * max(filled) and min(filled) > 0:
            return own
    return None


def _sampled(rows: Table, roles: Roles, index: int, order: str | None, clocks: bool) -> _Times:
    numbers = roles[index] in (Role.COUNT, Role.MEASUREMENT, Role.DURATION, Role.RUNNING)
    of_day = roles[index] in (Role.CLOCK, Role.SLOT) or (numbers and clocks)
    unknown = np.full(len(rows), np.nan)
    times = _Times(index, rows.names[index], unknown, of_day, plain=numbers and not of_day)

    def read(kept: Table, order: str | None) -> bool:
        """Fill in the times, and say whether they are in UTC."""
        kept, in_utc = kept.filled(index), False
        if times.plain:
            values = read_numbers(kept, index)
        else:
            stamps = read_clocks(kept, index) if of_day else read_stamps(kept, index, order)
            values = stamps.local / SECOND_US
            in_utc = stamps.offsets is not None and not stamps.offsets.any()
            values[(values % DAY == 0) & (roles[index] != Role.DATE)] = np.nan  # often "no time"
        times.values[np.isin(rows.lines, kept.lines)] = values
        return in_utc

    # Either order of day and month shows which time comes first, so an unclear one is no obstacle.
    for way in (order, "dmy"):
        try:
            lenient = replace(rows, notes=Notes(), skip_bad_rows=True)
            return replace(times, in_utc=without_bad_rows(lenient, partial(read, order=way)))
        except InputError:
            continue
    return times
