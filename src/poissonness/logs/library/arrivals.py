"""`check_arrivals`."""

from collections.abc import Sequence
from typing import Any

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.checks.against.comparison import compare
from poissonness.logs.checks.arrivals import Outcome, analyse, run_tests
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import SlotOutcome, analyse_slots
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Length, Where, Window
from poissonness.logs.library.log import as_log, drop_table, files_of, reading_among, second_table
from poissonness.logs.library.selection import Closed, Hours, Weekdays, has_clock, selection_of
from poissonness.logs.library.service_times import handle_time_column
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.reading.shapes.rate_table import read_rate_table
from poissonness.logs.reports.arrival_model import unseen_weekdays
from poissonness.logs.reports.arrivals.result import ArrivalsResult


def check_arrivals(
    data: Any,
    *,
    time: Column | Sequence[Column] | None = None,
    gaps: bool = False,
    case: Column | None = None,
    count: Column | None = None,
    window: Window | None = None,
    hours: Hours | None = None,
    weekdays: Weekdays | None = None,
    closed: Closed | None = None,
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
    rng: Seed = None,
    report: FilePath | None = None,
    rates: FilePath | None = None,
    against: Any = None,
) -> ArrivalsResult:
    """Test whether arrivals are Poisson and their rate predictable, as `poissonness arrivals` does.

    What is not given is found from the data, and shown in the result.

    Parameters
    ----------
    data : ArrivalLog, or anything that `read_log` takes
    time, gaps, case, count, window, resolution, date_order, timezone
        How to find the times, as for `read_log`.
    where, sheet, encoding, delimiter, decimal, skip_bad_rows
        How to read the file, and which rows to keep, as for `read_log`.
    hours, weekdays, closed
        Which time to take, as for `fit_arrivals`.
    subinterval : length, or "none"
        Take the rate as constant for this long. A length is a timedelta or a text such as "30min",
        or a number if the times are plain numbers.
    alpha : float
        The level of the verdict.
    seed : int
        For the noise that undoes rounding.
    rng : int or numpy.random.Generator
        In place of `seed`, as in SciPy.
    report : path
        Also write the page there.
    rates : path
        Also write the fitted table of rates there, as CSV.
    against : path or table
        A table with `start`, `arrivals_per_hour` and perhaps `days`. The verdict is then about it.

    Returns
    -------
    ArrivalsResult

    References
    ----------
    Kim and Whitt (2014), Naval Research Logistics 61(1), 66-90, for the tests of the gaps.

    Brown and Zhao (2002), Sankhya A 64(3), 611-625, for the dispersion of the counts.

    Examples
    --------
    >>> import numpy as np
    >>> regular_gaps = np.random.default_rng(1).gamma(3, size=500)
    >>> check_arrivals(regular_gaps, gaps=True).verdict
    'rejected'
    """
    reading = reading_among(locals())
    alpha, seed = keywords.checked_alpha(alpha), keywords.seed_of(seed, rng)
    inputs = [*files_of(data), *files_of(against)]
    page, rates_path = keywords.page_path(report, inputs), keywords.csv_path("rates", rates, inputs)
    stated = None if against is None else second_table("against", against, decimal, read_rate_table)
    log = as_log(data, reading, keep_table=True)
    service = handle_time_column(log)
    drop_table(log)
    if rates_path and not has_clock(log):
        raise InputError(f"{option('rates')} needs times of day, and the times are plain numbers")
    for sentence in stated[1].sentences if stated else ():
        log._notes.add(f"In the rate table: {sentence}")
    choices = Choices(
        **vars(selection_of(log, hours, weekdays, closed)),
        subinterval=keywords.length_of("subinterval", subinterval, has_clock=has_clock(log)),
        alpha=alpha,
        seed=seed,
    )
    doing("Finding the calendar")
    outcome: Outcome | SlotOutcome
    if isinstance(log._arrivals, SlotCounts):
        outcome = analyse_slots(log._arrivals, choices)
    else:
        outcome = run_tests(analyse(log._arrivals, choices))
    comparison = stated and compare(outcome, stated[0])
    selected = keywords.given({"hours": hours, "weekdays": weekdays, "closed": closed})
    repeated = log._reading.given | selected
    result = ArrivalsResult(
        log._origin, log._notes, choices, outcome, comparison, repeated, service
    )
    if rates_path and result.model:
        write_text(rates_path, result.model._fitted.rate_table.as_csv())
        for caveat in unseen_weekdays(result.model._fitted):
            log._notes.add(caveat)
    if page:
        result._write_page(page)
    return result
