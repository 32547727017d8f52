"""The sentences that open a staffing report."""

from typing import Literal

from poissonness.logs.reports.staffing.wording import (
    bad_day,
    cause_name,
    exact_figure,
    exact_percent,
    figure,
    figure_range,
    figure_with_interval,
    forecast_of,
    formula,
    hours_with_interval,
    outcome,
    show_hours,
    volume_name,
)
from poissonness.logs.staffing.causes import Cause
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.outlook import VOLUMES
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.trial import Floor

_SAME_HOURS = 0.005  # a smaller difference would be shown as 0%
# Of a plan's hours. Less is only the calls that were in progress at closing time.
_NOTABLE_OVERTIME = 0.02
_FEWEST_DAYS_TO_COUNT = 10  # of fewer, the expected number of bad ones rounds to none


def headline(staffing: Staffing) -> str:
    terms, target, plan = staffing.terms, staffing.binding, staffing.plan
    measure = target.measure
    hours = f"{show_hours(plan.agent_hours.value)} agent-hours a day"
    if _has_overtime(plan):
        hours += f" and {show_hours(plan.overtime)} hours of overtime"
    asked = f"The target is {exact_figure(measure, target.bound)}."
    if not staffing.has_intervals:
        had = outcome(terms, measure, figure(measure, plan.long_run[measure].value))
        tried = "On simulated days" if _is_simulated(staffing) else "On the log that it came from"
        return f"The plan below has {hours}. {tried}, it had {had}. {asked}"
    ahead = outcome(terms, measure, figure_range(measure, plan.next_weeks[measure], target.bound))
    held = ", if the forecast holds" * bool(forecast_of(staffing.days))
    return (
        f"With the plan below, of {hours}, {period_ahead(staffing)} should have {ahead}, "
        f"8 times in 10{held}. {asked}"
    )


def period_ahead(staffing: Staffing) -> str:
    forecast = forecast_of(staffing.days)
    if forecast and forecast.first_day is not None:
        days = staffing.days.days_ahead
        return "the forecast's " + (f"{days} days" if days > 1 else "day")
    return "the next four weeks"


def findings(staffing: Staffing) -> list[str]:
    return [
        _other_volumes(staffing),
        *_bad_days(staffing),
        *_floor(staffing),
        *_shrinkage(staffing),
        f"{_erlangs_plan(staffing)} {_which_costs_more(staffing)}",
        *_why(staffing),
    ]


def _other_volumes(staffing: Staffing) -> str:
    target, name = staffing.binding, "that share"
    if target.measure == "mean_wait":
        name = "the mean wait"
    values = staffing.plan.outlook.by_volume(target.measure)
    least, less, _, more, most = (figure(target.measure, value, target.bound) for value in values)
    fewest, fewer, _, busier, busiest = map(volume_name, VOLUMES)
    if least == most:
        return f"With {busiest} calls or {fewest}, {name} would still be about {most}."
    return (
        f"With {busier} calls, {name} would be about {more}, and with {busiest}, {most}. "
        f"With {fewer} it would be {less}, and with {fewest}, {least}."
    )


def _bad_days(staffing: Staffing) -> list[str]:
    if not staffing.has_intervals:
        return []
    target, days, name = staffing.binding, staffing.days.days_ahead, formula(staffing.terms)
    ours, usual = (plan.outlook.bad_days(target) for plan in (staffing.plan, staffing.poisson))
    bad = bad_day(staffing.terms, target)
    if days < _FEWEST_DAYS_TO_COUNT:
        return [
            f"The chance of a bad day, with {bad}, is about {ours:.0%}. With {name}'s plan it is "
            f"about {usual:.0%}."
        ]
    return [
        f"Of those {days} days, expect {_about(days * ours)} to be bad, with {bad}. With {name}'s "
        f"plan, expect {_about(days * usual)}."
    ]


def _about(days: float) -> str:
    return f"about {days:.0f}" if round(days) else "fewer than one"


