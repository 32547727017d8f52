"""CSV and its relatives: find the delimiter, then parse with Arrow, every cell as text."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from poissonness.arrays import Ints
from poissonness.errors import InputError
from poissonness.reading.cells import kind_of
from poissonness.reading.layout import HEAD_ROWS, find_layout
from poissonness.reading.notes import Notes
from poissonness.reading.table import Column, Table
from poissonness.text import quoted

_HEAD_BYTES = 2**20
_QUOTED = rb'("[^"\n]*")|'
# Ways to split on white space: at wide gaps; anywhere but inside a time stamp; anywhere.
_SPACINGS = [
    rb"[ \t]{2,}|\t",
    rb"(?<![-/.]\d\d)(?<![-/.]\d{4})[ \t]+(?![AaPp][Mm]\b)|[ \t]+(?![ \t]|\d\d?:\d\d|[AaPp][Mm]\b)",
    rb"[ \t]+(?![ \t]|[AaPp][Mm]\b)",
]
_ONE_COLUMN = "\x1f"  # a delimiter that no text holds
_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "none": _ONE_COLUMN}


def read_delimited(data: bytes, delimiter: str | None, notes: Notes) -> Table:
    if declared := re.match(rb'"?sep=([^\n"])"?\n', data):  # Excel's hint
        delimiter = delimiter or declared[1].decode()
        data = data[declared.end() - 1 :]
    head = b"\n".join(data[:_HEAD_BYTES].split(b"\n", HEAD_ROWS)[:HEAD_ROWS])
    if re.match(rb'\s*(\[?\s*\{\s*"|<[?!a-zA-Z].*>\s*<)', head):
        raise InputError("JSON, XML and HTML are not read: save the table as CSV")
    delimiter = _NAMED.get(delimiter, delimiter) if delimiter else _sniff(head)
    if len(delimiter.encode()) != 1 or delimiter in '"\n\r\0':
        raise InputError("--delimiter takes one character, or tab, space or none")
    if delimiter == " ":
        spacing = max(_SPACINGS, key=lambda way: _evenness(_to_tabs(head, way), "\t"))
        data, delimiter = _to_tabs(data, spacing), "\t"
    if f'{delimiter} "'.encode() in head:  # Arrow sees a quote only at the start of a cell
        data = data.replace(f'{delimiter} "'.encode(), f'{delimiter}"'.encode())
    rows, ends = _head_rows(data[:_HEAD_BYTES], delimiter)
    layout = find_layout(rows, notes)
    skipped = ends[layout.first_row - 1] if layout.first_row else 0
    offset = sum(len(line) + 1 for line in data[:_HEAD_BYTES].split(b"\n", skipped)[:skipped])
    if offset >= len(data):
        raise InputError("the file has no rows of data")
    columns, lines = _parse(data, offset, delimiter, len(layout.names), skipped + 1)
    return Table(layout.names, columns, lines, notes, decimal_comma_likely=delimiter == ";")


def _head_rows(head: bytes, delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the line on which each ends."""
    reader = csv.reader(io.StringIO(head.decode(errors="replace")), delimiter=delimiter)
    rows, ends = [], []
    try:
        for row in islice(reader, HEAD_ROWS):
            rows.append(row)
            ends.append(reader.line_num)
    except csv.Error as error:
        line = ends[-1] + 1 if ends else 1
        raise InputError(f"line {line}: a quote is never closed, or a cell is huge") from error
    return rows, ends


def _evenness(head: bytes, delimiter: str) -> float:
    """The share of rows with the usual number of cells, if that is more than one."""
    widths = Counter(len(row) for row in _head_rows(head, delimiter)[0] if "".join(row).strip())
    several = [count for width, count in widths.items() if width > 1]
    return max(several, default=0) / max(1, widths.total())


