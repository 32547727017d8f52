"""Several files or sheets as one table."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError
from poissonness.common.text import folded, quoted
from poissonness.logs.reading.tables.columns import Column, as_text
from poissonness.logs.reading.tables.table import PART_STRIDE, Table, TablePart

Key = tuple[str, int]  # a column's name, and how many before it have that name


def joined(tables: dict[str, Table]) -> Table:
    """Columns are matched by name. One that a part lacks is blank there."""
    (first_name, first), *others = tables.items()
    if not others:
        return first
    keyed = [_by_name(table) for table in tables.values()]
    for (name, table), own in zip(others, keyed[1:], strict=True):
        if 2 * len(own.keys() & keyed[0].keys()) <= min(len(own), len(keyed[0])):  # half or less
            raise InputError(
                f"{quoted(name)} has the columns {table.listing()}, but {quoted(first_name)} has "
                f"{first.listing()}: they are not parts of one table"
            )
    names = {
        key: table.names[at]
        for table, own in zip(tables.values(), keyed, strict=True)
        for key, at in own.items()
    }
    columns = [_one_column(key, list(tables.values()), keyed) for key in names]
    lines: list[Ints] = []
    parts: list[TablePart] = []
    for name, table in tables.items():
        lines.append(table.lines + PART_STRIDE * len(parts))
        several = len(table.parts) > 1
        parts += [replace(p, name=f"{name}, {p.name}" if several else name) for p in table.parts]
    return replace(
        first,
        names=list(names.values()),
        columns=columns,
        lines=np.concatenate(lines),
        parts=tuple(parts),
    )


def _by_name(table: Table) -> dict[Key, int]:
    found: dict[Key, int] = {}
    for index, name in enumerate(map(folded, table.names)):
        found[name, next(n for n in range(index + 1) if (name, n) not in found)] = index
    return found


def _one_column(key: Key, tables: list[Table], keyed: list[dict[Key, int]]) -> Column:
    pieces = [
        table.columns[own[key]] if key in own else pa.chunked_array([pa.nulls(len(table))])
        for table, own in zip(tables, keyed, strict=True)
    ]
    if len({piece.type for piece in pieces}) > 1:
        pieces = [as_text(piece) for piece in pieces]
    return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks], pieces[0].type)
