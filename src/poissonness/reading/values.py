"""From a table to a sample of values, such as service times."""

from dataclasses import dataclass

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.reading.numbers import (
    choose_column,
    detect_resolution,
    numeric_columns,
    read_numbers,
)
from poissonness.reading.table import Table


@dataclass(frozen=True)
class ValueOptions:
    column: str | None = None
    start: str | None = None
    end: str | None = None
    date_order: str | None = None
    resolution: float | None = None  # infinite for no un-rounding
    keep_zeros: bool | None = None


@dataclass(frozen=True)
class Values:
    values: Floats  # in the file's order
    column: str
    resolution: float | None


def read_values(table: Table, given: ValueOptions, support: tuple[float, float]) -> Values:
    index = _column(table, given.column)
    table = table.filled(index)
    values = read_numbers(table, index)
    step = detect_resolution(values) if given.resolution is None else given.resolution
    step = None if step == np.inf else step
    low, high = support
    if (outside := (values < low) | (values > high)).any():
        table.refuse(index, outside, f"is outside the distribution's range, {low:g} to {high:g}")
    if low == 0:
        values = _settle_zeros(table, values, step, given.keep_zeros)
    return Values(values, table.names[index], step)


def _column(table: Table, name: str | None) -> int:
    if name:
        return table.find(name, "--column")
    if len(table.names) == 1:
        return 0
    numeric = numeric_columns(table, durations=True)
    return choose_column(table, numeric, "duration|service|handl", "values", "--column")


def _settle_zeros(table: Table, values: Floats, step: float | None, keep: bool | None) -> Floats:
    """Keep zeros that rounding explains. Others, such as calls never served, are no durations."""
    zeros = values == 0
    if not zeros.any():
        return values
    if keep and not step:
        raise InputError("--keep-zeros needs a --resolution, to stand for the smallest values")
    if keep is None:
        next_up = np.count_nonzero(~zeros & (values < 1.5 * (step or 0)))
        keep = bool(step) and zeros.sum() <= 2 * next_up + 3 * np.sqrt(next_up)
    if keep:
        table.notes.add(
            f"Zeros, of which there are {zeros.sum():,}, were taken as small values that were "
            "rounded; --drop-zeros leaves them out."
        )
        return values
    table.drop(zeros, "of zero, not taken as rounded values; --keep-zeros overrides")
    return np.asarray(values[~zeros])
