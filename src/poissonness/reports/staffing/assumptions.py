"""What a staffing plan assumed and left out, and what a reader should beware of."""

import numpy as np

from poissonness.analysis.staffing.planner import Staffing
from poissonness.analysis.staffing.terms import Service
from poissonness.analysis.staffing.trial import FEWEST_DAYS
from poissonness.arrays import Ints
from poissonness.options import option
from poissonness.reports.staffing.wording import (
    date_of,
    exact_percent,
    formula,
    group_name,
    length,
    outcome,
)
from poissonness.text import counted, listed, quoted
from poissonness.units import HOUR, MINUTE, show_hours

# An interval for the level that is wider than this share of the misses allowed tells little: for a
# target of 80%, it is 15 points.
_ROUGH = 0.75
_NARROW = 0.02  # an interval that is close enough for any target
_IDLE_LOAD = 0.2  # busy agents; one who is needed this little may not be there at all
_COARSE_CLOCK = 0.5  # of the mean service time, beyond which hidden bursts would matter


def assumed(staffing: Staffing) -> dict[str, str]:
    days, terms = staffing.days, staffing.terms
    dates = " to ".join(dict.fromkeys(date_of(days, number) for number in days.numbers[[0, -1]]))
    targets = (
        f"{'at most' if t.measure == 'abandoned' else 'at least'} {exact_percent(t.share)} "
        f"{outcome(terms, t.measure)}"
        for t in terms.targets
    )
    return {
        "Calls": f"{len(days.stamps):,} on {counted(len(days.numbers), 'day')}"
        + f", {dates}" * (days.has_weekdays and not days.log.weekdays_only),
        "Counts" if days.from_counts else "Times": "from "
        + " and ".join(map(quoted, days.log.columns)),
        "Open": _opening_hours(staffing),
        "Service": _service(terms.service),
        "Patience": f"exponential, with a mean of {length(terms.patience)}"
        if terms.patience
        else "nobody hangs up",
        "Target": " and ".join(targets) + ", over all calls",
    }


def _opening_hours(staffing: Staffing) -> str:
    days = staffing.days
    weekdays: dict[str, list[int]] = {}
    for weekday in np.unique(days.weekdays):
        changes = np.diff(days.is_open[weekday].astype(int), prepend=0, append=0) != 0
        ranges = show_hours(days.origin + days.edges[changes].reshape(-1, 2))
        weekdays.setdefault(listed(ranges.split(","), most=4), []).append(int(weekday))
    return "; ".join(f"{group_name(days, tuple(at))} {hours}" for hours, at in weekdays.items())


def _service(service: Service) -> str:
    if service.column is None:
        return f"exponential, with a mean of {length(service.mean)}"
    unit, name = (HOUR, "h") if service.mean >= 2 * HOUR else (MINUTE, "min")
    mean = f"{service.mean:.3g}s" if service.mean < MINUTE else f"{service.mean / unit:.3g}{name}"
    if service.logged is None:
        return f"exponential, with a mean of {mean} from {quoted(service.column)}"
    return (
        f"drawn from the {len(service.logged):,} values of {quoted(service.column)}: "
        f"mean {mean}, scv {service.scv:.2f}"
    )


def caveats(staffing: Staffing) -> list[str]:
    """What may change the answer."""
    days, target = staffing.days, staffing.binding
    found = []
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
    if staffing.growth:
        found.append(
            f"The daily volume {'rose' if staffing.growth > 0 else 'fell'} by about "
            f"{abs(staffing.growth):.0%} of its mean during the log. The plan is for the log's "
            "days as a whole, and is no forecast."
        )
    if days.from_counts or days.resolution > _COARSE_CLOCK * staffing.terms.service.mean:
        found.append(
            f"The calls were spread at random within each {length(days.resolution)}, as the data "
            "show no more. That hides any bursts and peaks in there, which would need more agents."
        )
    return found


def notes(staffing: Staffing, slot_asked: float) -> list[str]:
    days = staffing.days

    def dates(numbers: Ints) -> str:
        return listed([date_of(days, number) for number in numbers], most=6)

    found = []
    if days.unchosen:
        found.append(
            f"Left out {counted(days.unchosen, 'call')} outside the chosen hours and weekdays."
        )
    if len(days.quiet_days):
        found.append(
            f"Left out {counted(len(days.quiet_days), 'day')} with under half the usual calls, as "
            f"on a holiday: {dates(days.quiet_days)}."
        )
    if days.strays:
        found.append(f"Left out {counted(days.strays, 'stray call')} outside the opening hours.")
    if len(days.partial_days):
        found.append(
            f"The log covers only part of {dates(days.partial_days)}. The rates for the rest come "
            "from other days."
        )
    if days.slot != slot_asked:
        found.append(
            f"The slots are {length(days.slot)} long, as the data come in steps of "
            f"{length(days.resolution)}."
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
