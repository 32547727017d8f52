"""What a single cell looks like, and how typed names are compared with a file's."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

Kind = Literal["blank", "number", "date", "clock", "stamp", "text"]

MISSING = ["", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "--", "\\n", "."]

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_DATE = (
    rf"{_WEEKDAY}(?:\d{{1,4}}(?:[-/]\d{{1,2}}[-/]|\. ?\d{{1,2}}\. ?)\d{{1,4}}"
    rf"|{_DAY}[-/. ]*{_MONTH}[-/, ]*\d{{2,4}}|{_MONTH}[-/ ]{_DAY},?[-/ ]\d{{2,4}}"
    rf"|\d{{4}}[-/ ]{_MONTH}[-/ ]{_DAY}|\d{{4}}年\d\d?月\d\d?日)"
)
_CLOCK = (
    r"\d{1,3}:\d\d(?::\d\d(?:[.,:]\d+)?)?\s?(?:[ap]\.?m\.?)?\s?(?:[a-z]{1,5})?\s?(?:[-+][\d:]+)?"
)
_PATTERNS: dict[Kind, re.Pattern[str]] = {
    "date": re.compile(_DATE),
    "number": re.compile(r"[-+−]?(?:\d+(?:[ ,.'\u2019]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?"),
    "clock": re.compile(_CLOCK),
    "stamp": re.compile(
        rf"(?:{_DATE}|\d{{8}}|\d{{6}})(?:t|:|_|,? +(?:at |- )?){_CLOCK}|\d{{8}}[t ]\d{{6}}z?"
        rf"|{_WEEKDAY}{_MONTH} +{_DAY} {_CLOCK} \d{{4}}|{_CLOCK},? {_DATE}"
    ),
}


def folded(text: str) -> str:
    """`text` without the differences that a person would not see or mean: case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def kind_of(cell: str) -> Kind:
    text = folded(cell)
    if text in MISSING:
        return "blank"
    return next((kind for kind, form in _PATTERNS.items() if form.fullmatch(text)), "text")


def usual_kind(cells: Iterable[str]) -> Kind:
    kinds = Counter(kind for cell in cells if (kind := kind_of(cell)) != "blank")
    return kinds.most_common(1)[0][0] if kinds else "blank"


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda found: ascii(found[0])[1:-1], text)


def quoted(text: str) -> str:
    return "'" + printable(text if len(text) <= 60 else text[:57] + "...") + "'"


def listed(items: Sequence[str], most: int = 12) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
