"""The groups into which a column divides a table's rows."""

import numpy as np

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded
from poissonness.logs.reading.tables.columns import distinct
from poissonness.logs.reading.tables.table import Table

MOST_GROUPS = 2000  # each is tested apart, which takes time


def rows_by_group(table: Table, by: int) -> dict[str, Ints]:
    """Each group's rows, in the file's order. Case and spacing do not tell names apart."""
    cells, rows = distinct(table.text(by))
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault(folded(cell), cell) for cell in cells]
    if len(spellings) > MOST_GROUPS:
        raise InputError(
            f"{option('by')}: {len(spellings):,} groups, past the limit of {MOST_GROUPS:,}"
        )
    numbers = {name: number for number, name in enumerate(spellings.values())}
    member = np.array([numbers[label] for label in labels], np.int16)[rows]
    parts = np.split(np.argsort(member, kind="stable"), np.cumsum(np.bincount(member))[:-1])
    return dict(zip(numbers, parts, strict=True))
