"""A column of numbers, as people write them: 1,234.5, 1.234,5, or a duration such as 0:02:41."""

import re

import numpy as np
import pyarrow as pa

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.reading.table import Table, distinct
from poissonness.text import folded, quoted

_LARGEST = 1e100  # squares and sums of larger values overflow
_ROW_LABELS = r"rownames?|row|index|no\.?|nr\.?|#|unnamed: 0|(.*[ _])?id|column 1"


def _form(decimal: str) -> re.Pattern[str]:
    group = "[ '\u2019,]" if decimal == "." else "[ '\u2019.]"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d*)"
    return re.compile(rf"[-+]?(?=[{decimal}]?\d){whole}(?:[{decimal}]\d*)?(?:e[-+]?\d+)?")


_FORMS = {decimal: _form(decimal) for decimal in ".,"}
_DURATION = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")


def read_numbers(table: Table, index: int, *, whole: bool = False) -> Floats:
    """The column's values. With `whole`, 1.234 and 1,234 are taken as thousands."""
    text, decimal = table.text(index), table.decimal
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
        if table.kind(index) == "clock":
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
    name, example = quoted(table.names[index]), marked[0]
    if whole:
        mark = "." if commas else ","
    elif commas == table.decimal_comma_likely:
        mark = "," if commas else "."
    else:
        raise InputError(
            f"column {name}: {quoted(example)} may be {_number(example, '.'):g} or "
            f"{_number(example, ','):g}: say which with --decimal . or --decimal ,"
        )
    table.notes.add(
        f"Read {quoted(example)} in {name} as {_number(example, mark):g}; --decimal overrides."
    )
    return mark


def _durations(table: Table, index: int, cells: list[str]) -> Floats:
    def seconds(cell: str) -> float:
        if not (parts := _DURATION.fullmatch(cell)):
            return np.nan
        return float(
            np.dot([float(p.replace(",", ".")) for p in parts.groups("0")], [86400, 3600, 60, 1])
        )

    form = "h:mm:ss" if any(cell.count(":") == 2 for cell in cells) else "m:ss"
    table.notes.add(f"Read {quoted(table.names[index])} as {form}, in seconds.")
    return np.array([seconds(cell) for cell in cells])


def numeric_columns(table: Table, *, durations: bool = False) -> list[int]:
    """The columns of numbers, less row numbers and identifiers if there are others."""
    kinds = ("number", "clock") if durations else ("number",)
    numeric = [index for index in range(len(table.names)) if table.kind(index) in kinds]
    return [index for index in numeric if not _labels_rows(table, index)] or numeric


def _labels_rows(table: Table, index: int) -> bool:
    cells = table.sample(index)
    return (
        re.fullmatch(_ROW_LABELS, folded(table.names[index])) is not None
        and all(cell.isdecimal() for cell in cells)
        and len(set(cells)) == len(cells)
    )


def choose_column(table: Table, candidates: list[int], hint: str, what: str, option: str) -> int:
    """The only candidate, or the only one whose name matches the pattern `hint`."""
    hinted = [index for index in candidates if re.search(hint, folded(table.names[index]))]
    if len(candidates) == 1 or len(hinted) == 1:
        return (hinted or candidates)[0]
    if candidates:
        raise InputError(
            f"several columns could hold the {what}: {table.listing(hinted or candidates)}; "
            f"choose one with {option}"
        )
    raise InputError(f"found no {what} among {table.listing()}; name the column with {option}")


def detect_resolution(values: Floats) -> float | None:
    """The step of the grid that the values lie on, if they were rounded to one."""
    levels = np.unique(values)
    if len(levels) < 2:
        return None
    offsets = levels - levels[0]
    error = 4 * float(np.spacing(np.abs(levels).max()))
    for decimals in range(10):
        scale = 10.0**decimals
        if error * scale > 0.01:
            break
        ticks = np.round(offsets * scale)
        if ticks[-1] and np.abs(offsets * scale - ticks).max() <= error * scale:
            step = float(np.gcd.reduce(ticks.astype(np.int64)) / scale)
            return _coarser_step(offsets, 1.01 * step) or step
    return _coarser_step(offsets, max(error, 1e-9 * offsets[-1]))


def _coarser_step(offsets: Floats, error: float) -> float | None:
    """A step that is no decimal, such as whole seconds written as minutes."""
    gaps = np.diff(offsets)
    if len(gaps) < 10 or gaps.min() < 10 * error:
        return None
    step = float(gaps.min())
    for most in (1, 4, 16, 64):  # each pass sharpens the step for the longer gaps of the next
        ticks = np.round(gaps / step)
        step = float(gaps[ticks <= most].sum() / ticks[ticks <= most].sum())
    ticks = np.round(gaps / step)
    return (
        step
        if (np.abs(gaps - ticks * step) <= np.minimum(2 * error * ticks, step / 5)).all()
        else None
    )
