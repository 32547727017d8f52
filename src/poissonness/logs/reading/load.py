"""A user's data, whatever holds them, as one table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, folded, listed, printable, quoted
from poissonness.logs.reading.formats import read_format
from poissonness.logs.reading.formats.frames import read_frame
from poissonness.logs.reading.formats.joining import joined
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Condition, Source, check_size, read_bytes
from poissonness.logs.reading.tables.columns import distinct
from poissonness.logs.reading.tables.durations import duration_seconds
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.days import with_dates_filled_down


def read_table(source: Source) -> Table:
    """The rows that meet the source's conditions. The table's notes say what was assumed."""
    notes = Notes()
    with notes.explaining_errors():
        table = _read_files(source, notes) if source.files else read_frame(source.data, notes)
        table = replace(table, decimal=source.decimal, skip_bad_rows=source.skip_bad_rows)
        return rows_where(with_dates_filled_down(_with_whole_numbers(table)), source.where)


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


def _with_whole_numbers(table: Table) -> Table:
    """pandas writes 20240401 as 20240401.0 if its column has a blank."""
    columns = list(table.columns)
    for index in range(len(columns)):
        if (cells := table.sample(index)) and all(re.fullmatch(r"\d+\.0", cell) for cell in cells):
            columns[index] = pc.replace_substring_regex(table.text(index), r"\.0$", "")
    return replace(table, columns=columns)


def rows_where(table: Table, conditions: Sequence[Condition]) -> Table:
    """Values for one column are alternatives."""
    if not conditions:
        return table
    where = option("where")
    wanted: dict[tuple[int, bool], list[str]] = {}
    for condition in conditions:
        key = table.find(condition.column, where), condition.negated
        wanted.setdefault(key, []).append(condition.value)
    rows = np.ones(len(table), dtype=bool)
    for (index, negated), values in wanted.items():
        cells, codes = distinct(table.text(index))
        keys = np.array([_comparable(cell) for cell in cells], dtype=object)
        for value in values:
            if _comparable(value) not in keys:
                absent = f"{where}: no row has {quoted(value)} in column {table.label(index)}; "
                absent += f"it holds {listed([quoted(cell) for cell in cells])}"
                if not negated:
                    raise InputError(absent)
                table.notes.add(f"{absent}.")
        rows &= np.isin(keys, [_comparable(value) for value in values])[codes] != negated
    if not rows.any():
        raise InputError(f"{where}: no row meets all the conditions")
    kept = f"{int(rows.sum()):,} of {counted(len(table), 'row')}"
    table.notes.add(f"Kept the {kept} that meet the conditions.")
    return table.keep(rows)


def _comparable(cell: str) -> str:
    """A spreadsheet may have saved 2 as 2.0, and a date with the time 00:00:00."""
    text = folded(cell).removesuffix(".000000000").removesuffix(".000000").removesuffix(" 00:00:00")
    if ":" in text or text.endswith("s"):  # and a duration in any form
        seconds = duration_seconds(text, hours_first=True)
        return text if np.isnan(seconds) else f"{seconds:.6f}s"
    whole, _, fraction = text.partition(".")
    return whole if whole.isdecimal() and not fraction.strip("0") else text
