"""Text in any usual encoding, as UTF-8."""

import codecs
import re
from collections.abc import Callable

from poissonness.common.errors import InputError
from poissonness.common.options import option

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The letters beyond ASCII of each language that a Latin code page serves, the likeliest page first.
_ALPHABETS = {
    "cp1252": "àâçéèêëîïôûùüœ äöüß áéíóúñüªº áàâãçéêíóôõúªº àèéìòù åäöé æøåé áéíóúýðþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıİöşüâî",
}
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "big5"]


class NotText(InputError):
    pass


def to_utf8(data: bytes, encoding: str | None, note: Callable[[str], None]) -> bytes:
    """Text as UTF-8, with no byte-order mark, no NULs and one kind of line end.

    `note` is told what was guessed.
    """
    encoding = encoding or _marked_encoding(data)
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except LookupError as error:
            raise InputError(
                f"{option('encoding')}: {encoding!r} is not a known encoding"
            ) from error
        except UnicodeError as error:
            raise InputError(
                f"the file is not valid {encoding}: check {option('encoding')}"
            ) from error
    head = data[:4096]
    # Random bytes have these control characters 7% of the time, and text has next to none.
    if head.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x06\x0e-\x19]", head)) > len(head) / 50:
        raise NotText("the file is not text")
    if not data.isascii():
        data = _from_code_page(data, note).replace(
            codecs.BOM_UTF8, b""
        )  # joined files have several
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


def _from_code_page(data: bytes, note: Callable[[str], None]) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        first_bad = error.start
    else:
        return data
    sample = data[max(0, first_bad - 2**16) : first_bad + 2**16]
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    # Text in a code page is seldom valid UTF-8, so mostly valid text is UTF-8 with some damage.
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) - broken > 3 * broken:
        encoding = "utf-8"
        line = data.count(b"\n", 0, first_bad) + 1
        note(f"Bytes that are not UTF-8, first on line {line:,}, were read as \ufffd.")
    else:
        encoding = _guess_code_page(sample)
        note(f"The file is not UTF-8 and was read as {encoding}; {option('encoding')} overrides.")
    return data.decode(encoding, errors="replace").encode()


def _guess_code_page(sample: bytes) -> str:
    """A word of a Latin script keeps to one language's alphabet only in the right code page."""
    words = {word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii()}
    fitting = {
        page: sum(len(word) for word in words if _is_spelled_in(page, word)) for page in _ALPHABETS
    }
    page = max(fitting, key=lambda name: fitting[name])
    # Other scripts have runs of bytes beyond ASCII, and few of their words fit by chance.
    if not re.search(rb"[\x80-\xff]{3}", sample) or 2 * fitting[page] > sum(map(len, words)):
        return page
    from charset_normalizer import from_bytes

    cells = [cell for cell in re.split(rb"[\r\n,;\t]", sample)[:-1] if not cell.isascii()]
    best = from_bytes(b" ".join(cells[:200]), cp_isolation=[*_ALPHABETS, *_OTHER_PAGES]).best()
    return best.encoding if best else page


def _is_spelled_in(page: str, word: bytes) -> bool:
    letters = {letter for letter in word.decode(page, "replace") if not letter.isascii()}
    return any(letters <= {*own, *own.upper()} for own in _ALPHABETS[page].split())
