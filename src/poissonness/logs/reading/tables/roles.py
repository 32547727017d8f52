"""What each column holds, judged by its content first and by its name second."""

import re
from collections import Counter
from enum import Enum, auto
from weakref import WeakKeyDictionary

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.text import folded
from poissonness.logs.reading.tables.calendar_names import weekday_numbers
from poissonness.logs.reading.tables.cells import clock_seconds
from poissonness.logs.reading.tables.durations import duration_seconds
from poissonness.logs.reading.tables.names import (
    Meaning,
    is_duration,
    is_label,
    is_time_of_day,
    is_unnamed,
    says,
)
from poissonness.logs.reading.tables.number_stamps import SMALLEST_DATE, stands_for_dates
from poissonness.logs.reading.tables.numbers import sample_numbers
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.units import DAY, HOUR

# Logs are often written when a call ends, so even a sorted one has some rows out of place.
_MOSTLY = 0.8
_STRETCHES = 20  # so many numbers in no order mostly rise or fall less than once in 10,000 tries
_FEWEST_RUNNING = 4  # three counts may well be 1, 2, 3
_RESTARTS = 0.1  # of the rows, as when the numbers start again each day
_DOTTED = re.compile(r"([01]?\d|2[0-4])\.([0-5]\d)\.([0-5]\d)")
# A clock; or three numbers, or two and a word, of which one is a year.
_LIKE_A_TIME = re.compile(
    r"\d:\d\d|(?=.*(19|20)\d\d)\d+\W+(\d\d?|[^\W\d]{3,})\W+\d+|^\d\d?\W[^\W\d]{3}$"
)
_LONGEST_TIME = 45  # characters, with a weekday, a month and a zone spelled out


class Role(Enum):
    EMPTY = auto()
    RUNNING = auto()  # 1, 2, 3, ...
    IDENTIFIER = auto()
    CATEGORY = auto()
    WEEKDAY = auto()
    DATE = auto()
    CLOCK = auto()  # a time of day
    SLOT = auto()  # a span of the day, as in 08:00-08:30
    STAMP = auto()  # a date with a time
    DURATION = auto()
    COUNT = auto()  # whole numbers from 0
    MEASUREMENT = auto()
    UNREADABLE = auto()  # it looks like a time, or is named as one


# A table does not change, so the steps that ask about it share their answers.
_FOUND: WeakKeyDictionary[Table, dict[int, Role]] = WeakKeyDictionary()


