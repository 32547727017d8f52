"""What separates the cells of a text file."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from poissonness.common.errors import InputError
from poissonness.logs.reading.formats.layout import HEAD_ROWS
from poissonness.logs.reading.tables.cells import kind_of
from poissonness.logs.reading.tables.names import Meaning, says

_QUOTED = rb'("[^"\n]*")|'
# Ways to split on white space: at wide gaps; anywhere but inside a time stamp; anywhere.
SPACINGS = [
    rb"[ \t]{2,}|\t",
    rb"(?<![-/.]\d\d)(?<![-/.]\d{4})[ \t]+(?![AaPp][Mm]\b)|[ \t]+(?![ \t]|\d\d?:\d\d|[AaPp][Mm]\b)",
    rb"[ \t]+(?![ \t]|[AaPp][Mm]\b)",
]
ONE_COLUMN = "\x1f"  # a delimiter that no text holds
# Titles and totals are among the first lines, so a table's own rows need only be this share.
_MOST_LINES = 0.7


def filled_lines(head: bytes, among: int | None = None) -> list[str]:
    lines = head.decode(errors="replace").split("\n")[:among]
    return [line.strip() for line in lines if line.strip()]


def head_rows(head: bytes, delimiter: str) -> tuple[list[list[str]], list[int]]:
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


def evenness(head: bytes, delimiter: str) -> float:
    """The share of rows with the usual number of cells, if that is more than one."""
    widths = Counter(len(row) for row in head_rows(head, delimiter)[0] if "".join(row).strip())
    several = [count for width, count in widths.items() if width > 1]
    return max(several, default=0) / max(1, widths.total())


def sniff(head: bytes) -> str:
    lines = filled_lines(head)
    # "2,8" and "1 May 2024, 10:00" are single values, unless a header has the same commas.
    values = [kind_of(line.strip('"')) != "text" and "\t" not in line for line in lines]
    if sum(values) > _MOST_LINES * len(lines) or (len(lines) < 10 and all(values[1:])):
        first = values.index(True) if any(values) else 0
        header = lines[first - 1] if first else ""
        pairs = all(re.fullmatch(r"\d+ \d+", line) for line in lines[first:])
        if not pairs and not ("," in header and evenness(head, ",") > _MOST_LINES):
            return ONE_COLUMN
    scores = {delimiter: evenness(head, delimiter) for delimiter in "\t;|,"}
    best = max(scores.values())
    if best >= 0.4:  # a short table may have as many lines of titles and remarks as of data
        # Decimal commas are as even as the semicolons between them, so commas come last.
        return next(delimiter for delimiter, score in scores.items() if score >= 0.8 * best)
    heading = lines[0].split() if lines else []
    if len(heading) == 1 and says(heading[0], Meaning.TIME, Meaning.DATE, Meaning.ARRIVAL):
        return ONE_COLUMN  # the spaces are within its times
    return " " if evenness(to_tabs(head, SPACINGS[-1]), "\t") >= 0.5 else ONE_COLUMN


def are_uneven_lines(head: bytes) -> bool:
    """Whether most lines are several words or numbers, and more on one line than on another."""
    lines = filled_lines(head)
    texts = [line for line in lines[1:] if kind_of(line.strip('"')) == "text"]
    sizes = Counter(len(re.split(r"[\s,;]+", line)) for line in texts)
    several = sum(count for size, count in sizes.items() if size > 1)
    return several > len(lines) / 2 and max(sizes.values()) < _MOST_LINES * sizes.total()


def to_tabs(data: bytes, spacing: bytes) -> bytes:
    data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
    data = b"\n".join(line.strip() for line in data.split(b"\n"))
    if b'"' in data:
        return re.sub(_QUOTED + spacing, lambda found: found[1] or b"\t", data)
    return re.sub(spacing, b"\t", data)
