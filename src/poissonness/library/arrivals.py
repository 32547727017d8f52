"""`check_arrivals`."""

from collections.abc import Sequence
from typing import Any

from poissonness.analysis.arrivals import analyse, run_tests
from poissonness.library import keywords
from poissonness.library.keywords import Column, FilePath, Length, Where
from poissonness.progress import doing
from poissonness.reading.arrival_log import ArrivalLog
from poissonness.reading.arrivals import read_arrivals
from poissonness.reading.load import read_table
from poissonness.reports.arrivals import ArrivalsResult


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
) -> ArrivalsResult:
    """Test whether arrivals are Poisson, as the command `poissonness arrivals` does.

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

    Returns
    -------
    result
        It prints as the command does, and shows its page in Jupyter. It has `n`, `pvalue`,
        `verdict`, `rejected`, `diagnosis`, `tests`, `caveats` and `notes`. `to_dict()` is the
        command's JSON, and `to_html()` its page.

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
    )
    page = keywords.page_path(report, source)
    table = read_table(source)
    log, notes = read_arrivals(table, options), table.notes
    del table  # its text is several times the size of the times
    assert isinstance(log, ArrivalLog)
    choices = keywords.choices_of(
        has_clock=log.has_clock,
        hours=hours,
        weekdays=weekdays,
        subinterval=subinterval,
        resolution=resolution,
        alpha=alpha,
        seed=seed,
    )
    doing("Finding the rate")
    outcome = run_tests(analyse(log, choices), thorough=page is not None)
    result = ArrivalsResult(source, notes, outcome)
    if page:
        result._write_page(page)
    return result
