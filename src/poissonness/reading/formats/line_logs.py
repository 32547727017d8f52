"""Logs that programs write, with a time somewhere in each line."""

import re
from abc import abstractmethod

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.reading.formats.base import TextFormat
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source
from poissonness.reading.tables.cells import kind_of
from poissonness.reading.tables.columns import as_mask
from poissonness.reading.tables.table import Table

_TEXT = r'(?:[^"\\]|\\.)*'
_LINES_LOOKED_AT = 20


class LineLog(TextFormat):
    @property
    @abstractmethod
    def pattern(self) -> str:
        """Of a whole line. Its named groups become the columns, and one of them is `time`."""

    def recognises(self, data: bytes) -> bool:
        lines = data[:20_000].decode(errors="replace").split("\n")[:_LINES_LOOKED_AT]
        found = [re.match(self.pattern, line) for line in lines if line.strip()]
        return 2 * sum(kind_of(match["time"]) == "stamp" for match in found if match) > len(found)

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        whole = pa.array([data], pa.large_binary()).cast(pa.large_string())
        lines = pc.utf8_trim_whitespace(pc.split_pattern(whole, "\n").flatten().cast(pa.string()))
        found = pc.extract_regex(lines, self.pattern)
        names = [field.name for field in found.type]
        # A line that does not fit stands as its own time, and so is refused with its number.
        cells = [
            pc.coalesce(pc.struct_field(found, n), lines if n == "time" else "") for n in names
        ]
        columns = [pa.chunked_array([column]) for column in cells]
        table = Table(names, columns, np.arange(1, len(lines) + 1), notes)
        return table.keep(as_mask(pc.not_equal(lines, "")))


class AccessLog(LineLog):
    """The common and combined formats of Apache and nginx."""

    label = "a web server's log"
    pattern = (
        r'^(?P<host>\S+) [^\["]*\[(?P<time>[^\]]+)\] '
        rf'"(?P<method>[A-Z]*) ?(?P<path>(?:[^"\\ ]|\\.)*){_TEXT}"'
        rf' (?P<status>\d{{3}}|-) (?P<bytes>\d+|-)(?:[^"]|"{_TEXT}")*$'
    )


class BracketedLog(LineLog):
    """As in "[2024-04-13 09:30:05] INFO a request came"."""

    label = "lines that begin with a time in brackets"
    pattern = r"^\[(?P<time>[^\]]+)\]:? *\[?(?P<level>\w*)(?P<message>.*)$"
