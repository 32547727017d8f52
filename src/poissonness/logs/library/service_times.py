"""What `service` means: a mean, a distribution, or lengths whose unit has to be settled."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, folded, quoted
from poissonness.logs.library.keywords import length_of
from poissonness.logs.library.log import ArrivalLog, read_values
from poissonness.logs.reading.log import ArrivalTimes, SlotCounts
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables import names
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table, without_bad_rows
from poissonness.logs.staffing.service import Service, logged_service
from poissonness.logs.units import DAY, HOUR, MINUTE
from poissonness.stats import distributions

_UNITS = {
    "ms|msecs?|millis|milliseconds?": ("milliseconds", 1e-3),
    "s|secs?|seconds?|sek|sekunden|secondes|secondi|segundos": ("seconds", 1.0),
    "mins?|minutes?|minuten|minuti|minutos": ("minutes", MINUTE),
    "h|hrs?|hours?|stunden|heures|horas": ("hours", HOUR),
    "days?": ("days", DAY),
}
_SHORTEST, _LONGEST = 1e-3, DAY  # mean; a plan by time of day says nothing about longer stays
_FEWEST_TIMES = 5  # for a mean worth planning by
_QUANTILES = (
    20_000  # stand for a distribution; they are scaled to its mean, which the far tail moves
)
_MOST_NEGATIVE = 0.01  # of a distribution such as the normal; that share is taken as 0
# From the surest name to the least sure: a "duration" may take in the wait.
_HANDLE_TIMES = (
    r"\b(handl|aht|service)",
    r"\b(talk|billsec)",
    rf"\b({names.Meaning.SERVICE.value})\b",
)
_WAITS = re.compile(r"\b(wait|queue|hold|ring|level)")
_NO_LENGTHS = "does not hold lengths of calls"
_LIKE_A_TIME_OF_DAY = 8 * HOUR  # a mean that few services have, and most clock times do
_LEAST_IN_SECONDS = 30  # a smaller mean is as likely to be in minutes


def read_service(service: Any, unit: str | None, log: ArrivalLog) -> Service:
    """What was assumed or left out is added to the log's notes."""
    table, arrivals = log._table, log._arrivals
    assert table is not None
    if isinstance(service, str) and (table.named(service) or not re.match(r"\s*[-+.\d]", service)):
        index = table.find(service, option("service"))
        if table.names[index] in arrivals.columns:
            raise InputError(f"{option('service')}: {table.label(index)} {_NO_LENGTHS}")
        found = without_bad_rows(table, lambda rows: _from_column(rows, index, unit, arrivals))
    elif hasattr(service, "cdf"):
        found = _from_distribution(service, unit, table.notes)
    elif hasattr(service, "__len__") and not isinstance(service, str):
        found = _from_values(service, unit, table, arrivals)
    elif unit:
        raise InputError(
            f"{option('service_unit')} is for a column: give a mean as {option('service', '5min')}"
        )
    else:
        found = Service(length_of("service", service, has_clock=True) or 0.0)
    if not _SHORTEST <= found.mean <= _LONGEST:
        raise InputError(
            f"{option('service')}: the mean must be from a millisecond to a day, "
            f"and it is {found.mean:,.6g} seconds: check the unit"
        )
    return found


def handle_time_column(log: ArrivalLog) -> str | None:
    """The column to suggest as `service`, if its name leaves no doubt."""
    table = log._table
    if table is None:
        return None
    lengths = [
        name
        for index, name in enumerate(table.names)
        if names.is_duration(name)
        and not names.is_label(name)
        and name not in log._arrivals.columns
        and Roles(table)[index] in (Role.DURATION, Role.MEASUREMENT, Role.COUNT)
    ]
    spelled = {name: " ".join(names.words(name)) for name in lengths}
    for pattern in _HANDLE_TIMES:
        found = [
            n for n in lengths if re.search(pattern, spelled[n]) and not _WAITS.search(spelled[n])
        ]
        if len(found) == 1:
            return found[0]
    return None


def _from_values(
    values: Any, unit: str | None, table: Table, arrivals: ArrivalTimes | SlotCounts
) -> Service:
    """Values that match the rows of an interval report are its slots' means."""
    own = read_values("service", values, table.notes)
    if len(own) == len(table):
        with_rows = table.with_column(own.names[0], own.columns[0])
        return without_bad_rows(with_rows, lambda rows: _from_column(rows, -1, unit, arrivals))
    own = replace(own, skip_bad_rows=table.skip_bad_rows)
    return without_bad_rows(own, lambda rows: _from_column(rows, 0, unit, arrivals, apart=True))


def _from_distribution(dist: Any, unit: str | None, notes: Notes) -> Service:
    if distributions.family_of(dist) is not None:
        raise InputError(
            f"{option('service')} is a family of distributions: give its parameters, as in "
            "stats.lognorm(0.8, scale=200)"
        )
    distributions.support_of(dist)
    if dist.cdf(0) > _MOST_NEGATIVE:
        raise InputError(f"{option('service')}: the distribution gives negative lengths")
    mean = float(dist.mean()) * (_stated_unit(unit) if unit else 1.0)
    if not np.isfinite(mean):
        raise InputError(f"{option('service')}: the distribution has no finite mean")
    if not unit and mean < _LEAST_IN_SECONDS:
        notes.add(
            f"The service times were taken as seconds, which gives a mean of {mean:.3g}s. If that "
            f"is wrong, give {option('service_unit')}.",
            caveat=True,
        )
    levels = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    times = np.maximum(distributions.quantiles(dist, levels), 0)
    return Service(mean, times * mean / times.mean(), distribution=distributions.name_of(dist))


