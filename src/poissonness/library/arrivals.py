"""`check_arrivals`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from poissonness.analysis.arrivals import Outcome, analyse, run_tests
from poissonness.analysis.rates.against import compare
from poissonness.analysis.rates.fitted import fit_rate_table
from poissonness.analysis.slot_arrivals import SlotOutcome, analyse_slots
from poissonness.errors import InputError
from poissonness.files import write_text
from poissonness.library import keywords
from poissonness.library.keywords import Column, FilePath, Length, Where
from poissonness.options import option
from poissonness.progress import doing
from poissonness.reading.load import read_table
from poissonness.reading.log import SlotCounts
from poissonness.reading.notes import Notes
from poissonness.reading.shapes.arrivals import read_arrivals
from poissonness.reading.shapes.rate_table import RateTable, read_rate_table
from poissonness.reading.source import Source
from poissonness.reports.arrivals.advice import staff_options
from poissonness.reports.arrivals.result import ArrivalsResult


def check_arrivals(
    data: Any,
    *,
    time: Column | Sequence[Column] | None = None,
    gaps: bool = False,
    case: Column | None = None,
    count: Column | None = None,
    window: str | Sequence[object] | None = None,
    hours: str | Sequence[str] | None = None,
    weekdays: str | Sequence[str] | None = None,
    subinterval: Length | None = None,
    resolution: Length | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    where: Where | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_bad_rows: bool = False,
    alpha: float = 0.05,
    seed: int = 0,
    report: FilePath | None = None,
    rates: FilePath | None = None,
    against: Any = None,
) -> ArrivalsResult:
    """Test whether arrivals are Poisson and their rate predictable, as `poissonness arrivals` does.

    What is not given is found from the data, and shown in the result.

    Parameters
    ----------
    data : path, list of paths, table, column or array
        A table or column is one of pandas, Polars or Arrow.
    time : column, or (date column, time column)
        A column is given by its name, or by its position from 1.
    gaps : bool
        The column holds the gaps between arrivals.
    case : column
        Rows with one value here are one case, which arrives at its earliest row.
    count : column
        How many arrivals each row stands for, as in an interval report.
    window : (start, end)
        When arrivals were observed. The end is excluded.
    hours, weekdays : str
        Test only these, as in "10:00-16:00" and "sun-thu".
    subinterval : length, or "none"
        Take the rate as constant for this long. A length is a timedelta or a text such as "30min",
        or a number if the times are plain numbers.
    resolution : length, or "none"
        What the times were rounded to.
    date_order : "dmy", "mdy" or "ymd"
    timezone : str
        The local clock, such as "Europe/Paris", for times in UTC.
    where : mapping from columns to values, or texts such as "type=PS" and "type!=IN"
        Keep these rows.
    sheet, encoding, delimiter, decimal : str
        How to read a file.
    skip_bad_rows : bool
        Leave out the rows that cannot be read, and name them.
    alpha : float
        The level of the verdict.
    seed : int
        For the noise that undoes rounding.
    report : path
        Also write the page there.
    rates : path
        Also write the fitted table of rates there, as CSV.
    against : path or table
        A table with `start`, `arrivals_per_hour` and perhaps `days`. The verdict is then about it.

    Returns
    -------
    result
        It prints as the command does, and shows its page in Jupyter. It has `n`, `pvalue`,
        `verdict`, `rejected`, `diagnosis`, `tests`, `caveats` and `notes`; and `predictability`,
        with its own `pvalue`, `verdict` and `variance_to_mean`. `to_dict()` is the command's JSON,
        and `to_html()` its page.

    Examples
    --------
    >>> import numpy as np
    >>> regular_gaps = np.random.default_rng(1).gamma(3, size=500)
    >>> check_arrivals(regular_gaps, gaps=True).verdict
    'rejected'
    """
    source = keywords.source_of(
        data,
        where=where,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        skip_bad_rows=skip_bad_rows,
    )
    options = keywords.arrival_options(
        time=time,
        gaps=gaps,
        case=case,
        count=count,
        window=window,
        date_order=date_order,
        timezone=timezone,
        resolution=resolution,
    )
    stated_source = Source(against)
    inputs = [*source.files, *stated_source.files]
    page = keywords.output_path("report", report, inputs, (".html", ".htm"))
    rates_path = keywords.output_path("rates", rates, inputs, (".csv",))
    stated = None if against is None else _stated_table(stated_source, source.decimal)
    table = read_table(source)
    log, notes = read_arrivals(table, options), table.notes
    del table  # its text is several times the size of the times
    pa.default_memory_pool().release_unused()
    if stated:
        for sentence in stated[1].sentences:
            notes.add(f"In the rate table: {sentence}")
    choices = keywords.choices_of(
        has_clock=isinstance(log, SlotCounts) or log.has_clock,
        hours=hours,
        weekdays=weekdays,
        subinterval=subinterval,
        resolution=resolution,
        alpha=alpha,
        seed=seed,
    )
    doing("Finding the rate")
    outcome: Outcome | SlotOutcome
    if isinstance(log, SlotCounts):
        outcome = analyse_slots(log, choices)
    else:
        outcome = run_tests(analyse(log, choices), thorough=page is not None)
    comparison = stated and compare(outcome, stated[0])
    selection = {"hours": hours, "weekdays": weekdays}
    repeated = staff_options(source, options, {k: keywords.joined(v) for k, v in selection.items()})
    result = ArrivalsResult(source, notes, choices, outcome, comparison, repeated)
    if rates_path:
        write_text(rates_path, fit_rate_table(outcome).as_csv())
    if page:
        result._write_page(page)
    return result


def _stated_table(source: Source, decimal: str | None) -> tuple[RateTable, Notes]:
    """The log's `decimal` mark is used only if the table cannot be read without it."""
    try:
        table = read_table(source)
        return read_rate_table(table), table.notes
    except InputError as error:
        if decimal:
            return _stated_table(replace(source, decimal=decimal), None)
        raise InputError(f"{option('against')}: {error.message}") from error
