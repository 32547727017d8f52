"""The sentences that open a staffing report."""

from typing import Literal, get_args

from poissonness.common.text import counted
from poissonness.logs.reports.staffing.wording import (
    bad_day,
    cause_name,
    date_of,
    days_in_words,
    exact_figure,
    exact_percent,
    figure,
    forecast_of,
    formula,
    hours_of,
    outcome,
    show_hours,
    volume_name,
    weekdays_of,
)
from poissonness.logs.staffing.causes import Cause
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.outlook import VOLUMES
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.terms import Target
from poissonness.logs.staffing.trial import Floor

_SAME_HOURS = 0.005  # a smaller difference would be shown as 0%
# Of a plan's hours. Less is only the calls that were in progress at closing time.
_NOTABLE_OVERTIME = 0.02
_FEWEST_DAYS_TO_COUNT = 10  # of fewer, the expected number of bad ones rounds to none
_FOUR_WEEKS = "the next four weeks"
Standing = Literal["short", "near", "beyond"]
_ORDER: tuple[Standing, ...] = get_args(Standing)


def headline(staffing: Staffing) -> str:
    """Whether Erlang's formula is safe, going by the target that its plan misses most."""
    terms, usual = staffing.terms, staffing.poisson
    target, side = hardest_target(staffing, usual)
    measure = target.measure
    found = usual.long_run[measure].value
    if side == "near":
        meets = target.slack(found) >= 0
        word = "is probably safe here" if meets else "is borderline here, so do not count on it"
    elif side == "beyond":
        word = "is safe here" if staffing.has_intervals else "looks safe on this short log"
    else:
        word = "is not safe here"
    had = figure(measure, found, target.bound)
    gives = would_give(staffing)
    if measure == staffing.causes.measure:
        promised = outcome(terms, measure, figure(measure, staffing.causes.predicted, target.bound))
        evidence = f"It promises {promised}, and {gives} {had}"
    else:
        evidence = f"It {gives} {outcome(terms, measure, had)}"
    asked = exact_figure(measure, target.bound)
    return f"{formula(terms)} {word}. {evidence}, against your target of {asked}."


def hardest_target(staffing: Staffing, plan: AgentPlan) -> tuple[Target, Standing]:
    """The one that a plan misses most."""
    standings = [(target, _standing(plan, target)) for target in staffing.terms.targets]
    return min(standings, key=lambda pair: (_ORDER.index(pair[1]), pair[0] != staffing.binding))


def would_give(staffing: Staffing) -> str:
    return "would give" if _is_simulated(staffing) else "would have given"


def is_unsafe(staffing: Staffing) -> bool:
    return hardest_target(staffing, staffing.poisson)[1] == "short"


def reasons(staffing: Staffing) -> list[str]:
    return [
        _hours_to_schedule(staffing),
        _what_to_expect(staffing),
        *_floor(staffing),
        *_why(staffing),
    ]


def findings(staffing: Staffing) -> list[str]:
    return [_other_volumes(staffing), *_bad_days(staffing)]


def _hours_to_schedule(staffing: Staffing) -> str:
    days, terms, plan = staffing.days, staffing.terms, staffing.plan
    groups, scheduled = days.demand.groups, terms.scheduled(plan.agents)
    hours = [hours_of(days, scheduled, group) for group in groups]
    if date_of(days, groups[0]):
        each = " to ".join(dict.fromkeys(show_hours(end) for end in (min(hours), max(hours))))
        amounts, total = f"{each} agent-hours a day", f"{show_hours(sum(hours))} in all"
    else:
        parts = [
            f"{show_hours(own)}{' agent-hours' * (at == 0)} on {days_in_words(days, group)}"
            for at, (own, group) in enumerate(zip(hours, groups, strict=True))
        ]
        week = sum(own * len(weekdays_of(days, g)) for own, g in zip(hours, groups, strict=True))
        amounts, total = "; ".join(parts), f"{show_hours(week)} a week"
    shrinkage = f", with {exact_percent(terms.shrinkage)} shrinkage" * bool(terms.shrinkage)
    overtime = f" Expect {show_hours(plan.overtime)} hours of overtime a day." * _has_overtime(plan)
    compared = _against_erlang(staffing)
    return f"{_schedule(days)} {amounts}. That is {total}{shrinkage}, and {compared}.{overtime}"


