"""How the figures and names in a staffing report are written."""

from poissonness.staffing.causes import Cause
from poissonness.staffing.planner import Staffing
from poissonness.staffing.replay import IntervalEstimate
from poissonness.staffing.terms import Measure, Terms
from poissonness.units import show_length


def formula(terms: Terms) -> str:
    return "Erlang A" if terms.patience else "Erlang C"


def length(seconds: float) -> str:
    return show_length(seconds, has_clock=True)


def outcome(terms: Terms, measure: Measure) -> str:
    """What a share of calls is, as in "80% of calls answered in 20s"."""
    if measure == "abandoned":
        return "abandoned"
    return f"answered in {length(terms.within)}" if terms.within else "answered at once"


def percent(share: float, near: float | None = None) -> str:
    """With a decimal if the share, or the one that it is to be compared with, is near 0 or 1."""
    extreme = not 0.1 <= (share if near is None else near) <= 0.9
    return f"{share:.{int(extreme)}%}"


def exact_percent(share: float) -> str:
    return f"{100 * share:g}%"


def share_with_interval(share: IntervalEstimate) -> str:
    if not share.interval:
        return percent(share.value)
    low, high = (percent(end, share.value) for end in share.interval)
    return f"{percent(share.value)} ({low[:-1]} to {high})"


def hours_with_interval(hours: IntervalEstimate, unit: str = "") -> str:
    form = ",.0f" if hours.value >= 100 else ".1f"
    interval = " to ".join(format(end, form) for end in hours.interval or ())
    return f"{hours.value:{form}}{unit}" + (f" ({interval})" if interval else "")


def cause_name(staffing: Staffing, cause: Cause) -> str:
    days, logged = staffing.days, staffing.terms.service.logged is not None
    within_day = "surges from slot to slot" if days.arrivals.from_counts else "surges and bursts"
    return {
        Cause.CARRY_OVER: "carry-over between slots"
        + " and the spread of the service times" * logged,
        Cause.WITHIN_SLOTS: "the rate changing within slots",
        Cause.BUSY_DAYS: "whole busy and quiet days",
        Cause.SURGES: f"{within_day} within the day",
    }[cause]
