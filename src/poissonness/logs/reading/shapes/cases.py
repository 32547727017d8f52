"""Event logs, in which one arrival has several rows: opened, assigned, closed."""

import re

import numpy as np
import pyarrow.compute as pc

from poissonness.common.arrays import Ints, Mask, Times
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, quoted
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.shapes.repeats import Opening, Repeats
from poissonness.logs.reading.tables.columns import codes, distinct
from poissonness.logs.reading.tables.names import (
    Meaning,
    is_label,
    is_period,
    is_unnamed,
    says,
    words,
)
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import NONE, ColumnName, Table

_ROWS_LOOKED_AT, _MOST_CANDIDATES = 5000, 40  # these bound the time that a huge table takes
_FEWEST_CASES = 8  # a column with fewer values is a category
_MOST_ACTIVITIES = 60  # a column with more values is no list of a process's steps
# The shares of rows that repeat a case: from the first a caveat, and from the second an event log.
_SOME_REPEATS, _MANY_REPEATS = 0.02, 0.2
_WORDS_IN_A_NAME = 3  # as of a person
_ACTIVITY = (
    r"activit\w+|events?|actions?|steps?|tasks?|transition|stage|state|status|concept|operation"
)
_COMING = r"arriv\w*|enter\w*|entry|check.?in|join\w*"
_GOING = r"depart\w*|leave|left|exit\w*|check.?out"
_EVENT_CODE = r"^(?P<kind>[A-Za-z]+)[ _-]?(?P<case>\d+)(?:\s|$)"


def arrival_rows(table: Table, times: Times, case: ColumnName | None, used: list[int]) -> Mask:
    """Each case's earliest row, or all the rows. `used` are the columns of the times."""
    every = np.ones(len(table), bool)
    if table.means_none(case):
        return every
    index = table.find(case, option("case")) if case else _case_column(table, times, used)
    if index is None:
        return every
    repeats = Repeats(table, times, index)
    first = repeats.first
    note = (
        f"Counted each {table.label(index)} once, at its earliest row: "
        f"{counted(int(first.sum()), 'arrival')} in {counted(len(table), 'row')}."
    )
    undo = "" if case else f" {option('case', NONE)} counts every row."
    table.notes.add(note + undo, caveat=not case)
    if repeats.blanks:
        table.notes.add(
            f"{table.label(index)} is blank in {counted(repeats.blanks, 'row')}, and each such row "
            "was taken as an arrival of its own.",
            caveat=True,
        )
    return first


def _case_column(table: Table, times: Times, used: list[int]) -> int | None:
    """Taking one leaves out most rows, so a name and the rows must agree. If only one does, ask."""
    head, times = table.head(_ROWS_LOOKED_AT), times[:_ROWS_LOOKED_AT]
    labels = [
        index
        for index in Roles(head).having(Role.IDENTIFIER, Role.CATEGORY, Role.COUNT)
        if index not in used and not is_period(head.names[index])
    ][:_MOST_CANDIDATES]
    coded = {index: codes(head.text(index)) for index in labels}
    activities = {i: own for i, own in coded.items() if 0 < own.max() < _MOST_ACTIVITIES}
    varied = [index for index in labels if coded[index].max() >= _FEWEST_CASES]
    texts = [index for index in varied if _holds_labels(head, index)]
    found = [
        Repeats(head, times, index)
        for index in varied
        if index in texts or _may_name_cases(head.names[index])
    ]
    found = [own for own in found if own.share >= _SOME_REPEATS]
    # Of two ids, one that is sometimes blank would leave those rows as cases of their own.
    found.sort(key=lambda own: (not _names_cases(head.names[own.index]), own.blanks))
    for repeats in found:
        name = head.names[repeats.index]
        activity, opening = _opening(head, repeats, activities)
        close = repeats.are_close and repeats.may_be_cases
        is_case = _names_cases(name) and bool(close or opening)
        if repeats.share >= _MANY_REPEATS:
            if is_case or _opens_cases(head, repeats, activity, opening):
                return repeats.index
            if repeats.may_be_cases:
                _ask_if_unclear(head, repeats, activity, opening)
        # An "event id" is as often the code of a kind of event.
        if is_case or (_names_cases(name) and repeats.are_close and not _names_activities(name)):
            table.notes.add(
                f"{repeats.share:.0%} of the rows repeat a {quoted(name)}, and each was taken "
                f"as an arrival. {option('case', name)} counts each once.",
                caveat=True,
            )
            return None
    _refuse_comings_and_goings(head, list(activities))
    for index in texts:
        _refuse_event_codes(head, times, index)
    return None


