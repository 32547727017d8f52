"""A column of times of day, as microseconds from midnight."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Floats
from poissonness.common.text import quoted
from poissonness.logs.reading.tables.cells import clock_seconds
from poissonness.logs.reading.tables.columns import distinct
from poissonness.logs.reading.tables.names import words
from poissonness.logs.reading.tables.number_stamps import from_days
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.stamps import Stamps, from_text, read_stamps
from poissonness.logs.units import DAY_US, HOUR, MINUTE, SECOND_US

# Evenly spread numbers have their last two digits below 60 in so many rows once in 2,000 files.
_FEWEST_BARE = 15


def read_clocks(table: Table, index: int) -> Stamps:
    """They may run past 24:00."""
    text = table.text(index)
    match table.kind(index):
        case "span":
            cells, rows = distinct(text)
            starts = np.array([clock_seconds(cell) for cell in cells], float)[rows]
            if np.isnan(starts).any():
                table.refuse(index, np.isnan(starts), "is not a slot such as 08:00-08:30")
            return _from_seconds(starts)
        case "stamp":  # a spreadsheet may put a dummy date before a time
            stamps = read_stamps(table, index, "dmy")
            return replace(stamps, local=stamps.local % DAY_US)
        case "number":
            return _from_numbers(table, index)
        case "duration":
            return _from_seconds(read_numbers(table, index))
        case "date":  # 07.02.07
            text = pc.replace_substring(text, ".", ":", max_replacements=2)
    return from_text(table, index, text, None, dated=False)


def are_bare_clocks(values: Floats) -> bool:
    """Whether numbers such as 9.05 and 10.47, or 905 and 1047, are hours and minutes."""
    if len(np.unique(values)) < _FEWEST_BARE or values.min() < 0:
        return False
    if values.max() < 25:
        digits = np.round(values * 100, 6)
    else:
        digits = values // 100 if values.max() >= 10_000 and (values % 100 < 60).all() else values
    in_range = digits.max() < 2500 and np.ptp(digits // 100) > 0
    in_range &= values.max() < 25 or digits.min() >= 100
    return bool(in_range and (digits % 1 == 0).all() and (digits % 100 < 60).all())


def _from_numbers(table: Table, index: int) -> Stamps:
    values, name = read_numbers(table, index), table.names[index]
    if (values < 0).any():
        table.refuse(index, values < 0, "is not a time of day")

    def noted(meaning: str, stamps: Stamps) -> Stamps:
        table.notes.add(f"Read {quoted(name)} as {meaning}.")
        return stamps

    for unit, length in (("s|secs?|seconds?", 1.0), ("mins?|minutes?", MINUTE)):
        if any(re.fullmatch(unit, word) for word in words(name)) and "hour" not in words(name):
            meaning = f"{'seconds' if length == 1 else 'minutes'} from midnight"
            return noted(meaning, replace(_from_seconds(values * length), may_be_12_hour=False))
    if values.max() < 1:
        return noted("fractions of a day", Stamps(from_days(values)))
    if values.max() < 25:
        minutes = np.round(values % 1 * 100, 6)
        if not minutes.any():
            return noted("hours of the day", _from_seconds(values * HOUR))
        if {*minutes} <= {*range(60)} and {*minutes} - {0, 25, 50}:
            seconds = values // 1 * HOUR + minutes * MINUTE
            return noted("hours and minutes, as in 9.30", _from_seconds(seconds))
        return noted("decimal hours", Stamps(from_days(values / 24)))
    longest = max(len(cell.partition(".")[0]) for cell in table.sample(index))
    wide = values.max() >= 10_000 or longest > 4
    if (broken := values != np.floor(values)).any():
        table.refuse(index, broken, "is not a time of day")
    whole = pa.chunked_array([values.astype(np.int64)]).cast(pa.string())
    digits = pc.utf8_lpad(whole, 6 if wide else 4, "0")
    fields = (r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3") if wide else (r"^(\d\d)(\d\d)$", r"\1:\2")
    stamps = from_text(table, index, pc.replace_substring_regex(digits, *fields), None, dated=False)
    return noted("hours and minutes, or with seconds, without colons", stamps)


def _from_seconds(seconds: Floats) -> Stamps:
    return Stamps(np.round(seconds * SECOND_US).astype(np.int64))
