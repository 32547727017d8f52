"""The names of months and weekdays, in English and in the main European languages."""

import re
from collections.abc import Iterator
from functools import cache

from poissonness.text import folded
from poissonness.units import WEEKDAYS

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ENGLISH = "january february march april may june july august september october november december"
_LANGUAGES = "de de_AT fr es it pt nl sv da nb fi pl cs sk hu ro ca el tr ru uk bg"
_WORD = re.compile(r"[^\W\d_]+(?:-feira)?\.?")
# As in "13 de mayo de 2024", "1er mai 2024" and "13 мая 2024 г.".
_FILLERS = {"de", "del", "of", "the", "st", "nd", "rd", "th", "er", "o", "den", "le", "г", "р", "r"}
_FILLERS |= {"at", "on", "t", "年", "月", "日"}


def month_number(word: str) -> int | None:
    word = word.rstrip(".")
    if len(word) >= 3:
        for number, name in enumerate(_ENGLISH.split(), 1):
            if name.startswith(word):
                return number
    return _foreign_names("months").get(word)


def weekday_number(cell: str) -> int | None:
    """With Monday as 0."""
    word = folded(cell).rstrip(".")
    english = [day for day, name in enumerate(WEEKDAYS) if len(word) > 1 and name.startswith(word)]
    return english[0] if english else _foreign_names("days").get(word)


def weekday_numbers(cells: list[str]) -> list[int] | None:
    """If every cell names a weekday."""
    numbers = [weekday_number(cell) if len(cell) < 20 else None for cell in cells]
    return None if None in numbers else [number for number in numbers if number is not None]


def has_other_words(date: str) -> bool:
    """Whether a folded date has a word that is no month, weekday or small word."""
    words = (word.rstrip(".") for word in _WORD.findall(date))
    return any(
        word not in _FILLERS and not month_number(word) and weekday_number(word) is None
        for word in words
    )


def in_english(date: str) -> str:
    """A folded date with the month's English name, and without its weekday or small words."""
    words = [word for word in _WORD.findall(date) if word.rstrip(".") not in _FILLERS]
    # The last, since "mar." before a French or Spanish date is Tuesday.
    month = next((word for word in reversed(words) if month_number(word)), None)
    if month is None:
        return date
    before, _, after = date.rpartition(month)
    leading = _WORD.findall(before)
    if any(word.rstrip(".") not in _FILLERS and weekday_number(word) is None for word in leading):
        return date
    before = _WORD.sub("", before)
    after = _WORD.sub(lambda word: "" if word[0].rstrip(".") in _FILLERS else word[0], after)
    return " ".join(f"{before} {MONTHS[(month_number(month) or 0) - 1]} {after}".split()).lstrip(
        ",- "
    )


@cache
def _foreign_names(kind: str) -> dict[str, int]:
    """Babel is loaded only for a word that is not English. A word with two meanings is left out."""
    meanings: dict[str, set[int]] = {}
    for name, number in _spellings(kind):
        meanings.setdefault(folded(name).rstrip(".").removeprefix("de "), set()).add(number)
    return {name: min(found) for name, found in meanings.items() if len(found) == 1 < len(name)}


def _spellings(kind: str) -> Iterator[tuple[str, int]]:
    from babel import Locale

    for language in _LANGUAGES.split():
        names = getattr(Locale.parse(language), kind)
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in names[context][width].items():
                    yield name, number
                    if kind == "months" and width == "wide":  # as many programs shorten it
                        yield name[:3], number
