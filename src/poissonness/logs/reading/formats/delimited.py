"""CSV and its relatives: parsed with Arrow, every cell as text."""

import csv
import io
import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, quoted
from poissonness.logs.reading.formats.base import TextFormat
from poissonness.logs.reading.formats.delimiters import (
    ONE_COLUMN,
    SPACINGS,
    are_uneven_lines,
    evenness,
    head_rows,
    sniff,
    to_tabs,
)
from poissonness.logs.reading.formats.layout import HEAD_ROWS, find_layout
from poissonness.logs.reading.formats.non_data_rows import without_non_data_rows
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.scope import out_of_scope
from poissonness.logs.reading.source import Source
from poissonness.logs.reading.tables.cells import kind_of
from poissonness.logs.reading.tables.columns import Column, text_column
from poissonness.logs.reading.tables.table import Table, are_most, offer_to_skip, typed_table

_HEAD_BYTES = 2**20  # enough for the first rows of a very wide table
_EVEN = 0.9  # of a table's rows have the same number of cells, even if some are broken
_BYTES_WORTH_THREADS = 2**23  # two of the blocks that Arrow parses
# Not "#1001", "#N/A" or a header's "#,": those are cells.
_LEADING_COMMENTS = re.compile(rb"(?:(?:(?:#(?![\d,;\t]|N/A)|%|//)[^\n]*)?\n)*")
_LATER_COMMENT = re.compile(rb'\n#(?:[ #]|[A-Z]\w+: |(?=\n))[^\n"]*(?=\n|$)')
_QUOTED_CELL = rb'((?<![^,;|\t\n])"[^"]*+(?:""[^"]*+)*+")'
_TWO_LINES = re.compile(rb"\s*+[^\n]++\s++\S")
_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "none": ONE_COLUMN}


class Delimited(TextFormat):
    label = "CSV or other text"
    position = 1000  # it takes whatever no other format does

    def recognises(self, data: bytes) -> bool:
        return not re.match(rb"\s*<[?!a-zA-Z].*>\s*<", data[:_HEAD_BYTES])  # XML or HTML

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        data, last_comment = _without_comments(data, notes)
        if values := _values_on_one_line(data):
            return typed_table(["column 1"], [text_column(values)], notes, "value")
        return without_non_data_rows(_read_rows(data, source, last_comment, notes))


def _without_comments(data: bytes, notes: Notes) -> tuple[bytes, str]:
    """Comments become blank lines. The last one above the data may be a header, so it is kept."""
    leading = _LEADING_COMMENTS.match(data)
    assert leading
    comments = [line for line in leading[0].split(b"\n") if line.strip()]
    if comments and not data[leading.end() :].strip():
        return data, ""  # every row begins with the sign
    if comments:
        data = b"\n" * leading[0].count(b"\n") + data[leading.end() :]
    later = 0
    if b"#" in data and _LATER_COMMENT.search(data):
        data, later = _without_later_comments(data)
    if len(comments) + later > 1 or later:
        notes.add(f"Skipped {counted(len(comments) + later, 'comment line')}.")
    fields = [line[8:] for line in comments if line.startswith(b"#Fields:")]  # the W3C's web logs
    last = (fields or comments or [b""])[-1]
    return data, last.decode().lstrip("#%/ ")


def _without_later_comments(data: bytes) -> tuple[bytes, int]:
    """With their number. A line within a quoted cell is no comment, however it begins."""
    comments = 0

    def kept(found: re.Match[bytes]) -> bytes:
        nonlocal comments
        comments += found[1] is None
        return found[1] or b"\n"

    return re.sub(_QUOTED_CELL + b"|" + _LATER_COMMENT.pattern, kept, data), comments


def _values_on_one_line(data: bytes) -> list[str]:
    if _TWO_LINES.match(data):
        return []
    line = data.strip()
    # A comma with digits on both sides is a decimal mark if something else separates the values.
    separator = next((s for s in (";", "\t", ", ", ",") if s.encode() in line), None)
    cells = [cell.strip(' "') for cell in line.decode().split(separator) if cell.strip()]
    alike = len({kind_of(cell) for cell in cells[:HEAD_ROWS]}) == 1
    return cells if len(cells) > 2 and alike and kind_of(cells[0]) != "text" else []


