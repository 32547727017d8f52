"""Workbooks: xlsx, and also xls, xlsb and ods."""

import datetime
import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, listed, quoted
from poissonness.logs.reading.formats.base import Format
from poissonness.logs.reading.formats.joining import joined
from poissonness.logs.reading.formats.layout import HEAD_ROWS, find_layout
from poissonness.logs.reading.formats.non_data_rows import without_non_data_rows
from poissonness.logs.reading.formats.xlsx_repairs import repaired_xlsx
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source, check_size
from poissonness.logs.reading.tables.columns import text_column
from poissonness.logs.reading.tables.names import is_unnamed
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.days import names_days

ALL_SHEETS = "all"
Sheet = Any  # a python_calamine.CalamineSheet
# A duration of a day or more, formatted as a time, comes back as a date counted from here.
_DAY_ZERO, _LEAP_DAY_THAT_WAS_NOT = datetime.datetime(1899, 12, 31), datetime.datetime(1900, 3, 1)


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
        shown = {name: sheet for name, sheet in sheets.items() if name not in hidden} or sheets
        if source.sheet is not None:
            for name, sheet in sheets.items():
                if folded(name) == folded(source.sheet):
                    return _table(sheet, notes)
            if folded(source.sheet) != ALL_SHEETS:
                raise InputError(
                    f"{option('sheet')}: no sheet with data is named {quoted(source.sheet)}; "
                    f"there are {_listing(list(sheets))}"
                )
        return _chosen(shown, notes, every=source.sheet is not None)


def _chosen(sheets: dict[str, Sheet], notes: Notes, *, every: bool) -> Table:
    """The longest sheet, with those that have the same columns if they continue it."""
    longest = max(sheets, key=lambda name: sheets[name].height)
    if len(sheets) == 1:
        return _table(sheets[longest], notes)
    heads = {name: _head(sheet) for name, sheet in sheets.items()}
    columns = {name: _columns(head) for name, head in heads.items()}
    alike = [name for name in sheets if columns[name] == columns[longest] != set()]
    days = [name for name in sheets if names_days([name]) and columns[name]]
    by_day = longest in days and len(days) > 1 and {*alike} <= {*days}
    if every or by_day:
        among = list(sheets) if every else days
        parts = [name for name in among if _continues(columns[name], columns[longest])] or [longest]
        if not every and 2 * len(parts) <= len(days):
            raise InputError(
                f"the sheets {_listing(days)} are named as parts of one log, but their columns "
                "differ: give them the same headings, or name one, as in "
                f"{option('sheet', longest)}"
            )
        notes.add(f"Read the sheets {_listing(parts)} as one table.")
        if others := [name for name in sheets if name not in parts]:
            note = f"Left out the sheets {_listing(others)}, with other columns."
            notes.add(note, caveat=len(parts) < len(among))
        return joined({name: _table(sheets[name], notes) for name in parts})
    notes.add(
        f"Read {quoted(longest)}, the longest sheet of {_listing(list(sheets))}; "
        f"{option('sheet')} overrides."
    )
    table = _table(sheets[longest], notes)
    if further := [name for name in alike if not _begins_within(heads[name], table)]:
        raise InputError(
            f"the sheets {_listing([longest, *further])} have the same columns and different rows: "
            f"give {option('sheet', ALL_SHEETS)} if they are one log, or name one, as in "
            f"{option('sheet', longest)}"
        )
    return table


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
        if not table.named(name):
            continue
        cells = table.text(table.named(name)[0]).to_numpy(zero_copy_only=False)
        same &= cells == head.text(index)[0].as_py()
    return bool(same.any())


def _listing(names: Sequence[str]) -> str:
    return listed([quoted(name) for name in names])


def _table(sheet: Sheet, notes: Notes, rows: int | None = None) -> Table:
    check_size(8 * sheet.total_height * sheet.total_width)
    try:
        cells = sheet.to_python(skip_empty_area=False, nrows=rows)
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # the reader's own, which has no public name
            raise
        raise InputError(f"sheet {quoted(sheet.name)} has a date that no calendar holds") from error
    used = [texts for column in zip(*cells, strict=True) if any(texts := _texts(column))]
    layout = find_layout(list(zip(*(texts[:HEAD_ROWS] for texts in used), strict=True)), notes)
    columns = [text_column(texts[layout.first_row :]) for texts in used]
    lines = np.arange(layout.first_row, len(cells)) + 1
    return without_non_data_rows(Table(layout.names, columns, lines, notes))


def _texts(cells: Sequence[object]) -> list[str]:
    days = {cell.toordinal() for cell in cells if isinstance(cell, datetime.date)}
    early = bool(days) and max(days) < datetime.date(1901, 1, 1).toordinal()
    if early and (len(days) > 1 or any(isinstance(cell, datetime.time) for cell in cells)):
        cells = [_as_duration(cell) if isinstance(cell, datetime.date) else cell for cell in cells]
    return list(map(_text, cells))


def _as_duration(day: datetime.date) -> datetime.timedelta:
    moment = datetime.datetime.fromisoformat(day.isoformat())
    return moment - _DAY_ZERO + datetime.timedelta(days=moment >= _LEAP_DAY_THAT_WAS_NOT)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 3), 60)
        sign = "-" * (cell.total_seconds() < 0)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)
