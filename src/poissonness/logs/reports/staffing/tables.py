"""The tables of a staffing report."""

import numpy as np

from poissonness.common.display.table import Table
from poissonness.logs.model.day_groups import Group
from poissonness.logs.reports.staffing.sentences import period_ahead
from poissonness.logs.reports.staffing.wording import (
    cause_name,
    figure,
    figure_range,
    figure_with_interval,
    formula,
    hours_with_interval,
    kinds_name,
    measure_name,
    show_hours,
    volume_name,
)
from poissonness.logs.staffing.outlook import VOLUMES
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.terms import MEASURES
from poissonness.logs.units import DAY, HOUR, show_clock

_COLUMNS = 7  # a week of dates; a terminal gets only the first


def comparison(staffing: Staffing) -> Table:
    terms, plans = staffing.terms, (staffing.poisson, staffing.plan)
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
    return Table([corner, formula(terms), "The plan"], rows)


def outlook(staffing: Staffing) -> Table:
    target, plans = staffing.binding, (staffing.poisson, staffing.plan)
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
    headings = [heading, formula(staffing.terms), "The plan"]
    return Table(headings, rows, page_only=True, name="sensitivity", records=records)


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


def plans(staffing: Staffing) -> list[Table]:
    """A column for each group of like days, or the rates too if there is only one."""
    groups = staffing.days.demand.groups
    if len(groups) == 1:
        return [_one_kind(staffing, groups[0])]
    return [
        _side_by_side(staffing, groups[first : first + _COLUMNS], page_only=first > 0)
        for first in range(0, len(groups), _COLUMNS)
    ]


def _one_kind(staffing: Staffing, group: Group) -> Table:
    days, terms, kind = staffing.days, staffing.terms, group[0]
    agents = {formula(terms): staffing.poisson.agents, "The plan": staffing.plan.agents}
    if terms.shrinkage:
        agents["Scheduled"] = terms.scheduled(staffing.plan.agents)
    rows = [
        [
            show_clock((days.origin + days.edges[slot]) % DAY),
            f"{days.demand.rates[kind, slot] * HOUR:,.1f}",
            *(str(column[kind, slot]) for column in agents.values()),
        ]
        for slot in np.flatnonzero(days.is_open[kind])
    ]
    return Table([kinds_name(days, group), "Calls an hour", *agents], rows)


def _side_by_side(staffing: Staffing, groups: list[Group], *, page_only: bool) -> Table:
    days, terms, kinds = staffing.days, staffing.terms, [group[0] for group in groups]
    ours, beside = staffing.plan.agents, staffing.poisson.agents
    if terms.shrinkage:
        beside = terms.scheduled(ours)
    rows = [
        [
            show_clock((days.origin + days.edges[slot]) % DAY),
            *(f"{ours[k, slot]} ({beside[k, slot]})" if ours[k, slot] else "" for k in kinds),
        ]
        for slot in np.flatnonzero(days.is_open[kinds].any(axis=0))
    ]
    corner = f"The plan ({'scheduled' if terms.shrinkage else formula(terms)})"
    return Table(
        [corner, *(kinds_name(days, group) for group in groups)], rows, page_only=page_only
    )
