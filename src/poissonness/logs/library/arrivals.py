"""`check_arrivals`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.options import option, spelling
from poissonness.common.progress import doing
from poissonness.common.text import folded, quoted
from poissonness.logs.checks.against.comparison import RateComparison, compare
from poissonness.logs.checks.against.function import FunctionComparison, compare_function
from poissonness.logs.checks.arrivals import (
    Analysis,
    Outcome,
    analyse,
    run_deciding_tests,
    run_tests,
)
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import SlotOutcome, analyse_slots
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Length, Where, Window
from poissonness.logs.library.log import (
    ArrivalLog,
    Reading,
    as_log,
    drop_table,
    files_of,
    for_second_tables,
    reading_among,
    second_table,
)
from poissonness.logs.library.selection import Closed, Hours, Weekdays, has_clock, selection_of
from poissonness.logs.library.service_times import handle_time_column
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.reading.shapes.arrivals import read_arrivals
from poissonness.logs.reading.shapes.forecast import read_stated_rates
from poissonness.logs.reading.tables.groups import rows_by_group
from poissonness.logs.reports.arrival_model import unseen_weekdays
from poissonness.logs.reports.arrivals.groups import ArrivalGroups, Group
from poissonness.logs.reports.arrivals.result import ArrivalsResult, ArrivalsRow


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
    by: Column | None = None,
) -> ArrivalsResult | Any:  # not ArrivalGroups, or every caller would have to rule that out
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
    against : path, table or function
        A model to test, which the verdict is then about. A table has `start`, `arrivals_per_hour`
        and perhaps `days`, or it has dates and times with their rates or expected counts. A
        function takes an ascending array of times, and returns the expected number of arrivals up
        to each. The times are numbers if the data are, and else datetime64 on the local clock.
    by : column
        Test each group of rows apart.

    Returns
    -------
    ArrivalsResult, or ArrivalGroups if `by` is given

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

    Poisson arrivals at the rate 2, against a model with the rate 3:

    >>> times = np.sort(np.random.default_rng(1).uniform(0, 250, size=500))
    >>> check_arrivals(times, against=lambda t: 3 * t, window=(0, 250)).answer
    'no'
    """
    reading = reading_among(locals())
    alpha, seed = keywords.checked_alpha(alpha), keywords.seed_of(seed, rng)
    inputs = [*files_of(data), *files_of(against)]
    page, rates_path = keywords.page_path(report, inputs), keywords.csv_path("rates", rates, inputs)
    asked = _Asked(hours, weekdays, closed, subinterval, alpha, seed)
    if by is not None and (against is not None or rates_path):
        raise InputError(
            f"{option('rates' if rates_path else 'against')} is for one group: in place of "
            f"{option('by')}, choose it with {option('where')}"
        )
    found: ArrivalsResult | ArrivalGroups
    if by is None:
        found = _check_log(data, reading, asked, against, rates_path)
    else:
        found = _check_groups(data, reading, asked, by)
    if page:
        found._write_page(page)
    return found


@dataclass(frozen=True)
class _Asked:
    """The keywords that only a log can give their meaning."""

    hours: Hours | None
    weekdays: Weekdays | None
    closed: Closed | None
    subinterval: Length | None
    alpha: float
    seed: int

    def choices(self, log: ArrivalLog) -> Choices:
        return Choices(
            **vars(selection_of(log, self.hours, self.weekdays, self.closed)),
            subinterval=keywords.length_of(
                "subinterval", self.subinterval, has_clock=has_clock(log)
            ),
            alpha=self.alpha,
            seed=self.seed,
        )


def _check_log(
    data: Any, reading: Reading, asked: _Asked, against: Any, rates_path: Path | None
) -> ArrivalsResult:
    function = against if callable(against) else None
    beside, reading_of_log = for_second_tables(data, reading)
    table, notes = second_table("against", None if function else against, beside, read_stated_rates)
    reading = reading_of_log if table else reading
    log = as_log(data, reading, keep_table=True, plain_numbers=bool(function))
    service = handle_time_column(log)
    drop_table(log)
    if rates_path and not has_clock(log):
        raise InputError(f"{option('rates')} needs times of day, and the times are plain numbers")
    log._notes.include(notes, "rate table")
    choices = asked.choices(log)
    doing("Finding the calendar")
    outcome = _tested(log, choices, run_tests)
    comparison: RateComparison | FunctionComparison | None = None
    if table:
        comparison = compare(outcome, table)
    elif function:
        comparison = compare_function(outcome.calendar.arrivals, function, asked.seed)
    selected = {"hours": asked.hours, "weekdays": asked.weekdays, "closed": asked.closed}
    repeated = log._reading.given | keywords.given(selected)
    result = ArrivalsResult(
        log._origin, log._notes, choices, outcome, comparison, repeated, service
    )
    if rates_path and result.model:
        write_text(rates_path, result.model._fitted.rate_table.as_csv())
        for caveat in unseen_weekdays(result.model._fitted):
            log._notes.add(caveat)
    return result


def _tested(
    log: ArrivalLog, choices: Choices, test_gaps: Callable[[Analysis], Outcome]
) -> Outcome | SlotOutcome:
    if isinstance(log._arrivals, SlotCounts):
        return analyse_slots(log._arrivals, choices)
    return test_gaps(analyse(log._arrivals, choices))


def _check_groups(data: Any, reading: Reading, asked: _Asked, by: Column) -> ArrivalGroups:
    """Each group is read and tested as if it were the whole file."""
    if isinstance(data, ArrivalLog):
        whole = as_log(data, reading, keep_table=True)
        table, origin, reading = whole._table, whole._origin, whole._reading
        assert table is not None
    else:
        source = reading.source(data)
        table, origin = read_table(source), source.origin
    index = table.find(by, option("by"))
    rows = rows_by_group(table, index)
    names = sorted(rows, key=_naturally)
    groups, errors = list[Group](), list[InputError]()
    for name, own in zip(names, table.split([rows[name] for name in names]), strict=True):
        doing(f"Testing group {len(groups) + 1} of {len(names)}")
        n = None
        try:
            log = ArrivalLog(read_arrivals(own, reading.options), origin, own.notes, reading, None)
            n, choices = log.n, asked.choices(log)
            outcome = _tested(log, choices, run_deciding_tests)
        except InputError as error:
            errors.append(error)
            groups.append(Group(name, ArrivalsRow(n, reason=spelling()(error.message)), []))
            continue
        result = ArrivalsResult(origin, own.notes, choices, outcome, None, {})
        caveats = [*own.notes.caveats[len(table.notes.caveats) :], *result._own_caveats()]
        groups.append(Group(name, result._as_row(), caveats))
    if len(errors) == len(groups):
        first = f"{option('by')}: no group can be tested. The first is {quoted(names[0])}"
        raise InputError(f"{first}: {errors[0].message}") from errors[0]
    return ArrivalGroups(origin, table.notes, table.names[index], groups, asked.alpha, asked.seed)


def _naturally(name: str) -> list[str]:
    """So that "queue 2" comes before "queue 10"."""
    return [
        part.rjust(20) if part.isdecimal() else part for part in re.split(r"(\d+)", folded(name))
    ]