def _floor(staffing: Staffing) -> list[str]:
    if staffing.floor is Floor.WORK:
        return [
            "A smaller plan would meet the target only by letting a backlog grow, so this one is "
            "sized to keep up with the work."
        ]
    if staffing.floor is Floor.OCCUPANCY and staffing.terms.max_occupancy:
        most = exact_percent(staffing.terms.max_occupancy)
        return [f"The plan's size is set by the occupancy of at most {most}, and not the target."]
    return []


def _shrinkage(staffing: Staffing) -> list[str]:
    terms = staffing.terms
    if not terms.shrinkage:
        return []
    hours = float(staffing.days.agent_hours(terms.scheduled(staffing.plan.agents)))
    shrinkage = exact_percent(terms.shrinkage)
    return [f"With a shrinkage of {shrinkage}, schedule {show_hours(hours)} hours a day."]


def _standing(staffing: Staffing) -> Literal["short", "near", "beyond"]:
    """How Erlang's plan stands to the target that binds, allowing for luck where that is known."""
    found = staffing.poisson.long_run[staffing.binding.measure]
    slacks = [staffing.binding.slack(end) for end in found.interval or [found.value]]
    return "short" if max(slacks) < 0 else "beyond" if min(slacks) > 0 else "near"


def _erlangs_plan(staffing: Staffing) -> str:
    terms, target, usual = staffing.terms, staffing.binding, staffing.poisson
    found = usual.long_run[target.measure]
    near = "is in line with" if target.slack(found.value) >= 0 else "may or may not meet"
    verb = {"short": "misses", "near": near, "beyond": "beats"}[_standing(staffing)]
    days = "the log's days" if len(staffing.days.numbers) > 1 else "the log's day"
    had = "such days would have" if _is_simulated(staffing) else f"{days} would have had"
    return (
        f"Staffed by {formula(terms)}, with "
        f"{hours_with_interval(usual.agent_hours, ' agent-hours a day')}, {had} "
        f"{outcome(terms, target.measure, figure_with_interval(target.measure, found))}, which "
        f"{verb} the target."
    )


def _which_costs_more(staffing: Staffing) -> str:
    change = staffing.plan.paid_hours / staffing.poisson.paid_hours - 1
    amount = f"{abs(change):.0%} {'more' if change > 0 else 'fewer'}"
    overtime = _has_overtime(staffing.plan) or _has_overtime(staffing.poisson)
    return (
        f"The plan takes {amount if abs(change) >= _SAME_HOURS else 'about as many'} hours"
        f"{', overtime included' * overtime}."
    )


def _why(staffing: Staffing) -> list[str]:
    """The cause that takes Erlang's plan furthest from the target, on the side where it ends."""
    target, causes = staffing.binding, staffing.causes
    gains = {cause: target.sign * change for cause, change in causes.changes.items()}
    side = _standing(staffing)
    if side == "near" and target.slack(staffing.poisson.long_run[target.measure].value) >= 0:
        return []
    if side == "beyond" and staffing.floor:
        return []
    if side == "beyond" and not staffing.has_intervals:
        return []  # rates that fit their own few days too well would pass for even calls
    if side == "beyond":
        rounding = "rounding every slot up to whole agents"
        capped = "the limit on occupancy, and " * bool(staffing.terms.max_occupancy)
        parts = {
            capped + rounding: float(target.slack(causes.predicted)),
            cause_name(staffing, Cause.CARRY_OVER): gains[Cause.CARRY_OVER],
            "calls that come more evenly than Poisson calls": gains[Cause.SURGES],
        }
    else:
        parts = {cause_name(staffing, cause): -gain for cause, gain in gains.items()}
    largest = max(parts, key=lambda name: parts[name])
    most = parts[largest] > sum(part for part in parts.values() if part > 0) / 2
    gap = f"{formula(staffing.terms)}'s {'surplus' if side == 'beyond' else 'shortfall'}"
    return [f"{'Most' if most else 'The largest part'} of {gap} is due to {largest}."]


def _has_overtime(plan: AgentPlan) -> bool:
    return plan.overtime >= _NOTABLE_OVERTIME * plan.agent_hours.value


def _is_simulated(staffing: Staffing) -> bool:
    return isinstance(staffing.days, SimulatedDays)
