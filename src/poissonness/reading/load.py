"""Read a user's file, whatever its format, as a table."""

from dataclasses import dataclass

from poissonness.reading.binary import PARQUET_MAGIC, WORKBOOK_MAGIC, read_parquet, read_workbook
from poissonness.reading.delimited import read_delimited
from poissonness.reading.layout import without_furniture
from poissonness.reading.source import read_bytes, to_utf8
from poissonness.reading.table import Table


@dataclass(frozen=True)
class Source:
    """A file, and what the user said about it. None means "work it out"."""

    path: str
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None


def read_table(source: Source, notes: list[str]) -> Table:
    """What was assumed or left out is added to `notes`."""
    data = read_bytes(source.path)
    if data.startswith(PARQUET_MAGIC):
        return read_parquet(data, notes)
    if data.startswith(WORKBOOK_MAGIC):
        return without_furniture(read_workbook(data, source.sheet, notes))
    data = to_utf8(data, source.encoding, notes)
    return without_furniture(read_delimited(data, source.delimiter, notes))
