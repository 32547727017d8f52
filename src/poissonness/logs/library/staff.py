"""`plan_staff`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Length, Where, Window
from poissonness.logs.library.log import (
    as_log,
    drop_table,
    files_of,
    for_second_tables,
    reading_among,
    second_table,
)
from poissonness.logs.library.selection import Closed, Hours, Weekdays, selection_of
from poissonness.logs.library.service_times import read_service
from poissonness.logs.library.targets import parse_max_occupancy, parse_shrinkage, parse_targets
from poissonness.logs.model.calendar import find_calendar
from poissonness.logs.model.simulation import checked_volume
from poissonness.logs.reading.shapes.forecast import read_forecast
from poissonness.logs.reading.shapes.roster import read_roster
from poissonness.logs.reports.staffing.result import StaffingResult
from poissonness.logs.staffing.days import Days, days_to_plan
from poissonness.logs.staffing.forecast import days_to_come
from poissonness.logs.staffing.planner import plan_days
from poissonness.logs.staffing.roster import lay_out
from poissonness.logs.staffing.terms import Terms
from poissonness.logs.units import DAY, MINUTE


def plan_staff(
    data: Any,
    *,
    service: Any,
    target: str | None = None,
    patience: Length | None = None,
    slot: Length = "30min",
    abandon: str | float | None = None,
    mean_wait: Length | None = None,
    max_occupancy: str | float | None = None,
    shrinkage: str | float | None = None,
    volume: float = 1.0,
    forecast: Any = None,
    roster: Any = None,
    service_unit: str | None = None,
    output: FilePath | None = None,
    time: Column | Sequence[Column] | None = None,
    gaps: bool = False,
    case: Column | None = None,
    count: Column | None = None,
    window: Window | None = None,
    hours: Hours | None = None,
    weekdays: Weekdays | None = None,
    closed: Closed | None = None,
    resolution: Length | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    where: Where | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_bad_rows: bool = False,
    seed: int = 0,
    rng: Seed = None,
    report: FilePath | None = None,
) -> StaffingResult:
    """Plan the agents for each slot of the day, as the command `poissonness staff` does.

    The log's own days are replayed against the plan that Erlang's formula gives, and against one
    that is tuned to meet the target however the calls arrive.

    Parameters
    ----------
    data : ArrivalLog, or anything that `read_log` takes
        A row for each call, or counts for each slot.
    service : length, name of a column, column of values, or SciPy distribution
        The mean length of a call, as a timedelta or a text such as "5min"; service times are then
        exponential. Or the lengths themselves, which are resampled. Or their distribution, in
        seconds unless `service_unit` says otherwise.
    target : str
        "80/20" asks for 80% of all calls to be answered within 20 seconds. The wait may have a
        unit, as in "95/4h". It is "80/20" by default, unless `abandon` or `mean_wait` is given.
    patience : length
        The mean time after which a waiting caller hangs up. By default nobody does.
    slot : length
        How long the number of agents stays the same.
    abandon : str or float
        The greatest share who may hang up, as "3%" or 0.03. It needs `patience`. It replaces the
        default target; if `target` is given too, the plan meets both.
    mean_wait : length
        The greatest mean wait of all callers. Like `abandon`, it replaces the default target.
    max_occupancy : str or float
        The greatest share of any slot for which the agents are to be busy, as "85%" or 0.85.
    shrinkage : str or float
        The share of scheduled time that goes on breaks, training and absence, as "30%" or 0.3.
        It raises each slot's `scheduled` above its `agents`.
    volume : float
        Plan for this many times the log's calls, or the forecast's. 1.1 is 10% more.
    forecast : path or table
        Plan for these rates or expected calls, by time of day and perhaps by weekday or date. The
        log then gives the variability around them.
    roster : path or table
        Replay the calls against these agents too. It has `start` and `agents`, and perhaps `end`,
        and `days` or `date`. A plan that `output` wrote is one.
    service_unit : "ms", "s", "min" or "h"
        For a distribution, or for plain numbers whose column's name does not show it.
    output : path
        Also write the plan there, as CSV.
    time, gaps, case, count, window, resolution, date_order, timezone
        How to find the times, as for `read_log`.
    where, sheet, encoding, delimiter, decimal, skip_bad_rows
        How to read the file, and which rows to keep, as for `read_log`.
    hours, weekdays, closed
        Which time to take, as for `fit_arrivals`.
    seed, rng, report
        As for `check_arrivals`.

    Returns
    -------
    StaffingResult

    Examples
    --------
    Ten days with about 120 calls an hour, round the clock:

    >>> import numpy as np
    >>> seconds = np.random.default_rng(1).integers(10 * 86400, size=10 * 24 * 120)
    >>> result = plan_staff(np.datetime64("2024-04-01", "s") + seconds, service="5min", slot="8h")
    >>> [(slot.start, slot.poisson_agents) for slot in result.slots]
    [('00:00', 14), ('08:00', 14), ('16:00', 14)]
    """
    reading, seed = reading_among(locals()), keywords.seed_of(seed, rng)
    mean_patience, slot_length = _patience(patience), _slot_length(slot)
    targets, within = parse_targets(target, abandon, mean_wait, callers_hang_up=bool(mean_patience))
    limits = parse_max_occupancy(max_occupancy), parse_shrinkage(shrinkage)
    volume, files = (
        checked_volume(volume),
        [*files_of(data), *files_of(forecast), *files_of(roster)],
    )
    page, plan_file = keywords.page_path(report, files), keywords.csv_path("output", output, files)
    beside, reading_of_log = for_second_tables(data, reading)
    expected, forecast_notes = second_table("forecast", forecast, beside, read_forecast)
    shifts, roster_notes = second_table("roster", roster, beside, read_roster)

    log = as_log(data, reading_of_log if expected or shifts else reading, keep_table=True)
    terms = Terms(read_service(service, service_unit, log), targets, within, mean_patience, *limits)
    drop_table(log)
    log._notes.include(forecast_notes, "forecast")
    log._notes.include(roster_notes, "roster")
    doing("Finding the calendar")
    calendar = find_calendar(log._arrivals, selection_of(log, hours, weekdays, closed))
    days: Days = days_to_plan(calendar, slot_length)
    if expected or volume != 1:
        days = days_to_come(days.log, slot_length, expected, volume, seed)
    rostered = lay_out(shifts, days, terms, log._notes) if shifts else None
    staffing = plan_days(days, terms, seed, rostered)
    result = StaffingResult(log._origin, log._notes, staffing, slot_length, seed)
    if plan_file:
        write_text(plan_file, result._csv())
    if page:
        result._write_page(page)
    return result


def _patience(patience: Length | None) -> float | None:
    seconds = keywords.length_of("patience", patience, has_clock=True)
    return None if seconds == np.inf else seconds


def _slot_length(slot: Length) -> float:
    seconds = keywords.length_of("slot", slot, has_clock=True) or 0.0
    if not MINUTE <= seconds <= DAY or seconds % MINUTE:
        raise InputError(f"{option('slot')} takes whole minutes, from 1min to 24h")
    return seconds
