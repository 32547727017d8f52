"""Choosing one column among several, or asking."""

from collections.abc import Callable, Sequence

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.logs.reading.tables.names import is_label
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table

# Data that were sorted hardly have so many steps, and more than this share of them equal.
_FEWEST_STEPS, _EQUAL_STEPS = 5, 0.8


def several(table: Table, among: Sequence[int], what: str, name: str, example: str) -> InputError:
    return InputError(
        f"several columns could hold the {what}: {table.listing(among)}; "
        f"choose one with {option(name, example)}"
    )


def best_named(table: Table, among: list[int], *signs: Callable[[str], bool]) -> list[int]:
    """Those whose name shows the first sign that any shows, narrowed by the later signs."""
    for sign in signs:
        among = [index for index in among if sign(table.names[index])] or among
    return among


def only_one(table: Table, among: list[int], what: str, name: str) -> int:
    """The only candidate. `name` is the option that would settle it."""
    if len(among) > 1:
        raise several(table, among, what, name, table.names[among[0]])
    if not among:
        raise InputError(
            f"found no {what} among {table.listing()}; name the column with {option(name)}"
            + times_hint(table) * (name == "column")
        )
    return among[0]


def times_hint(table: Table) -> str:
    """The end of a message, for a log that was given to a command on counts or values."""
    if not any(table.kind(at) != "number" for at in Roles(table).having(Role.STAMP, Role.DATE)):
        return ""
    return (
        f"; to test whether arrivals are Poisson, with exponential gaps, run {command('arrivals')}"
    )


def refuse_times(table: Table, index: int, what: str) -> None:
    if table.kind(index) in ("stamp", "date"):
        raise InputError(f"{table.label(index)} holds times, and no {what}{times_hint(table)}")


def refuse_labels(table: Table, index: int, what: str, name: str) -> None:
    """Stop at a column such as "id". `name` is the option that would take it all the same."""
    if Roles(table)[index] == Role.IDENTIFIER and is_label(table.names[index]):
        raise InputError(
            f"{table.label(index)} labels the rows; if it holds {what}, name it with {option(name)}"
        )


def equal_steps(values: Floats, fewest: int) -> float:
    """The share of the steps that are the usual one. It is 0 if they are few, or mostly ties."""
    steps = np.diff(values)
    if len(steps) < fewest or not (usual := np.median(steps)):
        return 0
    return float(np.mean(np.isclose(steps, usual, atol=0)))


def refuse_steps(table: Table, index: int, values: Floats, what: str, *, named: bool) -> None:
    """Stop at the numbers of rows or the edges of slots. If the user `named` them, only warn."""
    if equal_steps(values, _FEWEST_STEPS) <= _EQUAL_STEPS:
        return
    first = ", ".join(f"{value:g}" for value in values[:3])
    found = f"{table.label(index)} runs in equal steps ({first}, ...), as labels of rows do"
    if not named:
        raise InputError(
            f"{found}: name the {what} among {table.listing()} with {option('column')}"
        )
    table.notes.add(f"{found}. It was tested all the same.", caveat=True)


def sole_column(table: Table, what: str) -> int:
    """A file's one column. If its values repeat, it is data, though it be called "fault number"."""
    cells = table.sample(0)
    if len({*cells}) == len(cells):
        refuse_labels(table, 0, what, "column")
    return 0
