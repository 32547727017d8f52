"""What a single cell looks like."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal

from poissonness.text import folded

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


def kind_of(cell: str) -> Kind:
    text = folded(cell)
    if text in MISSING:
        return "blank"
    return next((kind for kind, form in _PATTERNS.items() if form.fullmatch(text)), "text")


def usual_kind(cells: Iterable[str]) -> Kind:
    kinds = Counter(kind for cell in cells if (kind := kind_of(cell)) != "blank")
    return kinds.most_common(1)[0][0] if kinds else "blank"