def _opening(
    table: Table, repeats: Repeats, activities: dict[int, Ints]
) -> tuple[int, Opening | None]:
    """The first column that shows how the cases begin, with those named as activities first."""
    for index in sorted(activities, key=lambda index: not _names_activities(table.names[index])):
        named = _names_activities(table.names[index])
        if index == repeats.index or not (named or table.kind(index) == "text"):
            continue
        opening = repeats.opening(activities[index])
        if opening and not table.missing(index)[activities[index] == opening.code].any():
            return index, opening
    return repeats.index, None


def _opens_cases(table: Table, repeats: Repeats, activity: int, opening: Opening | None) -> bool:
    """Whether the activities alone show a column such as "patient" to be the case."""
    if not opening or opening.recurs or not _names_activities(table.names[activity]):
        return False
    return repeats.are_close or opening.leads_on or "status" not in words(table.names[activity])


def _ask_if_unclear(table: Table, repeats: Repeats, activity: int, opening: Opening | None) -> None:
    name = table.names[repeats.index]
    if opening and (_names_activities(table.names[activity]) or repeats.are_close):
        value = distinct(table.text(activity))[0][opening.code]
        raise _ask(table, activity, value, f", or {option('case', name)}")
    if repeats.are_simultaneous or (repeats.are_close and words(name) == ("id",)):
        raise InputError(
            f"rows that are close in time share a value of {quoted(name)}, as the lines of one "
            f"order do: give {option('case', name)} if they are one arrival, or "
            f"{option('case', NONE)} if each row is one"
        )


def _refuse_event_codes(table: Table, times: Times, index: int) -> None:
    """Codes such as a1 and d1, for the arrival and the departure of the first customer."""
    text = table.text(index)
    parts = pc.extract_regex(text, _EVENT_CODE)
    if parts.null_count > _SOME_REPEATS * len(table):
        return
    kinds, cases = (pc.struct_field(parts, part).fill_null("") for part in ("kind", "case"))
    repeats = Repeats(Table(["case"], [cases], table.lines, Notes()), times, 0)
    if repeats.share < _MANY_REPEATS or not (repeats.may_be_cases and repeats.are_close):
        return
    if (opening := repeats.opening(codes(kinds))) and not opening.recurs:
        first, later = (
            text[int(rows.argmax())].as_py() for rows in (repeats.first, ~repeats.first)
        )
        raise InputError(
            f"{table.label(index)} holds codes such as {quoted(first)} and {quoted(later)}, which "
            "seem to be several events of each arrival: save only the rows of the arrivals, or "
            f"give {option('case', NONE)} if each row is one"
        )


def _refuse_comings_and_goings(table: Table, activities: list[int]) -> None:
    """A log of arrivals and departures, with nothing to pair them by."""
    for index in activities:
        values, rows = distinct(table.text(index))
        shares = np.bincount(rows) / len(rows)
        common = [values[at] for at in np.flatnonzero(shares >= _MANY_REPEATS)]
        coming = [value for value in common if re.fullmatch(_COMING, value.lower())]
        if coming and any(re.fullmatch(_GOING, value.lower()) for value in common):
            raise _ask(table, index, coming[0], "")


def _ask(table: Table, index: int, value: str, otherwise: str) -> InputError:
    name = table.names[index]
    return InputError(
        f"{quoted(name)} shows several rows for each arrival: give "
        f"{option('where', f'{name}={value}')}{otherwise}; {option('case', NONE)} takes "
        "every row as an arrival"
    )


def _holds_labels(table: Table, index: int) -> bool:
    """Text that may be a code or a name. A message that is logged again and again is no case."""
    lengths = [len(cell.split()) for cell in table.sample(index)]
    return table.kind(index) == "text" and bool(np.median(lengths) <= _WORDS_IN_A_NAME)


def _may_name_cases(name: str) -> bool:
    return is_label(name) or is_unnamed(name) or says(name, Meaning.CASE, Meaning.PERSON)


def _names_cases(name: str) -> bool:
    """As "ticket", "call_id" and "case:concept:name" do, but not "call type" or "hour of call"."""
    fillers = ("id", "no", "nr", "num", "number", "key", "ref", "concept", "name", "uuid")
    rest = [word for word in words(name) if word not in fillers]
    noun = rest[-1] if rest and not {"of", "for", "per", "on", "in"} & {*rest[1:]} else ""
    return says(noun, Meaning.CASE) and not says(noun, Meaning.PERSON, Meaning.ARRIVALS)


def _names_activities(name: str) -> bool:
    return any(re.fullmatch(_ACTIVITY, word) for word in words(name))
