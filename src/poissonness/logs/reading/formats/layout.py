"""Where the table is in a sheet or a text file, and what its columns are called."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest

from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, folded, quoted
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.cells import Kind, kind_of, usual_kind

HEAD_ROWS = 200  # so many that their later half lies below any titles and header
_MOST_TITLES = 12  # further down, a row of rising numbers is data, and no header of hours
_MOST_CELLS = 20_000  # that are looked at, in a very wide table
_UNIT = r"[(\[].*[)\]]|(in )?(ms|s|secs?|seconds|min|mins|minutes|h|hours|days|%|utc|hh?:mm(:ss)?)"


@dataclass(frozen=True)
class Layout:
    names: list[str]
    first_row: int
    has_header: bool


def find_layout(rows: Sequence[Sequence[str]], notes: Notes) -> Layout:
    """The column names, and the first row of data, from the first rows of a file."""
    filled = {index: row for index, row in enumerate(rows) if "".join(row).strip()}
    if not filled:
        raise InputError("the file is empty")
    head = _Head(filled)
    header = head.header()
    cells: Sequence[str] = []
    if header is None:
        top = first_row = head.data[0] if head.data else min(filled)
    else:
        top, first_row, cells = header, header + 1, rows[header]
        if header - 1 in filled and _are_units(cells) and len(rows[header - 1]) == len(cells):
            top, cells = header - 1, _with_units(rows[header - 1], cells)
        elif header + 1 in filled and _are_units(rows[header + 1]):
            first_row, cells = header + 2, _with_units(cells, rows[header + 1])
        elif header - 1 in filled and _are_groups(rows[header - 1], cells):
            top, cells = header - 1, _with_groups(rows[header - 1], cells)
    if titles := [index for index in filled if index < top]:
        first = quoted(" ".join(rows[titles[0]]).strip())
        notes.add(f"Skipped {counted(len(titles), 'line')} above the table, from {first}.")
    return Layout(_names(cells, head.body, head.width), first_row, header is not None)


def _are_units(row: Sequence[str]) -> bool:
    """Names such as "seconds" look the same, so most must be in brackets, or some be blank."""
    cells = [folded(cell) for cell in row if cell.strip() not in ("", "-")]
    marked = len(cells) < len(row) or 2 * sum(cell[0] in "([" for cell in cells) >= len(cells)
    return bool(cells) and marked and all(re.fullmatch(_UNIT, cell) for cell in cells)


def _with_units(names: Sequence[str], units: Sequence[str]) -> list[str]:
    bare = [unit.strip(" ()[]-") for unit in units]
    return [
        f"{name.strip()} ({unit})" if unit else name
        for name, unit in zip_longest(names, bare[: len(names)], fillvalue="")
    ]


def _are_groups(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether a header needs the row above it to tell its columns apart."""
    names, groups = [folded(cell) for cell in lower], [cell for cell in upper if cell.strip()]
    unclear = len(set(names)) < len(names) or any(
        above.strip() and not name for above, name in zip(upper, names, strict=False)
    )
    return unclear and len(groups) > 1 and all(kind_of(cell) == "text" for cell in groups)


