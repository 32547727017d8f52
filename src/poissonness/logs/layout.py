"""Where the table is in a sheet or a text file: below titles, and above totals and footers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.errors import InputError
from poissonness.logs.cells import counted, folded, kind_of, quoted, usual_kind
from poissonness.logs.table import Mask, Table, as_mask

HEAD_ROWS = 200
_FOOT_ROWS = 8
_TOTAL = (
    r"(?:(?:grand |sub-?|daily |weekly )?totals?(?: (?:for |of )?[\w/.-]+)?|[\d/.-]+ total|totale"
    r"|totaal|sum|summe|somme|gesamt|gesamtergebnis|итого|合计|合計|mean|average) ?:?"
)


@dataclass(frozen=True)
class Layout:
    names: list[str]
    first_row: int


def find_layout(rows: Sequence[Sequence[str]], notes: list[str]) -> Layout:
    """The column names, and the first row of data, from the first rows of a file."""
    filled = [index for index, row in enumerate(rows) if any(cell.strip() for cell in row)]
    if not filled:
        raise InputError("the file is empty")
    body = [rows[index] for index in filled[len(filled) // 2 :]]
    width = sorted(len(row) for row in body)[len(body) // 2]
    padded = {index: [*rows[index], *[""] * width][:width] for index in filled}
    usual = [usual_kind(row[at] for row in body if at < len(row)) for at in range(width)]
    valued = [at for at in range(width) if usual[at] not in ("text", "blank")]
    kinds = {index: [kind_of(padded[index][at]) for at in valued] for index in filled}

    def holds_data(index: int) -> bool:
        alike = sum(kind == usual[at] for kind, at in zip(kinds[index], valued, strict=True))
        return alike > 0 and alike >= kinds[index].count("text") + (len(valued) <= 2) * (
            "text" in kinds[index]
        )

    data = [index for index in filled if holds_data(index)]
    # One row of export details can look like data; three in a row hardly do.
    settled = next(
        (filled[at] for at in range(len(filled)) if set(filled[at : at + 3]) <= set(data)),
        data[0] if data else filled[0] + 1,
    )
    above = [index for index in filled if index < settled]

    def rank(index: int) -> tuple[bool, bool, int]:
        words = kinds[index].count("text")
        only_words = words + kinds[index].count("blank") == len(valued)
        wide = 2 * sum(bool(cell.strip()) for cell in rows[index]) >= width
        return only_words and wide, words >= len(valued) - 1, index

    candidates = [
        i for i in above if ("text" in kinds[i] or not valued) and _is_row(rows[i], width)
    ]
    if candidates:
        header = max(candidates, key=rank)
        names, first_row = _names(rows[header], body, width), header + 1
    else:
        header = first_row = data[0] if data else filled[0]
        names = _names([], body, width)
    if titles := [index for index in filled if index < header]:
        first = quoted(" ".join(rows[titles[0]]).strip())
        notes.append(f"Skipped {counted(len(titles), 'line')} above the table, from {first}.")
    return Layout(names, first_row)


def _is_row(cells: Sequence[str], width: int) -> bool:
    """Not a title, which is one cell above several columns, nor a code fence."""
    return (len(cells) > 1 or width == 1) and not cells[0].startswith("```")


def _names(header: Sequence[str], body: Sequence[Sequence[str]], width: int) -> list[str]:
    names = [cell.strip() for cell in header]
    if names and names[0].startswith("# "):  # as numpy.savetxt writes it
        names[0] = names[0][2:]
    if names and len(names) == width - 1 and any(row[-1].strip() for row in body):
        labels = [row[0].strip() for row in body]
        if not all(label.isdecimal() for label in labels) or len(set(labels)) < len(labels):
            raise InputError(
                f"the header has {counted(len(names), 'name')}, but the rows have {width} cells: "
                "name every column, or set --delimiter"
            )
        names.insert(0, "")  # R writes no name above its row numbers
    names += [""] * (width - len(names))
    return [name or f"column {at + 1}" for at, name in enumerate(names)]


def without_furniture(table: Table) -> Table:
    """Leave out blank rows, repeated headers, totals and footers."""
    table = table.keep(~_rows_equal(table, [""] * len(table.names)))
    table = table.drop(_rows_equal(table, table.names), "repeating the header")
    if len(table):
        table = table.drop(_summaries(table), "of totals or remarks")
    if not len(table):
        raise InputError("the file has no rows of data")
    return table


def _rows_equal(table: Table, cells: Sequence[str]) -> Mask:
    rows = np.ones(len(table), dtype=bool)
    for index, cell in enumerate(cells):
        if rows.any() and (not cell or cell != f"column {index + 1}" or len(cells) == 1):
            rows &= as_mask(pc.equal(table.text(index), cell))
        elif rows.any():
            rows &= as_mask(pc.equal(table.text(index), ""))
    return rows


def _summaries(table: Table) -> Mask:
    rows = np.zeros(len(table), dtype=bool)
    if table.kind(0) != "text":  # among names, "Total" may be one more name
        first = table.text(0)
        rows = as_mask(pc.match_substring_regex(first, f"^(?:{_TOTAL}$|#+ )", ignore_case=True))
    for row in range(len(table) - 1, max(0, len(table) - 1 - _FOOT_ROWS), -1):
        if not (rows[row] or _is_footer(table, row)):
            break
        rows[row] = True
    return rows


def _is_footer(table: Table, row: int) -> bool:
    cells = [column[row].as_py().strip() for column in table.columns]
    filled = [cell for cell in cells if cell]
    for index, cell in enumerate(cells):
        if re.fullmatch(_TOTAL, folded(cell)):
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
