"""Logs that programs write, with a time somewhere in each line."""

import re
from abc import abstractmethod

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.text import counted
from poissonness.logs.reading.formats.base import TextFormat
from poissonness.logs.reading.formats.delimiters import filled_lines
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source
from poissonness.logs.reading.tables.calendar_names import MONTHS
from poissonness.logs.reading.tables.cells import kind_of
from poissonness.logs.reading.tables.columns import Column, as_mask
from poissonness.logs.reading.tables.table import Table

_TEXT = r'(?:[^"\\]|\\.)*'
_LINES_LOOKED_AT, _BYTES_LOOKED_AT = 20, 20_000  # every text file is asked, so this must be quick


class LineLog(TextFormat):
    @property
    @abstractmethod
    def pattern(self) -> str:
        """Of a whole line. Its named groups become the columns, and one of them is `time`."""

    def first_matches(self, data: bytes) -> list[re.Match[str] | None]:
        lines = filled_lines(data[:_BYTES_LOOKED_AT], _LINES_LOOKED_AT)
        return [re.match(self.pattern, line) for line in lines]

    def recognises(self, data: bytes) -> bool:
        found = self.first_matches(data)
        return 2 * sum(kind_of(match["time"]) == "stamp" for match in found if match) > len(found)

    def unfitting_times(self, lines: Column) -> Column:
        """For lines that do not fit the pattern. Each stands as its own time, and is refused."""
        return lines

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        whole = pa.array([data], pa.large_binary()).cast(pa.large_string())
        lines = pc.utf8_trim_whitespace(pc.split_pattern(whole, "\n").flatten().cast(pa.string()))
        found = pc.extract_regex(lines, self.pattern)
        names = [field.name for field in found.type]
        unfitting = pc.and_(found.is_null(), pc.not_equal(lines, ""))
        odd = lines.filter(unfitting)
        rescued = self.unfitting_times(odd)
        times = pc.replace_with_mask(lines, unfitting, rescued) if len(odd) else lines
        if len(cut := np.flatnonzero(as_mask(unfitting))[as_mask(pc.not_equal(rescued, odd))]):
            notes.add(
                f"Read only the time of {counted(len(cut), 'line')} that may have been cut short, "
                f"first on line {cut[0] + 1}."
            )
        cells = {name: pc.struct_field(found, name) for name in names}
        cells["time"] = pc.coalesce(cells["time"], times)
        columns = [pa.chunked_array([column.fill_null("")]) for column in cells.values()]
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

    def unfitting_times(self, lines: Column) -> Column:
        """A line that was cut short counts if its time is whole, and no second line follows it."""
        stamp = r"\[(\d\d/\w{3}/\d{4}:[^\]]+)\]"
        times = pc.replace_substring_regex(lines, rf"^[^\[]*{stamp}.*$", r"\1")
        return pc.if_else(pc.equal(pc.count_substring_regex(lines, stamp), 1), times, lines)


class BracketedLog(LineLog):
    """As in "[2024-04-13 09:30:05] INFO a request came"."""

    label = "lines that begin with a time in brackets"
    pattern = r"^\[(?P<time>[^\]]+)\]:? *\[?(?P<level>\w*)(?P<message>.*)$"


class LeadingTimeLog(LineLog):
    """As in "2024-04-13 09:30:05,120 INFO a request came"."""

    label = "lines that begin with a time"
    position = 200
    pattern = (
        r"^(?P<time>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?"
        r"(?: ?[AaPp][Mm]\b)?(?: ?(?:Z|UTC|GMT|[-+]\d\d:?\d\d)\b)?):?"
        r" +(?:- +)?(?P<level>\S+) *(?P<message>.*)$"
    )

    def recognises(self, data: bytes) -> bool:
        """A table may begin its rows with a time too. It has a header, or a delimiter, or the same
        number of words on each line.
        """
        found = self.first_matches(data)
        if not super().recognises(data) or not found[0]:
            return False
        lines = [match for match in found if match]
        if all(re.search(r"[,;|]", line["level"]) or "\t" in line[0] for line in lines):
            return False
        worded = all(re.search(r"[^\W\d]{2}", line["message"] + line["level"]) for line in lines)
        return worded and len({len(line[0].split()) for line in lines}) > 1


class SystemLog(LineLog):
    """As in "Apr 13 09:30:05 host sshd[81]: accepted", which has no year (RFC 3164)."""

    label = "a system's log"
    pattern = (
        rf"^(?P<month>{'|'.join(month.title() for month in MONTHS)}) +(?P<day>\d\d?)"
        r" (?P<time>\d\d:\d\d:\d\d(?:\.\d+)?) (?P<host>[^\s,;|]+) (?P<message>.*)$"
    )

    def recognises(self, data: bytes) -> bool:
        found = self.first_matches(data)
        yearless = [match for match in found if match and kind_of(match["host"]) == "text"]
        return 2 * len(yearless) > len(found) and found[0] is not None
