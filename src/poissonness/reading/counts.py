"""From a table to counts: a column of them, or a frequency table."""

import re
from dataclasses import dataclass

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.reading.numbers import choose_column, numeric_columns, read_numbers
from poissonness.reading.table import Table, distinct
from poissonness.text import folded, quoted

_MOST_COUNTS, _MOST_GROUPS, _LARGEST_COUNT = 20_000_000, 2000, 1e12
_PERIOD_NAME = (
    r"(^|[^a-z])(date|day|week|weekday|month|year|time|hour|minute|slot|period|interval)$"
)
_FREQUENCY_NAME = r"freq(uency|uencies)?|weight"
_VALUE_NAME = r"number|counts?|values?|k|x"


@dataclass(frozen=True)
class CountOptions:
    column: str | None = None
    frequency: str | None = None
    by: str | None = None
    date_order: str | None = None


@dataclass(frozen=True)
class Counts:
    values: Floats
    groups: dict[str, Floats]  # the same values by the names in the column `by`, if there is one
    column: str
    frequency: str | None = None
    by: str | None = None


def read_counts(table: Table, given: CountOptions) -> Counts:
    by = table.find(given.by, "--by") if given.by else None
    column, frequency = _columns(table, given, by)
    for index in (column, frequency):
        table = table if index is None else table.filled(index)
    values = _whole_numbers(table, column)
    repeats = np.ones(len(table)) if frequency is None else _whole_numbers(table, frequency)
    if repeats.sum() > _MOST_COUNTS:
        raise InputError(f"the table stands for more than the limit of {_MOST_COUNTS:,} counts")
    counts = np.repeat(values, repeats.astype(np.int64))
    if len(counts) < 2:
        raise InputError(f"too few counts: the tests need at least 2, and there is {len(counts)}")
    if not counts.any():
        raise InputError(f"every count in {quoted(table.names[column])} is 0: nothing to test")
    groups = {} if by is None else _groups(table, by, counts, repeats)
    names = [None if index is None else table.names[index] for index in (frequency, by)]
    return Counts(counts, groups, table.names[column], *names)


def _columns(table: Table, given: CountOptions, by: int | None) -> tuple[int, int | None]:
    frequency = table.find(given.frequency, "--frequency") if given.frequency else None
    if given.column:
        column = table.find(given.column, "--column")
        if column == frequency:
            raise InputError("--column and --frequency name the same column")
        return column, frequency
    if len(table.names) == 1 and frequency is None:
        return 0, None
    numeric = [index for index in numeric_columns(table) if index not in (frequency, by)]
    numeric = [i for i in numeric if not re.search(_PERIOD_NAME, folded(table.names[i]))] or numeric
    if frequency is None and len(numeric) == 2 and (pair := _frequency_table(table, numeric)):
        names = [quoted(table.names[index]) for index in pair]
        table.notes.add(
            f"Read as a frequency table: {names[1]} says how often each {names[0]} occurred. "
            "--column and --frequency override."
        )
        return pair
    return choose_column(table, numeric, "count", "counts", "--column"), frequency


def _frequency_table(table: Table, pair: list[int]) -> tuple[int, int] | None:
    for value, frequency in (pair, pair[::-1]):
        if re.fullmatch(_FREQUENCY_NAME, folded(table.names[frequency])):
            return value, frequency
    for value, frequency in (pair, pair[::-1]):
        cells = table.sample(value)
        steps = np.diff(sorted(int(cell) for cell in cells if cell.isdecimal()))
        if len(cells) == len(table) == len(steps) + 1 > 3 and steps.min() == np.median(steps) == 1:
            if re.fullmatch(_VALUE_NAME, folded(table.names[value])):
                return value, frequency
            names = quoted(table.names[value]), quoted(table.names[frequency])
            raise InputError(
                f"{names[0]} counts upwards. If this is a frequency table, give --frequency "
                f"{names[1]}; if each row is one count, give --column {names[1]}"
            )
    return None


def _whole_numbers(table: Table, index: int) -> Floats:
    values = read_numbers(table, index, whole=True)
    if (bad := (values < 0) | (values != np.floor(values)) | (values > _LARGEST_COUNT)).any():
        table.refuse(index, bad, "is not a count: a whole number from 0 to 1e12")
    return values


def _groups(table: Table, by: int, counts: Floats, repeats: Floats) -> dict[str, Floats]:
    cells, codes = distinct(table.text(by))
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault(folded(cell), cell) for cell in cells]
    if len(spellings) > _MOST_GROUPS:
        raise InputError(f"--by: {len(spellings):,} groups, past the limit of {_MOST_GROUPS:,}")
    numbers = {name: number for number, name in enumerate(spellings.values())}
    member = np.repeat(
        np.array([numbers[label] for label in labels])[codes], repeats.astype(np.int64)
    )
    ends = np.cumsum(np.bincount(member, minlength=len(numbers)))
    parts = np.split(counts[np.argsort(member, kind="stable")], ends[:-1])
    return dict(zip(numbers, parts, strict=True))
