"""Cells of an xlsx file that its reader, calamine, cannot be given.

It stops the process at a date far outside the calendar, turns a negative duration into a time of
day, and holds every blank up to the furthest cell in memory.
"""

import io
import re
import zipfile

import numpy as np

from poissonness.common.arrays import Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.text import counted, listed
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import MAX_BYTES

# Negative, or past the year 9999. Without its style, such a cell is read as a plain number.
_WILD_VALUE = rb"<v>(?:-|\d{7}|[\d.]+[eE]\+?\d)"
_WILD_STYLE = re.compile(rb' s="\d+"(?=[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?' + _WILD_VALUE + b")")
_FILLED = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
# A few cells beyond so many blank rows or columns are no part of the table.
_BLANK_ROWS, _BLANK_COLUMNS, _MOST_STRAYS = 1000, 100, 100
_BYTES_TO_A_CELL = 32  # as calamine holds it
_HARMLESS_AREA = 1_000_000  # cells, which take 32 MB


def repaired_xlsx(data: bytes, notes: Notes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = {name: archive.read(name) for name in archive.namelist()}
    except Exception:  # zipfile has many ways to fail, and the reader will name the damage
        return data
    sheets = {n: xml for n, xml in members.items() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", n)}
    tamed = {name: _tamed(xml, notes) for name, xml in sheets.items()}
    if tamed == sheets:
        return data
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name, content in (members | tamed).items():
            copy.writestr(name, content)
    return rewritten.getvalue()


def counts_from_1904(data: bytes) -> bool:
    """As older workbooks from a Mac do. Calamine allows for it only in cells formatted as dates."""
    if not data.startswith(b"PK"):  # xls: its record DATEMODE, and the start of the next
        return b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00" in data
    book = zipfile.Path(io.BytesIO(data), "xl/workbook.xml")
    return book.exists() and re.search(rb"date1904=.(1|true)", book.read_bytes()) is not None


def _tamed(xml: bytes, notes: Notes) -> bytes:
    if re.search(_WILD_VALUE, xml):
        xml = _WILD_STYLE.sub(b"", xml)
    places = _FILLED.findall(xml)
    if not places:
        return xml
    numbers = {letters: _column_number(letters) for letters in {letters for letters, _ in places}}
    rows = np.array([int(row) for _, row in places])
    columns = np.array([numbers[letters] for letters, _ in places])
    if rows.max() * columns.max() <= max(_HARMLESS_AREA, 10 * len(places)):
        return xml
    stray = _beyond_blanks(rows, _BLANK_ROWS) | _beyond_blanks(columns, _BLANK_COLUMNS)
    names = [b"".join(places[at]) for at in np.flatnonzero(stray)]
    if stray.all() or _BYTES_TO_A_CELL * rows[~stray].max() * columns[~stray].max() > 4 * MAX_BYTES:
        furthest = b"".join(places[int((rows * columns).argmax())]).decode()
        raise InputError(f"a sheet reaches as far as cell {furthest}, which is too large to read")
    if names:
        cells, shown = counted(len(names), "cell"), listed([name.decode() for name in names])
        notes.add(f"Left out {cells} far from the rest of the sheet: {shown}.")
        xml = re.sub(rb'<c r="(?:%s)"[^>]*>.*?</c>' % b"|".join(names), b"", xml, flags=re.DOTALL)
    return xml


def _beyond_blanks(positions: Ints, blanks: int) -> Mask:
    used = np.unique(positions)
    for edge in used[:-1][np.diff(used) > blanks]:
        if np.count_nonzero(beyond := positions > edge) <= _MOST_STRAYS:
            return np.asarray(beyond)
    return np.zeros(len(positions), bool)


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters[::-1]))
