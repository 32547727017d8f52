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

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import quoted
from poissonness.logs.reading.source import STANDARD_INPUT, Condition, Source
from poissonness.logs.reading.tables.table import ColumnName
from poissonness.logs.reading.times.schedule import parse_length
from poissonness.logs.reading.times.window import Moment

Column = ColumnName
Length = str | float | datetime.timedelta | np.timedelta64
Where = str | Sequence[str] | Mapping[str, object]
Window = str | Sequence[Moment]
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


def given(arguments: Mapping[str, object]) -> dict[str, object]:
    """Those that are not at their default."""
    return {
        name: value for name, value in arguments.items() if value is not None and value is not False
    }


def columns_of(value: Column | Sequence[Column] | None) -> tuple[Column, ...]:
    if value is None or (isinstance(value, str) and not value):
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def ends_of(value: Window | Moment | None) -> tuple[Moment, ...] | None:
    """Of a stretch of time. In text, a comma separates them."""
    if isinstance(value, str):
        return tuple(value.split(",")) if value else None
    if isinstance(value, Iterable):
        return tuple(value) or None
    return None if value is None else (value,)


def length_of(name: str, value: Length | None, *, has_clock: bool) -> float | None:
    """In seconds, or in the unit of times that are plain numbers. "none" gives infinity."""
    if value is None or (isinstance(value, str) and not value):
        return None
    if isinstance(value, str):
        if value.strip().lower() == "none":
            return np.inf
        return parse_length(value, option(name), has_clock=has_clock)
    if isinstance(value, datetime.timedelta | np.timedelta64):
        if not has_clock:
            raise InputError(f"{option(name)}: the times are plain numbers, so give a number too")
        length = float(np.timedelta64(value) / np.timedelta64(1, "s"))
    elif isinstance(value, numbers.Real) and not has_clock:
        length = float(value)
    else:
        raise InputError(f"{option(name)} needs a unit: give a timedelta or '30min', not {value!r}")
    if not 0 < length < np.inf:
        raise InputError(f"{option(name)} takes a positive length, not {value!r}")
    return length


def checked_date_order(order: str | None) -> str | None:
    order = order and str(order).lower()
    one_of("date_order", order, ("dmy", "mdy", "ymd"))
    return order


def checked_alpha(alpha: float) -> float:
    if not isinstance(alpha, numbers.Real) or not 0 < float(alpha) < 1:
        raise InputError(f"{option('alpha')} must be between 0 and 1")
    return float(alpha)


def seed_of(seed: int, rng: Seed) -> int:
    """A result names its seed, so that it can be repeated. A generator is asked for one."""
    if rng is not None and seed != 0:
        raise InputError(f"give {option('seed')} or {option('rng')}, and not both")
    if isinstance(rng, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(rng).integers(2**32))
    name, value = ("seed", seed) if rng is None else ("rng", rng)
    if not isinstance(value, numbers.Integral) or int(value) < 0:
        generator = ", or a numpy.random.Generator" * (name == "rng")
        raise InputError(f"{option(name)} must be a whole number from 0{generator}")
    return int(value)


def _output_path(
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


def page_path(report: FilePath | None, inputs: Sequence[str]) -> Path | None:
    return _output_path("report", report, inputs, (".html", ".htm"))


def csv_path(name: str, path: FilePath | None, inputs: Sequence[str]) -> Path | None:
    return _output_path(name, path, inputs, (".csv",))


def json_path(name: str, path: FilePath | None, inputs: Sequence[str]) -> Path | None:
    return _output_path(name, path, inputs, (".json",))


def _is_same_file(file: str, output: Path) -> bool:
    try:
        data = os.fstat(sys.stdin.fileno()) if file == STANDARD_INPUT else Path(file).stat()
        return os.path.samestat(data, output.stat())
    except (OSError, ValueError):  # no such output yet, or an input that is no file
        return False


def one_of(name: str, value: str | None, allowed: Sequence[str]) -> None:
    if value is not None and value not in allowed:
        raise InputError(f"{option(name)} takes {' or '.join(map(repr, allowed))}, not {value!r}")


def _conditions(where: Where | None) -> tuple[Condition, ...]:
    if not isinstance(where, Mapping):
        return tuple(map(_condition, [where] if isinstance(where, str) else where or ()))
    return tuple(
        Condition(str(column).removesuffix("!"), str(value), negated=str(column).endswith("!"))
        for column, values in where.items()
        for value in (values if _are_several(values) else [values])  # type: ignore[attr-defined]
    )


def _are_several(values: object) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | bytes)


def _condition(text: str) -> Condition:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{option('where')} takes COL=VALUE, not {quoted(text)}")
    return Condition(name.removesuffix("!"), value, negated=name.endswith("!"))
