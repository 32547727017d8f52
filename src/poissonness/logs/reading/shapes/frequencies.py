"""Frequency tables: each count, and how often it occurred."""

import re

import numpy as np
import pyarrow.compute as pc

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, quoted
from poissonness.logs.reading.tables.columns import as_mask
from poissonness.logs.reading.tables.names import is_unnamed, words
from poissonness.logs.reading.tables.table import Table

_FREQUENCY_NAME = (
    r"freq(uency|uencies)?|weight|häufigkeit|fréquence|frecuencia|observed( frequency)?"
)
_VALUE_NAME = r"number|counts?|values?|k|x"
_OPEN_CLASS = r"(?i)^(?:(?:>=|≥) ?(\d+)|(\d+) ?(?:\+|or more|and over|and more))$"
# Taking an open class at its lower end hardly matters if it holds no more of the counts than this.
_SMALL_CLASS = 0.05


def is_frequency(name: str) -> bool:
    return re.fullmatch(_FREQUENCY_NAME, folded(name)) is not None


def value_and_frequency(table: Table, pair: list[int]) -> tuple[int, int] | None:
    """The two columns in that order, if they are a frequency table."""
    for value, frequency in (pair, pair[::-1]):
        if is_frequency(table.names[frequency]):
            return value, frequency
    for value, frequency in (pair, pair[::-1]):
        cells, name = table.sample(value), table.names[value]
        numbers = sorted(int(digits) for cell in cells if (digits := cell.rstrip("+")).isdecimal())
        steps = np.diff(numbers)
        if len(cells) == len(table) == len(steps) + 1 > 3 and steps.min() == np.median(steps) == 1:
            if re.fullmatch(_VALUE_NAME, folded(name)) or "per" in words(name):
                return value, frequency
            if is_unnamed(name) and not is_unnamed(table.names[frequency]):
                return None  # the numbers of the rows
            other = table.names[frequency]
            raise InputError(
                f"{quoted(name)} counts upwards. If this is a frequency table, give "
                f"{option('frequency', other)}; if each row is one count, give "
                f"{option('column', other)}"
            )
    return None


def with_class_closed(table: Table, index: int, repeats: Floats) -> Table:
    """A last class such as "10+", taken at its lower end."""
    text = table.text(index)
    is_open = as_mask(pc.match_substring_regex(text, _OPEN_CLASS))
    if not is_open.any():
        return table
    cell = quoted(text[int(is_open.argmax())].as_py())
    share = repeats[is_open].sum() / max(1, repeats.sum())
    if share > _SMALL_CLASS:
        raise InputError(
            f"the open class {cell} holds {share:.0%} of the counts, which are only known to be at "
            "least that: the tests need the largest counts exactly"
        )
    table.notes.add(
        f"The open class {cell}, with {share:.0%} of the counts, was taken at its lower end. That "
        "understates the variance.",
        caveat=share > 0,
    )
    return table.with_replaced(index, pc.replace_substring_regex(text, _OPEN_CLASS, r"\1\2"))