def _from_column(
    table: Table,
    index: int,
    unit: str | None,
    arrivals: ArrivalTimes | SlotCounts,
    *,
    apart: bool = False,
) -> Service:
    """With `apart`, the values are lengths of calls that do not belong to the log's rows."""
    name = table.names[index]
    if table.kind(index) in ("stamp", "date", "span"):
        raise InputError(f"{option('service')}: {quoted(name)} {_NO_LENGTHS}")
    rows = table.keep(~table.missing(index))
    values = read_numbers(rows, index) if len(rows) else np.empty(0)
    if (values < 0).any():
        rows.refuse(index, values < 0, "is negative, so it is not a service time")
    served = values > 0
    if served.sum() < _FEWEST_TIMES:
        raise InputError(
            f"{option('service')}: column {quoted(name)} has {counted(int(served.sum()), 'value')} "
            f"above zero, and {_FEWEST_TIMES} are needed"
        )
    if unserved := len(table) - int(served.sum()):
        table.notes.add(
            f"Left {counted(unserved, 'row')} with a blank or zero in {quoted(name)} out of the "
            "service times. Their calls still count as arrivals."
        )
    times = values[served] * _seconds_in_unit(rows, index, unit, values[served], arrivals)
    if table.kind(index) == "clock" and times.mean() > _LIKE_A_TIME_OF_DAY:
        table.notes.add(
            f"{quoted(name)} may hold times of day: as lengths, its mean is "
            f"{times.mean() / HOUR:.1f} hours.",
            caveat=True,
        )
    if apart or not arrivals.rows:
        return Service.resampling(times, name)
    rows = rows.keep(served)
    calls = _calls_in_slots(rows, name, arrivals) if isinstance(arrivals, SlotCounts) else None
    return logged_service(times, arrivals.rows.of(rows.lines), name, calls)


def _calls_in_slots(rows: Table, name: str, report: SlotCounts) -> Floats:
    """An interval report gives each slot's mean, which counts for as many calls as it had."""
    count, calls = rows.named(report.columns[-1]), np.zeros(len(rows))
    if count and rows.kind(count[0]) == "number":
        counted_rows = ~rows.missing(count[0])
        calls[counted_rows] = read_numbers(rows.keep(counted_rows), count[0], whole=True)
    weighted = f", weighted by {quoted(report.columns[-1])}" * bool(calls.any())
    rows.notes.add(
        f"Took {quoted(name)} as the mean length of the calls in each row's slot{weighted}.",
        caveat=True,
    )
    return calls if calls.any() else np.ones(len(rows))


def _seconds_in_unit(
    table: Table, index: int, unit: str | None, values: Floats, arrivals: ArrivalTimes | SlotCounts
) -> float:
    name = table.names[index]
    if table.kind(index) != "number":
        if unit:
            raise InputError(f"{quoted(name)} shows its own unit: drop {option('service_unit')}")
        return 1.0
    if unit:
        return _stated_unit(unit)
    # A first word is seldom a unit, as in min_duration; a name of one word may be.
    words = re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    if len(named := _units_among(words[1:] or words)) == 1:
        table.notes.add(f"Read {quoted(name)} as {named[0][0]}, going by its name.")
        return named[0][1]
    if named or not _looks_like_seconds(float(values.mean()), arrivals):
        raise InputError(
            f"column {quoted(name)} has no unit, and its mean is {values.mean():,.4g}: "
            f"give {option('service_unit', 's')}, or min, h or ms"
        )
    table.notes.add(
        f"{quoted(name)} has no unit, and was taken as seconds, which gives a mean of "
        f"{values.mean() / MINUTE:.1f} minutes. If that is wrong, give {option('service_unit')}.",
        caveat=True,
    )
    return 1.0


def _stated_unit(unit: str) -> float:
    if not (stated := _units_among([folded(unit)])):
        raise InputError(f"{option('service_unit')} takes ms, s, min or h, not {quoted(unit)}")
    return stated[0][1]


def _units_among(words: list[str]) -> list[tuple[str, float]]:
    return [unit for names, unit in _UNITS.items() if any(re.fullmatch(names, w) for w in words)]


def _looks_like_seconds(mean: float, arrivals: ArrivalTimes | SlotCounts) -> bool:
    """Whether seconds make this a call centre: calls of minutes, enough to keep an agent busy.

    An emergency department's 150 minutes, if taken as seconds, would leave it nearly idle.
    """
    if isinstance(arrivals, SlotCounts):
        gap = arrivals.width / max(float(np.nanmean(arrivals.counts)), 1e-9)
    elif (arrivals.resolution or 0) > 1 or len(arrivals.times) < 2:
        return False  # a system that does not log seconds is unlikely to measure in them
    else:
        gap = float(np.median(np.diff(arrivals.times))) / np.log(2)  # nights do not move a median
    return bool(max(_LEAST_IN_SECONDS, gap) <= mean <= HOUR)
