"""What a single cell looks like."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from poissonness.common.text import folded
from poissonness.logs.reading.tables.calendar_names import in_english
from poissonness.logs.reading.tables.durations import WITH_UNITS

Kind = Literal["blank", "number", "date", "clock", "stamp", "duration", "span", "text"]

MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "--", "\\n", "."])
MISSING |= {"<na>"}

# Other ways to write a clock, and how to give them colons. Arrow runs these patterns too.
CLOCK_SPELLINGS = [
    (r"^(.*\d.*[ tT_-])(\d\d?)\.(\d\d)\.(\d\d)([.,]\d+)?([ zZ+].*)?$", r"\1\2:\3:\4\5\6"),
    (r"^(.*\d\d.*\d\d\.?,?[ tT])(\d\d?)\.(\d\d)( ?[a-zA-Z].*)?$", r"\1\2:\3\4"),
    (r"^(\d\d?)\.(\d\d)\.(\d\d)((?:[.,]\d+)? ?[aApP]\.?[mM]\.?|[.,]\d{3,})$", r"\1:\2:\3\4"),
    (r"^(\d\d?)\.(\d\d)( ?(?:[aApP]\.?[mM]\.?|[uU]hr))$", r"\1:\2\3"),
    (r"^(.*\d.* |)(\d\d?)[hH](\d\d)$", r"\1\2:\3"),
    (r"^(.*\d.* |)(\d\d?)( ?[aApP][mM])$", r"\1\2:00\3"),
]
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WEEKDAY = r"(?:[^\W\d]{2,12}(?:-feira)?\.?,? )?"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_DATE = (
    rf"{_WEEKDAY}(?:\d{{1,4}}(?:[-/]\d{{1,2}}[-/]|\. ?\d{{1,2}}\. ?)\d{{1,4}}\.?"
    rf"|{_DAY}[-/. ]*{_MONTH}[-/, ]*\d{{2,4}}|{_MONTH}[-/ ]{_DAY},?[-/ ]\d{{2,4}}"
    rf"|\d{{4}}[-/. ]+{_MONTH}[-/ ]+{_DAY}\.?|\d{{4}}年\d\d?月\d\d?日)"
)
_HALF = r"\s?(?:[ap]\.? ?m\.?)?"
_ZONE = r"\s?(?:[a-z]{1,5})?\s?(?:[-+][\d:]+)?(?: ?[(\[]?[a-z][a-z_/ ]+[)\]]?)?"
_CLOCK = rf"\d{{1,3}}:\d\d(?::\d\d(?:[.,:]\d+)?)?{_HALF}"
_BETWEEN = r"(?:t|[-:_]|,? +(?:[^\W\d]{1,4}\.? |a las |- )?)"
_SLOT_END = rf"\d\d?(?:[:.h]?\d\d(?::\d\d)?)?{_HALF}"
SPAN = re.compile(rf"({_SLOT_END}) ?(?:-|–|—|to) ?({_SLOT_END})(?: ?(?:uhr|h|hrs))?")
_PATTERNS: dict[Kind, re.Pattern[str]] = {
    "date": re.compile(_DATE),
    "number": re.compile(r"[-+−]?(?:\d+(?:[ ,.'\u2019]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?"),
    # Before the clock, whose offset looks the same: 08:00-08:30 is a slot, and 08:00:00-05:00 not.
    "span": re.compile(rf"(?!\d+:\d\d:\d\d[-.\d]*-\d\d:?\d\d$){SPAN.pattern}"),
    "clock": re.compile(rf"{_CLOCK}\s?(?:[a-z]{{1,5}})?\s?(?:[-+][\d:]+)?"),
    "stamp": re.compile(
        rf"\[?(?:{_DATE}|\d{{8}}|\d{{6}}){_BETWEEN}{_CLOCK}{_ZONE}\]?"
        rf"|\d{{8}}[t _-]\d{{4}}(?:\d\d)?z?"
        rf"|{_WEEKDAY}{_MONTH} +{_DAY} {_CLOCK}{_ZONE} \d{{4}}|{_CLOCK}{_ZONE},? {_DATE}"
    ),
    "duration": WITH_UNITS,
}
# A day and a year with a word between them, or beside them: worth a look at other languages.
_WORDED_DATE = re.compile(
    r"(?:\D{2,16} )?(?:\d\d?\D{0,2}[-/. ]+\D{3,18}[-/., ]+\d\d(?:\d\d)?|\d{4}\.? \D{3,12} \d\d?"
    r"|\D{3,12} \d\d?,? \d{4})(?:\D.{0,40})?"
)
_LONGEST_VALUE = 90  # characters: no date is longer, and the patterns are slow on long text


@lru_cache(maxsize=2**16)
def kind_of(cell: str) -> Kind:
    text = folded(cell)
    if text in MISSING:
        return "blank"
    if len(text) > _LONGEST_VALUE or not re.search(r"\d", text):
        return "text"
    kind = _matching(text)
    if kind == "text":
        for pattern, with_colons in CLOCK_SPELLINGS:
            text = re.sub(pattern, with_colons, text)
        kind = _matching(text)
    if kind == "text" and _WORDED_DATE.fullmatch(text):
        kind = _matching(in_english(text))
    return kind


def _matching(text: str) -> Kind:
    return next((kind for kind, form in _PATTERNS.items() if form.fullmatch(text)), "text")


def usual_kind(cells: Iterable[str]) -> Kind:
    kinds = Counter(kind for cell in cells if (kind := kind_of(cell)) != "blank")
    return kinds.most_common(1)[0][0] if kinds else "blank"


def clock_seconds(cell: str) -> float | None:
    """The time of day that labels a slot: 08:30, 8.30, 0830, 8h, 9am, 9, or a span's start."""
    text = folded(cell)
    if span := SPAN.fullmatch(text):
        text = span[1].strip()
        if "pm" in span[2] and not text.endswith("m"):  # 1-2pm, but 11-12pm
            end = clock_seconds(span[2]) or 0.0
            later = clock_seconds(f"{text}pm")
            return later if later is not None and later < end else clock_seconds(text)
    found = re.fullmatch(
        r"h?(\d\d?)(?:[:.h]?([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?|h|uhr)?", text
    )
    if not found:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return 3600.0 * hour + 60 * int(found[2] or 0) + int(found[3] or 0) if hour <= 24 else None
