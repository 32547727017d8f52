"""A user's data, whatever holds them, as one table."""

from dataclasses import replace
from pathlib import Path

from poissonness.errors import InputError
from poissonness.reading.days import with_dates_filled_down
from poissonness.reading.formats import read_format
from poissonness.reading.frames import read_frame
from poissonness.reading.joining import joined
from poissonness.reading.notes import Notes
from poissonness.reading.selection import rows_where
from poissonness.reading.source import Source, check_size, read_bytes
from poissonness.reading.table import Table
from poissonness.text import printable


def read_table(source: Source) -> Table:
    """The rows that meet the source's conditions. The table's notes say what was assumed."""
    notes = Notes()
    table = _read_files(source, notes) if source.files else read_frame(source.data, notes)
    table = replace(table, decimal=source.decimal, skip_bad_rows=source.skip_bad_rows)
    return rows_where(with_dates_filled_down(table), source.where)


def _read_files(source: Source, notes: Notes) -> Table:
    if len(source.files) == 1:
        return read_format(read_bytes(source.files[0]), source, notes)
    tables, size, seen = {}, 0, set()
    for file in source.files:
        if (path := Path(file).resolve()) in seen:
            raise InputError(f"{printable(file)} is given twice")
        seen.add(path)
        data = read_bytes(file)
        check_size(size := size + len(data))
        try:
            tables[file] = read_format(data, source, notes)
        except InputError as error:
            raise InputError(f"{printable(file)}: {error.message}") from error
    return joined(tables)
