"""A user's table: named columns, each row with its place in the file."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NoReturn, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, folded, listed, printable, quoted
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.cells import MISSING, Kind, usual_kind
from poissonness.logs.reading.tables.columns import Column, as_mask, as_text, plain_layout
from poissonness.logs.reading.tables.names import Meaning, says

Read = TypeVar("Read")
ColumnName = str | int  # a name, or a position from 1
NONE = "none"  # in place of a column

# A row's entry in `lines` is its line, plus this much for each file or sheet before its own.
PART_STRIDE = 2**40
# A sample has the first rows, which show the order, and as many from all through the table.
_SAMPLED_ROWS, _SAMPLED_CELLS, _FEWEST_SAMPLED = 100, 50_000, 10
# Leaving out more of the rows than this may change a verdict.
_MANY_ROWS = 0.05
# Skipping is offered for this share of the rows, or so many of a short file. Where more rows fail,
# they share a cause, and the rest are no fair sample.
_FEW_BAD_SHARE, _FEW_BAD_ROWS = 0.1, 3
OFFER_TO_SKIP = f"; {option('skip_bad_rows', True)} leaves out such rows"


@dataclass(frozen=True)
class TablePart:
    """One of the files or sheets that make up a table."""

    name: str = ""  # shown only where there are several
    unit: str = "line"  # what its rows are counted in
    from_1904: bool = False  # its serial dates count from then, and not from 1900


def are_most(bad: int, rows: int) -> bool:
    """So many rows are never skipped, even if the user allows it."""
    return 2 * bad >= rows


def offer_to_skip(bad: int, rows: int) -> str:
    """The end of a message about bad rows. It is empty unless they are few."""
    few = bad <= max(_FEW_BAD_ROWS, _FEW_BAD_SHARE * rows) and not are_most(bad, rows)
    return OFFER_TO_SKIP * few


class BadRows(InputError):
    """Some rows cannot be read, though most can."""

    def __init__(self, message: str, lines: Ints, reason: str) -> None:
        super().__init__(message)
        self.lines, self.reason = lines, reason


@dataclass(frozen=True, eq=False)
class Table:
    names: list[str]
    columns: list[Column]
    lines: Ints
    notes: Notes  # shared with the tables made from this one
    parts: tuple[TablePart, ...] = (TablePart(),)
    decimal_comma_likely: bool = False
    decimal: str | None = None  # the mark that the user named
    skip_bad_rows: bool = False
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)
    _plain: set[int] = field(default_factory=set, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, column: ColumnName, named_by: str) -> int:
        """The column that a user means by a name, in any letter case, or by a position from 1."""
        name = str(column)  # a frame's column may be named by a number
        matches = [i for i, own in enumerate(self.names) if own == name] or self.named(name)
        if len(matches) == 1:
            return matches[0]
        if matches:
            positions = " or ".join(str(index + 1) for index in matches)
            raise InputError(
                f"{named_by}: several columns are named {quoted(name)}: "
                f"give a position, {positions}"
            )
        if name.strip().isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise InputError(
            f"{named_by}: no column is named {quoted(name)}; there are {self.listing()}"
        )

    def named(self, name: str) -> list[int]:
        """A unit in brackets after a name need not be typed."""
        names, wanted = [folded(own) for own in self.names], folded(name)
        if wanted not in names:
            names = [re.sub(r" ?[(\[][^(\[]*[)\]]$", "", own) for own in names]
        return [index for index, own in enumerate(names) if own == wanted]

    def means_none(self, column: ColumnName | None) -> bool:
        return column is not None and str(column).lower() == NONE and not self.named(NONE)

    def saying(self, indices: Sequence[int], *meanings: Meaning) -> list[int]:
        """Those columns whose names have one of the meanings."""
        return [index for index in indices if says(self.names[index], *meanings)]

    def label(self, index: int) -> str:
        """A column's name, as a message shows it."""
        return quoted(self.names[index])

    def listing(self, indices: Sequence[int] | None = None) -> str:
        chosen = range(len(self.names)) if indices is None else indices
        return listed([self.label(index) for index in chosen], most=20)

    def place(self, line: int) -> str:
        part = self.parts[line // PART_STRIDE]
        origin = f" of {printable(part.name)}" if len(self.parts) > 1 else ""
        return f"{part.unit} {line % PART_STRIDE}{origin}"

    def text(self, index: int) -> Column:
        column = self.columns[index]
        if index in self._plain:
            return column
        text = as_text(column)
        if text.equals(column):  # only this is kept, as the texts would double the memory
            self._plain.add(index)
        return text

    @property
    def first_sampled(self) -> int:
        """How many of the sampled rows follow one another from the top."""
        each = max(_FEWEST_SAMPLED, min(_SAMPLED_CELLS // len(self.names) // 2, _SAMPLED_ROWS))
        return len(self) if len(self) <= 2 * each else each

    @cached_property
    def sampled_rows(self) -> Ints:
        top = self.first_sampled
        spread = np.linspace(top, len(self) - 1, top if top < len(self) else 0)
        return np.append(np.arange(top), spread.astype(np.int64))

    def sample(self, index: int) -> list[str]:
        """Some filled cells, in the file's order."""
        if index not in self._samples:
            cells = as_text(_take(self.columns[index], self.sampled_rows)).to_pylist()
            self._samples[index] = [c for c in cells if c.isdecimal() or folded(c) not in MISSING]
        return self._samples[index]

    def kind(self, index: int) -> Kind:
        return usual_kind(self.sample(index))

    def keep(self, rows: Mask) -> "Table":
        if rows.all():
            return self
        flags = pa.array(rows)
        columns = [column.filter(flags) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def split(self, parts: Sequence[Ints]) -> Iterator["Table"]:
        """A table of each part's rows, with notes of its own. All are taken in one pass."""
        rows = np.concatenate(parts)
        columns, lines, start = [column.take(rows) for column in self.columns], self.lines[rows], 0
        for part in parts:
            own, start = slice(start, start + len(part)), start + len(part)
            cells = [column[own] for column in columns]
            yield replace(self, columns=cells, lines=lines[own], notes=self.notes.copy())

    def head(self, rows: int) -> "Table":
        if len(self) <= rows:
            return self
        return replace(self, columns=[c[:rows] for c in self.columns], lines=self.lines[:rows])

    def with_column(self, name: str, column: Column) -> "Table":
        return replace(self, names=[*self.names, name], columns=[*self.columns, column])

    def with_replaced(self, index: int, column: Column) -> "Table":
        return replace(self, columns=[*self.columns[:index], column, *self.columns[index + 1 :]])

    def drop(self, rows: Mask, what: str, *, caveat: bool | None = None) -> "Table":
        """Leave rows out, and say which. By default that is a caveat if they are many."""
        if rows.any():
            note = f"Left out {counted(int(rows.sum()), 'row')} {what} ({self._places(rows)})."
            self.notes.add(note, caveat=rows.mean() > _MANY_ROWS if caveat is None else caveat)
        return self.keep(~rows)

    def missing(self, index: int) -> Mask:
        column = self.columns[index]
        if pa.types.is_temporal(column.type):
            return as_mask(column.is_null())
        text = self.text(index)
        missing = as_mask(pc.less_equal(pc.binary_length(text), max(map(len, MISSING))))
        if missing.any():
            short = pc.ascii_lower(text.filter(pa.array(missing)))
            missing[missing] = as_mask(pc.is_in(short, pa.array(list(MISSING))))
        return missing

    def filled(self, index: int, *, caveat: bool | None = None) -> "Table":
        """The rows that have a value in this column."""
        missing = self.missing(index)
        if missing.all():
            raise InputError(f"column {self.label(index)} has no values")
        return self.drop(missing, f"with no value in {self.label(index)}", caveat=caveat)

    def refuse(self, index: int, bad: Mask, problem: str) -> NoReturn:
        row, others = int(bad.argmax()), int(bad.sum()) - 1
        name, cell = self.label(index), quoted(as_text(self.columns[index][row:][:1])[0].as_py())
        more = f" ({counted(others, 'more row')} like it)" if others else ""
        first = f"{self.place(self.lines[row])}, column {name}: {cell} {problem}{more}"
        if are_most(others + 1, len(bad)):
            raise InputError(first)
        first += offer_to_skip(others + 1, len(bad))
        raise BadRows(first, self.lines[bad], f"whose {name} {problem}, such as {cell}")

    def _places(self, rows: Mask) -> str:
        lines = self.lines[rows]
        if len(self.parts) > 1:
            return "from " * (len(lines) > 1) + self.place(lines[0])
        shown = ", ".join(str(line) for line in lines[:5]) + (", ..." if len(lines) > 5 else "")
        return f"{self.parts[0].unit}{'s' * (len(lines) > 1)} {shown}"


def _take(column: Column, rows: Ints) -> Column:
    """Chunk by chunk: Arrow's own `take` first copies a whole column of text into one piece."""
    if column.num_chunks < 2:
        return column.take(rows)
    return pa.chunked_array([column[row : row + 1].combine_chunks() for row in rows], column.type)


def without_bad_rows(table: Table, read: Callable[[Table], Read]) -> Read:
    """Call `read`. If the user allows it, call it again without the rows that it refuses."""
    rows = len(table)
    with table.notes.explaining_errors():
        while True:
            mark = len(table.notes.sentences)
            try:
                return read(table)
            except BadRows as error:
                if not table.skip_bad_rows:
                    raise
                table.notes.take_back(mark)
                table = table.drop(np.isin(table.lines, error.lines), error.reason)
                if are_most(rows - len(table), rows):
                    raise InputError(
                        f"{rows - len(table):,} of the {rows:,} rows cannot be read, which is too "
                        f"many to leave out. Among them are those {error.reason}"
                    ) from error


def typed_table(names: list[str], columns: list[Column], notes: Notes, unit: str) -> Table:
    """A table whose source has no titles or totals, and so needs no tidying."""
    if not columns or not len(columns[0]):
        raise InputError("the data have no rows")
    columns = [plain_layout(column) for column in columns]
    return Table(names, columns, np.arange(1, len(columns[0]) + 1), notes, (TablePart(unit=unit),))
