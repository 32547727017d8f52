"""How the figures and names in a staffing report are written."""

import numpy as np

from poissonness.common.arrays import Ints
from poissonness.common.text import in_words
from poissonness.logs.model.day_groups import Group
from poissonness.logs.reports.calendar import weekdays_name
from poissonness.logs.staffing.causes import Cause
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.forecast import Expected, SimulatedDays
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.replay import IntervalEstimate
from poissonness.logs.staffing.terms import Measure, Target, Terms
from poissonness.logs.units import HOUR, MINUTE, WEEKDAYS, show_length


def formula(terms: Terms) -> str:
    return "Erlang A" if terms.patience else "Erlang C"


def named_plans(staffing: Staffing) -> dict[str, AgentPlan]:
    plans = {formula(staffing.terms): staffing.poisson, "The plan": staffing.plan}
    return plans | ({"The roster": staffing.roster.fared} if staffing.roster else {})


def length(seconds: float) -> str:
    return show_length(seconds, has_clock=True)


def rough_length(seconds: float) -> str:
    if seconds < 10:
        return f"{seconds:.2g}s"
    if seconds < 2 * MINUTE:
        return f"{seconds:.0f}s"
    return f"{seconds / MINUTE:.3g}min" if seconds < 2 * HOUR else f"{seconds / HOUR:.3g}h"


def measure_name(terms: Terms, measure: Measure) -> str:
    """To head a column or an axis. For a share of the calls, it says what became of them."""
    if measure == "service_level":
        return f"answered in {length(terms.within)}" if terms.within else "answered at once"
    return measure.replace("_", " ")


def outcome(terms: Terms, measure: Measure, figure: str) -> str:
    """Such as "80% of calls answered in 20s" or "a mean wait of 30s"."""
    if measure == "mean_wait":
        return f"a mean wait of {figure}"
    return f"{figure} of calls {measure_name(terms, measure)}"


def figure(measure: Measure, value: float, near: float | None = None) -> str:
    """A share has a decimal if it, or the one that it is to be compared with, is near 0 or 1."""
    if measure == "mean_wait":
        return rough_length(value) if np.isfinite(value) else "endless"
    extreme = not 0.1 <= (value if near is None else near) <= 0.9
    return f"{value:.{int(extreme)}%}"


def figure_range(measure: Measure, ends: tuple[float, float], near: float) -> str:
    low, high = (figure(measure, end, near) for end in ends)
    return high if low == high else f"{low.removesuffix('%')} to {high}"


def figure_with_interval(measure: Measure, found: IntervalEstimate) -> str:
    interval = found.interval and f" ({figure_range(measure, found.interval, found.value)})"
    return figure(measure, found.value) + (interval or "")


def exact_figure(measure: Measure, value: float) -> str:
    return length(value) if measure == "mean_wait" else exact_percent(value)


def exact_percent(share: float) -> str:
    return f"{100 * share:g}%"


def bad_day(terms: Terms, target: Target) -> str:
    side = "under" if target.sign > 0 else "over"
    return outcome(terms, target.measure, f"{side} {exact_figure(target.measure, target.bad_day)}")


def show_hours(hours: float) -> str:
    return f"{hours:,.0f}" if hours >= 100 else f"{hours:.1f}"


def hours_with_interval(hours: IntervalEstimate) -> str:
    form = ",.0f" if hours.value >= 100 else ".1f"
    ends = dict.fromkeys(format(end, form) for end in hours.interval or ())
    return f"{hours.value:{form}}" + f" ({' to '.join(ends)})" * (len(ends) > 1)


def volume_name(volume: float) -> str:
    return f"{exact_percent(round(abs(volume - 1), 6))} {'more' if volume > 1 else 'fewer'}"


def cause_name(staffing: Staffing, cause: Cause) -> str:
    days, logged = staffing.days, staffing.terms.service.logged is not None
    within_day = "surges from slot to slot" if days.arrivals.from_counts else "surges and bursts"
    return {
        Cause.CARRY_OVER: "queues that run into the next slot"
        + ", and uneven handle times" * logged,
        Cause.WITHIN_SLOTS: "the rate changing within slots",
        Cause.BUSY_DAYS: "whole busy and quiet days",
        Cause.SURGES: f"{within_day} within the day",
    }[cause]


def forecast_of(days: Days) -> Expected | None:
    return days.expected if isinstance(days, SimulatedDays) and days.expected.from_table else None


def date_of(days: Days, group: Group) -> str | None:
    """Only the kinds of day of a dated forecast have one."""
    forecast = forecast_of(days)
    if forecast is None or forecast.first_day is None:
        return None
    return str(forecast.first_day + group[0])


def weekdays_of(days: Days, group: Group) -> tuple[str, ...]:
    return tuple(WEEKDAYS[day][:3] for day in _weekdays(days, group))


def days_in_words(days: Days, group: Group) -> str:
    """Such as "each Monday and Wednesday", or "each day from Tuesday to Friday"."""
    weekdays = _weekdays(days, group)
    if len(weekdays) == len(WEEKDAYS):
        return "each day"
    first, dash, last = weekdays_name(weekdays).partition("-")
    if dash and "," not in first + last and len(weekdays) > 2:
        full = {day[:3].title(): day.title() for day in WEEKDAYS}
        return f"each day from {full[first]} to {full[last]}"
    return "each " + in_words([WEEKDAYS[day].title() for day in weekdays])


def hours_of(days: Days, agents: Ints, group: Group) -> float:
    """The agent-hours of one day of the group."""
    return float(agents[group[0]] @ days.widths / HOUR)


def kinds_name(days: Days, group: Group) -> str:
    name, date = weekdays_name(_weekdays(days, group)), date_of(days, group)
    return f"{name} {date}" if date else name


def _weekdays(days: Days, group: Group) -> Group:
    """In a log that does not show the weekdays, all days are alike."""
    if forecast := forecast_of(days):
        return tuple(forecast.weekdays[list(group)].tolist())
    return group if days.arrivals.log.first_day is not None else tuple(range(7))
