"""Time stamps as whole microseconds since 1970, on the clock that wrote them."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.arrays import Floats, Ints
from poissonness.reading.dates import SPREADSHEET_EPOCH, read_dates
from poissonness.reading.notes import Notes
from poissonness.reading.table import Column, Table, as_mask, distinct
from poissonness.text import folded, quoted

SECOND_US = 1_000_000
DAY_US = 86_400 * SECOND_US

_PARTS = (
    r"(?i)^(?P<date>.*?)(?:^|[t\s_:,]+|\sat\s)(?P<clock>\d\d?:\d\d(?::\d\d)?)"
    r"(?:[.,:](?P<fraction>\d+))?(?P<rest>(?:[^\d:].*)?)$"
)
_REST = re.compile(
    r"(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>[a-z]{1,5})? ?"
    r"(?:(?P<sign>[-+])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?,? ?(?P<date>\d{4}|.*\d.*\d.*)?"
)
# Names that fix an offset in hours. Those that several zones share, such as IST, are not here.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_EPOCH_UNITS = {"seconds": 1e6, "milliseconds": 1e3, "microseconds": 1.0, "nanoseconds": 1e-3}


@dataclass(frozen=True)
class Stamps:
    local: Ints
    offsets: Ints | None = None  # local time less UTC, where the file says


def read_stamps(table: Table, index: int, order: str | None, *, dated: bool = True) -> Stamps:
    """A column of dates with or without times; or, unless `dated`, of times of day."""
    column = table.columns[index]
    if pa.types.is_timestamp(column.type):
        stamps = from_arrow(column)
    else:
        text = table.text(index)
        stamps = (_from_iso(text) if dated else None) or _from_text(table, index, order, dated)
    return stamps if dated else Stamps(stamps.local % DAY_US, stamps.offsets)


def from_arrow(column: Column) -> Stamps:
    def microseconds(times: Column) -> Ints:
        exact = times.cast(pa.timestamp("us", times.type.tz), safe=False)
        return np.asarray(exact.cast(pa.int64()).to_numpy())

    if column.type.tz is None:
        return Stamps(microseconds(column))
    local = microseconds(pc.local_timestamp(column))
    return Stamps(local, local - microseconds(column))


def _from_iso(text: Column) -> Stamps | None:
    """The quick way, for ISO 8601 with no offset, or in UTC."""
    in_utc = pc.all(pc.ends_with(text, "Z")).as_py()
    kind = pa.timestamp("us", "UTC" if in_utc else None)
    try:
        text[:1].cast(kind)  # a cast that fails is slow, so try one cell first
        stamps = from_arrow(text.cast(kind))
    except pa.ArrowInvalid:
        return None
    lengths = pc.min_max(pc.binary_length(text)).as_py()
    return None if lengths["min"] <= 10 < lengths["max"] else stamps


def _from_text(table: Table, index: int, order: str | None, dated: bool) -> Stamps:
    text = table.text(index)
    cells = pc.unique(text)
    rows = pc.index_in(text, cells).to_numpy()
    parts = _split(cells, dated)
    clocks, clock_at = distinct(parts["clock"])
    rests, rest_at = distinct(parts["rest"])
    halves, offsets, tails = zip(*map(_rest, rests), strict=True)
    seconds = np.array([_seconds(clock) for clock in clocks])[clock_at]
    half = np.array(halves)[rest_at]  # 0 for a.m., 1 for p.m., -1 for neither
    morning = np.where(seconds < 13 * 3600, seconds % 43200 + 43200 * half, np.nan)
    seconds = np.where(
        half < 0, seconds, np.where((half == 1) & (seconds >= 43200), seconds, morning)
    )
    seconds[np.isnan(half)] = np.nan

    dates = parts["date"]
    if any(tails):
        dates = pc.binary_join_element_wise(dates, pa.array(tails).take(rest_at), " ")
    labels, date_at = distinct(dates)
    if dated:
        seconds += 86400 * read_dates(labels, order, table.names[index], table.notes)[date_at]
    else:  # a spreadsheet may put a dummy date before a time
        stray = np.array([bool(label) and not re.search(r"\d{4}", label) for label in labels])
        seconds[stray[date_at] | as_mask(pc.equal(parts["clock"], ""))] = np.nan
    if np.isnan(seconds).any():
        what = "a date and time like the others" if dated else "a time of day"
        table.refuse(index, np.isnan(seconds)[rows], f"is not {what}")
    timeless = as_mask(pc.equal(parts["clock"], ""))[rows]
    if timeless.any() and not timeless.all():
        first = table.lines[timeless.argmax()]
        table.notes.add(
            f"Read {timeless.sum():,} dates without a time as midnight, from line {first}."
        )
    digits = pc.utf8_slice_codeunits(pc.utf8_rpad(parts["fraction"], 6, "0"), 0, 6)
    local = seconds.astype(np.int64) * SECOND_US + digits.cast(pa.int64()).to_numpy()
    offset = np.array(offsets)[rest_at]
    if np.isnan(offset).all():
        return Stamps(local[rows])
    if np.isnan(offset).any():
        table.refuse(index, np.isnan(offset)[rows], "has no UTC offset, though other rows have one")
    return Stamps(local[rows], offset.astype(np.int64)[rows] * SECOND_US)


def _split(cells: Column, dated: bool) -> dict[str, Column]:
    """Each cell's date, clock, fraction of a second, and whatever follows."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFKC")
    if not pc.any(pc.match_substring(cells, ":")).as_py():  # 20240131T093000, 93000 or 9.30.00
        if dated:
            bare, marked = r"^(\d{8})[Tt ]?(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"
            cells = pc.replace_substring_regex(cells, r" (\d\d?)\.(\d\d)\.(\d\d)$", r" \1:\2:\3")
        else:
            wide = pc.max(pc.binary_length(cells)).as_py() > 4
            cells = pc.utf8_lpad(pc.replace_substring(cells, ".", ""), 6 if wide else 4, "0")
            bare, marked = (
                (r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3") if wide else (r"^(\d\d)(\d\d)$", r"\1:\2")
            )
        cells = pc.replace_substring_regex(cells, bare, marked)
    found = pc.extract_regex(cells, _PARTS)
    parts = {name: pc.struct_field(found, name) for name in ("date", "clock", "fraction", "rest")}
    return {
        name: pc.coalesce(part, cells if name == "date" else "") for name, part in parts.items()
    }


def _seconds(clock: str) -> float:
    hours, minutes, seconds = (int(part or 0) for part in f"{clock}:0:0".split(":")[:3])
    total = 3600 * hours + 60 * minutes + seconds
    return total if minutes < 60 and seconds <= 60 and total <= 86400 else np.nan


def _rest(text: str) -> tuple[float, float, str]:
    """What follows the clock: the half of the day, the UTC offset in seconds, and a date."""
    found = _REST.fullmatch(folded(text))
    if not found:
        return np.nan, np.nan, ""
    offset = 3600 * _ZONES.get(found["zone"], np.nan)
    if found["sign"]:
        offset = int(found["sign"] + "1") * (
            3600 * int(found["hours"]) + 60 * int(found["minutes"] or 0)
        )
    return {"a": 0, "p": 1, None: -1}[found["half"]], offset, found["date"] or ""


def from_numbers(values: Floats, name: str, notes: Notes) -> Stamps | None:
    """Numbers that stand for dates: Unix times, or a spreadsheet's serial days."""
    low, high = np.quantile(values, [0.01, 0.99])
    for unit, scale in _EPOCH_UNITS.items():
        in_range = low * scale > 6e14 and high * scale < 4.2e15  # the years 1989 to 2103
        if in_range and np.abs(values).max() * scale < 1e17:
            notes.add(f"Read {quoted(name)} as Unix time in {unit}, which is UTC.")
            local = np.round(values * scale).astype(np.int64)
            return Stamps(local, np.zeros_like(local))
    in_range = values.min() > 30_000 and values.max() < 60_000
    if in_range and (re.search("dat|stamp", folded(name)) or _on_whole_seconds(values)):
        notes.add(f"Read {quoted(name)} as a spreadsheet's serial dates.")
        return Stamps(from_days(values - SPREADSHEET_EPOCH))
    return None


def _on_whole_seconds(days: Floats) -> bool:
    """Whether these are whole seconds as fractions of a day, and not just short decimals."""

    def whole(values: Floats, tolerance: float) -> bool:
        return bool(np.abs(values - np.round(values)).max() < tolerance)

    return whole(days * 86400, 0.05) and not whole(days * 1000, 1e-6)


def from_days(days: Floats) -> Ints:
    """Fractions of a day keep a few decimals only, so whole seconds come back slightly off."""
    seconds = days * 86400
    if np.abs(seconds - np.round(seconds)).max() < 0.45:
        return np.round(seconds).astype(np.int64) * SECOND_US
    return np.round(seconds * 1000).astype(np.int64) * 1000
