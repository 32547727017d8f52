"""Writing rows as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from poissonness.common.files import write_text

# A spreadsheet would run text that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_field, columns))
    writer.writerows(map(_field, row) for row in rows)
    write_text(path, text.getvalue())


def as_typed(field: str) -> str:
    """A text field without the apostrophe that kept it from a spreadsheet."""
    return field[1:] if field[:1] == "'" and field[1:].startswith(_FORMULA_STARTS) else field


def _field(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.7g}"
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
