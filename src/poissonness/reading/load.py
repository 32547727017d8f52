"""Read a user's file, whatever its format, as a table."""

from dataclasses import replace

from poissonness.reading.binary import PARQUET_MAGIC, WORKBOOK_MAGIC, read_parquet, read_workbook
from poissonness.reading.delimited import read_delimited
from poissonness.reading.frames import read_frame
from poissonness.reading.layout import without_furniture
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source, read_bytes, to_utf8
from poissonness.reading.table import Table


def read_table(source: Source) -> Table:
    """The rows that meet the source's conditions. The table's notes say what was assumed."""
    notes = Notes()
    table = _read_file(source, notes) if source.files else read_frame(source.data, notes)
    return replace(table, decimal=source.decimal).where(source.where)


def _read_file(source: Source, notes: Notes) -> Table:
    data = read_bytes(source.files[0])
    if data.startswith(PARQUET_MAGIC):
        return read_parquet(data, notes)
    if data.startswith(WORKBOOK_MAGIC):
        return without_furniture(read_workbook(data, source.sheet, notes))
    data = to_utf8(data, source.encoding, notes)
    return without_furniture(read_delimited(data, source.delimiter, notes))
