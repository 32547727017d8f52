"""The first sentences of the report: the one answer, and how much it matters."""

import numpy as np

from poissonness.common.text import listed
from poissonness.logs.checks.answer import Answer, Ground, Overall
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.reports.report import p_equals
from poissonness.logs.units import HOUR, MINUTE, show_hours

QUESTION = "Are the arrivals Poisson?"
# By the factor between the variance and the mean. The margin that a queue needs grows as its root,
# so these words stand for margins that are off by up to 22%, up to 73%, and more.
_DEGREES = {1.5: "a little", 3.0: "clearly", np.inf: "far"}


def headline(found: Overall, outcome: Outcome | SlotOutcome, alpha: float) -> str:
    p = f"({p_equals(found.pvalue)}, level {alpha:g})"
    if found.answer is Answer.NO:
        return f"{QUESTION} No {p}. {_how_much(found)}"
    if found.answer is Answer.NEARLY:
        return (
            f"{QUESTION} Nearly. They differ from Poisson, but by too little to matter for most "
            "plans."
        )
    if found.answer is Answer.UNCLEAR:
        return f"{QUESTION} Unclear {p}. {_why_unclear(found.ground, outcome.calendar)}"
    return f"{QUESTION} Yes {p}."


def _how_much(found: Overall) -> str:
    ratio = found.variance_to_mean
    if found.ground is Ground.SHAPE:
        return "Their counts do not have the shape of Poisson counts."
    if ratio == 1:
        return "The gaps between them are not those of a Poisson process."
    factor = max(ratio, 1 / max(ratio, 1e-9))
    degree = next(word for most, word in _DEGREES.items() if factor < most)
    if ratio < 1:
        return f"They are {degree} more regular than Poisson arrivals."
    if found.ground is Ground.GAPS:
        return f"They are {degree} burstier than Poisson arrivals."
    return f"They vary {degree} more than Poisson arrivals."


def _why_unclear(ground: Ground, calendar: LogCalendar) -> str:
    if ground is Ground.SHORT_SPELLS:
        return f"They keep to short spells, {_spells(calendar)}, as from a schedule or a batch job."
    if ground is Ground.MOSTLY_CLOSED:
        return f"They pass only with {calendar.closed_share:.0%} of the time left out as closed."
    if ground is Ground.MAY_BE_WEEKLY:
        return "The days differ, and the log is too short to tell whether that is a weekly pattern."
    if ground is Ground.TOO_FEW:
        return "The log is so small that only a gross deviation would show."
    return "There are signs of a deviation, but chance could explain them."


def _spells(calendar: LogCalendar) -> str:
    minutes = calendar.arrivals.times % HOUR // MINUTE
    first, last = int(minutes.min()), int(minutes.max())
    if last - first >= HOUR / MINUTE / 4:
        return listed(show_hours(calendar.ever_open.rows).split(","), most=3)
    return f"all between {first} and {last + 1} minutes past the hour"
