"""A column of numbers, as people write them: 1,234.5, 1.234,5, or a duration such as 0:02:41."""

import re

import numpy as np
import pyarrow as pa

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, quoted
from poissonness.logs.reading.tables.columns import distinct
from poissonness.logs.reading.tables.durations import duration_seconds
from poissonness.logs.reading.tables.table import Table

_LARGEST = 1e100  # squares and sums of larger values overflow
_LARGEST_COUNT = 1e12  # sums of larger counts are not exact in floating point


def _form(decimal: str) -> re.Pattern[str]:
    group = "[ '\u2019,]" if decimal == "." else "[ '\u2019.]"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d*)"
    return re.compile(rf"[-+]?(?=[{decimal}]?\d){whole}(?:[{decimal}]\d*)?(?:e[-+]?\d+)?")


_FORMS = {decimal: _form(decimal) for decimal in ".,"}


def read_numbers(table: Table, index: int, *, whole: bool = False) -> Floats:
    """The column's values, and seconds for durations. With `whole`, 1.234 is taken as 1234."""
    column = table.columns[index]
    text, decimal = table.text(index), table.decimal
    if not pa.types.is_string(column.type) and table.kind(index) == "number":
        decimal = "."  # the source gave numbers, and the text is ours
    values: Floats | None = None
    if decimal != ",":
        try:
            values = text.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            values = None
    doubtful = whole or table.decimal_comma_likely
    if values is None or (doubtful and decimal is None and (values != np.floor(values)).any()):
        cells, codes = distinct(text)
        cells = [folded(cell).replace("−", "-") for cell in cells]
        if table.kind(index) in ("clock", "duration"):
            values = _durations(table, index, cells)[codes]
        else:
            mark = decimal or _decimal_mark(table, index, cells, whole)
            values = np.array([_number(cell, mark) for cell in cells])[codes]
    if not (usable := np.abs(values) < _LARGEST).all():
        table.refuse(index, ~usable, "is not a number that can be used")
    return values


def _number(cell: str, decimal: str) -> float:
    if not _FORMS[decimal].fullmatch(cell):
        return np.nan
    return float(re.sub(rf"[^-+\de{decimal}]", "", cell).replace(",", "."))


def _decimal_mark(table: Table, index: int, cells: list[str], whole: bool) -> str:
    fits = {mark: sum(bool(_FORMS[mark].fullmatch(cell)) for cell in cells) for mark in ".,"}
    if fits["."] != fits[","]:
        return max(fits, key=lambda mark: fits[mark])
    marked = [cell for cell in cells if _number(cell, ".") > _number(cell, ",")]
    commas = bool(marked)
    marked = marked or [cell for cell in cells if _number(cell, ".") < _number(cell, ",")]
    if not marked:
        return "."
    name, example = table.label(index), marked[0]
    if whole:
        mark = "." if commas else ","
    elif commas == table.decimal_comma_likely:
        mark = "," if commas else "."
    else:
        raise InputError(
            f"column {name}: {quoted(example)} may be {_number(example, '.'):g} or "
            f"{_number(example, ','):g}: say which with {option('decimal', '.')} or "
            f"{option('decimal', ',')}"
        )
    table.notes.add(
        f"Read {quoted(example)} in {name} as {_number(example, mark):g}; "
        f"{option('decimal')} overrides."
    )
    return mark


def _durations(table: Table, index: int, cells: list[str]) -> Floats:
    name = table.names[index]
    hours_first = re.search(
        r"(?<![a-z])(h+[:_ .]?mm?|hours?|hrs|h)(?![a-z])(?![:_ .]?s)", folded(name)
    )
    if table.kind(index) == "duration":
        table.notes.add(f"Read {quoted(name)} as durations, in seconds.")
    elif any(cell.count(":") == 2 for cell in cells):
        hours_first = None
        table.notes.add(f"Read {quoted(name)} as h:mm:ss, in seconds.")
    else:
        table.notes.add(f"Read {quoted(name)} as {'h:mm' if hours_first else 'm:ss'}, in seconds.")
    return np.array(
        [0.0 if c == "0" else duration_seconds(c, hours_first=bool(hours_first)) for c in cells]
    )


def sample_numbers(table: Table, index: int) -> Floats:
    """Those of the sample that can be read, by the likelier decimal mark. They serve to guess."""
    cells = table.sample(index)
    try:
        values = np.array(cells, float)
    except ValueError:
        plain = [folded(cell).replace("−", "-") for cell in cells]
        readings = [
            np.array([_number(cell, mark) for cell in plain]) for mark in table.decimal or ".,"
        ]
        values = max(readings, key=lambda reading: np.isfinite(reading).sum())
    return np.asarray(values[np.abs(values) < _LARGEST])


def read_whole_numbers(table: Table, index: int) -> Floats:
    values = read_numbers(table, index, whole=True)
    if (bad := (values < 0) | (values != np.floor(values)) | (values > _LARGEST_COUNT)).any():
        if hint := delimiter_hint(table):
            raise InputError(f"the numbers in {table.label(index)} are not all counts{hint}")
        table.refuse(index, bad, "is not a count: a whole number from 0 to 1e12")
    return values


def delimiter_hint(table: Table) -> str:
    """The end of a message, for lines such as 3,1 that were each read as one number."""
    cells = table.sample(0)
    paired = bool(cells) and all(re.fullmatch(r"\d+,\d+", cell) for cell in cells)
    if len(table.names) > 1 or not paired:
        return ""
    return f"; if a line such as {quoted(cells[0])} is two numbers, give {option('delimiter', ',')}"
