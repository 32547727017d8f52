"""JSON and JSON Lines. A nested key becomes a column such as "call.start"."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from poissonness.common.errors import InputError
from poissonness.common.options import command
from poissonness.common.text import quoted
from poissonness.logs.reading.formats.base import TextFormat
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source, check_size
from poissonness.logs.reading.tables.columns import text_column
from poissonness.logs.reading.tables.table import Table, TablePart, are_most, offer_to_skip

# Numbers stay as written, like the cells of a text file.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
_REMARKS = re.compile(rb"^(?:```|//|#).*", re.MULTILINE)  # no line of JSON begins so
_DEEPEST = 20  # levels of keys that become columns
MODEL_FORMAT = "poissonness model"
_LARGEST_MODEL = 2**21  # bytes


class IsAModel(InputError):
    def __init__(self, content: bytes) -> None:
        super().__init__(f"this is a saved model, and no log: run {command('simulate')} on it")
        self.content = content


class JsonRecords(TextFormat):
    label = "JSON"

    def recognises(self, data: bytes) -> bool:
        opening = rb'\s*(\{\s*"|\[\s*([{\["\]]|-?\d[\d.eE+-]*\s*[,\]]))'
        return re.match(opening, _REMARKS.sub(b"", data[:4096])) is not None

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        if re.search(rb'"format"\s*:\s*"%b"' % MODEL_FORMAT.encode(), data[:_LARGEST_MODEL]):
            raise IsAModel(data)
        text = _REMARKS.sub(b"", data).decode()
        try:
            records = _records(_DECODER.decode(text.strip()), notes)
        except RecursionError as error:
            raise InputError("the JSON is nested too deeply") from error
        except json.JSONDecodeError as error:
            if not re.match(r"\s*(\{.*\}|\[.*\]),?\s*\n", text[:1_000_000]):
                raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from error
            return _from_lines(text, source, notes)
        return _table(dict(enumerate(records, 1)), notes, "record")


def _from_lines(text: str, source: Source, notes: Notes) -> Table:
    records, broken = {}, {}
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        try:
            records[number] = _DECODER.decode(line.strip().removesuffix(","))
        except (json.JSONDecodeError, RecursionError):
            records[number], broken[number] = {}, line
    if broken and (not source.skip_bad_rows or are_most(len(broken), len(records))):
        number, line = next(iter(broken.items()))
        offer = offer_to_skip(len(broken), len(records))
        raise InputError(f"line {number} is not valid JSON: {quoted(line)}{offer}")
    table = _table(records, notes, "line")
    return table.drop(np.isin(table.lines, list(broken)), "of broken JSON")


def _records(document: Any, notes: Notes) -> list[Any]:
    """The rows of a list, of an object of columns, or of the longest list within an object."""
    if isinstance(document, list):
        return document
    names = document.get("columns")
    if isinstance(names, list) and isinstance(document.get("data"), list):
        rows = (row if isinstance(row, list) else [] for row in document["data"])
        return [dict(zip(map(str, names), row, strict=False)) for row in rows]
    values = list(document.values())
    if all(isinstance(value, dict) for value in values) and not any(_lists(document, "", 0)):
        # pandas writes a column, or else a row, under each key. There are more rows than columns.
        if len(values) > len(values[0]):
            return values
        return [{name: column.get(row) for name, column in document.items()} for row in values[0]]
    lists = dict(_lists(document, "", 0))
    if not lists:
        return [document]
    longest = max(lists, key=lambda name: len(lists[name]))
    if any(isinstance(row, dict | list) for row in lists[longest][:1]):
        if len(lists) > 1:
            notes.add(f"Read {quoted(longest)}, the longest list in the JSON.")
        return lists[longest]
    columns = {name: cells for name, cells in lists.items() if len(cells) == len(lists[longest])}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _lists(value: Any, name: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list):
        yield name, value
    elif isinstance(value, dict) and depth < _DEEPEST:
        for key, inner in value.items():
            yield from _lists(inner, f"{name}.{key}" if name else key, depth + 1)


def _table(records: dict[int, Any], notes: Notes, unit: str) -> Table:
    columns: dict[str, list[str]] = {}
    for row, record in enumerate(records.values()):
        if not isinstance(record, dict):
            cells = record if isinstance(record, list) else [record]
            record = {f"column {at}": cell for at, cell in enumerate(cells, 1)}
        for name, cell in _cells(record, "", 0):
            if name not in columns:
                check_size(8 * len(records) * (len(columns) + 1))
                columns[name] = [""] * len(records)
            columns[name][row] = cell
    if not columns:
        raise InputError("the file has no rows of data")
    texts = [text_column(cells) for cells in columns.values()]
    return Table(list(columns), texts, np.array(list(records)), notes, (TablePart(unit=unit),))


def _cells(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            yield from _cells(value, f"{prefix}{key}.", depth + 1)
        elif isinstance(value, dict | list):
            yield prefix + key, "<list>"
        elif value is not None:
            # An escape can spell half a character, which UTF-8 cannot hold.
            yield prefix + key, str(value).encode(errors="replace").decode()
