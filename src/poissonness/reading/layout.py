"""Where the table is in a sheet or a text file: below titles, and above totals and footers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.errors import InputError
from poissonness.reading.cells import Kind, kind_of, usual_kind
from poissonness.reading.notes import Notes
from poissonness.reading.table import Mask, Table, as_mask
from poissonness.text import counted, folded, quoted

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


def find_layout(rows: Sequence[Sequence[str]], notes: Notes) -> Layout:
    """The column names, and the first row of data, from the first rows of a file."""
    filled = {index: row for index, row in enumerate(rows) if "".join(row).strip()}
    if not filled:
        raise InputError("the file is empty")
    head = _Head(filled)
    header = head.header()
    if header is None:
        top = first_row = head.data[0] if head.data else min(filled)
    else:
        top, first_row = header, header + 1
    if titles := [index for index in filled if index < top]:
        first = quoted(" ".join(rows[titles[0]]).strip())
        notes.add(f"Skipped {counted(len(titles), 'line')} above the table, from {first}.")
    return Layout(_names([] if header is None else rows[header], head.body, head.width), first_row)


class _Head:
    """The first filled rows of a file, by index. Their later half shows what data look like."""

    def __init__(self, rows: dict[int, Sequence[str]]) -> None:
        self.rows = rows
        self.body = list(rows.values())[len(rows) // 2 :]
        self.width = sorted(len(row) for row in self.body)[len(self.body) // 2]
        columns = [[row[at] for row in self.body if at < len(row)] for at in range(self.width)]
        usual = [usual_kind(cells) for cells in columns]
        self._labels = {at: columns[at] for at in range(self.width) if usual[at] == "text"}
        self._usual = {at: kind for at, kind in enumerate(usual) if kind not in ("text", "blank")}
        self.data = [index for index in rows if self._holds_data(index)]

    def header(self) -> int | None:
        order = list(self.rows)
        # One row of export details can look like data; three in a row hardly do.
        settled = next(
            (order[at] for at in range(len(order)) if set(order[at : at + 3]) <= set(self.data)),
            self.data[0] if self.data else order[0] + 1,
        )
        best = None
        for index in (index for index in order if index < settled):
            wordy = "text" in self._kinds(index) or not self._usual
            if not (wordy and _is_row(self.rows[index], self.width)):
                continue
            if best is None or (
                self._rank(index) >= self._rank(best) and not self._is_bad_data(index, best)
            ):
                best = index
        return best

    def _kinds(self, index: int) -> list[Kind]:
        """What a row has in the columns that hold numbers or times."""
        row = self.rows[index]
        return [kind_of(row[at]) if at < len(row) else "blank" for at in self._usual]

    def _holds_data(self, index: int) -> bool:
        kinds = self._kinds(index)
        alike = sum(kind == usual for kind, usual in zip(kinds, self._usual.values(), strict=True))
        return alike > kinds.count("text")

    def _rank(self, index: int) -> tuple[bool, bool]:
        kinds = self._kinds(index)
        wide = 2 * sum(bool(cell.strip()) for cell in self.rows[index]) >= self.width
        return wide and set(kinds) <= {"text", "blank"}, kinds.count("text") >= len(kinds) - 1

    def _is_bad_data(self, index: int, header: int) -> bool:
        """Whether a row of words below a header is data with a bad cell, not the true header."""
        row = self.rows[index]
        if any(cell and cell in self._labels.get(at, []) for at, cell in enumerate(row)):
            return True
        if self.width == 1 and index == header + 1:
            return len(self.rows[header][0].split()) == 1
        between = range(header + 1, index)
        return len(between) > 0 and all(at in self.data for at in between)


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
        if rows.any():
            unnamed = cell == f"column {index + 1}"
            rows &= as_mask(pc.equal(table.text(index), "" if unnamed else cell))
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
