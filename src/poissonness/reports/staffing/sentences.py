"""The sentences that open a staffing report."""

from typing import Literal

from poissonness.reports.staffing.wording import (
    cause_name,
    exact_percent,
    formula,
    hours_with_interval,
    outcome,
    share_with_interval,
)
from poissonness.staffing.causes import Cause
from poissonness.staffing.planner import Staffing

_SAME_HOURS = 0.005  # a smaller difference would be shown as 0%


def standing(staffing: Staffing) -> Literal["short", "near", "beyond"]:
    """How Erlang's plan stands to the target that binds, allowing for luck where that is known."""
    share = staffing.poisson.share(staffing.binding.measure)
    slacks = [staffing.binding.slack(end) for end in share.interval or [share.value]]
    return "short" if max(slacks) < 0 else "beyond" if min(slacks) > 0 else "near"


def headline(staffing: Staffing) -> str:
    terms, target, usual = staffing.terms, staffing.binding, staffing.poisson
    share, asked = usual.share(target.measure), exact_percent(target.share)
    near = "is in line with" if target.slack(share.value) >= 0 else "may or may not meet"
    ending = {
        "short": f"which misses the target of {asked}",
        "near": f"which {near} the target of {asked}",
        "beyond": f"which beats the target of {asked}",
    }[standing(staffing)]
    return (
        f"Staffed by {formula(terms)}, with "
        f"{hours_with_interval(usual.agent_hours, ' agent-hours a day')}, "
        f"{'these days' if len(staffing.days.numbers) > 1 else 'this day'} would have had "
        f"{share_with_interval(share)} of calls {outcome(terms, target.measure)}, {ending}."
    )


def findings(staffing: Staffing) -> list[str]:
    return [_our_plan(staffing), *_why(staffing)]


def _our_plan(staffing: Staffing) -> str:
    plan, target = staffing.plan, staffing.binding
    change = plan.agent_hours.value / staffing.poisson.agent_hours.value - 1
    beside = f"{abs(change):.0%} {'more' if change > 0 else 'fewer'}"
    tried = (
        "On days that it did not see" if staffing.unseen_days else "On the log that it came from"
    )
    sized = f"is sized for {exact_percent(target.share)} with" if staffing.unseen_days else "has"
    return (
        f"The plan below {sized} "
        f"{hours_with_interval(plan.agent_hours, ' agent-hours')}, "
        f"{beside if abs(change) >= _SAME_HOURS else 'about the same'}. {tried}, it had "
        f"{share_with_interval(plan.share(target.measure))} "
        f"{outcome(staffing.terms, target.measure)}."
    )


def _why(staffing: Staffing) -> list[str]:
    """The cause that takes Erlang's plan furthest from the target, on the side where it ends."""
    target, causes = staffing.binding, staffing.causes
    gains = {cause: target.sign * change for cause, change in causes.changes.items()}
    side = standing(staffing)
    if side == "near" and target.slack(staffing.poisson.share(target.measure).value) >= 0:
        return []
    if side == "beyond" and not staffing.unseen_days:
        return []  # rates that fit their own few days too well would pass for even calls
    if side == "beyond":
        parts = {
            "rounding every slot up to whole agents": float(target.slack(causes.predicted)),
            cause_name(staffing, Cause.CARRY_OVER): gains[Cause.CARRY_OVER],
            "calls that come more evenly than Poisson calls": gains[Cause.SURGES],
        }
    else:
        parts = {cause_name(staffing, cause): -gain for cause, gain in gains.items()}
    largest = max(parts, key=lambda name: parts[name])
    most = parts[largest] > sum(part for part in parts.values() if part > 0) / 2
    gap = "surplus" if side == "beyond" else "shortfall"
    return [f"{'Most' if most else 'The largest part'} of the {gap} is due to {largest}."]