def _schedule(days: Days) -> str:
    if not isinstance(days, SimulatedDays):
        return "Schedule"
    volume, base = days.expected.volume, "the forecast" if forecast_of(days) else "the log"
    calls = base if volume == 1 else f"{volume_name(volume)} calls than {base} has"
    return f"For {calls}, schedule"


def _what_to_expect(staffing: Staffing) -> str:
    terms, target, plan = staffing.terms, staffing.binding, staffing.plan
    measure = target.measure
    level = plan.long_run[measure].value
    had = outcome(terms, measure, figure(measure, level, target.bound))
    if not staffing.has_intervals:
        tried = "On simulated days" if _is_simulated(staffing) else "On the log that it came from"
        return f"{tried}, this plan had {had}."
    average = f"This plan meets your target on average, with {had}."
    if not staffing.meets_targets:
        average = f"On average, this plan has {had}."
    return average + single_month(staffing, plan, target)


def single_month(staffing: Staffing, plan: AgentPlan, target: Target) -> str:
    """A further sentence, with the space before it. It is empty if the log is too short."""
    if not staffing.has_intervals:
        return ""
    measure, period = target.measure, period_ahead(staffing)
    period = "A single month" if period == _FOUR_WEEKS else f"{period.capitalize()} as a whole"
    low, high = (figure(measure, end, target.bound) for end in plan.next_weeks[measure])
    where = f"at about {low}" if low == high else f"between {low} and {high}"
    held = ", if the forecast holds" * bool(forecast_of(staffing.days))
    return f" {period} {'are' if 'days' in period else 'is'} likely to land {where}{held}."


def period_ahead(staffing: Staffing) -> str:
    forecast = forecast_of(staffing.days)
    if forecast and forecast.first_day is not None:
        days = staffing.days.days_ahead
        return "the forecast's " + (f"{days} days" if days > 1 else "day")
    return _FOUR_WEEKS


def _other_volumes(staffing: Staffing) -> str:
    target = staffing.binding
    values = staffing.plan.outlook.by_volume(target.measure)
    least, less, _, more, most = (figure(target.measure, value, target.bound) for value in values)
    fewest, fewer, _, busier, busiest = map(volume_name, VOLUMES)

    def would_have(value: str) -> str:
        if target.measure == "mean_wait":
            return f"the mean wait would be about {value}"
        fate = "answered in time" if target.measure == "service_level" else "abandoned"
        return f"about {value} would be {fate}"

    if least == most:
        return f"With {busiest} calls or {fewest} alike, {would_have(most)}."
    return (
        f"With {busier} calls, {would_have(more)}, and with {busiest}, {most}. "
        f"With {fewer} calls, {would_have(less)}, and with {fewest}, {least}."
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
    period = period_ahead(staffing)
    when = "a month" if period == _FOUR_WEEKS else f"among {period}"
    count = round(days * ours)
    expected = f"about {counted(count, 'bad day')}" if count else "less than one bad day"
    return [
        f"Expect {expected} {when}, with {bad}. With {name}'s plan, expect "
        f"{f'about {days * usual:.0f}' if round(days * usual) else 'less than one'}."
    ]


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


def _standing(plan: AgentPlan, target: Target) -> Standing:
    """How a plan stands to a target, allowing for luck where that is known."""
    found = plan.long_run[target.measure]
    slacks = [target.slack(end) for end in found.interval or [found.value]]
    return "short" if max(slacks) < 0 else "beyond" if min(slacks) > 0 else "near"


def _against_erlang(staffing: Staffing) -> str:
    change = staffing.plan.paid_hours / staffing.poisson.paid_hours - 1
    amount = f"{abs(change):.0%} {'more' if change > 0 else 'less'} than"
    overtime = _has_overtime(staffing.plan) or _has_overtime(staffing.poisson)
    return (
        f"{amount if abs(change) >= _SAME_HOURS else 'about as much as'} "
        f"{formula(staffing.terms)} asks for{', overtime included' * overtime}"
    )


def _why(staffing: Staffing) -> list[str]:
    """The cause that takes Erlang's plan furthest from the target, on the side where it ends."""
    target, causes = staffing.binding, staffing.causes
    gains = {cause: target.sign * change for cause, change in causes.changes.items()}
    side = _standing(staffing.poisson, target)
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
