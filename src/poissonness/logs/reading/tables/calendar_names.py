"""The names of months and weekdays, in English and in the main European languages."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import Literal

from poissonness.common.text import folded
from poissonness.logs.units import WEEKDAYS

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ENGLISH = "january february march april may june july august september october november december"
_LANGUAGES = "de de_AT fr es it pt nl sv da nb fi pl cs sk hu ro ca el tr ru uk bg"
_WORD = re.compile(r"[^\W\d_]+(?:-feira)?\.?")
# As in "13 de mayo de 2024", "1er mai 2024" and "13 мая 2024 г.".
_FILLERS = {"de", "del", "of", "the", "st", "nd", "rd", "th", "er", "o", "den", "le", "г", "р", "r"}
_FILLERS |= {"at", "on", "t", "年", "月", "日"}
_LONGEST_WEEKDAY = 20  # characters

NameKind = Literal["months", "days"]


def month_number(word: str) -> int | None:
    """For a word on its own. A column's other words may give it another meaning."""
    return _numbers([word], "months").get(word)


def is_weekday(cell: str) -> bool:
    """In any language, though the languages may not agree on which day it is."""
    return len(cell) < _LONGEST_WEEKDAY and bool(_meanings(_bare(cell), "days"))


def weekdays_named(cells: Collection[str]) -> dict[str, int]:
    """The number, with Monday as 0, of each of a column's cells that names a weekday."""
    return _numbers([cell for cell in cells if len(cell) < _LONGEST_WEEKDAY], "days")


def weekday_numbers(cells: list[str]) -> list[int] | None:
    """If every cell names a weekday."""
    numbers = weekdays_named(cells)
    return [numbers[cell] for cell in cells] if numbers.keys() == {*cells} else None


def _numbers(cells: Collection[str], kind: NameKind) -> dict[str, int]:
    """By the languages that know the most of the words: "So" is Sunday beside "Mi" and "Do", and
    Saturday beside the Czech "Čt". A word on which those languages differ is left out.
    """
    bare = {cell: _bare(cell) for cell in cells}
    words = {*bare.values()}
    english = {word: number for word in words if (number := _english(word, kind)) is not None}
    if len(english) == len(words):
        return {cell: english[word] for cell, word in bare.items()}
    languages = [english, *_foreign_names(kind)]
    known = [len(words & names.keys()) for names in languages]
    likeliest = [names for names, own in zip(languages, known, strict=True) if own == max(known)]
    if likeliest[0] is english:
        likeliest = [english]
    found = {
        word: {names[word] for names in likeliest if word in names} or _meanings(word, kind)
        for word in words
    }
    return {cell: min(found[word]) for cell, word in bare.items() if len(found[word]) == 1}


def _meanings(word: str, kind: NameKind) -> set[int]:
    if (number := _english(word, kind)) is not None:
        return {number}
    return {names[word] for names in _foreign_names(kind) if word in names}


def _english(word: str, kind: NameKind) -> int | None:
    """Any beginning of a name that is long enough to tell it from the others."""
    names, first, shortest = (_ENGLISH.split(), 1, 3) if kind == "months" else (WEEKDAYS, 0, 2)
    numbers = (number for number, name in enumerate(names, first) if name.startswith(word))
    return next(numbers, None) if len(word) >= shortest else None


def _bare(name: str) -> str:
    return folded(name).rstrip(".")


def has_other_words(date: str) -> bool:
    """Whether a folded date has a word that is no month, weekday or small word."""
    words = (word.rstrip(".") for word in _WORD.findall(date))
    return any(
        word not in _FILLERS and not _meanings(word, "months") and not is_weekday(word)
        for word in words
    )


def all_in_english(dates: list[str]) -> list[str]:
    """A column's folded dates, with one language for all their months."""
    months = _numbers({word for date in dates if (word := _month_word(date))}, "months")
    return [in_english(date, months) for date in dates]


def _month_word(date: str) -> str | None:
    """The last, since "mar." before a French or Spanish date is Tuesday."""
    words = [word for word in _WORD.findall(date) if word.rstrip(".") not in _FILLERS]
    return next((word for word in reversed(words) if _meanings(_bare(word), "months")), None)


def in_english(date: str, months: Mapping[str, int] | None = None) -> str:
    """A folded date with the month's English name, and without its weekday or small words."""
    month = _month_word(date)
    number = month and (month_number(month) if months is None else months.get(month))
    if not (month and number):
        return date
    before, _, after = date.rpartition(month)
    leading = _WORD.findall(before)
    if any(word.rstrip(".") not in _FILLERS and not is_weekday(word) for word in leading):
        return date
    before = _WORD.sub("", before)
    after = _WORD.sub(lambda word: "" if word[0].rstrip(".") in _FILLERS else word[0], after)
    return " ".join(f"{before} {MONTHS[number - 1]} {after}".split()).lstrip(",- ")


@cache
def _foreign_names(kind: NameKind) -> list[dict[str, int]]:
    """Of each language. Babel is loaded only for a word that is not English."""
    languages = []
    for language in _LANGUAGES.split():
        meanings: dict[str, set[int]] = {}
        for name, number in _spellings(language, kind):
            meanings.setdefault(_bare(name).removeprefix("de "), set()).add(number)
        # The French "jui" may be June or July, and a single letter may be anything.
        clear = {name: own for name, own in meanings.items() if len(own) == 1 and len(name) > 1}
        languages.append({name: min(own) for name, own in clear.items()})
    return languages


def _spellings(language: str, kind: NameKind) -> Iterator[tuple[str, int]]:
    from babel import Locale

    names = getattr(Locale.parse(language), kind)
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in names[context][width].items():
                yield name, number
                if kind == "months" and width == "wide":  # as many programs shorten it
                    yield name[:3], number
