"""The plots of a staffing report."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from poissonness.common.arrays import Floats
from poissonness.common.display import style
from poissonness.logs.model.day_groups import Group
from poissonness.logs.reports.calendar import day_name
from poissonness.logs.reports.plots import Plot, clock_axis
from poissonness.logs.reports.staffing.wording import (
    date_of,
    exact_percent,
    kinds_name,
    measure_name,
    named_plans,
    weekdays_of,
)
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.replay import Tally
from poissonness.logs.units import HOUR

_LINES = 1, 0, 2  # the style's, for Erlang's plan, ours and a roster
_MOST_TICKS = 8
_MOST_PANELS = 8
_MOST_MARKED_DAYS = 100


def staffing_plots(staffing: Staffing) -> list[Plot]:
    days, groups = staffing.days, staffing.days.demand.groups[:_MOST_PANELS]
    columns = min(len(groups), 2)
    plans = Plot(
        "The plans over the day",
        "The work arriving is the arrival rate times the mean service time. Days share a panel "
        "unless their rates differ."
        + f" These are the first {_MOST_PANELS} days."
        * (len(days.demand.groups) > _MOST_PANELS),
        {
            f"plan {date_of(days, group) or ','.join(weekdays_of(days, group))}"
            if len(groups) > 1
            else "plan": partial(_plans, staffing, group)
            for group in groups
        },
        height=0.8 + 2.1 * -(-len(groups) // columns),
        columns=columns,
        share_y=True,
    )
    by_slot = Plot(
        "By time of day",
        "All days together, by the slot in which a call arrived. The target is for all calls, so "
        "some slots fall on each side of it.",
        {"slots": partial(_by_slot, staffing)},
    )
    by_day = "A plan that meets the target over all days can still miss it on many of them."
    by_hours = "The line joins plans made by the same rule, with a smaller or a larger margin."
    if staffing.unseen_days:
        by_day += " Here, each day is run against the plan as made from the other days."
        by_hours += " Each was tried on days that its rates did not come from."
    plots = [plans, by_slot]
    if days is days.log and len(days.numbers) > 1:
        plots.append(Plot("By day", by_day, {"days": partial(_by_day, staffing)}))
    return [*plots, Plot("What more agents buy", by_hours, {"hours": partial(_by_hours, staffing)})]


def _each(staffing: Staffing) -> list[tuple[AgentPlan, str, int]]:
    named = named_plans(staffing)
    return list(zip(named.values(), named, _LINES, strict=False))


def _steps(axes: Axes, days: Days, values: Floats, label: str, line: int) -> None:
    look = {key: style.line(line)[key] for key in ("color", "linestyle")}
    edges = (days.origin + days.edges) / HOUR
    axes.stairs(values, edges, baseline=None, linewidth=1.6, label=label, **look)


def _dots(line: int) -> dict[str, Any]:
    return style.line(line, marker=True) | {"linestyle": "none"}


def _time_of_day(axes: Axes, days: Days) -> None:
    is_open = np.flatnonzero(days.is_open.any(axis=0))
    clock_axis(axes, *(days.origin + days.edges[[is_open[0], is_open[-1] + 1]]))


def _measure_axis(axes: Axes, staffing: Staffing) -> None:
    target = staffing.binding
    axes.axhline(target.bound, label="Target", **style.REFERENCE)
    name, (low, high) = measure_name(staffing.terms, target.measure).capitalize(), axes.get_ylim()
    if target.measure == "mean_wait":
        axes.set(ylim=(0, high), ylabel=f"{name}, seconds")
    else:
        axes.yaxis.set_major_formatter(lambda share, _: exact_percent(share))
        axes.set(ylim=(max(low, -0.02 * high), min(high, 1.02)), ylabel=name)


def _values(staffing: Staffing, tally: Tally, axis: int) -> Floats:
    calls = tally.calls.sum(axis=axis)
    counted = tally.summed(staffing.binding.measure).sum(axis=axis)
    return np.asarray(counted / np.where(calls > 0, calls, np.nan))


def _plans(staffing: Staffing, group: Group, axes: Axes) -> None:
    days, service = staffing.days, staffing.terms.service
    is_open = np.where(days.is_open[group[0]], 1, np.nan)
    work = (days.demand.rates * days.service_factors(service))[group[0]] * service.mean
    edges = (days.origin + days.edges) / HOUR
    axes.stairs(work, edges, fill=True, color=style.FILL, label="Work arriving")
    for plan, label, line in _each(staffing)[:2]:
        _steps(axes, days, plan.agents[group[0]] * is_open, label, line)
    if staffing.roster:
        rostered, (_, label, line) = staffing.roster.rostered, _each(staffing)[2]
        agents = rostered.agents[np.isin(days.kinds, group)].mean(axis=0)
        _steps(axes, rostered.days, agents, label, line)
    _time_of_day(axes, days)
    axes.set(title=kinds_name(days, group), ylabel="Agents")
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))


def _by_slot(staffing: Staffing, axes: Axes) -> None:
    for plan, label, line in _each(staffing):
        roster = staffing.roster
        days = roster.rostered.days if roster and plan is roster.fared else staffing.days
        _steps(axes, days, _values(staffing, plan.outlook.tally, 0), label, line)
    _time_of_day(axes, staffing.days)
    _measure_axis(axes, staffing)


def _by_day(staffing: Staffing, axes: Axes) -> None:
    days = staffing.days
    size = 5 if len(days.numbers) <= _MOST_MARKED_DAYS else 2
    shares = [_values(staffing, plan.outlook.tally, 1) for plan, _, _ in _each(staffing)]
    axes.vlines(days.numbers, np.min(shares, 0), np.max(shares, 0), color="0.8", linewidth=1)
    for share, (_, label, line) in zip(shares, _each(staffing), strict=True):
        axes.plot(days.numbers, share, label=label, markersize=size, **_dots(line))
    weeks = -(-int(np.ptp(days.numbers) + 1) // (7 * _MOST_TICKS))
    step = 1 if np.ptp(days.numbers) < _MOST_TICKS else 7 * weeks
    ticks = np.arange(days.numbers[0], days.numbers[-1] + 1, step)
    axes.set_xticks(ticks, [day_name(days.arrivals, number) for number in ticks])
    _measure_axis(axes, staffing)


def _by_hours(staffing: Staffing, axes: Axes) -> None:
    hours = [point.agent_hours for point in staffing.curve]
    shares = [point.achieved for point in staffing.curve]
    if staffing.has_intervals:
        low, high = np.transpose([share.interval or (np.nan, np.nan) for share in shares])
        axes.fill_between(hours, low, high, color=style.FILL, linewidth=0, label="95% interval")
    axes.plot(hours, [share.value for share in shares], color=style.BLUE, linewidth=1.2)
    for plan, label, line in _each(staffing):
        share = plan.long_run[staffing.binding.measure].value
        axes.plot(plan.agent_hours.value, share, label=label, markersize=7, **_dots(line))
    axes.set_xlabel("Agent-hours a day")
    _measure_axis(axes, staffing)
