"""Time stamps as whole microseconds since 1970, on the clock that wrote them."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.text import folded, quoted
from poissonness.logs.reading.tables.cells import CLOCK_SPELLINGS
from poissonness.logs.reading.tables.columns import Column, as_mask, distinct, microseconds
from poissonness.logs.reading.tables.number_stamps import (
    SPREADSHEET_EPOCH,
    from_days,
    from_unix,
    stands_for_dates,
)
from poissonness.logs.reading.tables.numbers import read_numbers, sample_numbers
from poissonness.logs.reading.tables.table import PART_STRIDE, Table
from poissonness.logs.reading.tables.zones import (
    ABBREVIATIONS,
    local_offsets,
    nearest_meaning,
    zone_named,
    zone_offsets,
)
from poissonness.logs.reading.times.dates import read_dates
from poissonness.logs.units import DAY, HOUR, SECOND_US

_PARTS = (
    r"(?i)^\[?(?P<date>.*?)(?:^|t|[\s_:,-]+|,?\s(?:at|um|à|a las|alle|om|kl\.?|o)\s)"
    r"(?P<clock>\d{1,3}:\d\d(?::\d\d)?)(?:[.,:](?P<fraction>\d+))?(?P<rest>(?:[^\d:].*)?)$"
)
_REST = re.compile(
    r"(?:(?P<half>[ap])\.? ?m\.?(?![a-z]))? ?(?:uhr|hrs?\b|h\b)?"
    r" ?(?P<zone>[a-z]{1,5}(?![a-z/_]))? ?"
    r"(?:(?P<sign>[-+])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?"
    r" ?(?:[(\[]?(?P<place>[a-z][a-z_/ ]*[a-z])[)\]]?)?\]?,? ?(?P<date>\d{4}|.*\d.*\d.*)?"
)
_DUMMY_DATE = re.compile("1899|1900|1904|1970")
_DAYS_TO_1904 = 1462  # from the day that serial dates usually count from
_LAST_SERIAL = 3e6  # days, in about the year 10,000
_NEXT_DAY_S = 48 * HOUR  # a timetable writes the small hours of the next day as 24:00 and later


@dataclass(frozen=True)
class Stamps:
    local: Ints
    offsets: Ints | None = None  # local time less UTC, where the file says
    zone: str | None = None  # a name in the file that fixes no one offset, such as CST
    may_be_12_hour: bool = True  # nothing in the cells rules that out

    def kept_offsets(self, zone: str | None) -> frozenset[int]:
        """The least and the greatest, unless the times are moved to a zone."""
        if zone or self.offsets is None:
            return frozenset()
        return frozenset([int(self.offsets.min()), int(self.offsets.max())])

    def keep(self, rows: Mask) -> "Stamps":
        offsets = None if self.offsets is None else self.offsets[rows]
        return replace(self, local=self.local[rows], offsets=offsets)


@dataclass(frozen=True)
class _Rest:
    """What follows a clock."""

    half: float  # 0 for a.m., 1 for p.m., -1 for neither, NaN if it cannot be read
    offset: float = np.nan  # in seconds
    zone: str = ""
    date: str = ""


def read_stamps(table: Table, index: int, order: str | None) -> Stamps:
    """A column of dates, with or without times."""
    column = table.columns[index]
    if pa.types.is_timestamp(column.type):
        utc = microseconds(column)
        if column.type.tz is None:
            return Stamps(utc)
        offsets = zone_offsets(column.type.tz, utc)
        return Stamps(utc + offsets, offsets, may_be_12_hour=False)
    if table.kind(index) == "number" and (stamps := _from_numbers(table, index)):
        return stamps
    return _from_iso(table.text(index)) or from_text(table, index, table.text(index), order)


def _from_numbers(table: Table, index: int) -> Stamps | None:
    name = table.names[index]
    # Whatever the column is called, it was chosen as dates.
    meaning = stands_for_dates(table.sample(index), sample_numbers(table, index), "date", True)
    if meaning is None or not (meaning.unix_unit or meaning.serial):
        return None
    values = read_numbers(table, index)
    exact = from_unix(values, meaning.unix_unit) if meaning.unix_unit else values
    if (wild := np.isnan(exact) | (meaning.serial & (np.abs(values) > _LAST_SERIAL))).any():
        table.refuse(index, wild, "is not a date and time like the others")
    if meaning.serial:
        table.notes.add(f"Read {quoted(name)} as a spreadsheet's serial dates.")
        late = np.array([part.from_1904 for part in table.parts])[table.lines // PART_STRIDE]
        return Stamps(from_days(values - SPREADSHEET_EPOCH + _DAYS_TO_1904 * late))
    table.notes.add(f"Read {quoted(name)} as Unix time in {meaning.unix_unit}, which is UTC.")
    return Stamps(exact.astype(np.int64), np.zeros(len(exact), np.int64), may_be_12_hour=False)


def _from_iso(text: Column) -> Stamps | None:
    """The quick way, for ISO 8601 with no offset, or in UTC."""
    in_utc = pc.all(pc.ends_with(text, "Z")).as_py()
    plain = pc.utf8_slice_codeunits(text, 0, -1) if in_utc else text
    try:
        plain[:1].cast(pa.timestamp("us"))  # a cast that fails is slow, so try one cell first
        local = microseconds(plain.cast(pa.timestamp("us")))
    except pa.ArrowInvalid:
        return None
    lengths = pc.min_max(pc.binary_length(text)).as_py()
    if lengths["min"] <= len("2024-04-13") < lengths["max"]:
        return None  # some dates have no time, which gets a note
    return Stamps(local, np.zeros_like(local), may_be_12_hour=False) if in_utc else Stamps(local)


def from_text(
    table: Table, index: int, text: Column, order: str | None, *, dated: bool = True
) -> Stamps:
    """From the `text` of a column. Unless `dated`, its cells are times of day."""
    cells = pc.unique(text)
    rows = pc.index_in(text, cells).to_numpy()
    parts = _split(cells, table.sample(index))
    clocks, clock_at = distinct(parts["clock"])
    texts, rest_at = distinct(parts["rest"])
    rests = list(map(_rest, texts))
    half = np.array([rest.half for rest in rests])[rest_at]
    seconds = _on_24_hours(np.array([_seconds(clock) for clock in clocks])[clock_at], half)
    timeless = as_mask(pc.equal(parts["clock"], ""))

    dates = parts["date"]
    if any(rest.date for rest in rests):
        tails = pa.array([rest.date for rest in rests]).take(rest_at)
        dates = pc.binary_join_element_wise(dates, tails, " ")
    labels, date_at = distinct(dates)
    if dated:
        seconds[seconds >= _NEXT_DAY_S] = np.nan
        seconds += DAY * read_dates(labels, order, table.names[index], table.notes)[date_at]
    else:  # a spreadsheet may put a dummy date before a time
        stray = np.array([bool(label) and not _DUMMY_DATE.search(label) for label in labels])
        seconds[stray[date_at] | timeless] = np.nan
    if np.isnan(seconds).any():
        what = "a time of day" if not dated else "a date and time that can be read"
        table.refuse(index, np.isnan(seconds)[rows], f"is not {what}")
    mostly_dates = timeless[rows].mean() > 0.5
    if timeless.any() and not mostly_dates:
        first = table.place(table.lines[timeless[rows].argmax()])
        dates_only = f"{timeless[rows].sum():,} dates without a time"
        table.notes.add(f"Read {dates_only} as midnight, from {first}.")
    digits = pc.utf8_slice_codeunits(pc.utf8_rpad(parts["fraction"], 6, "0"), 0, 6)
    local = seconds.astype(np.int64) * SECOND_US + digits.cast(pa.int64()).to_numpy()

    offsets = _offsets(rests, rest_at, local)
    if np.isnan(offsets).all() or mostly_dates:  # bare dates are on no clock
        zone = next((rest.zone for rest in rests if rest.zone), None)
        return Stamps(local[rows], None, zone, may_be_12_hour=bool((half < 0).all()))
    if (lacking := np.isnan(offsets)[rows]).mean() > 0.5:
        table.refuse(index, ~lacking, "has a UTC offset, though most rows have none")
    if lacking.any():
        table.refuse(index, lacking, "has no UTC offset, though other rows have one")
    return Stamps(local[rows], offsets.astype(np.int64)[rows] * SECOND_US, may_be_12_hour=False)


def _on_24_hours(seconds: Floats, half: Floats) -> Floats:
    """12:30 a.m. is 00:30. "14:30 p.m." is taken at its word, and "14:30 a.m." is no time."""
    noon = 12 * HOUR
    on_dial = np.where(seconds < noon + HOUR, seconds % noon + noon * half, np.nan)
    marked = np.where((half == 1) & (seconds >= noon), seconds, on_dial)
    return np.where(half < 0, seconds, marked)


def _offsets(rests: list[_Rest], rest_at: Ints, local: Ints) -> Floats:
    """In seconds. A name with several meanings is settled by the other rows, as CST is by CDT."""
    offsets = np.array([rest.offset for rest in rests])[rest_at]
    for at, rest in enumerate(rests):
        if np.isnan(rest.offset) and "/" in rest.zone and zone_named(rest.zone):
            offsets[rest_at == at] = local_offsets(rest.zone, local[rest_at == at]) / SECOND_US
    if not np.isnan(offsets).all():
        usual = float(np.nanmedian(offsets))
        for at, rest in enumerate(rests):
            if np.isnan(rest.offset) and (meant := nearest_meaning(rest.zone, usual)) is not None:
                offsets[rest_at == at] = meant
    return np.asarray(offsets)


def _split(cells: Column, sample: list[str]) -> dict[str, Column]:
    """Each cell's date, clock, fraction of a second, and whatever follows."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFKC")
    digits = r"^(\d{8})[Tt _-]?(\d\d)(\d\d)"  # 20240131T093000 and 202401310930
    spellings = [(rf"{digits}(\d\d)", r"\1 \2:\3:\4"), (rf"{digits}([Zz]?)$", r"\1 \2:\3\4")]
    for pattern, with_colons in [*spellings, *CLOCK_SPELLINGS]:
        if any(re.match(pattern, folded(cell)) for cell in sample):
            cells = pc.replace_substring_regex(cells, pattern, with_colons)
    found = pc.extract_regex(cells, _PARTS)
    parts = {n: pc.coalesce(pc.struct_field(found, n), "") for n in ("clock", "fraction", "rest")}
    return {"date": pc.coalesce(pc.struct_field(found, "date"), cells), **parts}


def _seconds(clock: str) -> float:
    hours, minutes, seconds = (int(part or 0) for part in f"{clock}:0:0".split(":")[:3])
    return HOUR * hours + 60 * minutes + seconds if minutes < 60 and seconds <= 60 else np.nan


def _rest(text: str) -> _Rest:
    found = _REST.fullmatch(folded(text))
    if not found:
        return _Rest(np.nan)
    zone = found["zone"] or found["place"] or ""
    meanings = ABBREVIATIONS.get(zone, ())
    offset = HOUR * meanings[0] if len(meanings) == 1 else np.nan
    if found["sign"]:
        offset = HOUR * int(found["hours"]) + 60 * int(found["minutes"] or 0)
        offset *= -1 if found["sign"] == "-" else 1
    return _Rest({"a": 0, "p": 1, None: -1}[found["half"]], offset, zone, found["date"] or "")
