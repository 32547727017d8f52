"""What a staffing plan assumed and left out, and what a reader should beware of."""

import numpy as np

from poissonness.options import option
from poissonness.reports.calendar import (
    calendar_caveats,
    calendar_lines,
    calendar_notes,
    day_name,
)
from poissonness.reports.sizes import trend_word
from poissonness.reports.staffing.wording import (
    exact_percent,
    formula,
    length,
    outcome,
)
from poissonness.staffing.planner import Staffing
from poissonness.staffing.terms import Service
from poissonness.staffing.trial import FEWEST_DAYS
from poissonness.text import counted, quoted
from poissonness.units import HOUR, MINUTE

# An interval for the level that is wider than this share of the misses allowed tells little: for a
# target of 80%, it is 15 points.
_ROUGH = 0.75
_NARROW = 0.02  # an interval that is close enough for any target
_IDLE_LOAD = 0.2  # busy agents; one who is needed this little may not be there at all
_COARSE_CLOCK = 0.5  # of the mean service time, beyond which hidden bursts would matter


def assumed(staffing: Staffing) -> dict[str, str]:
    days, terms = staffing.days, staffing.terms
    dates = " to ".join(
        dict.fromkeys(day_name(days.arrivals, number) for number in days.numbers[[0, -1]])
    )
    targets = (
        f"{'at most' if t.measure == 'abandoned' else 'at least'} {exact_percent(t.share)} "
        f"{outcome(terms, t.measure)}"
        for t in terms.targets
    )
    return {
        "Calls": f"{len(days.stamps):,} on {counted(len(days.numbers), 'day')}"
        + f", {dates}" * (days.arrivals.log.first_date is not None),
        "Counts" if days.arrivals.from_counts else "Times": "from "
        + " and ".join(map(quoted, days.arrivals.log.columns)),
        **calendar_lines(days.calendar),
        "Service": _service(terms.service),
        "Patience": f"exponential, with a mean of {length(terms.patience)}"
        if terms.patience
        else "nobody hangs up",
        "Target": " and ".join(targets) + ", over all calls",
    }


def _service(service: Service) -> str:
    if service.logged is None and service.column is None:
        return f"exponential, with a mean of {length(service.mean)}"
    unit, name = (HOUR, "h") if service.mean >= 2 * HOUR else (MINUTE, "min")
    mean = f"{service.mean:.3g}s" if service.mean < MINUTE else f"{service.mean / unit:.3g}{name}"
    name = quoted(service.distribution or service.column or "")
    if service.logged is None:
        return f"exponential, with a mean of {mean} from {name}"
    source = (
        "the distribution" if service.distribution else f"the {len(service.logged):,} values of"
    )
    return f"drawn from {source} {name}: mean {mean}, scv {service.scv:.2f}"


def caveats(staffing: Staffing) -> list[str]:
    """What may change the answer."""
    days, target = staffing.days, staffing.binding
    found = calendar_caveats(days.calendar)
    interval = staffing.plan.share(target.measure).interval
    if not interval:
        found.append(
            f"The log is too short to tell how either plan would do on other days: that takes "
            f"{FEWEST_DAYS} days, each with another like it. The figures are likely to flatter, so "
            f"the plan is given no fewer hours than {formula(staffing.terms)}'s."
        )
    elif np.ptp(interval) > max(_ROUGH * min(target.share, 1 - target.share), _NARROW):
        found.append(
            f"The log is too short to tell closely: {counted(staffing.unseen_days, 'day')} leave "
            "a wide interval. Four times as many would about halve it."
        )
    variation = days.calendar.ordinary_days
    if variation and variation.sizes.trend and (trend := trend_word(variation.sizes)):
        found.append(
            f"The log has a {trend} trend, of {variation.sizes.trend.value:+.0%} from its first "
            "day to its last. The plan is for the log's days as a whole, and is no forecast."
        )
    if busy := sum(day.arrivals > day.expected for day in days.calendar.unusual_days):
        found.append(
            "The plan is for ordinary days. It was not sized for the log's "
            f"{counted(busy, 'unusually busy day')}."
        )
    if (
        days.arrivals.from_counts
        or days.arrivals.tick > _COARSE_CLOCK * staffing.terms.service.mean
    ):
        found.append(
            f"The calls were spread at random within each {length(days.arrivals.tick)}, as the "
            "data show no more. That hides any bursts and peaks in there, which would need more "
            "agents."
        )
    return found


def notes(staffing: Staffing, slot_asked: float) -> list[str]:
    days = staffing.days
    found = calendar_notes(days.calendar)
    if days.slot != slot_asked:
        found.append(
            f"The slots are {length(days.slot)} long, as the data come in steps of "
            f"{length(days.arrivals.tick)}."
        )
    if 0 < staffing.unseen_days < len(days.numbers):
        alone = counted(len(days.numbers) - staffing.unseen_days, "day")
        found.append(f"The plan's level does not cover {alone} with no other like it in the log.")
    return found + _idle_hours(staffing)


def _idle_hours(staffing: Staffing) -> list[str]:
    """Callers who try while a place is closed are often in its log."""
    days = staffing.days
    loads = staffing.demand.rates * staffing.terms.service.mean
    idle = days.is_open & (loads < min(_IDLE_LOAD, loads.max() / 20))
    hours = float((idle * days.hours_per_agent).sum())
    if hours < 1 or loads.max() < 1:  # with less work than that, a lone agent is the usual case
        return []
    return [
        f"For {hours:.1f} hours a day, very few calls come and the plan still has an agent. If "
        f"the place is closed then, give {option('hours')}."
    ]
