"""A web server's access log, in the common or combined format of Apache and nginx."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.reading.columns import as_mask
from poissonness.reading.formats.base import TextFormat
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source
from poissonness.reading.table import Table

_TEXT = r'(?:[^"\\]|\\.)*'
_TIME = r"\d\d?/\w{3}/\d{4}:\d\d:\d\d:\d\d(?:\.\d+)?(?: [-+]\d{4})?"
_LINE = (
    rf'^(?P<host>\S+) [^\["]*\[(?P<time>{_TIME})\] '
    rf'"(?P<method>[A-Z]*) ?(?P<path>(?:[^"\\ ]|\\.)*){_TEXT}"'
    rf' (?P<status>\d{{3}}|-) (?P<bytes>\d+|-)(?:[^"]|"{_TEXT}")*$'
)
_FIELDS = ["host", "time", "method", "path", "status", "bytes"]


class AccessLog(TextFormat):
    label = "a web server's log"

    def recognises(self, data: bytes) -> bool:
        lines = data[:20_000].decode(errors="replace").split("\n")[:20]
        filled = [line for line in lines if line.strip()]
        return 2 * sum(bool(re.match(_LINE, line)) for line in filled) > len(filled)

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        whole = pa.array([data], pa.large_binary()).cast(pa.large_string())
        lines = pc.utf8_trim_whitespace(pc.split_pattern(whole, "\n").flatten().cast(pa.string()))
        found = pc.extract_regex(lines, _LINE)
        # A line that does not fit stands as its own time, and so is refused with its number.
        columns = [
            pa.chunked_array(
                [pc.coalesce(pc.struct_field(found, name), lines if name == "time" else "")]
            )
            for name in _FIELDS
        ]
        table = Table(_FIELDS, columns, np.arange(1, len(lines) + 1), notes)
        return table.keep(as_mask(pc.not_equal(lines, "")))
