"""The tables of a staffing report."""

import numpy as np

from poissonness.reports.calendar import (
    group_name,
)
from poissonness.reports.report import TextTable
from poissonness.reports.staffing.wording import (
    cause_name,
    formula,
    hours_with_interval,
    outcome,
    percent,
    share_with_interval,
)
from poissonness.staffing.planner import Staffing
from poissonness.staffing.terms import Measure
from poissonness.units import DAY, HOUR, show_clock


def comparison(staffing: Staffing) -> TextTable:
    terms, plans = staffing.terms, (staffing.poisson, staffing.plan)
    rows = [["Agent-hours a day", *(hours_with_interval(plan.agent_hours) for plan in plans)]]
    measures: list[Measure] = (
        ["service_level", "abandoned"] if terms.patience else ["service_level"]
    )
    rows += [
        [
            outcome(terms, measure).capitalize(),
            *(share_with_interval(p.share(measure)) for p in plans),
        ]
        for measure in measures
    ]
    corner = "With 95% intervals" if staffing.unseen_days else ""
    return TextTable([corner, formula(terms), "The plan"], rows)


def causes(staffing: Staffing) -> TextTable:
    found, terms = staffing.causes, staffing.terms
    rows = [["As the formula has it", percent(found.predicted, staffing.binding.share)]]
    rows += [
        [f"+ {cause_name(staffing, cause)}", percent(share, staffing.binding.share)]
        for cause, share in found.after.items()
    ]
    heading = outcome(terms, found.measure).capitalize()
    return TextTable([f"What {formula(terms)} leaves out", heading], rows)


def plan(staffing: Staffing) -> TextTable:
    """A column for each group of like weekdays, or the rates too if there is only one."""
    days, groups = staffing.days, staffing.demand.groups
    ours, usual, name = staffing.plan.agents, staffing.poisson.agents, formula(staffing.terms)
    rows = []
    for slot in np.flatnonzero(days.is_open.any(axis=0)):
        cells = [(group[0], slot) for group in groups]
        if len(groups) == 1:
            rate = staffing.demand.rates[cells[0]] * HOUR
            shown = [f"{rate:,.1f}", str(usual[cells[0]]), str(ours[cells[0]])]
        else:
            shown = [f"{ours[cell]} ({usual[cell]})" if ours[cell] else "" for cell in cells]
        rows.append([show_clock((days.origin + days.edges[slot]) % DAY), *shown])
    names = [group_name(days.arrivals, group) for group in groups]
    header = [f"The plan ({name})", *names]
    if len(groups) == 1:
        header = [names[0], "Calls an hour", name, "The plan"]
    return TextTable(header, rows)
