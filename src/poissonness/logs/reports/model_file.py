"""The JSON file of a saved model."""

import datetime
import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from poissonness.common.errors import InputError
from poissonness.common.text import printable
from poissonness.logs.model.process import Process
from poissonness.logs.reading.formats.json_records import MODEL_FORMAT
from poissonness.logs.reports.calendar import Calendar, Closure
from poissonness.logs.units import DAY, MINUTE

VERSION = 1
_MOST_EDGES = 2 * DAY / MINUTE  # no model is finer than a minute, and each edge takes memory
_LARGEST_SIZE = 1e6  # of any variability; a log of the most arrivals shows far less


@dataclass(frozen=True)
class SavedModel:
    """It has no notes on reading the log, since those may quote its cells."""

    assumed: dict[str, str]
    caveats: list[str]
    calendar: Calendar
    process: Process


def as_json(model: SavedModel) -> str:
    content = {"format": MODEL_FORMAT, "version": VERSION, **asdict(model)}
    return json.dumps(content, indent=1, default=str, allow_nan=False) + "\n"


def from_json(text: bytes) -> SavedModel:
    try:
        content = json.loads(text, parse_constant=lambda name: None)  # NaN is no number here
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is no whole JSON, as a saved model is: {error}") from error
    if not isinstance(content, dict) or content.get("format") != MODEL_FORMAT:
        raise InputError(f"the file is no saved model, whose key 'format' is '{MODEL_FORMAT}'")
    if (version := content.get("version")) != VERSION:
        raise InputError(
            f"the model has the format version {printable(repr(version))}, and this release reads "
            f"version {VERSION}: upgrade poissonness"
        )
    try:
        model = TypeAdapter(SavedModel).validate_python(content)
    except ValidationError as error:
        first = error.errors()[0]
        raise _damaged(".".join(map(str, first["loc"])), first["msg"].lower()) from error
    _check(model.process)
    return replace(model, calendar=_with_dates(model.calendar))


def _damaged(key: str, problem: str) -> InputError:
    return InputError(f"the saved model is damaged at '{printable(key)}': {problem}")


def _check(process: Process) -> None:
    """What the types do not say."""
    if len(process.weekdays) != 7 or len(process.working_weekdays) != 7:
        raise _damaged("process.weekdays", "a week has seven")
    grids = {
        f"{name}_edges": vars(process)[f"{name}_edges"] for name in ("table", "surge", "burst")
    }
    for day, steps in enumerate(process.weekdays):
        grids[f"weekdays.{day}.edges"], rates = steps.edges, np.array(steps.per_second)
        if len(rates) != len(steps.edges) - 1 or not (np.isfinite(rates) & (rates >= 0)).all():
            raise _damaged(f"process.weekdays.{day}", "each step needs a rate of 0 or more")
    opens = (process.table_edges or [0.0])[0]
    for key, edges in grids.items():
        whole_day = 1 < len(edges) <= _MOST_EDGES and (edges[0], edges[-1]) == (opens, opens + DAY)
        if not (whole_day and (np.diff(edges) > 0).all() and 0 <= opens < DAY):
            raise _damaged(f"process.{key}", "the times must rise through one whole day")
    if not any(any(steps.per_second) for steps in process.weekdays):
        raise _damaged("process.weekdays", "every rate is 0")
    if not any(process.working_weekdays):
        raise _damaged("process.working_weekdays", "none is true")
    sizes = [size.value for size in vars(process.variability).values() if size]
    factors = [pattern.factor for pattern in process.month_patterns]
    if not all(0 <= size <= _LARGEST_SIZE for size in (*sizes, *factors, process.burst_excess)):
        raise _damaged("process", f"each size and factor must be from 0 to {_LARGEST_SIZE:,.0f}")


def _with_dates(calendar: Calendar) -> Calendar:
    """JSON has them as text. So has a log without dates, as in "day 3", and that stays."""

    def read(kind: type[datetime.date], moment: Any) -> Any:
        with suppress(TypeError, ValueError):
            return kind.fromisoformat(moment)
        return moment

    closures = [
        Closure(read(datetime.datetime, own.start), read(datetime.datetime, own.end))
        for own in calendar.closures
    ]
    days = [replace(own, day=read(datetime.date, own.day)) for own in calendar.unusual_days]
    return replace(calendar, closures=closures, unusual_days=days)
