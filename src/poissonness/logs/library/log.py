"""`read_log`, and the log that every function on arrivals starts from."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from poissonness.common.errors import InputError
from poissonness.common.options import option, with_keywords
from poissonness.common.text import counted
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, Length, Where, Window
from poissonness.logs.reading.formats.frames import read_frame
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.log import ArrivalTimes, SlotCounts, as_stamps
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.shapes.arrivals import ArrivalOptions, read_arrivals
from poissonness.logs.reading.source import Origin, Source
from poissonness.logs.reading.tables.table import OFFER_TO_SKIP, Read, Table
from poissonness.logs.units import DAY, show_length

if TYPE_CHECKING:
    import pandas as pd


_FOR_SECOND_TABLES = ("date_order", "sheet", "encoding", "decimal")


@dataclass(frozen=True)
class Reading:
    """The keywords of `read_log`, as the caller gave them."""

    time: Column | Sequence[Column] | None = None
    gaps: bool = False
    case: Column | None = None
    count: Column | None = None
    window: Window | None = None
    resolution: Length | None = None
    date_order: str | None = None
    timezone: str | None = None
    where: Where | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_bad_rows: bool = False

    @property
    def given(self) -> dict[str, object]:
        return keywords.given(vars(self))

    def source(self, data: Any) -> Source:
        return keywords.source_of(
            data,
            where=self.where,
            sheet=self.sheet,
            encoding=self.encoding,
            delimiter=self.delimiter,
            decimal=self.decimal,
            skip_bad_rows=self.skip_bad_rows,
        )

    @property
    def options(self) -> ArrivalOptions:
        return ArrivalOptions(
            time=keywords.columns_of(self.time),
            gaps=self.gaps,
            case=self.case,
            count=self.count,
            window=keywords.ends_of(self.window),
            date_order=keywords.checked_date_order(self.date_order),
            timezone=None if self.timezone is None else str(self.timezone),
            resolution_stated=bool(self.resolution),
        )


class ArrivalLog:
    """Arrivals as they were read: time stamps, plain numbers, or counts by slot.

    `read_log` returns one. `check_arrivals`, `fit_arrivals` and `plan_staff` take it in place of
    the data, so that a file is read only once.

    Attributes
    ----------
    n : int
        The number of arrivals.
    notes : list of str
        What was assumed, put right or left out in reading.
    caveats : list of str
        Those of the notes that may change an answer.
    """

    def __init__(
        self,
        arrivals: ArrivalTimes | SlotCounts,
        origin: Origin,
        notes: Notes,
        reading: Reading,
        table: Table | None,
    ) -> None:
        self._arrivals, self._origin, self._notes = arrivals, origin, notes
        self._reading, self._table = reading, table

    @property
    def n(self) -> int:
        read = self._arrivals
        return len(read.times) if isinstance(read, ArrivalTimes) else int(np.nansum(read.counts))

    @property
    def notes(self) -> list[str]:
        return [with_keywords(note) for note in self._notes.sentences]

    @property
    def caveats(self) -> list[str]:
        return [with_keywords(caveat) for caveat in self._notes.caveats]

    def to_frame(self) -> "pd.DataFrame":
        """The arrivals in order, on the local clock.

        Times give the column `arrival`, and counts by slot give `start` and `arrivals`. Where the
        file has no dates, a time is a timedelta from the first midnight.
        """
        import pandas as pd

        read = self._arrivals
        if isinstance(read, SlotCounts):
            known = ~np.isnan(read.counts)
            starts = as_stamps(np.add.outer(read.days * DAY, read.starts)[known], read.first_day)
            return pd.DataFrame({"start": starts, "arrivals": read.counts[known].astype(np.int64)})
        times = as_stamps(read.times, read.first_date) if read.has_clock else read.times
        return pd.DataFrame({"arrival": times})

    def __repr__(self) -> str:
        read, slots = self._arrivals, ""
        if isinstance(read, SlotCounts):
            slots = f" in slots of {show_length(read.width, has_clock=True)}"
        return f"<ArrivalLog: {counted(self.n, 'arrival')}{slots}, from {self._origin.name}>"


def read_log(
    data: Any,
    *,
    time: Column | Sequence[Column] | None = None,
    gaps: bool = False,
    case: Column | None = None,
    count: Column | None = None,
    window: Window | None = None,
    resolution: Length | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    where: Where | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_bad_rows: bool = False,
) -> ArrivalLog:
    """Read arrivals from a file or a table, as the commands do.

    What is not given is found from the data, and shown in the log's `notes`.

    Parameters
    ----------
    data : path, list of paths, table, column, array, or list of time stamps
        A row for each arrival, or counts for each slot. A table or column is one of pandas, Polars
        or Arrow.
    time : column, or (date column, time column)
        A column is given by its name, or by its position from 1.
    gaps : bool
        The column holds the gaps between arrivals.
    case : column
        Rows with one value here are one case, which arrives at its earliest row.
    count : column
        How many arrivals each row stands for, as in an interval report.
    window : (start, end)
        When arrivals were observed, as dates, times, numbers or text. The end is excluded.
    resolution : length, or "none"
        What the times were rounded to. A length is a timedelta or a text such as "1min", or a
        number if the times are plain numbers.
    date_order : "dmy", "mdy" or "ymd"
    timezone : str
        The local clock, such as "Europe/Paris", for times in UTC.
    where : mapping from columns to values, or texts such as "type=PS" and "type!=IN"
        Keep these rows.
    sheet, encoding, delimiter, decimal : str
        How to read a file.
    skip_bad_rows : bool
        Leave out the rows that cannot be read, and name them.

    Returns
    -------
    ArrivalLog

    Examples
    --------
    >>> log = read_log(["2024-04-01 09:15:02", "2024-04-01 09:03:40", "2024-04-01 09:21:11"])
    >>> str(log.to_frame().arrival[0])
    '2024-04-01 09:03:40'
    """
    return as_log(data, reading_among(locals()), keep_table=True)


def reading_among(arguments: dict[str, Any]) -> Reading:
    """The public functions each list these keywords, so that their signatures show them."""
    return Reading(**{name: arguments[name] for name in vars(Reading())})


def files_of(data: Any) -> tuple[str, ...]:
    return data._origin.files if isinstance(data, ArrivalLog) else Source(data).files


def as_log(
    data: Any, reading: Reading, *, keep_table: bool = False, plain_numbers: bool = False
) -> ArrivalLog:
    """A log that the caller may add notes to. A table is several times the size of its times."""
    if isinstance(data, ArrivalLog):
        if again := [name for name in reading.given if name != "resolution"]:
            raise InputError(f"the log is read already: give {option(again[0])} to read_log")
        notes = data._notes.copy()
        reading = replace(data._reading, resolution=reading.resolution or data._reading.resolution)
        kept = replace(data._table, notes=notes) if data._table and keep_table else None
        return ArrivalLog(data._arrivals, data._origin, notes, reading, kept)
    source, options = reading.source(data), replace(reading.options, plain_numbers=plain_numbers)
    table = read_table(source)
    log = ArrivalLog(read_arrivals(table, options), source.origin, table.notes, reading, table)
    del table
    if not keep_table:
        drop_table(log)
    return log


def drop_table(log: ArrivalLog) -> None:
    log._table, log._arrivals = None, replace(log._arrivals, rows=None)
    pa.default_memory_pool().release_unused()


def read_values(name: str, values: Any, notes: Notes) -> Table:
    """The one column in memory that the option `name` gave."""
    own = read_frame(values.reset_index(drop=True) if hasattr(values, "iloc") else values, notes)
    if len(own.names) > 1:
        raise InputError(f"{option(name)} takes one column, and this has {own.listing()}")
    return own


def second_table(
    name: str, data: Any, reading: Reading, read: Callable[[Table, str | None, str | None], Read]
) -> tuple[Read | None, Notes]:
    """What the option `name` gave beside the log, if anything.

    `read` also gets the order of dates and the zone. The log's sheet, encoding and decimal mark are
    used only if the table cannot be read without them.
    """
    if data is None:
        return None, Notes()

    def attempt(source: Source) -> tuple[Read, Notes]:
        table = read_table(source)
        with table.notes.explaining_errors():
            return read(table, reading.options.date_order, reading.options.timezone), table.notes

    try:
        if reading.sheet or reading.encoding or reading.decimal:
            with suppress(InputError):
                return attempt(Source(data))
        return attempt(Source(data, (), reading.sheet, reading.encoding, None, reading.decimal))
    except InputError as error:
        # A row that is left out of such a table would leave its slot with a wrong rate.
        message = error.message.replace(OFFER_TO_SKIP, "")
        raise InputError(f"{option(name)}: {message}") from error


def for_second_tables(data: Any, reading: Reading) -> tuple[Reading, Reading]:
    """How to read them, and then the log. A log that is read already lends them its options."""
    if not isinstance(data, ArrivalLog):
        return reading, reading
    own = {key: value for key, value in reading.given.items() if key in _FOR_SECOND_TABLES}
    return replace(data._reading, **own), replace(reading, **dict.fromkeys(own))  # type: ignore[arg-type]
