"""The rows that meet a user's conditions."""

from collections.abc import Sequence

import numpy as np

from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.columns import distinct
from poissonness.reading.table import Table
from poissonness.text import counted, folded, listed, quoted


def rows_where(table: Table, conditions: Sequence[str]) -> Table:
    """Rows that meet COL=VALUE or COL!=VALUE. Values for one column are alternatives."""
    if not conditions:
        return table
    where = option("where")
    wanted: dict[tuple[int, bool], list[str]] = {}
    for condition in conditions:
        name, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"{where} takes COL=VALUE, not {quoted(condition)}")
        key = table.find(name.removesuffix("!"), where), name.endswith("!")
        wanted.setdefault(key, []).append(value)
    rows = np.ones(len(table), dtype=bool)
    for (index, negated), values in wanted.items():
        cells, codes = distinct(table.text(index))
        keys = np.array([_comparable(cell) for cell in cells], dtype=object)
        for value in values:
            if _comparable(value) not in keys:
                absent = (
                    f"{where}: no row has {quoted(value)} in column {table.label(index)}; "
                    f"it holds {listed([quoted(cell) for cell in cells])}"
                )
                if not negated:
                    raise InputError(absent)
                table.notes.add(f"{absent}.")
        rows &= np.isin(keys, [_comparable(value) for value in values])[codes] != negated
    if not rows.any():
        raise InputError(f"{where}: no row meets all the conditions")
    table.notes.add(f"{where} kept {int(rows.sum()):,} of {counted(len(table), 'row')}.")
    return table.keep(rows)


def _comparable(cell: str) -> str:
    """A spreadsheet may have saved 2 as 2.0, and a date with the time 00:00:00."""
    text = folded(cell).removesuffix(".000000000").removesuffix(".000000").removesuffix(" 00:00:00")
    whole, _, fraction = text.partition(".")
    return whole if whole.isdecimal() and not fraction.strip("0") else text
