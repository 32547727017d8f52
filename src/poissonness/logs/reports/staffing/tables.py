"""The tables of a staffing report."""

from collections import defaultdict

import numpy as np

from poissonness.common.display.table import Table
from poissonness.logs.model.day_groups import Group
from poissonness.logs.reports.result import Json
from poissonness.logs.reports.staffing.sentences import period_ahead
from poissonness.logs.reports.staffing.wording import (
    cause_name,
    date_of,
    figure,
    figure_range,
    figure_with_interval,
    formula,
    hours_of,
    hours_with_interval,
    kinds_name,
    measure_name,
    named_plans,
    show_hours,
    volume_name,
    weekdays_of,
)
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.outlook import VOLUMES
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.terms import MEASURES
from poissonness.logs.units import DAY, HOUR, show_clock

_COLUMNS = 7  # a week of dates; a terminal gets only the first


def comparison(staffing: Staffing) -> Table:
    terms, plans = staffing.terms, named_plans(staffing).values()
    rows = [
        ["Agent-hours a day", *(hours_with_interval(plan.agent_hours) for plan in plans)],
        ["Overtime hours a day", *(show_hours(plan.overtime) for plan in plans)],
    ]
    rows += [
        [
            measure_name(terms, measure).capitalize(),
            *(figure_with_interval(measure, plan.long_run[measure]) for plan in plans),
        ]
        for measure in MEASURES
        if measure != "abandoned" or terms.patience
    ]
    corner = "In the long run (95% intervals)" if staffing.has_intervals else ""
    return Table([corner, *named_plans(staffing)], rows)


def outlook(staffing: Staffing) -> Table:
    target, plans = staffing.binding, named_plans(staffing).values()
    measure, rows = target.measure, []

    def ahead(plan: AgentPlan) -> str:
        return figure_range(measure, plan.next_weeks[measure], target.bound)

    if staffing.has_intervals:
        rows.append([f"In {period_ahead(staffing)}, 8 times in 10", *map(ahead, plans)])
    by_volume = np.transpose([plan.outlook.by_volume(measure) for plan in plans])
    rows += [
        [f"With {volume_name(volume)} calls", *(figure(measure, v, target.bound) for v in values)]
        for volume, values in zip(VOLUMES, by_volume, strict=True)
        if volume != 1
    ]
    records = [
        {"volume": volume} | {m: float(staffing.plan.outlook.by_volume(m)[row]) for m in MEASURES}
        for row, volume in enumerate(VOLUMES)
    ]
    heading = measure_name(staffing.terms, measure).capitalize()
    headings = [heading, *named_plans(staffing)]
    return Table(headings, rows, name="sensitivity", records=records)


def causes(staffing: Staffing) -> Table:
    found, terms, near = staffing.causes, staffing.terms, staffing.binding.bound
    rows = [["As the formula has it", figure(found.measure, found.predicted, near)]]
    rows += [
        [f"+ {cause_name(staffing, cause)}", figure(found.measure, value, near)]
        for cause, value in found.after.items()
    ]
    heading = measure_name(terms, found.measure).capitalize()
    records = [
        {"cause": cause.value, found.measure: found.after[cause], "change": change}
        for cause, change in found.changes.items()
    ]
    headings = [f"What {formula(terms)} leaves out", heading]
    return Table(headings, rows, name="causes", records=records)


def hours_by_day(staffing: Staffing) -> list[Json]:
    """The agent-hours of one day of each group."""
    days, agents = staffing.days, staffing.plan.agents
    return [
        {
            "days": list(weekdays_of(days, group)),
            "date": date_of(days, group),
            "poisson_agents": hours_of(days, staffing.poisson.agents, group),
            "agents": hours_of(days, agents, group),
            "scheduled": hours_of(days, staffing.terms.scheduled(agents), group),
        }
        for group in days.demand.groups
    ]


def plans(staffing: Staffing) -> list[Table]:
    """A column for each group of like days, or the rates too if there is only one."""
    groups = staffing.days.demand.groups
    if len(groups) == 1:
        return [_one_kind(staffing, groups[0])]
    return [
        _side_by_side(staffing, groups[first : first + _COLUMNS], page_only=first > 0)
        for first in range(0, len(groups), _COLUMNS)
    ]


def _own_slots(days: Days, kind: int) -> list[int]:
    """Those at which this kind of day has a row: not those that another kind's hours cut off."""
    return np.flatnonzero(days.is_open[kind] & days.begins_slot[kind]).tolist()


def _clock(days: Days, slot: int) -> str:
    return show_clock((days.origin + days.edges[slot]) % DAY)


def _one_kind(staffing: Staffing, group: Group) -> Table:
    days, terms, kind = staffing.days, staffing.terms, group[0]
    agents = {formula(terms): staffing.poisson.agents, "The plan": staffing.plan.agents}
    if terms.shrinkage:
        agents["To schedule"] = terms.scheduled(staffing.plan.agents)
    rows = [
        [
            _clock(days, slot),
            f"{days.demand.rates[kind, slot] * HOUR:,.1f}",
            *(str(column[kind, slot]) for column in agents.values()),
        ]
        for slot in _own_slots(days, kind)
    ]
    rows.append(["Hours", "", *(show_hours(hours_of(days, c, group)) for c in agents.values())])
    return Table([kinds_name(days, group), "Calls an hour", *agents], rows)


def _side_by_side(staffing: Staffing, groups: list[Group], *, page_only: bool) -> Table:
    """With shrinkage, both numbers are the agents to schedule."""
    days, terms, kinds = staffing.days, staffing.terms, [group[0] for group in groups]
    ours, erlangs = (terms.scheduled(plan.agents) for plan in (staffing.plan, staffing.poisson))
    # A day that opens within a slot says so in that slot's row, which the other days share.
    cells: dict[float, list[str]] = defaultdict(lambda: [""] * len(kinds))
    for column, kind in enumerate(kinds):
        for slot in _own_slots(days, kind):
            start = days.edges[slot] // days.slot * days.slot
            late = f"from {_clock(days, slot)}: " * bool(start < days.edges[slot])
            cell = f"{late}{ours[kind, slot]} ({erlangs[kind, slot]})"
            cells[start][column] = "; ".join(filter(None, [cells[start][column], cell]))
    rows = [[show_clock((days.origin + start) % DAY), *cells[start]] for start in sorted(cells)]
    hours = [[show_hours(hours_of(days, a, group)) for a in (ours, erlangs)] for group in groups]
    rows.append(["Hours", *(f"{own} ({other})" for own, other in hours)])
    corner = f"{'To schedule' if terms.shrinkage else 'Agents'} ({formula(terms)}'s)"
    return Table(
        [corner, *(kinds_name(days, group) for group in groups)], rows, page_only=page_only
    )
