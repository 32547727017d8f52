"""The bytes of a user's file: opened, unpacked, held to the size limit, and made UTF-8."""

import bz2
import codecs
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

from poissonness.errors import InputError
from poissonness.reading.notes import Notes
from poissonness.text import listed

MAX_BYTES = 2**30
STANDARD_INPUT = "-"
_BLOCK = 2**24
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256"]
_CODE_PAGES += ["gb18030", "cp932", "cp949", "big5"]


@dataclass(frozen=True)
class Source:
    """A user's data, and what they said about reading it. None means "work it out"."""

    data: Any  # a path, a list of paths, or a table or column in memory
    where: tuple[str, ...] = ()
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
        return tuple(map(os.fspath, given))

    @property
    def name(self) -> str:
        names = ["standard input" if f == STANDARD_INPUT else Path(f).name for f in self.files]
        return listed(names, most=3) or "the data"


def read_bytes(path: str) -> bytes:
    """The content of `path`, or of standard input for "-", with any compression undone."""
    try:
        if path == STANDARD_INPUT:
            data = _read_limited(sys.stdin.buffer)
        else:
            check_size(Path(path).stat().st_size)
            with Path(path).open("rb") as stream:
                data = _read_limited(stream)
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


def to_utf8(data: bytes, encoding: str | None, notes: Notes) -> bytes:
    """Text as UTF-8, with no byte-order mark, no NULs and one kind of line end."""
    encoding = encoding or _marked_encoding(data)
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except LookupError as error:
            raise InputError(f"--encoding: {encoding!r} is not a known encoding") from error
        except UnicodeError as error:
            raise InputError(f"the file is not valid {encoding}: check --encoding") from error
    head = data[:4096]
    if head.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x06\x0e-\x19]", head)) > len(head) / 50:
        raise InputError("the file is not a table: give CSV or other text, xlsx or Parquet")
    if not data.isascii():
        data = _from_code_page(data, notes).removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\x1b" in data:  # colour codes, in text copied from a terminal
        data = re.sub(rb"\x1b\[[\d;]*m", b"", data)
    return data.replace(b"\0", b"").removesuffix(b"\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a NUL in every second byte.
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in [(odd, even, "utf-16-le"), (even, odd, "utf-16-be")]:
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _from_code_page(data: bytes, notes: Notes) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        first_bad = error.start
    else:
        return data
    sample = data[max(0, first_bad - 2**16) : first_bad + 2**16]
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) - broken > 3 * broken:
        encoding = "utf-8"
        line = data.count(b"\n", 0, first_bad) + 1
        notes.add(f"Bytes that are not UTF-8, first on line {line:,}, were read as \ufffd.")
    else:
        encoding = _guess_code_page(sample)
        notes.add(f"The file is not UTF-8 and was read as {encoding}; --encoding overrides.")
    return data.decode(encoding, errors="replace").encode()


def _guess_code_page(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    cells = [cell for cell in re.split(rb"[\r\n,;\t]", sample)[:-1] if not cell.isascii()]
    # Western European text has its accents one or two at a time, among plain letters.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    best = from_bytes(b" ".join(cells[:200]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
