"""Read a user's file, whatever its format, as a table."""

from dataclasses import dataclass

from poissonness.logs.binary import PARQUET_MAGIC, WORKBOOK_MAGIC, read_parquet, read_workbook
from poissonness.logs.delimited import read_delimited
from poissonness.logs.layout import without_furniture
from poissonness.logs.source import read_bytes, to_utf8
from poissonness.logs.table import Table


@dataclass(frozen=True)
class Source:
    """A file, and what the user said about it. None means "work it out"."""

    path: str
    where: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None


def read_table(source: Source, notes: list[str]) -> Table:
    """The rows that `source` selects. What was assumed or left out is added to `notes`."""
    data = read_bytes(source.path)
    if data.startswith(PARQUET_MAGIC):
        table = read_parquet(data, notes)
    elif data.startswith(WORKBOOK_MAGIC):
        table = without_furniture(read_workbook(data, source.sheet, notes))
    else:
        data = to_utf8(data, source.encoding, notes)
        table = without_furniture(read_delimited(data, source.delimiter, notes))
    return table.where(source.where)