def _sniff(head: bytes) -> str:
    lines = [line.strip() for line in head.decode(errors="replace").split("\n") if line.strip()]
    # "2,8" and "1 May 2024, 10:00" are single values, unless a header has the same commas.
    values = [kind_of(line.strip('"')) != "text" and "\t" not in line for line in lines]
    if sum(values) > 0.7 * len(lines) or (len(lines) < 10 and all(values[1:])):
        first = values.index(True) if any(values) else 0
        header = lines[first - 1] if first else ""
        pairs = all(re.fullmatch(r"\d+ \d+", line) for line in lines[first:])
        if not pairs and not ("," in header and _evenness(head, ",") > 0.7):
            return _ONE_COLUMN
    scores = {delimiter: _evenness(head, delimiter) for delimiter in "\t;|,"}
    best = max(scores.values())
    if best >= 0.4:
        # Decimal commas are as even as the semicolons between them, so commas come last.
        return next(delimiter for delimiter, score in scores.items() if score >= 0.8 * best)
    return " " if _evenness(_to_tabs(head, _SPACINGS[-1]), "\t") >= 0.5 else _ONE_COLUMN


def _to_tabs(data: bytes, spacing: bytes) -> bytes:
    data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ").removeprefix(b"# ")
    data = b"\n".join(line.strip() for line in data.split(b"\n"))
    if b'"' in data:
        return re.sub(_QUOTED + spacing, lambda found: found[1] or b"\t", data)
    return re.sub(spacing, b"\t", data)


def _parse(
    data: bytes, offset: int, delimiter: str, width: int, first_line: int
) -> tuple[list[Column], Ints]:
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    names = [str(index) for index in range(width)]
    has_quotes = b'"' in data
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[offset:]),
            # Only a single thread numbers the rows that it sets aside.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**22),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=has_quotes,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid as error:
        raise InputError("a quote is never closed, or a line is longer than 4 MB") from error
    overfull: list[int] = []
    if ragged:
        mended = {row: _cells(text, delimiter, width) for row, text in ragged.items()}
        overfull = [row for row, cells in mended.items() if any(map(str.strip, cells[width:]))]
        extra = [[cells[index] for cells in mended.values()] for index in range(width)]
        regular = np.delete(np.arange(len(table) + len(ragged)), list(ragged))
        order = np.argsort(np.concatenate([regular, list(ragged)]), kind="stable")
        table = pa.concat_tables([table, pa.table(extra, schema=table.schema)]).take(order)
    lines = np.arange(first_line, first_line + len(table))
    if has_quotes and data.count(b"\n", offset, len(data) - 1) >= len(table):
        lines = _past_line_breaks(table.columns, lines, delimiter)
    if overfull:
        raise InputError(
            f"line {lines[overfull[0]]} has more cells than the {width} columns: "
            f"{quoted(ragged[overfull[0]])}; put quotes around a cell that holds the delimiter"
        )
    return table.columns, lines


def _cells(text: str, delimiter: str, width: int) -> list[str]:
    """At least `width` cells from a row that has too few or too many."""
    try:
        cells = next(csv.reader(io.StringIO(text), delimiter=delimiter), [])
    except csv.Error as error:
        raise InputError(f"a quote is never closed in the row {quoted(text)}") from error
    if delimiter == "\t" and len(cells) > 1 and len(text.split()) == width:
        return text.split()  # spaces where a tab belongs
    return cells + [""] * (width - len(cells))


def _past_line_breaks(columns: list[Column], lines: Ints, delimiter: str) -> Ints:
    """Line numbers that allow for line breaks inside quoted cells."""
    breaks = sum(pc.count_substring(column, "\n").to_numpy() for column in columns)
    lines = lines + np.cumsum(breaks) - breaks
    # A stray quote swallows the rows after it: they show as whole rows inside one cell.
    mark = f"\\x{ord(delimiter):02x}"
    whole_row = rf"\n(?:[^\n{mark}]*{mark}){{{len(columns) - 1}}}"
    for column in columns:
        swallowed = pc.and_(
            pc.match_substring_regex(column, whole_row),
            pc.match_substring_regex(column, rf"(?:\n|{mark})\d[-\d/.: T]*(?:\n|{mark}|$)"),
        )
        if (row := pc.index(swallowed, True).as_py()) >= 0:
            raise InputError(f"line {lines[row]}: a quote is not closed, and hides the next rows")
    return np.asarray(lines)
