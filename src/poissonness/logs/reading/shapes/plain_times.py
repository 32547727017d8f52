"""Arrivals that are plain numbers: times in any unit, or the gaps between them."""

import re

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.common.text import quoted
from poissonness.logs.reading.shapes.plausibility import look_like_counts
from poissonness.logs.reading.tables.choosing import only_one
from poissonness.logs.reading.tables.names import Meaning, is_duration, is_gap, is_unnamed, says
from poissonness.logs.reading.tables.number_stamps import stands_for_dates
from poissonness.logs.reading.tables.numbers import delimiter_hint, read_numbers, sample_numbers
from poissonness.logs.reading.tables.roles import Role, Roles, is_ordered
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.clocks import are_bare_clocks
from poissonness.logs.reading.times.resolution import detect_resolution
from poissonness.logs.reading.times.time_columns import gap_columns

_OUT_OF_ORDER = 0.25  # of the steps go each way in numbers that have no order
# Times in any order fill their range: a uniform has its mean at 0.5 of it, and an sd of 0.29.
# Gaps crowd towards 0 if they are exponential, and towards their mean if they are regular.
_CENTRAL_MEAN, _WIDE_SD = (0.35, 0.65), 0.23
_MOST_TIMES_OF_A_VISIT = 9  # as when it arrives, is called, is seen and leaves


def are_plain_numbers(table: Table, roles: Roles, index: int) -> bool:
    """Whether a column is to be read as numbers or durations, with no calendar or clock."""
    cells = table.sample(index)
    if table.kind(index) == "number":
        values = sample_numbers(table, index)
        return not (len(values) and stands_for_dates(cells, values, table.names[index], True))
    if table.kind(index) == "clock":  # as durations, they are gaps or the time since a start
        past_any_hour = any(re.fullmatch(r"(4[89]|[5-9]\d):\d\d", cell) for cell in cells)
        return roles[index] == Role.DURATION or past_any_hour
    return table.kind(index) == "duration"


def is_bare_clock(table: Table, index: int) -> bool:
    """Whether numbers such as 859 and 903 are times of day."""
    name = table.names[index]
    if table.kind(index) != "number" or is_gap(name) or says(name, Meaning.UNIT):
        return False
    values = sample_numbers(table, index)
    return len(values) > 0 and are_bare_clocks(values) and is_ordered(values)


def holds_trials(table: Table, roles: Roles) -> bool:
    """Whether each row is a series of times of its own, as the spikes of one trial are."""
    width = len(table.names)
    if width < 2 or not all(map(is_unnamed, table.names)):
        return False
    if len(roles.having(Role.MEASUREMENT, Role.COUNT, Role.EMPTY)) < width:
        return False
    is_ragged = len(table.sample(width - 1)) < len(table.sample(0))
    if not (is_ragged or width > _MOST_TIMES_OF_A_VISIT) or is_ordered(sample_numbers(table, 0)):
        return False
    medians = [np.median(own) for at in range(width)[:3] if len(own := sample_numbers(table, at))]
    return len(medians) > 1 and bool((np.diff(medians) > 0).all())


def gap_column(table: Table, roles: Roles) -> int:
    if len(table.names) == 1:
        return 0
    numbers = roles.having(Role.COUNT, Role.MEASUREMENT, Role.DURATION, Role.CLOCK)
    return only_one(table, gap_columns(table, roles) or numbers, "gaps", "time")


def times_from_gaps(table: Table, index: int) -> tuple[Floats, float | None]:
    """The times, and their resolution."""
    gaps = read_numbers(table, index)
    if (gaps < 0).any():
        table.refuse(index, gaps < 0, "is negative, so it is not a gap")
    step = detect_resolution(np.append(gaps, 0))
    return np.cumsum(np.round(gaps / step)) * step if step else np.cumsum(gaps), step


def holds_gaps(table: Table, index: int, values: Floats, *, named_by_user: bool) -> bool:
    """Whether numbers are gaps, and not times. If that is not clear, ask."""
    name, steps = table.names[index], np.diff(values)
    if not is_gap(name):
        steps = steps[steps != 0]  # ties show no order, and small counts have many
    if len(steps) < 2 or np.mean(steps < 0) <= _OUT_OF_ORDER:
        return False
    if is_gap(name):
        table.notes.add(f"Read {quoted(name)} as the gaps between arrivals.")
        return True
    if np.mean(steps > 0) <= _OUT_OF_ORDER:  # the latest comes first
        return False
    gaps = option("gaps", True)
    if not named_by_user and look_like_counts(values):
        raise InputError(
            f"the numbers in {quoted(name)} are small, whole and in no order: run "
            f"{command('counts')} if they are counts, or give {gaps} if they are gaps between "
            "arrivals"
        )
    scaled = (values - values.min()) / np.ptp(values)
    fills_range = _CENTRAL_MEAN[0] < scaled.mean() < _CENTRAL_MEAN[1] and scaled.std() > _WIDE_SD
    timed = says(name, Meaning.TIME, Meaning.DATE, Meaning.ARRIVAL, Meaning.UNIT)
    if not named_by_user and not (
        fills_range and (timed or is_unnamed(name)) and not is_duration(name)
    ):
        counts = "" if (values % 1).any() else f"; for counts, run {command('counts')}"
        raise InputError(
            f"the numbers in {quoted(name)} are in no order: give {gaps} if they are gaps between "
            f"arrivals, or {option('time', name)} if they are times{counts}{delimiter_hint(table)}"
        )
    note = f"The numbers are in no order. If they are gaps between arrivals, add {gaps}."
    table.notes.add(note, caveat=True)
    return False
