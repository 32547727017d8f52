"""Event logs, in which one arrival has several rows: opened, assigned, closed."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from poissonness.arrays import Ints, Mask, Times
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.tables.columns import codes, distinct
from poissonness.reading.tables.names import Meaning, is_label, is_period, says, words
from poissonness.reading.tables.roles import Role, Roles
from poissonness.reading.tables.table import ColumnName, Table
from poissonness.text import counted, quoted

NONE = "none"
_ROWS_LOOKED_AT, _MOST_CANDIDATES = 5000, 40
_FEWEST_CASES, _MOST_ACTIVITIES = 8, 60
# The shares of rows that repeat a case: from the first a caveat, and from the second an event log.
_SOME_REPEATS, _MANY_REPEATS = 0.02, 0.2
# A case's rows are this much closer in time than rows that share a label by chance.
_CLOSE = 0.2
# An opening activity is on this share of the first rows, and on hardly any of the later ones.
_USUALLY, _SELDOM = 0.7, 0.1
_ACTIVITY = (
    r"activit\w+|events?|actions?|steps?|tasks?|transition|stage|state|status|concept|operation"
)


@dataclass(frozen=True)
class _Repeats:
    """The rows that share a value of one column, taken in the order of time."""

    index: int
    first: Mask  # each value's earliest row
    close: bool

    @property
    def share(self) -> float:
        return 1 - float(self.first.mean())


def arrival_rows(table: Table, times: Times, case: ColumnName | None, used: list[int]) -> Mask:
    """Each case's earliest row, or all the rows. `used` are the columns of the times."""
    every = np.ones(len(table), bool)
    if case is not None and str(case).lower() == NONE and not table.named(str(case)):
        return every
    index = table.find(case, option("case")) if case else _case_column(table, times, used)
    if index is None:
        return every
    first = _repeats(table, times, index).first
    note = (
        f"Counted each {table.label(index)} once, at its earliest row: "
        f"{counted(int(first.sum()), 'arrival')} in {counted(len(table), 'row')}."
    )
    if case:
        table.notes.add(note)
    else:
        table.notes.add(f"{note} {option('case', NONE)} counts every row.", caveat=True)
    return first


def _repeats(table: Table, times: Times, index: int) -> _Repeats:
    cases, unlabelled = codes(pc.utf8_normalize(table.text(index), "NFKC")), table.missing(index)
    cases[unlabelled] = len(cases) + np.arange(unlabelled.sum())  # each stands alone
    order = np.lexsort((times, cases))
    again = np.append(False, np.diff(cases[order]) == 0)
    first = np.zeros(len(table), bool)
    first[order[~again]] = True
    if not again.any():
        return _Repeats(index, first, close=False)
    # Rows that share a label by chance cut the span into equal parts, on average.
    rows = np.bincount(cases)[cases[order][again]]
    relative = np.diff(times[order])[again[1:]] * (rows + 1.0)
    return _Repeats(index, first, bool(np.median(relative) < _CLOSE * np.ptp(times)))


def _case_column(table: Table, times: Times, used: list[int]) -> int | None:
    head, times = table.head(_ROWS_LOOKED_AT), times[:_ROWS_LOOKED_AT]
    labels = [
        index
        for index in Roles(head).having(Role.IDENTIFIER, Role.CATEGORY, Role.COUNT)
        if index not in used and not is_period(head.names[index])
    ][:_MOST_CANDIDATES]
    coded = {index: codes(head.text(index)) for index in labels}
    activities = {i: own for i, own in coded.items() if 0 < own.max() < _MOST_ACTIVITIES}
    named = [
        i
        for i in labels
        if coded[i].max() >= _FEWEST_CASES
        and (_may_name_cases(head.names[i]) or head.kind(i) == "text")
    ]
    found = [r for i in named if (r := _repeats(head, times, i)).share >= _SOME_REPEATS]
    for repeats in sorted(found, key=lambda own: not _names_cases(head.names[own.index])):
        name = head.names[repeats.index]
        opening = _opening(head, repeats, activities)
        if _names_cases(name) and (repeats.close or opening) and repeats.share < _MANY_REPEATS:
            table.notes.add(
                f"{repeats.share:.0%} of the rows repeat a {quoted(name)}, and each was taken "
                f"as an arrival. {option('case', name)} counts each once.",
                caveat=True,
            )
            return None
        if repeats.share < _MANY_REPEATS:
            continue
        if (_names_cases(name) and (repeats.close or opening)) or (opening and opening.is_plain):
            return repeats.index
        if opening and (opening.named or repeats.close):
            raise _ask(head, opening.index, opening.value, f", or {option('case', name)}")
        if repeats.close and words(name) == ("id",):
            raise InputError(
                f"rows that are close in time share an {quoted(name)}: give "
                f"{option('case', name)} if they are one arrival, or {option('case', NONE)}"
            )
    _refuse_comings_and_goings(head, list(activities))
    return None


@dataclass(frozen=True)
class _Opening:
    """An activity with which the cases begin."""

    index: int
    value: str
    named: bool  # its column is named as one of activities
    recurs: bool  # later in the same case, as when one customer comes again

    @property
    def is_plain(self) -> bool:
        return self.named and not self.recurs


def _opening(table: Table, repeats: _Repeats, activities: dict[int, Ints]) -> _Opening | None:
    for index, own in sorted(
        activities.items(), key=lambda item: not _names_activities(table.names[item[0]])
    ):
        named = _names_activities(table.names[index])
        if index == repeats.index or not (named or table.kind(index) == "text"):
            continue
        usual = np.bincount(own[repeats.first]).argmax()
        at_first, later = (np.mean(own[rows] == usual) for rows in (repeats.first, ~repeats.first))
        if at_first >= _USUALLY and later <= at_first / 2:
            return _Opening(
                index, distinct(table.text(index))[0][usual], named, bool(later > _SELDOM)
            )
    return None


def _refuse_comings_and_goings(table: Table, activities: list[int]) -> None:
    """A log of arrivals and departures, with nothing to pair them by."""
    for index in activities:
        values, rows = distinct(table.text(index))
        shares = np.bincount(rows) / len(rows)
        common = [
            value for value, share in zip(values, shares, strict=True) if share >= _MANY_REPEATS
        ]
        coming = [
            v
            for v in common
            if re.fullmatch(r"arriv\w*|enter\w*|entry|check.?in|join\w*", v.lower())
        ]
        going = [
            v for v in common if re.fullmatch(r"depart\w*|leave|left|exit\w*|check.?out", v.lower())
        ]
        if coming and going:
            raise _ask(table, index, coming[0], "")


def _ask(table: Table, index: int, value: str, otherwise: str) -> InputError:
    name = table.names[index]
    return InputError(
        f"{quoted(name)} shows several rows for each arrival: give "
        f"{option('where', f'{name}={value}')}{otherwise}; {option('case', NONE)} takes "
        "every row as an arrival"
    )


def _may_name_cases(name: str) -> bool:
    return is_label(name) or says(name, Meaning.CASE, Meaning.PERSON)


def _names_cases(name: str) -> bool:
    """As "ticket", "call_id" and "case:concept:name" do, but not "call type" or "caller id"."""
    fillers = ("id", "no", "nr", "num", "number", "key", "ref", "concept", "name", "uuid")
    rest = [word for word in words(name) if word not in fillers]
    noun = rest[-1] if rest else ""
    return says(noun, Meaning.CASE) and not says(noun, Meaning.PERSON, Meaning.ARRIVALS)


def _names_activities(name: str) -> bool:
    return any(re.fullmatch(_ACTIVITY, word) for word in words(name))
