"""The rows of a sheet or a text file that are no data: blanks, repeated headers and totals."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Mask
from poissonness.common.errors import InputError
from poissonness.common.text import folded
from poissonness.logs.reading.tables.cells import kind_of
from poissonness.logs.reading.tables.columns import as_mask
from poissonness.logs.reading.tables.table import Table

_FOOT_ROWS = 8  # a report ends with a few totals and remarks; more such rows are bad data
TOTAL = (
    r"(?:(?:grand |sub-?|daily |weekly )?totals?(?: (?:for |of )?[\w/.-]+)?|[\d/.-]+ total|totale"
    r"|totaal|sum|summe|somme|gesamt|gesamtergebnis|итого|合计|合計|mean|average) ?:?"
)


def without_non_data_rows(table: Table) -> Table:
    table = table.keep(~_rows_equal(table, [""] * len(table.names)))
    table = table.drop(_rows_equal(table, table.names), "repeating the header", caveat=False)
    if len(table):
        table = table.drop(_summaries(table), "of totals or remarks", caveat=False)
    if not len(table):
        raise InputError("the file has no rows of data")
    return table


def _rows_equal(table: Table, cells: Sequence[str]) -> Mask:
    rows = np.ones(len(table), dtype=bool)
    for index, cell in enumerate(cells):
        if rows.any():
            unnamed = cell == f"column {index + 1}"
            rows &= as_mask(pc.equal(table.text(index), "" if unnamed else cell))
    return rows


def _summaries(table: Table) -> Mask:
    rows = np.zeros(len(table), dtype=bool)
    if table.kind(0) != "text":  # among names, "Total" may be one more name
        first = table.text(0)
        # The pattern is slow, and what starts with a digit can match only by ending in "total".
        rows = as_mask(pc.less(first, "0")) | as_mask(pc.greater_equal(first, ":"))
        for ending in "lL:":
            rows |= as_mask(pc.ends_with(first, ending))
        cells = first.filter(pa.array(rows))
        pattern = f"^(?:{TOTAL}$|#+ )"
        rows[rows] = as_mask(pc.match_substring_regex(cells, pattern, ignore_case=True))
    for row in range(len(table) - 1, max(0, len(table) - 1 - _FOOT_ROWS), -1):
        if not (rows[row] or _is_footer(table, row)):
            break
        rows[row] = True
    return rows


def _is_footer(table: Table, row: int) -> bool:
    cells = [column[row].as_py().strip() for column in table.columns]
    filled = [cell for cell in cells if cell]
    for index, cell in enumerate(cells):
        if re.fullmatch(TOTAL, folded(cell)):
            return bool(pc.sum(pc.equal(table.text(index), cell)).as_py() == 1)
    if len(filled) == 1 and cells[0] and kind_of(cells[0]) == "text":
        # A lone cell that begins with a digit is more likely a broken value than a remark.
        sentence = re.match(r"\D.* |\d+ (rows|records)|```|[-=_*]{3}", folded(cells[0]))
        return sentence is not None
    return len(filled) < len(cells) and not cells[0] and _holds_sums(table, row, cells)


def _holds_sums(table: Table, row: int, cells: Sequence[str]) -> bool:
    """Whether a row without a label holds nothing but the sums of the columns above it."""
    try:
        return row > 2 and all(
            np.isclose(pc.sum(table.text(index)[:row].cast(pa.float64())).as_py(), float(cell))
            for index, cell in enumerate(cells)
            if cell
        )
    except ValueError:
        return False