def _with_groups(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A merged cell has its text in the first column only."""
    names, group = [], ""
    for above, name in zip_longest(upper[: len(lower)], lower, fillvalue=""):
        group = above.strip() or group
        names.append(f"{group} {name.strip()}".strip())
    return names


class _Head:
    """The first filled rows of a file, by index. Their later half shows what data look like."""

    def __init__(self, rows: dict[int, Sequence[str]]) -> None:
        self.rows = rows
        self.body = list(rows.values())[len(rows) // 2 :]
        self.width = sorted(len(row) for row in self.body)[len(self.body) // 2]
        shown = self.body[: max(10, _MOST_CELLS // self.width)]
        columns = [[row[at] for row in shown if at < len(row)] for at in range(self.width)]
        usual = [usual_kind(cells) for cells in columns]
        self._labels = {at: columns[at] for at in range(self.width) if usual[at] == "text"}
        self._usual = {at: kind for at, kind in enumerate(usual) if kind not in ("text", "blank")}
        self._usual = dict(islice(self._usual.items(), _MOST_CELLS // HEAD_ROWS))
        self.data = [index for index in rows if self._holds_data(index)]

    def header(self) -> int | None:
        order = list(self.rows)
        for index, following in pairwise(order[:_MOST_TITLES]):
            if self._labels_slots(index) and not self._labels_slots(following):
                return index
        # One row of export details can look like data; three in a row hardly do.
        settled = next(
            (order[at] for at in range(len(order)) if set(order[at : at + 3]) <= set(self.data)),
            self.data[0] if self.data else order[0] + 1,
        )
        best = None
        for index in (index for index in order if index < settled):
            wordy = "text" in self._kinds(index) or not self._usual
            if not (wordy and _is_row(self.rows[index], self.width)):
                continue
            if best is None or (
                self._rank(index) >= self._rank(best) and not self._is_bad_data(index, best)
            ):
                best = index
        return best

    def _labels_slots(self, index: int) -> bool:
        """Whether a row such as "day, 9, 10, 11" or ", 08:00, 08:30" heads columns of numbers."""
        first, *others = self.rows[index]
        cells = [cell for cell in others if kind_of(cell) not in ("text", "blank")]
        if len(cells) < max(2, self.width - 3) or kind_of(first) not in ("text", "blank"):
            return False
        if {kind_of(cell) for cell in cells} != {"number"}:
            below = [self._usual.get(at) for at, cell in enumerate(others, 1) if cell in cells[:3]]
            return set(below) == {"number"} and "number" not in map(kind_of, cells)
        numbers = [int(cell) for cell in cells if cell.strip().isdecimal()]
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        running = len(numbers) == len(cells) > 2 and steps == {1}
        return running and index <= min(self.data, default=index)

    def _kinds(self, index: int) -> list[Kind]:
        """What a row has in the columns that hold numbers or times."""
        row = self.rows[index]
        return [kind_of(row[at]) if at < len(row) else "blank" for at in self._usual]

    def _holds_data(self, index: int) -> bool:
        kinds = self._kinds(index)
        alike = sum(kind == usual for kind, usual in zip(kinds, self._usual.values(), strict=True))
        return alike > kinds.count("text")

    def _rank(self, index: int) -> tuple[bool, bool]:
        kinds = self._kinds(index)
        wide = 2 * sum(bool(cell.strip()) for cell in self.rows[index]) >= self.width
        return wide and set(kinds) <= {"text", "blank"}, kinds.count("text") >= len(kinds) - 1

    def _is_bad_data(self, index: int, header: int) -> bool:
        """Whether a row of words below a header is data with a bad cell, not the true header."""
        row = self.rows[index]
        if any(cell and cell in self._labels.get(at, []) for at, cell in enumerate(row)):
            return True
        if self.width == 1 and index == header + 1:
            return len(self.rows[header][0].split()) == 1
        between = range(header + 1, index)
        return len(between) > 0 and all(at in self.data for at in between)


def _is_row(cells: Sequence[str], width: int) -> bool:
    """Not a title, which is one cell above several columns, nor a code fence."""
    return (len(cells) > 1 or width == 1) and not cells[0].startswith("```")


def _names(header: Sequence[str], body: Sequence[Sequence[str]], width: int) -> list[str]:
    names = [cell.strip() for cell in header]
    if names and names[0].startswith("# "):  # as numpy.savetxt writes it
        names[0] = names[0][2:]
    if names and len(names) == width - 1 and any(row[-1].strip() for row in body):
        labels = [row[0].strip() for row in body]
        if not all(label.isdecimal() for label in labels) or len(set(labels)) < len(labels):
            raise InputError(
                f"the header has {counted(len(names), 'name')}, but the rows have {width} cells: "
                f"name every column, or set {option('delimiter')}"
            )
        names.insert(0, "")  # R writes no name above its row numbers
    names += [""] * (width - len(names))
    return [name or f"column {at + 1}" for at, name in enumerate(names)]