def _read_rows(data: bytes, source: Source, comment: str, notes: Notes) -> Table:
    delimiter = source.delimiter
    if declared := re.match(rb'"?sep=([^\n"])"?\n', data):  # Excel's hint
        delimiter = delimiter or declared[1].decode()
        data = data[declared.end() - 1 :]
    # Comments may have left any number of blank lines.
    blank_lines = len(data) - len(data := data.lstrip(b"\n"))
    head = b"\n".join(data[:_HEAD_BYTES].split(b"\n", HEAD_ROWS)[:HEAD_ROWS])
    delimiter = _NAMED.get(delimiter, delimiter) if delimiter else sniff(head)
    if len(delimiter.encode()) != 1 or delimiter in '"\n\r\0':
        raise InputError(f"{option('delimiter')} takes one character, or tab, space or none")
    if delimiter == ONE_COLUMN and not source.delimiter and are_uneven_lines(head):
        raise out_of_scope("the lines do not divide into columns")
    commented = comment.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        spacing = max(SPACINGS, key=lambda way: evenness(to_tabs(head, way), "\t"))
        if len(head_rows(to_tabs(head, SPACINGS[-1]), "\t")[0][0]) == len(commented):
            spacing = SPACINGS[-1]
        data, delimiter = to_tabs(data, spacing), "\t"
    if f'{delimiter} "'.encode() in head:  # Arrow sees a quote only at the start of a cell
        data = data.replace(f'{delimiter} "'.encode(), f'{delimiter}"'.encode())
    rows, ends = head_rows(data[:_HEAD_BYTES], delimiter)
    layout = find_layout(rows, notes)
    skipped = ends[layout.first_row - 1] if layout.first_row else 0
    offset = sum(len(line) + 1 for line in data[:_HEAD_BYTES].split(b"\n", skipped)[:skipped])
    if offset >= len(data):
        raise InputError("the file has no rows of data")
    names = layout.names
    if not layout.has_header and comment and len(commented) == len(names) and ": " not in comment:
        names = [name.strip(' "') or own for name, own in zip(commented, names, strict=True)]
    first_line = blank_lines + skipped + 1
    columns, lines, overfull = _parse(data, offset, delimiter, len(names), first_line)
    table = Table(names, columns, lines, notes, decimal_comma_likely=delimiter == ";")
    if not overfull:
        return table
    row, text = next(iter(overfull.items()))
    if not layout.has_header and (table.kind(0), table.kind(len(names) - 1)) == ("stamp", "text"):
        notes.add(
            f"The cells past column {len(names)} in {counted(len(overfull), 'row')}, first on line "
            f"{lines[row]}, were taken as the rest of a message and not read."
        )
        return table
    if not source.skip_bad_rows or are_most(len(overfull), len(table)):
        has_columns = layout.has_header and len(names) > 1
        if not has_columns and evenness(data[:_HEAD_BYTES], delimiter) < _EVEN:
            raise out_of_scope(
                f"the lines have different numbers of cells, as line {lines[row]} shows"
            )
        more = f" ({counted(len(overfull) - 1, 'more row')} like it)" * (len(overfull) > 1)
        raise InputError(
            f"line {lines[row]} has more cells than the {counted(len(names), 'column')}{more}: "
            f"{quoted(text)}; put quotes around a cell that holds the delimiter"
            f"{offer_to_skip(len(overfull), len(table))}"
        )
    return table.drop(np.isin(lines, lines[list(overfull)]), "with more cells than columns")


def _parse(
    data: bytes, offset: int, delimiter: str, width: int, first_line: int
) -> tuple[list[Column], Ints, dict[int, str]]:
    """The columns, each row's line, and the text of the rows that have too many cells."""
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    names = [str(index) for index in range(width)]
    has_quotes = data.find(b'"', offset) >= 0

    def read(*, in_order: bool) -> Any:
        return pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[offset:]),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=not in_order, block_size=2**22),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=has_quotes,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside if in_order else None,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )

    try:
        try:
            table = read(in_order=len(data) < _BYTES_WORTH_THREADS)
        except pa.ArrowInvalid:  # only a single thread numbers the rows that it sets aside
            table = read(in_order=True)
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
    return table.columns, lines, {row: ragged[row] for row in overfull}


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
