"""Brown and Zhao's four tests on a column of counts or a frequency table."""

import re
from dataclasses import dataclass

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.reading.cells import counted, folded, listed, quoted
from poissonness.reading.numbers import choose_column, numeric_columns, read_numbers
from poissonness.reading.table import Table, distinct
from poissonness.stats.composite import combine_pvalues
from poissonness.stats.count_methods import COUNT_METHODS
from poissonness.stats.count_test import count_test
from poissonness.stats.result import TestResult

HEADLINE = "anscombe"
_MOST_COUNTS, _MOST_GROUPS, _LARGEST_COUNT = 20_000_000, 2000, 1e12
_PERIOD_NAME = (
    r"(^|[^a-z])(date|day|week|weekday|month|year|time|hour|minute|slot|period|interval)$"
)
_FREQUENCY_NAME = r"freq(uency|uencies)?|weight"
_VALUE_NAME = r"number|counts?|values?|k|x"


@dataclass(frozen=True)
class Sample:
    name: str
    counts: Floats
    tests: dict[str, TestResult[float]]

    @property
    def pvalue(self) -> float:
        return float(self.tests[HEADLINE].pvalue)

    @property
    def mean(self) -> float:
        return float(self.counts.mean())

    @property
    def variance(self) -> float:
        return float(self.counts.var(ddof=1))


@dataclass(frozen=True)
class CountAnalysis:
    column: str
    frequency: str | None
    by: str | None
    whole: Sample
    groups: list[Sample]

    @property
    def pvalue(self) -> float:
        """With groups, each has its own mean, and Simes's rule joins their p-values."""
        if not self.groups:
            return self.whole.pvalue
        return float(combine_pvalues([group.pvalue for group in self.groups], method="simes"))


@dataclass(frozen=True)
class CountColumns:
    column: str | None = None
    frequency: str | None = None
    by: str | None = None
    decimal: str | None = None


def analyse_counts(table: Table, given: CountColumns, seed: int) -> CountAnalysis:
    by = table.find(given.by, "--by") if given.by else None
    column, frequency = _columns(table, given, by)
    for index in (column, frequency):
        table = table if index is None else table.filled(index)
    values = _whole_numbers(table, column, given.decimal)
    repeats = (
        np.ones(len(table))
        if frequency is None
        else _whole_numbers(table, frequency, given.decimal)
    )
    if repeats.sum() > _MOST_COUNTS:
        raise InputError(f"the table stands for more than the limit of {_MOST_COUNTS:,} counts")
    counts = np.repeat(values, repeats.astype(np.int64))
    if len(counts) < 2:
        raise InputError(f"too few counts: the tests need at least 2, and there is {len(counts)}")
    if not counts.any():
        raise InputError(f"every count in {quoted(table.names[column])} is 0: nothing to test")
    groups = [] if by is None else _groups(table, by, counts, repeats, seed)
    names = [None if index is None else table.names[index] for index in (frequency, by)]
    return CountAnalysis(
        table.names[column], names[0], names[1], _sample("all", counts, seed), groups
    )


def _sample(name: str, counts: Floats, seed: int) -> Sample:
    return Sample(name, counts, {m: count_test(counts, method=m, rng=seed) for m in COUNT_METHODS})


def _columns(table: Table, given: CountColumns, by: int | None) -> tuple[int, int | None]:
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
        table.notes.append(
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


def _whole_numbers(table: Table, index: int, decimal: str | None) -> Floats:
    values = read_numbers(table, index, decimal, whole=True)
    if (bad := (values < 0) | (values != np.floor(values)) | (values > _LARGEST_COUNT)).any():
        table.refuse(index, bad, "is not a count: a whole number from 0 to 1e12")
    return values


def _groups(table: Table, by: int, counts: Floats, repeats: Floats, seed: int) -> list[Sample]:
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
    groups, untested = [], []
    for name, part in zip(numbers, parts, strict=True):
        if len(part) > 1 and part.any():
            groups.append(_sample(name, part, seed))
        else:
            untested.append(quoted(name))
    if not groups:
        raise InputError("--by: no group has two counts or more, with one above 0")
    if untested:
        table.notes.append(
            f"Not tested, with one count or only zeros: {counted(len(untested), 'group')}, "
            f"{listed(untested)}."
        )
    return groups
