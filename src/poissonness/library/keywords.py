"""From the keywords that the public functions share to the typed options behind them.

A keyword takes what its flag takes, and also Python's own form of the same thing.
"""

import datetime
import numbers
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from poissonness.analysis.choices import Choices
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.shapes.arrivals import ArrivalOptions
from poissonness.reading.source import STANDARD_INPUT, Source
from poissonness.reading.times.schedule import parse_hours, parse_length, parse_weekdays

Column = str | int  # a name, or a position from 1
Length = str | float | datetime.timedelta | np.timedelta64
Where = str | Sequence[str] | Mapping[str, object]
FilePath = str | os.PathLike[str]


def source_of(
    data: Any,
    *,
    where: Where | None,
    sheet: str | None,
    encoding: str | None,
    delimiter: str | None,
    decimal: str | None,
    skip_bad_rows: bool,
) -> Source:
    one_of("decimal", decimal, (".", ","))
    return Source(data, _conditions(where), sheet, encoding, delimiter, decimal, skip_bad_rows)


def arrival_options(
    *,
    time: Column | Sequence[Column] | None,
    gaps: bool,
    case: Column | None,
    count: Column | None,
    window: str | Sequence[object] | None,
    date_order: str | None,
    timezone: str | None,
    resolution: Length | None,
) -> ArrivalOptions:
    return ArrivalOptions(
        time=joined(time),
        gaps=gaps,
        case=joined(case),
        count=joined(count),
        window=joined(window),
        date_order=checked_date_order(date_order),
        timezone=joined(timezone),
        resolution_stated=bool(resolution),
    )


def choices_of(
    *,
    has_clock: bool,
    hours: str | Sequence[str] | None = None,
    weekdays: str | Sequence[str] | None = None,
    subinterval: Length | None = None,
    resolution: Length | None = None,
    alpha: float = 0.05,
    seed: int = 0,
) -> Choices:
    hours, weekdays = joined(hours), joined(weekdays)
    return Choices(
        hours=parse_hours(hours) if hours else None,
        weekdays=parse_weekdays(weekdays) if weekdays else None,
        subinterval=length_of("subinterval", subinterval, has_clock=has_clock),
        resolution=length_of("resolution", resolution, has_clock=has_clock),
        alpha=checked_alpha(alpha),
        seed=checked_seed(seed),
    )


def joined(value: object) -> str | None:
    """As it would be typed: several values have commas between them."""
    if value is None or isinstance(value, str):
        return value
    return ",".join(map(str, value)) if isinstance(value, Iterable) else str(value)


def length_of(name: str, value: Length | None, *, has_clock: bool) -> float | None:
    """In seconds, or in the unit of times that are plain numbers. "none" gives infinity."""
    if value is None or (isinstance(value, str) and not value):
        return None
    if isinstance(value, datetime.timedelta | np.timedelta64):
        value = f"{np.timedelta64(value) / np.timedelta64(1, 's')}s"
    if str(value).strip().lower() == "none":
        return np.inf
    return parse_length(str(value), option(name), has_clock=has_clock)


def checked_date_order(order: str | None) -> str | None:
    order = order and str(order).lower()
    one_of("date_order", order, ("dmy", "mdy", "ymd"))
    return order


def checked_alpha(alpha: float) -> float:
    if not isinstance(alpha, numbers.Real) or not 0 < float(alpha) < 1:
        raise InputError(f"{option('alpha')} must be between 0 and 1")
    return float(alpha)


def checked_seed(seed: int) -> int:
    if not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise InputError(f"{option('seed')} must be a whole number from 0")
    return int(seed)


def output_path(
    name: str, path: FilePath | None, inputs: Sequence[str], suffixes: Sequence[str]
) -> Path | None:
    """Refuse, before any work, an output that would replace one of the `inputs`."""
    if path is None:
        return None
    output = Path(path)
    if any(_is_same_file(file, output) for file in inputs):
        raise InputError(f"{option(name)} {output} is the input file: choose another name")
    # Piped input hides which file it came from, so the name must show what is written.
    if output.suffix.lower() not in suffixes:
        raise InputError(f"{option(name)}: give a name that ends in {suffixes[0]}, not {output}")
    return output


def page_path(report: FilePath | None, source: Source) -> Path | None:
    return output_path("report", report, source.files, (".html", ".htm"))


def _is_same_file(file: str, output: Path) -> bool:
    try:
        data = os.fstat(sys.stdin.fileno()) if file == STANDARD_INPUT else Path(file).stat()
        return os.path.samestat(data, output.stat())
    except (OSError, ValueError):  # no such output yet, or an input that is no file
        return False


def one_of(name: str, value: str | None, allowed: Sequence[str]) -> None:
    if value is not None and value not in allowed:
        raise InputError(f"{option(name)} takes {' or '.join(map(repr, allowed))}, not {value!r}")


def _conditions(where: Where | None) -> tuple[str, ...]:
    if not isinstance(where, Mapping):
        return (where,) if isinstance(where, str) else tuple(where or ())
    return tuple(
        f"{column}={value}"
        for column, values in where.items()
        for value in (values if isinstance(values, list | tuple | set) else [values])
    )
