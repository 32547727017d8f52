"""Calendar dates in any usual order, with one reading for the whole column."""

import datetime
import re

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, quoted
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.calendar_names import MONTHS, all_in_english, has_other_words
from poissonness.logs.reading.tables.number_stamps import SPREADSHEET_EPOCH

_EPOCH = datetime.date(1970, 1, 1)
_ORDERS = {"ymd": "year first", "dmy": "day first", "mdy": "month first"}


def read_dates(cells: list[str], order: str | None, column: str, notes: Notes) -> Floats:
    """Days since 1970 for each of the distinct `cells`, and NaN for what is no date."""
    cells = [folded(cell) for cell in cells]
    is_worded = any(re.search(r"[^\W\d]{3}", cell) for cell in cells)
    english = all_in_english(cells) if is_worded else cells
    if sum(bool(re.fullmatch(r"\d{5}(\.0*)?", cell)) for cell in cells) > len(cells) / 2:
        notes.add(f"Read {quoted(column)} as a spreadsheet's serial dates.")
        serials = [float(c) if re.fullmatch(r"\d{5}(\.0*)?", c) else np.nan for c in cells]
        return np.asarray(np.subtract(serials, SPREADSHEET_EPOCH))
    readings = {
        way: np.array([_day(cell, way, stated=bool(order)) for cell in english])
        for way in ([order] if order else _ORDERS)
    }
    most = max(np.isfinite(days).sum() for days in readings.values())
    readings = {way: days for way, days in readings.items() if np.isfinite(days).sum() == most}
    way, days = next(iter(readings.items()))
    if most < len(cells):
        return days
    readings = _plausible(readings, cells)
    (way, days), *rivals = readings.items()
    for rival, other in rivals:
        if (differs := days != other).any():
            at = int(differs.argmax())
            raise InputError(
                f"column {quoted(column)}: {quoted(cells[at])} may be {_spelled(days[at])} or "
                f"{_spelled(other[at])}: say which with {option('date_order', way)} or "
                f"{option('date_order', rival)}"
            )
    worded = any(month in english[0] for month in MONTHS)
    if not order and not worded and len(readings) < len(_ORDERS):
        notes.add(f"Read dates {_ORDERS[way]}: {quoted(cells[0])} is {_spelled(days[0])}.")
    return days


def _plausible(readings: dict[str, Floats], cells: list[str]) -> dict[str, Floats]:
    # Days mistaken for years spread a log over centuries' worth of its true span.
    shortest = min(np.ptp(days) for days in readings.values())
    readings = {way: days for way, days in readings.items() if np.ptp(days) <= 100 * shortest}
    if "dmy" in readings and all("." in cell for cell in cells):  # nobody writes month.day.year
        readings.pop("mdy", None)
    return readings


def _spelled(day: float) -> str:
    date = _EPOCH + datetime.timedelta(days=int(day))
    return f"{date.day} {MONTHS[date.month - 1].title()} {date.year}"


def _day(cell: str, order: str, stated: bool) -> float:
    numbers = re.findall(r"\d+", cell)
    words = [word[:3] for word in re.findall("[a-z]{3,}", cell)]
    months = [MONTHS.index(word) + 1 for word in words if word in MONTHS]
    if cell.isdecimal() and len(cell) in (6, 8):
        year = len(cell) - 4
        if year == 4 and re.fullmatch(r"(19|20)\d\d(0\d|1[0-2])\d\d", cell):
            order = "ymd"
        cut = year if order == "ymd" else 2
        numbers = [cell[:cut], cell[cut : cut + 2], cell[cut + 2 :]]
    elif len(months) == 1 and len(numbers) == 2:
        numbers.insert(1, str(months[0]))
        order = "ymd" if order == "ymd" and stated else "dmy"
    if len(numbers) != 3 or max(map(len, numbers)) > 4 or has_other_words(cell):
        return np.nan
    parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 1900 if year >= 69 else 2000  # POSIX's pivot
    try:
        date = datetime.date(year, int(parts["m"]), int(parts["d"]))
    except ValueError:
        return np.nan
    return float((date - _EPOCH).days) if len(parts["y"]) in (2, 4) else np.nan
