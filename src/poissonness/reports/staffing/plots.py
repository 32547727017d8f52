"""The plots of a staffing report."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from poissonness.analysis.staffing.days import Days
from poissonness.analysis.staffing.planner import AgentPlan, Staffing
from poissonness.analysis.staffing.replay import Tally
from poissonness.arrays import Floats
from poissonness.display import style
from poissonness.reports.plots import WIDTH, Plot, new_axes
from poissonness.reports.staffing.wording import (
    date_of,
    exact_percent,
    formula,
    group_name,
    outcome,
)
from poissonness.units import DAY, HOUR, round_lengths, show_clock

_OURS, _USUAL = 0, 1  # among the style's lines
_MOST_TICKS = 8
_MOST_MARKED_DAYS = 100


def staffing_plots(staffing: Staffing) -> list[Plot]:
    by_day = [_by_day(staffing)] if len(staffing.days.numbers) > 1 else []
    return [_plans(staffing), _by_slot(staffing), *by_day, _against_hours(staffing)]


def _both(staffing: Staffing) -> list[tuple[AgentPlan, str, int]]:
    return [(staffing.poisson, formula(staffing.terms), _USUAL), (staffing.plan, "The plan", _OURS)]


def _steps(axes: Axes, days: Days, values: Floats, label: str, line: int) -> None:
    look = {key: style.line(line)[key] for key in ("color", "linestyle")}
    edges = (days.origin + days.edges) / HOUR
    axes.stairs(values, edges, baseline=None, linewidth=1.6, label=label, **look)


def _dots(line: int) -> dict[str, Any]:
    return style.line(line, marker=True) | {"linestyle": "none"}


def _time_of_day(axes: Axes, days: Days) -> None:
    slots = np.flatnonzero(days.is_open.any(axis=0))
    start, end = days.origin + days.edges[[slots[0], slots[-1] + 1]]
    steps = round_lengths(DAY, has_clock=True)
    step = steps[steps >= (end - start) / _MOST_TICKS][0]
    ticks = np.arange(np.ceil(start / step), end // step + 1) * step
    axes.set_xticks(ticks / HOUR, [show_clock(tick) for tick in ticks])
    axes.set_xlim(start / HOUR, end / HOUR)


def _share_axis(axes: Axes, staffing: Staffing) -> None:
    target = staffing.binding
    axes.axhline(target.share, label="Target", **style.REFERENCE)
    axes.yaxis.set_major_formatter(lambda share, _: exact_percent(share))
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, -0.02 * high), min(high, 1.02))
    axes.set_ylabel(outcome(staffing.terms, target.measure).capitalize())
    axes.figure.legend(loc="outside upper right", ncols=4)


def _shares(staffing: Staffing, tally: Tally, axis: int) -> Floats:
    calls = tally.calls.sum(axis=axis)
    counted = tally.counted(staffing.binding.measure).sum(axis=axis)
    return np.asarray(counted / np.where(calls > 0, calls, np.nan))


def _plans(staffing: Staffing) -> Plot:
    days, groups = staffing.days, staffing.demand.groups
    columns = min(len(groups), 2)
    rows = -(-len(groups) // columns)
    figure = style.new_figure(WIDTH, 0.8 + 2.1 * rows)
    panels: Any = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for axes, group in zip(panels.flat, groups, strict=False):
        is_open = np.where(days.is_open[group[0]], 1, np.nan)
        work = staffing.demand.rates[group[0]] * staffing.terms.service.mean
        edges = (days.origin + days.edges) / HOUR
        axes.stairs(work, edges, fill=True, color=style.FILL, label="Work arriving")
        for plan, label, line in _both(staffing):
            _steps(axes, days, plan.agents[group[0]] * is_open, label, line)
        _time_of_day(axes, days)
        axes.set_title(group_name(days, group))
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    for axes in panels[:, 0]:
        axes.set_ylabel("Agents")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    caption = (
        "The work arriving is the arrival rate times the mean service time. Weekdays share a panel "
        "unless the log shows that they differ."
    )
    return Plot("Both plans over the day", caption, figure)


def _by_slot(staffing: Staffing) -> Plot:
    figure, axes = new_axes()
    for plan, label, line in _both(staffing):
        _steps(axes, staffing.days, _shares(staffing, plan.tally, 0), label, line)
    _time_of_day(axes, staffing.days)
    _share_axis(axes, staffing)
    caption = (
        "All days together, by the slot in which a call arrived. The target is for all calls, so "
        "some slots fall on each side of it."
    )
    return Plot("By time of day", caption, figure)


def _by_day(staffing: Staffing) -> Plot:
    days = staffing.days
    figure, axes = new_axes()
    size = 5 if len(days.numbers) <= _MOST_MARKED_DAYS else 2
    shares = [_shares(staffing, plan.tally, 1) for plan, _, _ in _both(staffing)]
    axes.vlines(days.numbers, shares[0], shares[1], color="0.8", linewidth=1)
    for share, (_, label, line) in zip(shares, _both(staffing), strict=True):
        axes.plot(days.numbers, share, label=label, markersize=size, **_dots(line))
    weeks = -(-int(np.ptp(days.numbers) + 1) // (7 * _MOST_TICKS))
    step = 1 if np.ptp(days.numbers) < _MOST_TICKS else 7 * weeks
    ticks = np.arange(days.numbers[0], days.numbers[-1] + 1, step)
    axes.set_xticks(ticks, [date_of(days, number) for number in ticks])
    _share_axis(axes, staffing)
    caption = "A plan that meets the target over all days can still miss it on many of them."
    if staffing.unseen_days:
        caption += " Here, each day is run against the plan as made from the other days."
    return Plot("By day", caption, figure)


def _against_hours(staffing: Staffing) -> Plot:
    figure, axes = new_axes()
    hours = [point.agent_hours for point in staffing.curve]
    shares = [point.share for point in staffing.curve]
    caption = "The line joins plans made by the same rule, with a smaller or a larger margin."
    if staffing.unseen_days:
        low, high = np.transpose([share.interval or (np.nan, np.nan) for share in shares])
        axes.fill_between(hours, low, high, color=style.FILL, linewidth=0, label="95% interval")
        caption += " Each was tried on days that its rates did not come from."
    axes.plot(hours, [share.value for share in shares], color=style.BLUE, linewidth=1.2)
    for plan, label, line in _both(staffing):
        share = plan.share(staffing.binding.measure).value
        axes.plot(plan.agent_hours.value, share, label=label, markersize=7, **_dots(line))
    axes.set_xlabel("Agent-hours a day")
    _share_axis(axes, staffing)
    return Plot("What more agents buy", caption, figure)
