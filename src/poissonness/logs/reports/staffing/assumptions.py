"""What a staffing plan assumed and left out, and what a reader should beware of."""

from poissonness.common.options import option
from poissonness.common.text import counted, quoted
from poissonness.logs.reports.calendar import (
    calendar_caveats,
    calendar_lines,
    calendar_notes,
    day_name,
)
from poissonness.logs.reports.sizes import latest_volume, trend_word
from poissonness.logs.reports.staffing.wording import (
    exact_figure,
    exact_percent,
    figure,
    forecast_of,
    formula,
    length,
    outcome,
    rough_length,
    volume_name,
)
from poissonness.logs.staffing.days import FEWEST_DAYS, Days
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.planner import Staffing
from poissonness.logs.staffing.service import Service
from poissonness.logs.staffing.terms import Terms
from poissonness.logs.units import HOUR, MINUTE, show_clock

_IDLE_LOAD = 0.2  # busy agents; one who is needed this little may not be there at all
_COARSE_CLOCK = 0.5  # of the mean service time, beyond which hidden bursts would matter
_FEW_CALLS = 0.005  # a smaller share would be shown as 0%
_FAR_FROM_THE_LOG = 2.0  # times its calls, or half of them: a wrong unit, or another kind of place


def assumed(staffing: Staffing) -> dict[str, str]:
    log, terms = staffing.days.log, staffing.terms
    dates = " to ".join(
        dict.fromkeys(day_name(log.arrivals, number) for number in log.numbers[[0, -1]])
    )
    return {
        "Calls": f"{len(log.stamps):,} on {counted(len(log.numbers), 'day')}"
        + f", {dates}" * (log.arrivals.log.first_date is not None)
        + f", {'as counts ' * log.arrivals.from_counts}from "
        + " and ".join(map(quoted, log.arrivals.log.columns)),
        **calendar_lines(log.calendar),
        **_planned_for(staffing.days),
        "Service": _service(terms.service),
        "Patience": f"exponential, with a mean of {length(terms.patience)}"
        if terms.patience
        else "nobody hangs up",
        "Target": _targets(terms),
    }


def _planned_for(days: Days) -> dict[str, str]:
    if not isinstance(days, SimulatedDays):
        return {}
    expected = days.expected
    source = "the forecast" if expected.from_table else "the log's usual level"
    if expected.volume != 1:
        source = f"{volume_name(expected.volume)} than {source}"
    calls = f"{_daily_calls(days):,.0f} calls a day"
    return {"Plan for": f"{calls} ({source}), simulated with the log's variability"}


def _daily_calls(days: Days) -> float:
    return float((days.demand.rates @ days.widths)[days.kinds].mean())


def _targets(terms: Terms) -> str:
    asked = [
        outcome(
            terms,
            target.measure,
            f"at {'least' if target.sign > 0 else 'most'} "
            + exact_figure(target.measure, target.bound),
        )
        for target in terms.targets
    ]
    if terms.max_occupancy:
        asked.append(f"an occupancy of at most {exact_percent(terms.max_occupancy)} in each slot")
    return " and ".join(asked)


def _service(service: Service) -> str:
    if service.logged is None and service.column is None:
        return f"exponential, with a mean of {length(service.mean)}"
    mean = f"{service.mean:.3g}s" if service.mean < MINUTE else rough_length(service.mean)
    name = quoted(service.distribution or service.column or "")
    if service.logged is None:
        return f"exponential, with a mean of {mean} from {name}{_by_hour(service)}"
    source = (
        "the distribution" if service.distribution else f"the {len(service.logged):,} values of"
    )
    return f"drawn from {source} {name}: mean {mean}, scv {service.scv:.2f}{_by_hour(service)}"


def _by_hour(service: Service) -> str:
    if service.by_hour is None:
        return ""
    low, high = (
        f"{rough_length(service.mean * service.by_hour[hour])} at {show_clock(hour * HOUR)}"
        for hour in (int(service.by_hour.argmin()), int(service.by_hour.argmax()))
    )
    return f". The mean follows the hour, from {low} to {high}"


def caveats(staffing: Staffing) -> list[str]:
    """What may change the answer."""
    days = staffing.days
    found = [*calendar_caveats(days.calendar), *_missed_targets(staffing), *_of_a_forecast(days)]
    if not staffing.has_intervals:
        found.append(
            f"The log is too short to tell how either plan would do on other days: that takes "
            f"{FEWEST_DAYS} days, each with another like it. The figures are likely to flatter, so "
            f"the plan is given no fewer hours than {formula(staffing.terms)}'s."
        )
    variation = days.calendar.ordinary_days
    trend = variation and not forecast_of(days) and trend_word(variation.sizes)
    if trend and variation and variation.sizes.trend:
        found.append(
            f"The log has a {trend} trend, of {variation.sizes.trend.value:+.0%} from its first "
            "day to its last. The plan is for the log's days as a whole. For the level of its last "
            f"day, give {option('volume', latest_volume(variation.sizes))}."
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


def _missed_targets(staffing: Staffing) -> list[str]:
    """The search for a plan gives up at a margin that no centre could afford."""
    found = []
    for target in staffing.terms.targets:
        best = staffing.plan.long_run[target.measure]
        if not staffing.meets_targets and target.slack(best.value) < 0:
            had = outcome(staffing.terms, target.measure, figure(target.measure, best.value))
            found.append(f"No plan that was tried meets the target. The largest had {had}.")
    return found


def _of_a_forecast(days: Days) -> list[str]:
    if not (forecast := forecast_of(days)):
        return []
    found = [
        "The forecast's own error is not included. The log gives only the variability around it."
    ]
    if forecast.unseen >= _FEW_CALLS:
        found.append(
            f"The forecast has {forecast.unseen:.0%} of its calls in hours that the log never saw "
            "open. They are planned for, and are taken to vary as the log's calls do."
        )
    if forecast.unforecast >= _FEW_CALLS:
        found.append(
            f"The log has {forecast.unforecast:.0%} of its calls at times of day for which the "
            "forecast has none. The plan has no agents then."
        )
    if forecast.left_out >= _FEW_CALLS:
        found.append(
            f"The plan leaves out {forecast.left_out:.0%} of the forecast's calls. They are "
            "outside the chosen hours and weekdays, or a trickle while the log is closed."
        )
    times = _daily_calls(days) / forecast.volume / _daily_calls(days.log)
    if not 1 / _FAR_FROM_THE_LOG < times < _FAR_FROM_THE_LOG:
        found.append(
            f"The forecast has {times:.2g} times the log's calls a day. Check its unit: the log "
            "may say little about the variability at such a volume."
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
    loads = days.demand.rates * staffing.terms.service.mean
    idle = days.is_open & (loads < min(_IDLE_LOAD, loads.max() / 20))
    hours = float((idle * days.hours_per_agent).sum())
    if hours < 1 or loads.max() < 1:  # with less work than that, a lone agent is the usual case
        return []
    return [
        f"For {hours:.1f} hours a day, very few calls come and the plan still has an agent. If "
        f"the place is closed then, give {option('hours')}."
    ]
