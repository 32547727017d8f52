"""A user's data, and the bytes of a file: opened, unpacked, and held to the size limit."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from poissonness.common.errors import InputError
from poissonness.common.text import listed
from poissonness.logs.reading.tables.cells import kind_of

MAX_BYTES = 2**30  # reading takes several times a file's size in memory
STANDARD_INPUT = "-"
_LOOKED_AT = 3  # texts of a list, which tell names of files from time stamps
_BLOCK = 2**24  # the size is checked after each, so a packed file cannot fill the memory
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}


@dataclass(frozen=True)
class Condition:
    """That a column holds a value, or if `negated` that it does not."""

    column: str | int
    value: str  # cells are compared as text, since a file has no other type
    negated: bool = False

    def __str__(self) -> str:
        return f"{self.column}{'!' * self.negated}={self.value}"


@dataclass(frozen=True)
class Origin:
    """What a result remembers of its source, which would itself keep a user's data frame alive."""

    files: tuple[str, ...] = ()
    where: tuple[Condition, ...] = ()

    @property
    def name(self) -> str:
        names = ["standard input" if f == STANDARD_INPUT else Path(f).name for f in self.files]
        return listed(names, most=3) or "the data"


@dataclass(frozen=True)
class Source:
    """A user's data, and what they said about reading it. None means "work it out"."""

    data: Any  # a path, a list of paths, or a table or column in memory
    where: tuple[Condition, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_bad_rows: bool = False

    @property
    def files(self) -> tuple[str, ...]:
        """Empty for data in memory."""
        given = self.data if isinstance(self.data, list | tuple) else [self.data]
        if not all(isinstance(path, str | os.PathLike) for path in given):
            return ()
        paths = tuple(map(os.fspath, given))
        if len(paths) > 1 and all(map(_is_a_value, paths[:_LOOKED_AT])):
            return ()  # a list of time stamps
        return paths

    @property
    def origin(self) -> Origin:
        return Origin(self.files, self.where)


def _is_a_value(text: str) -> bool:
    return kind_of(text) in ("stamp", "date", "clock", "number") and not os.path.lexists(text)


def read_bytes(path: str) -> bytes:
    """The content of `path`, or of standard input for "-", with any compression undone."""
    try:
        if path == STANDARD_INPUT:
            data = _read_limited(sys.stdin.buffer)
        else:
            check_size(size := Path(path).stat().st_size)
            with Path(path).open("rb") as stream:
                data = stream.read(size)
                data += _read_limited(stream)  # a pipe states no size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    try:
        return _unpack(data)
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as e:
        raise InputError(f"cannot unpack {path}: {e}") from e


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"the data exceed the limit of {MAX_BYTES / 2**30:g} GiB, unpacked: "
            "export fewer columns or a shorter period"
        )


def _read_limited(stream: Any) -> bytes:
    whole = io.BytesIO()
    while block := stream.read(_BLOCK):
        whole.write(block)
        check_size(whole.tell())
    return whole.getvalue()


def _unpack(data: bytes) -> bytes:
    for magic, unpacker in _UNPACKERS.items():
        if data.startswith(magic):
            return _read_limited(unpacker(io.BytesIO(data)))
    if not data.startswith(b"PK\x03\x04"):
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(member.file_size for member in archive.infolist()))
    names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX", name)]
    if "[Content_Types].xml" in names or "mimetype" in names:  # a workbook
        return data
    if len(names) != 1:
        raise InputError(f"the zip archive holds {len(names)} files: unpack it and name one")
    return _read_limited(archive.open(names[0]))
