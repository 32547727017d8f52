"""A user's roster, laid over the days that a plan is tried on, and held against that plan."""

from collections import defaultdict
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.model.month_pattern import Dates
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.shapes.roster import Roster
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.replay import Tally
from poissonness.logs.staffing.terms import MEASURES, Measure, Terms
from poissonness.logs.units import A_MONDAY, DAY, HOUR, WEEK


class State(StrEnum):
    NO_AGENT = "no agent"
    SHORT = "short"  # of the plan's agents, and its calls miss a target
    SPARE = "spare"  # beyond the plan's agents, and its calls meet the targets
    RIGHT = "right"


@dataclass(frozen=True)
class Rostered:
    days: Days  # with their slots cut wherever the roster changes
    agents: Ints  # by day and slot
    dates: Dates | None  # of the days, if the roster goes by the log's own dates

    @property
    def agent_hours(self) -> float:
        return float(np.mean(self.agents @ self.days.widths) / HOUR)


@dataclass(frozen=True)
class Slot:
    """Of some days that have the same roster and the same plan."""

    rows: Ints  # of those days
    start: float  # in seconds from their origin
    end: float
    agents: int
    planned: int
    calls: float  # on all of them
    means: dict[Measure, float]  # empty if no call came
    state: State


def lay_out(roster: Roster, days: Days, terms: Terms, notes: Notes) -> Rostered:
    if roster.is_our_plan:  # which counts a night to the day on which it opens
        late = DAY * (roster.starts < days.origin) * (days.arrivals.hours.edges[-1] > DAY)
        roster = replace(roster, starts=roster.starts + late, ends=roster.ends + late)
    if not days.never_closes:
        closes = days.origin + DAY * ((roster.starts - days.origin) // DAY + 1)
        ends = np.where(roster.is_open_ended, np.minimum(roster.ends, closes), roster.ends)
        roster = replace(roster, ends=ends)
    changes = np.hstack([roster.starts, roster.ends, days.arrivals.hours.edges]) - days.origin
    days = replace(days, edges=np.union1d(days.edges, changes % DAY))

    roster, own_days = _on_these_days(roster, days, notes)
    clocks = days.origin + days.edges[:-1]
    moments = np.add.outer(own_days * DAY, clocks)
    agents = _on_duty(roster, ~roster.is_open_ended, moments)
    agents += _on_duty(roster, roster.is_open_ended, moments) * days.is_open[days.kinds]
    agents *= days.arrivals.hours.holds(clocks)
    if not agents[days.is_open[days.kinds]].any():
        raise InputError(f"{option('roster')}: it has no agent on the days and hours of the calls")
    if terms.shrinkage and not roster.is_our_plan:
        note = "The shrinkage was taken off the roster's agents, to the nearest one in each slot."
        notes.add(note, caveat=True)
        agents = terms.left_after_shrinkage(agents)
    by_date = roster.dated and not isinstance(days, SimulatedDays)
    return Rostered(days, agents.astype(np.int64), own_days.astype("M8[D]") if by_date else None)


def _on_these_days(roster: Roster, days: Days, notes: Notes) -> tuple[Roster, Ints]:
    """The roster, by weekday if its dates are others, and each day's number in it."""
    if isinstance(days, SimulatedDays):
        first_day, numbers = days.expected.first_day, days.kinds
        weekdays = days.expected.weekdays[days.kinds]
    else:
        first_day, numbers, weekdays = days.arrivals.log.first_date, days.numbers, days.kinds
    if roster.dated:
        first, last = roster.days[[0, -1]]
        dates = None if first_day is None else (first_day + numbers).astype(np.int64)
        if dates is not None and first <= dates.min() and dates.max() <= last:
            return roster, dates
        span = " to ".join(map(str, np.array([first, last], "M8[D]")))
        if last - first >= 7:
            raise InputError(
                f"{option('roster')}: its dates, {span}, do not take in all the days to replay. "
                f"Give one week of it, or limit the log with {option('window')}"
            )
        notes.add(f"The roster is for {span}, and was used for those weekdays.", caveat=True)
        own = (roster.days - A_MONDAY.astype(np.int64)) % 7
        roster = replace(roster, days=own, dated=False, by_weekday=True)
    if roster.by_weekday and days.arrivals.log.first_day is None:
        raise InputError(f"{option('roster')}: it goes by the day, but the calls have no dates")
    return roster, weekdays


def _on_duty(roster: Roster, shifts: Mask, moments: Floats) -> Floats:
    """The agents of those shifts at each moment."""
    times = (roster.days * DAY + np.array([roster.starts, roster.ends]))[:, shifts].ravel()
    steps = np.outer([1, -1], roster.agents[shifts]).ravel()
    if not roster.dated:  # Sunday's night runs into Monday
        times, steps = np.add.outer([-WEEK, 0, WEEK], times).ravel(), np.tile(steps, 3)
    order = np.argsort(times)
    levels = np.append(0, np.cumsum(steps[order]))
    return np.asarray(levels[np.searchsorted(times[order], moments, side="right")])


def judged_slots(
    rostered: Rostered, tally: Tally, plan_days: Days, planned: Ints, least: Floats, terms: Terms
) -> list[Slot]:
    """`planned`, and the `least` agents that the occupancy allows, are by the plan's slots."""
    days, slots = rostered.days, []
    within = np.searchsorted(plan_days.edges, days.edges[:-1], side="right") - 1
    planned, least = planned[:, within], least[:, within]
    group_of = {kind: at for at, group in enumerate(plan_days.demand.groups) for kind in group}
    alike = defaultdict(list)
    for row, kind in enumerate(days.kinds.tolist()):
        own = group_of[kind] if rostered.dates is None else row
        alike[own, rostered.agents[row].tobytes()].append(row)
    for rows in alike.values():
        kind, agents = days.kinds[rows[0]], rostered.agents[rows[0]]
        sums = tally.by_slot[:, rows].sum(axis=1)
        begins = days.begins_slot[kind] | (np.diff(agents, prepend=0) != 0)
        for first, end in pairwise([*np.flatnonzero(begins), len(agents)]):
            own, wanted = int(agents[first]), int(planned[kind, first])
            calls, *totals = sums[:, first:end].sum(axis=1).tolist()
            means = {m: total / calls for m, total in zip(MEASURES, totals, strict=True) if calls}
            misses = any(means and t.slack(means[t.measure]) < 0 for t in terms.targets)
            state = State.RIGHT
            if calls and not own:
                state = State.NO_AGENT
            elif own < wanted and (misses or own < least[kind, first]):
                state = State.SHORT
            elif own > wanted and not misses:
                state = State.SPARE
            if own or wanted:
                start, stop = days.edges[[first, end]].tolist()
                slots.append(Slot(np.array(rows), start, stop, own, wanted, calls, means, state))
    return slots
