"""From a table to sorted arrival times: which columns, which clock, which resolution."""

import re

import numpy as np
import pyarrow as pa

from poissonness.arrays import Floats, Ints
from poissonness.errors import InputError
from poissonness.reading.arrival_log import ArrivalLog
from poissonness.reading.arrival_options import ArrivalOptions
from poissonness.reading.notes import Notes
from poissonness.reading.numbers import (
    choose_column,
    detect_resolution,
    numeric_columns,
    read_numbers,
)
from poissonness.reading.slot_counts import SlotCounts
from poissonness.reading.stamps import (
    DAY_US,
    SECOND_US,
    Stamps,
    from_arrow,
    from_days,
    from_numbers,
    read_stamps,
)
from poissonness.reading.table import Table
from poissonness.text import folded, quoted

_TIME_NAME = r"time|date|stamp|arriv|epoch|zeit|^ts?$|^when$|second|minute|hour"
_DATE_NAME = r"(^|[^a-z])(date|datum|fecha|day)($|[^a-z])"
_CLOCK_NAME = r"(arrival|call)?[ _]?(time|zeit|uhrzeit|hora|heure)"


def read_arrivals(table: Table, given: ArrivalOptions) -> ArrivalLog | SlotCounts:
    indices = _named_columns(table, given.time) if given.time else _find_columns(table, given.gaps)
    names = [table.names[index] for index in indices]
    for index in indices:
        table = table.filled(index)
    if given.gaps:
        if len(indices) > 1:
            raise InputError("--gaps takes one column in --time")
        return _from_gaps(table, indices[0])
    index = indices[0]
    kind = table.kind(index)
    if len(indices) == 2:
        days = read_stamps(table, index, given.date_order).local // DAY_US * DAY_US
        clock = _times_of_day(table, indices[1])
        stamps = Stamps(days + clock.local, clock.offsets)
    elif kind == "clock":
        table.notes.add("No dates were read: the times are taken to be of one day.")
        times = np.sort(_times_of_day(table, index).local)
        return ArrivalLog(times / SECOND_US, names, _resolution(times), has_clock=True)
    elif kind == "number" and not _compact_dates(table, index):
        values = read_numbers(table, index)
        if not (found := from_numbers(values, names[0], table.notes)):
            return _from_plain_numbers(values, names, table.notes)
        stamps = found
    else:
        stamps = read_stamps(table, index, given.date_order)
    _refuse_far_dates(table, index, stamps.local)
    local, changes = _on_one_clock(stamps, given.timezone, table.notes)
    if (local[1:] < local[:-1]).any():
        local = np.sort(local)
    start = local[0] // DAY_US * DAY_US
    return ArrivalLog(
        (local - start) / SECOND_US,
        names,
        _resolution(local),
        has_clock=True,
        first_day=np.datetime64(int(start // DAY_US), "D"),
        clock_changes=tuple((changes - start) / SECOND_US),
    )


def _named_columns(table: Table, option: str) -> list[int]:
    names = [option] if table.named(option) else option.split(",")
    if len(names) > 2:
        raise InputError("--time takes one column, or a date and a time column: --time DATE,TIME")
    indices = [table.find(name, "--time") for name in names]
    if table.kind(indices[0]) != "clock":
        return indices
    if len(indices) == 2:
        return indices[::-1]
    return _with_date(table, indices[0])


def _find_columns(table: Table, gaps: bool) -> list[int]:
    if len(table.names) == 1:
        return [0]
    if gaps:
        numeric = numeric_columns(table, durations=True)
        return [choose_column(table, numeric, "gap|inter|headway", "gaps", "--time")]
    kinds = [table.kind(index) for index in range(len(table.names))]
    stamps = [i for i, kind in enumerate(kinds) if kind == "stamp" and _has_times(table, i)]
    clocks = [i for i, kind in enumerate(kinds) if kind == "clock"]
    clocks = [i for i in clocks if not re.search("dur|wait|length", folded(table.names[i]))]
    if stamps:
        return [choose_column(table, stamps, "arriv", "arrival times", "--time")]
    if clocks:
        return _with_date(table, choose_column(table, clocks, "arriv", "arrival times", "--time"))
    numeric = numeric_columns(table)
    dates = _date_columns(table)
    named = [i for i in numeric if re.fullmatch(_CLOCK_NAME, folded(table.names[i]))]
    if len(dates) == len(named) == 1:
        return dates + named
    if dates and (counts := [i for i in numeric if "count" in folded(table.names[i]).split("_")]):
        raise InputError(
            f"the file has dates and {table.listing(counts)}, but no times: for counts run "
            "`poissonness counts`; if each row is one arrival, name its date with --time"
        )
    return [choose_column(table, dates or numeric, _TIME_NAME, "arrival times", "--time")]


def _has_times(table: Table, index: int) -> bool:
    """Whether these are more than dates, which many programs write with 00:00:00."""
    midnight = r"[ t](0?0:00(:00(\.0+)?)?|12:00(:00)? am)(z|[-+][\d:]+)?$"
    return not all(re.search(midnight, folded(cell)) for cell in table.sample(index))


def _compact_dates(table: Table, index: int) -> bool:
    day = r"(0[1-9]|1[0-2])[0-3]\d"
    named = re.search(_DATE_NAME, folded(table.names[index]))
    form = rf"(19|20)\d\d{day}\d{{6}}" + (rf"|(19|20)?\d\d{day}" if named else "")
    return all(re.fullmatch(form, cell) for cell in table.sample(index))


def _date_columns(table: Table) -> list[int]:
    def holds_dates(index: int) -> bool:
        if (kind := table.kind(index)) != "number":
            return kind == "date" or (kind == "stamp" and not _has_times(table, index))
        named = re.search(_DATE_NAME, folded(table.names[index])) is not None
        return named and all(re.fullmatch(r"\d{5,8}(\.0)?", c) for c in table.sample(index))

    return [index for index in range(len(table.names)) if holds_dates(index)]


def _with_date(table: Table, clock: int) -> list[int]:
    dates = _date_columns(table)
    # A date that is not recognised must not make a log of weeks pass for one day.
    dates = dates or [
        index
        for index, name in enumerate(table.names)
        if index != clock
        and re.search(_DATE_NAME, folded(name))
        and len(set(table.sample(index))) > 1
    ]
    if not dates:
        return [clock]
    return [choose_column(table, dates, "arriv", "dates", "--time DATE,TIME"), clock]


def _times_of_day(table: Table, index: int) -> Stamps:
    if table.kind(index) == "number":
        values = read_numbers(table, index)
        name = quoted(table.names[index])
        if values.min() >= 0 and values.max() < 1:
            table.notes.add(f"Read {name} as fractions of a day.")
            return Stamps(from_days(values))
        table.notes.add(f"Read {name} as hours and minutes, or with seconds, without colons.")
    return read_stamps(table, index, None, dated=False)


def _from_gaps(table: Table, index: int) -> ArrivalLog:
    gaps = read_numbers(table, index)
    if (gaps < 0).any():
        table.refuse(index, gaps < 0, "is negative, so it is not a gap")
    step = detect_resolution(np.append(gaps, 0))
    times = np.cumsum(np.round(gaps / step)) * step if step else np.cumsum(gaps)
    return ArrivalLog(times, [table.names[index]], step)


def _from_plain_numbers(values: Floats, names: list[str], notes: Notes) -> ArrivalLog:
    if (
        np.mean(np.diff(values, prepend=values[0]) < 0) > 0.25
        and np.mean(np.diff(values) > 0) > 0.25
    ):
        notes.add("The numbers are in no order. If they are gaps between arrivals, add --gaps.")
    return ArrivalLog(np.sort(values), names, detect_resolution(values))


def _resolution(microseconds: Ints) -> float | None:
    step = int(np.gcd.reduce(np.diff(microseconds)))
    return float(np.gcd(step, DAY_US) / SECOND_US) if step else None


def _refuse_far_dates(table: Table, index: int, local: Ints) -> None:
    """Catch placeholders for a missing date, such as 1900-01-01 and 9999-12-31."""
    low, high = np.quantile(local[:: max(1, len(local) // 10_000)], [0.1, 0.9])
    reach = max(20 * (high - low), 3650 * DAY_US)
    if (far := (local < low - reach) | (local > high + reach)).any():
        table.refuse(index, far, "is many years from the other dates: correct or remove it")


def _on_one_clock(stamps: Stamps, zone: str | None, notes: Notes) -> tuple[Ints, Ints]:
    """Local times, which the daily pattern follows, and the times at which the clock changed."""
    local, offsets = stamps.local, stamps.offsets
    if zone:
        instants = (
            np.unique(local // (3600 * SECOND_US)) * 3600 * SECOND_US
            if offsets is None
            else local - offsets
        )
        try:
            zoned = from_arrow(pa.array(instants, pa.timestamp("us", zone)))
        except pa.ArrowException as error:
            raise InputError(
                f"--timezone: {quoted(zone)} is not a name like Europe/Paris"
            ) from error
        assert zoned.offsets is not None
        if offsets is None:
            return local, instants[1:][np.diff(zoned.offsets) != 0]
        local, offsets = zoned.local, zoned.offsets
    if offsets is None or offsets.min() == offsets.max():
        return local, local[:0]
    order = np.argsort(local - offsets, kind="stable")
    changes = local[order][1:][np.diff(offsets[order]) != 0]
    if np.ptp(offsets) <= 3600 * SECOND_US and (np.diff(changes) > 7 * DAY_US).all():
        notes.add("The clock changes during the log. Times are taken as the local clock shows.")
        return local, changes
    values, counts = np.unique(offsets, return_counts=True)
    usual = values[counts.argmax()]
    notes.add(f"The rows have several UTC offsets; all were put on UTC{usual / 3.6e9:+g}.")
    return local - offsets + usual, local[:0]
