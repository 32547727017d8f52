"""A user's table: named columns, each row with its line in the file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from poissonness.arrays import Ints
from poissonness.errors import InputError
from poissonness.reading.cells import MISSING, Kind, usual_kind
from poissonness.reading.notes import Notes
from poissonness.text import counted, folded, listed, quoted

Mask = NDArray[np.bool_]
Column = Any  # a pyarrow.ChunkedArray: text, or the type that Parquet gave it


def as_text(column: Column) -> Column:
    if not pa.types.is_string(column.type):
        try:
            column = column.cast(pa.string())
        except pa.ArrowException:  # lists, records and raw bytes
            column = pa.chunked_array([[str(cell) for cell in column.to_pylist()]], pa.string())
    return pc.utf8_trim_whitespace(column.fill_null("") if column.null_count else column)


def as_mask(flags: Column) -> Mask:
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def distinct(text: Column) -> tuple[list[str], Ints]:
    """The different cells, and each row's index among them. Logs repeat themselves a lot."""
    values = pc.unique(text)
    return values.to_pylist(), pc.index_in(text, values).to_numpy(zero_copy_only=False)


@dataclass(frozen=True)
class Table:
    names: list[str]
    columns: list[Column]
    lines: Ints
    notes: Notes  # shared with the tables made from this one
    decimal_comma_likely: bool = False
    decimal: str | None = None  # the mark that the user named

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, name: str, option: str) -> int:
        """The column that a user means by a name, in any letter case, or by a position from 1."""
        matches = [i for i, own in enumerate(self.names) if own == name] or self.named(name)
        if len(matches) == 1:
            return matches[0]
        if matches:
            positions = " or ".join(str(index + 1) for index in matches)
            raise InputError(
                f"{option}: several columns are named {quoted(name)}: give a position, {positions}"
            )
        if name.strip().isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise InputError(f"{option}: no column is named {quoted(name)}; there are {self.listing()}")

    def named(self, name: str) -> Sequence[int]:
        return [i for i, own in enumerate(self.names) if folded(own) == folded(name)]

    def listing(self, indices: Sequence[int] | None = None) -> str:
        chosen = range(len(self.names)) if indices is None else indices
        return listed([quoted(self.names[index]) for index in chosen], most=20)

    def text(self, index: int) -> Column:
        return as_text(self.columns[index])

    def sample(self, index: int) -> Sequence[str]:
        """Up to 200 filled cells, from all through the column."""
        column = self.columns[index]
        step = max(1, len(self) // 200)
        cells = [as_text(column.slice(row, 1))[0].as_py() for row in range(0, len(self), step)]
        return [cell for cell in cells if folded(cell) not in MISSING]

    def kind(self, index: int) -> Kind:
        return usual_kind(self.sample(index))

    def keep(self, rows: Mask) -> "Table":
        if rows.all():
            return self
        flags = pa.array(rows)
        columns = [column.filter(flags) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def drop(self, rows: Mask, what: str) -> "Table":
        """Leave rows out, and say which."""
        if rows.any():
            lines = self.lines[rows]
            shown = ", ".join(str(line) for line in lines[:5]) + (", ..." if len(lines) > 5 else "")
            label = "line" if len(lines) == 1 else "lines"
            self.notes.add(f"Left out {counted(len(lines), 'row')} {what} ({label} {shown}).")
        return self.keep(~rows)

    def filled(self, index: int) -> "Table":
        """The rows that have a value in this column."""
        column = self.columns[index]
        if pa.types.is_timestamp(column.type):
            missing = as_mask(column.is_null())
        else:
            text = self.text(index)
            missing = as_mask(pc.less_equal(pc.binary_length(text), max(map(len, MISSING))))
            short = pc.ascii_lower(text.filter(pa.array(missing)))
            missing[missing] = as_mask(pc.is_in(short, pa.array(MISSING)))
        if missing.all():
            raise InputError(f"column {quoted(self.names[index])} has no values")
        return self.drop(missing, f"with no value in {quoted(self.names[index])}")

    def refuse(self, index: int, bad: Mask, problem: str) -> NoReturn:
        row = int(bad.argmax())
        others = int(bad.sum()) - 1
        cell = quoted(self.text(index)[row].as_py())
        more = f" ({counted(others, 'more row')} like it)" if others else ""
        raise InputError(
            f"line {self.lines[row]}, column {quoted(self.names[index])}: {cell} {problem}{more}"
        )

    def where(self, conditions: Sequence[str]) -> "Table":
        """Rows that meet COL=VALUE or COL!=VALUE. Values for one column are alternatives."""
        wanted: dict[tuple[int, bool], Any] = {}
        for condition in conditions:
            name, equals, value = condition.partition("=")
            if not equals:
                raise InputError(f"--where takes COL=VALUE, not {quoted(condition)}")
            key = self.find(name.removesuffix("!"), "--where"), name.endswith("!")
            wanted.setdefault(key, []).append(value)
        rows = np.ones(len(self), dtype=bool)
        for (index, negated), values in wanted.items():
            cells, codes = distinct(self.text(index))
            keys = np.array([_comparable(cell) for cell in cells], dtype=object)
            for value in values:
                if _comparable(value) not in keys:
                    absent = (
                        f"no row has {quoted(value)} in column {quoted(self.names[index])}; "
                        f"it holds {listed([quoted(cell) for cell in cells])}"
                    )
                    if not negated:
                        raise InputError(f"--where: {absent}")
                    self.notes.add(f"--where: {absent}.")
            rows &= np.isin(keys, [_comparable(value) for value in values])[codes] != negated
        if not rows.any():
            raise InputError("--where: no row meets all the conditions")
        if conditions:
            self.notes.add(f"--where kept {int(rows.sum()):,} of {counted(len(self), 'row')}.")
        return self.keep(rows)


def typed_table(names: list[str], columns: list[Column], notes: Notes) -> Table:
    if not columns or not len(columns[0]):
        raise InputError("the data have no rows")
    columns = [
        pa.chunked_array([c.to_numpy() / np.timedelta64(1, "s")])
        if pa.types.is_duration(c.type)
        else c
        for c in columns
    ]
    return Table(names, columns, np.arange(1, len(columns[0]) + 1), notes)


def _comparable(cell: str) -> str:
    """A spreadsheet may have saved 2 as 2.0."""
    whole, _, fraction = folded(cell).partition(".")
    return whole if whole.isdecimal() and not fraction.strip("0") else folded(cell)
