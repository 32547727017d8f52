"""Workbooks: xlsx, and also xls, xlsb and ods."""

import datetime
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, listed, quoted
from poissonness.logs.reading.formats.base import Format
from poissonness.logs.reading.formats.joining import joined
from poissonness.logs.reading.formats.layout import HEAD_ROWS, find_layout
from poissonness.logs.reading.formats.non_data_rows import without_non_data_rows
from poissonness.logs.reading.formats.xlsx_repairs import counts_from_1904, repaired_xlsx
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source, check_size
from poissonness.logs.reading.tables.columns import text_column
from poissonness.logs.reading.tables.names import is_unnamed
from poissonness.logs.reading.tables.table import Table, TablePart
from poissonness.logs.reading.times.days import names_a_period

ALL_SHEETS = "all"
_FEW_ROWS = 10
Sheet = Any  # a python_calamine.CalamineSheet


class Workbook(Format):
    label = "xlsx"

    def recognises(self, data: bytes) -> bool:
        return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(repaired_xlsx(data, notes)))
            sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        except CalamineError as error:
            raise InputError(f"cannot read the workbook: {error}") from error
        sheets = {name: sheet for name, sheet in sheets.items() if sheet.height}
        if not sheets:
            raise InputError("the workbook is empty")
        hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
        names, from_1904 = _chosen(sheets, hidden, source.sheet, notes), counts_from_1904(data)
        return joined({name: _table(sheets[name], notes, from_1904=from_1904) for name in names})


def _chosen(
    sheets: dict[str, Sheet], hidden: set[str], given: str | None, notes: Notes
) -> list[str]:
    """The longest visible sheet, with those that have the same columns if they continue it."""

    def listing(names: Iterable[str]) -> str:
        return listed([quoted(name) + " (hidden)" * (name in hidden) for name in names])

    def noted(read: list[str], *, caveat: bool = False) -> list[str]:
        others = listing(name for name in sheets if name not in read)
        rest = f", and not {others}; {option('sheet')} overrides" if others else " as one table"
        if len(sheets) > 1:
            notes.add(
                f"Read the sheet{'s' * (len(read) > 1)} {listing(read)}{rest}.", caveat=caveat
            )
        return read

    if named := [name for name in sheets if given and folded(name) == folded(given)]:
        return noted(named[:1])
    if given is not None and folded(given) != ALL_SHEETS:
        raise InputError(
            f"{option('sheet')}: no sheet with data is named {quoted(given)}; "
            f"there are {listing(sheets)}"
        )
    if len(sheets) == 1:
        return list(sheets)
    shown = [name for name in sheets if name not in hidden] or list(sheets)
    longest = max(shown, key=lambda name: sheets[name].height)
    heads = {name: _head(sheet) for name, sheet in sheets.items()}
    columns = {name: _columns(head) for name, head in heads.items()}
    alike = [name for name in shown if columns[name] == columns[longest] != set()]
    days = [name for name in shown if names_a_period(name) and columns[name]]
    name_one = f"name one, as in {option('sheet', longest)}"
    if given or (longest in days and len(days) > 1 and {*alike} <= {*days}):
        among = shown if given else days
        parts = [name for name in among if _continues(columns[name], columns[longest])] or [longest]
        if not given and 2 * len(parts) <= len(days):
            raise InputError(
                f"the sheets {listing(days)} are named as parts of one log, but their columns "
                f"differ: give them the same headings, or {name_one}"
            )
        return noted(parts, caveat=len(parts) < len(among))
    rows = {name: len(head or ()) for name, head in heads.items()}
    fullest = max(rows, key=lambda name: rows[name])
    # A chart or a cover has a few cells, which may lie far apart.
    if rows[longest] < min(_FEW_ROWS, rows[fullest]) and all(map(is_unnamed, columns[longest])):
        raise InputError(
            f"the sheet {quoted(longest)} has only a few cells, with no headings: name one of "
            f"{listing(sheets)}, as in {option('sheet', fullest)}"
        )
    if copies := [name for name in alike if name != longest]:
        table = _table(sheets[longest], Notes())
        if further := [name for name in copies if not _begins_within(heads[name], table)]:
            raise InputError(
                f"the sheets {listing([longest, *further])} have the same columns and different "
                f"rows: give {option('sheet', ALL_SHEETS)} if they are one log, or {name_one}"
            )
    return noted([longest])


def _head(sheet: Sheet) -> Table | None:
    try:
        return _table(sheet, Notes(), rows=HEAD_ROWS)
    except InputError:  # a cover or a chart, which is no reason to refuse the other sheets
        return None


def _columns(head: Table | None) -> set[str]:
    """A stray cell beside a table makes a column with no name, which says nothing of the table."""
    names = [] if head is None else [folded(name) for name in head.names]
    return {name for name in names if not is_unnamed(name)} or {*names}


def _continues(columns: set[str], main: set[str]) -> bool:
    """Whether a sheet has most of the main one's columns. One day may have a column of remarks."""
    fewer, more = sorted([len(columns), len(main)])
    return fewer < 2 * len(columns & main) >= more


def _begins_within(head: Table | None, table: Table) -> bool:
    """Whether a sheet's first row is one of the table's, as in a copy or an extract."""
    assert head is not None
    same = np.ones(len(table), bool)
    for index, name in enumerate(head.names):
        for own in table.named(name)[:1]:
            same &= table.text(own).to_numpy(zero_copy_only=False) == head.text(index)[0].as_py()
    return bool(same.any())


def _table(sheet: Sheet, notes: Notes, rows: int | None = None, from_1904: bool = False) -> Table:
    check_size(8 * sheet.total_height * sheet.total_width)
    try:
        cells = sheet.to_python(skip_empty_area=False, nrows=rows)
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # the reader's own, which has no public name
            raise
        raise InputError(f"sheet {quoted(sheet.name)} has a date that no calendar holds") from error
    used = [texts for own in zip(*cells, strict=True) if any(texts := _texts(own, from_1904))]
    layout = find_layout(list(zip(*(texts[:HEAD_ROWS] for texts in used), strict=True)), notes)
    columns = [text_column(texts[layout.first_row :]) for texts in used]
    lines = np.arange(layout.first_row, len(cells)) + 1
    parts = (TablePart(from_1904=from_1904),)
    return without_non_data_rows(Table(layout.names, columns, lines, notes, parts))


def _texts(cells: Sequence[object], from_1904: bool) -> list[str]:
    days = {cell.toordinal() for cell in cells if isinstance(cell, datetime.date)}
    early = bool(days) and max(days) < datetime.date(1905 if from_1904 else 1901, 1, 1).toordinal()
    if early and (len(days) > 1 or any(isinstance(cell, datetime.time) for cell in cells)):
        cells = [_as_duration(cell) if isinstance(cell, datetime.date) else cell for cell in cells]
    return list(map(_text, cells))


def _as_duration(day: datetime.date) -> datetime.timedelta:
    """One of a day or more, formatted as a time, comes back as a date counted from the epoch."""
    moment = datetime.datetime.fromisoformat(day.isoformat())
    if moment.year == 1904:
        return moment - datetime.datetime(1904, 1, 1)
    past_false_leap_day = moment >= datetime.datetime(1900, 3, 1)
    return moment - datetime.datetime(1899, 12, 31) + datetime.timedelta(days=past_false_leap_day)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 3), 60)
        sign = "-" * (cell.total_seconds() < 0)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)
