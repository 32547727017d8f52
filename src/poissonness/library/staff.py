"""`plan_staff`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from poissonness.analysis.staffing.days import working_days
from poissonness.analysis.staffing.planner import plan_days
from poissonness.analysis.staffing.terms import Terms
from poissonness.errors import InputError
from poissonness.files import write_text
from poissonness.library import keywords
from poissonness.library.keywords import Column, FilePath, Length, Where
from poissonness.library.service_times import read_service
from poissonness.library.targets import USUAL_TARGET, parse_targets
from poissonness.options import option
from poissonness.progress import doing
from poissonness.reading.load import read_table
from poissonness.reading.shapes.arrivals import read_arrivals
from poissonness.reports.staffing.result import StaffingResult
from poissonness.units import DAY, MINUTE


def plan_staff(
    data: Any,
    *,
    service: Length,
    target: str = USUAL_TARGET,
    patience: Length | None = None,
    slot: Length = "30min",
    abandon: str | float | None = None,
    service_unit: str | None = None,
    output: FilePath | None = None,
    time: Column | Sequence[Column] | None = None,
    gaps: bool = False,
    case: Column | None = None,
    count: Column | None = None,
    window: str | Sequence[object] | None = None,
    hours: str | Sequence[str] | None = None,
    weekdays: str | Sequence[str] | None = None,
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
    report: FilePath | None = None,
) -> StaffingResult:
    """Plan the agents for each slot of the day, as the command `poissonness staff` does.

    The log's own days are replayed against the plan that Erlang's formula gives, and against one
    that is tuned to meet the target however the calls arrive.

    Parameters
    ----------
    data : path, list of paths, table, column or array
        A row for each call, or counts for each slot. A table is one of pandas, Polars or Arrow.
    service : length, or the name of a column
        The mean length of a call, as a timedelta or a text such as "5min"; service times are then
        exponential. Or a column of lengths, which are resampled.
    target : str
        "80/20" asks for 80% of all calls to be answered within 20 seconds. The wait may have a
        unit, as in "95/4h".
    patience : length
        The mean time after which a waiting caller hangs up. By default nobody does.
    slot : length
        How long the number of agents stays the same.
    abandon : str or float
        The greatest share who may hang up, as "3%" or 0.03. It needs `patience`. It replaces the
        default target; if `target` is given too, the plan meets both.
    service_unit : "ms", "s", "min" or "h"
        For a column of plain numbers whose name does not show it.
    output : path
        Also write the plan there, as CSV.
    time, gaps, case, count, window, hours, weekdays, resolution, date_order, timezone
        Which arrivals to take, as for `check_arrivals`.
    where, sheet, encoding, delimiter, decimal, skip_bad_rows, seed, report
        As for `check_arrivals`.

    Returns
    -------
    result
        It prints as the command does, and shows its page in Jupyter. `slots` is the plan, ready
        for `pandas.DataFrame`. `poisson_plan` and `plan` have `agent_hours`, `service_level` and
        `abandoned`, each with an interval, as in `service_level_interval`. `to_dict()` is the
        command's JSON, and `to_html()` its page.

    Examples
    --------
    Ten days with about 120 calls an hour, round the clock:

    >>> import numpy as np
    >>> seconds = np.random.default_rng(1).integers(10 * 86400, size=10 * 24 * 120)
    >>> result = plan_staff(np.datetime64("2024-04-01", "s") + seconds, service="5min", slot="8h")
    >>> [(slot.start, slot.poisson_agents) for slot in result.slots]
    [('00:00', 14), ('08:00', 14), ('16:00', 14)]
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
    choices = keywords.choices_of(
        has_clock=True, hours=hours, weekdays=weekdays, resolution=resolution, seed=seed
    )
    mean_patience, slot_length = _patience(patience), _slot_length(slot)
    targets, within = parse_targets(target, abandon, callers_hang_up=mean_patience is not None)
    page = keywords.page_path(report, source)
    plan_file = keywords.output_path("output", output, source.files, (".csv",))

    table = read_table(source)
    arrivals, notes = read_arrivals(table, options), table.notes
    terms = Terms(
        read_service(service, service_unit, table, arrivals), targets, within, mean_patience
    )
    del table  # its text is several times the size of the times
    doing("Finding the working days")
    staffing = plan_days(working_days(arrivals, slot_length, choices), terms, choices.seed)
    result = StaffingResult(source, notes, staffing, slot_length, choices.seed)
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