class Roles:
    """The roles of a table's columns, each found when it is first asked for."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._found = _FOUND.setdefault(table, {})

    def __getitem__(self, index: int) -> Role:
        if index not in self._found:
            self._found[index] = _role(self._table, index)
        return self._found[index]

    def having(self, *roles: Role) -> list[int]:
        return [index for index in range(len(self._table.names)) if self[index] in roles]


def is_ordered(values: Floats) -> bool:
    """Whether they mostly rise, or mostly fall."""
    steps = np.diff(values[np.isfinite(values)])
    steps = steps[steps != 0]
    return len(steps) == 0 or max(np.mean(steps > 0), np.mean(steps < 0)) >= _MOSTLY


def _role(table: Table, index: int) -> Role:
    cells, name = table.sample(index), table.names[index]
    match table.kind(index):
        case "blank":
            return Role.EMPTY
        case "stamp":
            return Role.STAMP if _have_times(cells) else Role.DATE
        case "date":
            return Role.CLOCK if _are_dotted_clocks(cells, name) else Role.DATE
        case "clock":
            return Role.DURATION if _are_durations(cells, name) else Role.CLOCK
        case "duration":
            return Role.CLOCK if _are_since_midnight(table, index) else Role.DURATION
        case "span":
            return Role.SLOT if _are_slots(cells, name) else Role.CATEGORY
        case "number":
            return _of_numbers(table, index)
    return _of_text(cells, name)


def _have_times(cells: list[str]) -> bool:
    """Many programs write a date with 00:00:00."""
    midnight = r"[ t](0?0[:.]00([:.]00(\.0+)?)?|12[:.]00([:.]00(\.0+)?)? am) ?(z|utc|[-+][\d:]+)?$"
    return not all(re.search(midnight, folded(cell)) for cell in cells)


def _are_dotted_clocks(cells: list[str], name: str) -> bool:
    """07.02.07 may be a date. But a log has few years and no 13th month."""
    fields = np.array([found.groups() for cell in cells if (found := _DOTTED.fullmatch(cell))], int)
    if len(fields) < _MOSTLY * len(cells):
        return False
    if np.mean((fields[:, 1] == 0) | (fields[:, 1] > 12)) > 1 - _MOSTLY:
        return True
    timed = says(name, Meaning.TIME, Meaning.ARRIVAL) and not says(name, Meaning.DATE)
    return timed and len({*fields[:, 2]}) > 3


def _are_durations(cells: list[str], name: str) -> bool:
    if any(re.search(r"[a-z]", folded(cell)) for cell in cells):  # a.m., or a zone
        return False
    seconds = np.array([clock_seconds(cell.partition(".")[0]) for cell in cells], float)
    if len({*seconds}) > 3 and is_ordered(seconds):
        return is_duration(name) and "elapsed" not in folded(name)
    timed = seconds[seconds != 0]  # 0:00:00 often stands for no time
    short = len(timed) > 3 and np.mean(timed < HOUR) >= _MOSTLY
    return is_duration(name) or (short and not says(name, Meaning.ARRIVAL))


def _are_since_midnight(table: Table, index: int) -> bool:
    """A database gives its times of day to a frame as durations, beside the dates."""
    if not is_time_of_day(f"{table.names[index]} time"):
        return False
    seconds = [duration_seconds(folded(cell), hours_first=True) for cell in table.sample(index)]
    others = [at for at in range(len(table.names)) if table.kind(at) != "duration"]
    dated = any(Roles(table)[at] in (Role.DATE, Role.WEEKDAY) for at in others)
    return dated and bool(np.nanmedian(seconds) >= HOUR and np.nanmax(seconds) < 2 * DAY)


def _are_slots(cells: list[str], name: str) -> bool:
    """8-9 may be a slot, but 18-24 an age."""
    if any(clock_seconds(cell) is None for cell in cells):
        return False
    marked = all(re.search("[:.hm]", folded(cell)) for cell in cells)
    return marked or says(name, Meaning.TIME, Meaning.SLOT)


def _of_numbers(table: Table, index: int) -> Role:
    name, values = table.names[index], sample_numbers(table, index)
    if not len(values):
        return Role.MEASUREMENT
    whole = bool((values == np.floor(values)).all())
    if whole and is_label(name):
        return Role.IDENTIFIER
    alone = len(table.names) == 1
    if values.max() >= SMALLEST_DATE:
        # A busy log may be out of order from row to row, but not over longer stretches.
        spread = values[table.first_sampled :] if len(table) > table.first_sampled else values
        spaced = spread[:: max(1, len(spread) // _STRETCHES)]
        likely = alone or is_ordered(values) or (len(spaced) >= _STRETCHES and is_ordered(spaced))
        if dated := stands_for_dates(table.sample(index), values, name, likely):
            return Role.STAMP if dated.has_times else Role.DATE
    if whole and _is_running(values[: table.first_sampled]):
        return Role.RUNNING
    others_named = not alone and not is_unnamed(table.names[-1])
    if whole and index == 0 and name == "column 1" and others_named:  # row labels, by R or pandas
        return Role.IDENTIFIER
    if is_duration(name):
        return Role.DURATION
    return Role.COUNT if whole and np.mean(values >= 0) >= _MOSTLY else Role.MEASUREMENT


def _is_running(values: Floats) -> bool:
    """Up or down in steps of 1. A few rows may be missing, and it may start afresh now and then."""
    if len(values) < _FEWEST_RUNNING:
        return False
    return any(
        np.count_nonzero(steps == 1) >= _MOSTLY * len(steps) and np.mean(steps <= 0) <= _RESTARTS
        for steps in (np.diff(values), -np.diff(values))
    )


def _of_text(cells: list[str], name: str) -> Role:
    tally = Counter(cells)
    few = 1 < len(tally) <= 14  # seven days, in up to two spellings
    if few and _may_be_weekdays(list(tally), name) and weekday_numbers(list(tally)):
        return Role.WEEKDAY
    numeric = [cell for cell in cells if len(cell) <= _LONGEST_TIME and re.search(r"\d", cell)]
    if len(numeric) >= _MOSTLY * len(cells) and not is_label(name):
        named = says(name, Meaning.TIME, Meaning.DATE, Meaning.ARRIVAL, Meaning.DURATION)
        labelled = all(re.fullmatch(r"[^\W\d]+ ?\d+", cell) for cell in tally)  # as in "Day 2"
        alike = np.mean([bool(_LIKE_A_TIME.search(cell)) for cell in numeric]) >= _MOSTLY
        if alike or (named and not labelled and len(tally) > 1):
            return Role.UNREADABLE
    many = (is_label(name) and len(tally) > 12) or len(tally) > len(cells) / 2 > 10
    return Role.IDENTIFIER if many else Role.CATEGORY


def _may_be_weekdays(cells: list[str], name: str) -> bool:
    """Other languages take time to load, and have so many short names that codes would pass."""
    english = all(re.match("mon|tue|wed|thu|fri|sat|sun", folded(cell)) for cell in cells)
    named = says(name, Meaning.DATE) or re.search("day|tag|dag|dow|semana", folded(name))
    return bool(english or named)
