"""Workbooks and Parquet files."""

import datetime
import io
from typing import Any

import numpy as np
import pyarrow as pa

from poissonness.errors import InputError
from poissonness.reading.layout import HEAD_ROWS, find_layout
from poissonness.reading.notes import Notes
from poissonness.reading.source import check_size
from poissonness.reading.table import Table
from poissonness.text import folded, listed, quoted

WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET_MAGIC = b"PAR1"


def read_parquet(data: bytes, notes: Notes) -> Table:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        check_size(8 * file.metadata.num_rows * file.metadata.num_columns)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_size(sum(group.total_byte_size for group in groups))
        table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file is damaged: {error}") from error
    if not len(table):
        raise InputError("the file has no rows of data")
    columns = [_in_seconds(c) if pa.types.is_duration(c.type) else c for c in table.columns]
    return Table(table.column_names, columns, np.arange(1, len(table) + 1), notes)


def _in_seconds(durations: Any) -> Any:
    seconds = durations.to_numpy() / np.timedelta64(1, "s")
    return pa.chunked_array([seconds])


def read_workbook(data: bytes, sheet: str | None, notes: Notes) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except CalamineError as error:
        raise InputError(f"cannot read the workbook: {error}") from error
    sheets = {name: cells for name, cells in sheets.items() if cells.height}
    if not sheets:
        raise InputError("the workbook is empty")
    names = listed([quoted(name) for name in sheets])
    if sheet is None:
        chosen = max(sheets, key=lambda name: sheets[name].height)
        if len(sheets) > 1:
            notes.add(f"Read {quoted(chosen)}, the longest sheet of {names}; --sheet overrides.")
    elif matches := [name for name in sheets if folded(name) == folded(sheet)]:
        chosen = matches[0]
    else:
        raise InputError(f"--sheet: no sheet with data is named {quoted(sheet)}; there are {names}")
    check_size(8 * sheets[chosen].total_height * sheets[chosen].total_width)
    rows = [list(map(_text, row)) for row in sheets[chosen].to_python(skip_empty_area=False)]
    used = [cells for cells in zip(*rows, strict=True) if any(cells)]
    head = list(zip(*(cells[:HEAD_ROWS] for cells in used), strict=True))
    layout = find_layout(head, notes)
    columns = [pa.chunked_array([cells[layout.first_row :]], pa.string()) for cells in used]
    return Table(layout.names, columns, np.arange(layout.first_row, len(rows)) + 1, notes)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)
