"""A table of arrival rates: `start`, `arrivals_per_hour` and perhaps `days`."""

import csv
import io
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.text import folded
from poissonness.logs.reading.tables.calendar_names import weekdays_named
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.schedule import parse_weekdays
from poissonness.logs.units import DAY, HOUR, MINUTE, WEEKDAYS, show_clock

START, RATE, DAYS = "start", "arrivals_per_hour", "days"
_EVERY_DAY = tuple(range(7))
_DAY_NAMES = {"weekdays": "mon-fri", "weekend": "sat-sun"}
_DAY_NAMES |= dict.fromkeys(["all", "daily", "every day"], "mon-sun")
_SHORT_NAMES = [day[:3] for day in WEEKDAYS]
_TO = re.compile(r" ?[-–] ?| (?:to|bis|tot|a|à|au) ")
# 8, 08:30, 8.30, 8h30 or 8:30:00 PM; a spreadsheet may put a dummy date first.
_CLOCK = re.compile(
    r"(?:(?:1899|1900|1970)-\d\d-\d\d[ t])?(?P<hour>\d\d?)"
    r"(?:[:.h](?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d)(?:\.0+)?)?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
)


@dataclass(frozen=True)
class DayRates:
    """The rates of some weekdays. Each holds until the next start."""

    weekdays: tuple[int, ...]  # with Monday as 0
    starts: Floats  # ascending, in seconds from midnight
    per_hour: Floats


@dataclass(frozen=True)
class RateTable:
    parts: list[DayRates]

    @classmethod
    def for_every_day(cls, starts: Floats, per_hour: Floats) -> "RateTable":
        return cls([DayRates(_EVERY_DAY, starts, per_hour)])

    @property
    def by_weekday(self) -> bool:
        return self.parts[0].weekdays != _EVERY_DAY

    def rows(self) -> list[dict[str, object]]:
        """With the columns of the file. `days` is among them only if the weekdays differ."""
        rows = []
        for part in self.parts:
            names = ",".join(WEEKDAYS[day][:3] for day in part.weekdays)
            days: dict[str, object] = {DAYS: names} if self.by_weekday else {}
            for start, rate in zip(part.starts, part.per_hour, strict=True):
                rows.append(days | {START: show_clock(start), RATE: float(rate)})
        return rows

    def as_csv(self) -> str:
        text, rows = io.StringIO(), self.rows()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        # Four decimals, since 1.234 could be read as a thousand and more.
        writer.writerows(row | {RATE: f"{row[RATE]:.4f}" if row[RATE] else "0"} for row in rows)
        return text.getvalue()


def is_rate_table(table: Table) -> bool:
    start = _column(table, START) if _column(table, RATE) is not None else None
    return start is not None and not np.isnan([*map(_seconds, table.sample(start))]).any()


def read_rate_table(table: Table) -> RateTable:
    start, rate = _column(table, START), _column(table, RATE)
    if start is None or rate is None:
        raise InputError(
            f"a rate table needs the columns '{START}' and '{RATE}'; there are {table.listing()}"
        )
    starts = np.array([_seconds(cell) for cell in table.text(start).to_pylist()])
    if not (usable := starts <= DAY).all():
        table.refuse(start, ~usable, "is not a time of day such as 08:30")
    return rate_table_of(table, start, starts, read_rates(table, rate))


def read_rates(table: Table, index: int) -> Floats:
    rates = read_numbers(table, index)
    if (rates < 0).any():
        table.refuse(index, rates < 0, "is negative, so it is not a rate")
    if not rates.any():
        raise InputError("every rate in the table is 0")
    return rates


def rate_table_of(table: Table, start: int, starts: Floats, rates: Floats) -> RateTable:
    """From each row's start, which the column `start` gave, and its arrivals an hour."""
    applies = weekdays_of_rows(table)
    alike: dict[tuple[tuple[float, ...], tuple[float, ...]], list[int]] = {}
    for weekday in np.flatnonzero(applies.any(axis=0)):
        rows = np.flatnonzero(applies[:, weekday])
        rows = rows[np.argsort(starts[rows], kind="stable")]
        if len(again := rows[1:][np.diff(starts[rows]) == 0]):
            which = "" if applies.all() else f" for {WEEKDAYS[weekday].title()}"
            table.refuse(start, np.isin(np.arange(len(table)), again), f"has a second rate{which}")
        alike.setdefault((tuple(starts[rows]), tuple(rates[rows])), []).append(int(weekday))
    return RateTable(
        [DayRates(tuple(on), np.array(at), np.array(rate)) for (at, rate), on in alike.items()]
    )


def _column(table: Table, wanted: str) -> int | None:
    spellings = {DAYS: (DAYS, "day", "weekday", "weekdays"), START: (START, "start_time")}
    names = [re.sub(r"[ -]", "_", folded(name)) for name in table.names]
    found = [at for at, name in enumerate(names) if name in spellings.get(wanted, (wanted,))]
    if len(found) > 1:
        raise InputError(f"several columns could be '{wanted}': {table.listing(found)}")
    return found[0] if found else None


def _seconds(cell: str) -> float:
    if not (clock := _CLOCK.fullmatch(folded(cell))):
        return np.nan
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p") if hour <= 12 else 99
    elif "." in cell and not clock["second"] and clock["minute"] in ("25", "50"):
        return np.nan  # 8.25 and 8.50 are as likely to be decimal hours
    return hour * HOUR + int(clock["minute"] or 0) * MINUTE + int(clock["second"] or 0)


def days_column(table: Table) -> int | None:
    """The one that is named so, or else one whose cells all name weekdays."""
    if (named := _column(table, DAYS)) is not None:
        return named if table.sample(named) else None
    for index, name in enumerate(table.names):
        if table.sample(index) and re.search("day|tag|dag|dow|d[ií]a|jour", folded(name)):
            found = re.split("[-,]", ",".join(_in_english(table.sample(index)).values()))
            if {*found} <= {*_SHORT_NAMES}:
                return index
    return next(iter(Roles(table).having(Role.WEEKDAY)), None)


def _in_english(cells: list[str]) -> dict[str, str]:
    """As in "mon-fri,sun", with the words that name no weekday left as they are."""
    texts = {cell: _DAY_NAMES.get(folded(cell), folded(cell)) for cell in {*cells}}
    parts = {
        cell: re.split(r"([-,])", re.sub(r"[,;/& ]+", ",", _TO.sub("-", text)))
        for cell, text in texts.items()
    }
    days = weekdays_named({word for own in parts.values() for word in own[::2] if word})
    english = {word: _SHORT_NAMES[day] for word, day in days.items()}
    return {cell: "".join(english.get(word, word) for word in own) for cell, own in parts.items()}


def weekdays_of_rows(table: Table) -> NDArray[np.bool_]:
    """For each row, the weekdays that it names. A blank cell repeats the one above."""
    if (index := days_column(table)) is None:
        return np.ones((len(table), 7), bool)
    cells, applies = table.text(index).to_pylist(), np.zeros((len(table), 7), bool)
    for row, text in enumerate(map(_in_english(cells).__getitem__, cells)):
        if not text and row:
            applies[row] = applies[row - 1]
            continue
        try:
            applies[row, parse_weekdays(text)] = True
        except InputError:
            problem = "does not name days such as mon-fri or sat,sun"
            table.refuse(index, np.arange(len(table)) == row, problem)
    return applies
