"""The formats of a user's file. Each class in this folder is one, found by the file's content."""

from poissonness.common.encodings import NotText, to_utf8
from poissonness.common.errors import InputError
from poissonness.common.registry import discover
from poissonness.logs.reading.formats.base import Format, TextFormat
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source
from poissonness.logs.reading.tables.table import Table


def read_format(data: bytes, source: Source, notes: Notes) -> Table:
    formats: list[Format] = [kind() for kind in discover(__name__, Format)]
    formats.sort(key=lambda form: form.position)
    for form in formats:
        if not isinstance(form, TextFormat) and form.recognises(data):
            return form.read(data, source, notes)
    try:
        data = to_utf8(data, source.encoding, notes.add)
    except NotText:
        pass
    else:
        for form in formats:
            if isinstance(form, TextFormat) and form.recognises(data):
                return form.read(data, source, notes)
    labels = ", ".join(form.label for form in formats)
    raise InputError(f"the file is not a table in a format that is read: {labels}")
