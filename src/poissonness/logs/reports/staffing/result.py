"""What `plan_staff` returns."""

import csv
import io
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.display.table import Records, Table
from poissonness.logs.model.day_groups import Group
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.arrival_model import ArrivalModel
from poissonness.logs.reports.report import Report
from poissonness.logs.reports.result import Json, Result
from poissonness.logs.reports.staffing import assumptions, sentences, tables
from poissonness.logs.reports.staffing.roster import RosterWords
from poissonness.logs.reports.staffing.wording import date_of, forecast_of, weekdays_of
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.planner import AgentPlan, Staffing
from poissonness.logs.staffing.terms import MEASURES, Target
from poissonness.logs.units import DAY, HOUR, show_clock, show_length

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

Interval = tuple[float, float] | None


@dataclass(frozen=True)
class PlanSlot:
    """One slot of the day, on weekdays that are alike.

    Attributes
    ----------
    days : tuple of str
        Such as ("tue", "wed").
    start, end : str
        Times of day, such as "08:30".
    arrivals_per_hour : float
    poisson_agents, agents : int
        What Erlang's formula asks for, and what the plan has.
    service_level, mean_wait : float or None
        Of the calls that come in the slot, under the plan. The wait is in seconds. Both are None
        if no call came.
    occupancy : float
        The slot's work over its agents' time, up to 1.
    scheduled : int
        The agents to schedule, so that `agents` are left after shrinkage.
    """

    days: tuple[str, ...]
    start: str
    end: str
    arrivals_per_hour: float
    poisson_agents: int
    agents: int
    service_level: float | None
    mean_wait: float | None
    occupancy: float
    scheduled: int


@dataclass(frozen=True)
class DatedSlot(PlanSlot):
    """A slot of a plan for a dated forecast."""

    date: str


@dataclass(frozen=True)
class Performance:
    """What a plan costs a day, and the shares of calls that it answers in time and loses.

    Every interval is None if the log is too short.

    Attributes
    ----------
    agent_hours, service_level, abandoned, mean_wait : float
        In the long run, over days like the log's. The wait is in seconds.
    agent_hours_interval, service_level_interval, abandoned_interval, mean_wait_interval
        Their 95% confidence intervals.
    next_weeks_interval
        The range that the next four weeks' service level falls in, 8 times in 10.
    overtime_hours : float
        The work in a day that is done after its agents' slots have ended.
    bad_days : float
        The share of days with over twice the misses that the target allows.
    """

    agent_hours: float
    agent_hours_interval: Interval
    service_level: float
    service_level_interval: Interval
    abandoned: float
    abandoned_interval: Interval
    mean_wait: float
    mean_wait_interval: Interval
    next_weeks_interval: Interval
    overtime_hours: float
    bad_days: float


class StaffingResult(Result):
    """What `plan_staff` found. It also has the methods that all results share.

    Attributes
    ----------
    slots : list of PlanSlot
        The plan. For a dated forecast, each slot also has a `date`.
    plan, poisson_plan : Performance
        How the plan fares, and how the one from Erlang's formula does.
    roster : Performance or None
        How the roster fares, if one was given.
    model : ArrivalModel
        The calendar and the rates that the plans were made from.
    n : int
        The number of the log's calls that were used.
    diagnosis : list of str
    tables : dict of DataFrames
        "slots", "performance", "sensitivity" and "causes". A roster adds "roster_slots".
    """

    _subject = "Staffing for the calls"
    roster: Performance | None = None

    def __init__(
        self, origin: Origin, notes: Notes, staffing: Staffing, slot_asked: float, seed: int
    ) -> None:
        super().__init__(origin, notes)
        self._staffing, self._slot_asked, self._seed = staffing, slot_asked, seed
        self.n = len(staffing.days.log.stamps)
        self.model = ArrivalModel(origin, notes, staffing.days.model)
        self.slots = _slots(staffing)
        self.poisson_plan = _performance(staffing.poisson, staffing.binding)
        self.plan = _performance(staffing.plan, staffing.binding)
        if staffing.roster:
            self.roster = _performance(staffing.roster.fared, staffing.binding)

    @property
    def _on_the_roster(self) -> RosterWords | None:
        trial = self._staffing.roster
        return RosterWords(self._staffing, trial) if trial else None

    @property
    def diagnosis(self) -> list[str]:
        """The sentences that open the report."""
        report = self._report()
        return [report.headline, *report.reasons, *report.findings]

    def _own_caveats(self) -> list[str]:
        roster = self._on_the_roster
        return assumptions.caveats(self._staffing) + (roster.caveats() if roster else [])

    def _own_notes(self) -> list[str]:
        return assumptions.notes(self._staffing, self._slot_asked)

    def _report(self) -> Report:
        staffing = self._staffing
        report = Report(
            headline=sentences.headline(staffing),
            alert=not staffing.meets_targets or sentences.is_unsafe(staffing),
            reasons=sentences.reasons(staffing),
            caveats=self.caveats,
            advice=[],  # the hours to schedule are the next step
            main_tables=tables.plans(staffing),
            findings=sentences.findings(staffing),
            assumed=assumptions.assumed(staffing),
            tables=self._tables(),
            notes=self._other_notes(),
        )
        if not (roster := self._on_the_roster):
            return report
        return replace(
            report,
            headline=roster.headline(),
            alert=roster.fails,
            reasons=roster.reasons(),
            advice=[self._spelled(step) for step in roster.next_steps()],
            main_tables=[],
            findings=[report.headline, *report.reasons, *report.findings],
            tables=[*report.tables, *report.main_tables],
        )

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.staffing.plots import staffing_plots

        return staffing_plots(self._staffing)

    def _json(self) -> Json:
        staffing, causes = self._staffing, self._staffing.causes
        roster = self._on_the_roster
        return {
            "n": self.n,
            "input": "counts" if staffing.days.arrivals.from_counts else "times",
            "days": len(staffing.days.log.numbers),
            "unseen_days": staffing.unseen_days,
            "diagnosis": self.diagnosis,
            **{name: _as_json(plan) for name, plan in self._performances().items()},
            **({"roster_slots": roster.records()} if roster else {}),
            "hours_by_day": tables.hours_by_day(staffing),
            "sensitivity": tables.outlook(staffing).records,
            "causes": {
                "measure": causes.measure,
                "predicted": causes.predicted,
                "changes": {cause.value: change for cause, change in causes.changes.items()},
            },
            "slots": [_as_json(slot) for slot in self.slots],
            "calendar": self.model.calendar.to_dict(),
        }

    def _performances(self) -> dict[str, Performance]:
        plans = {"poisson_plan": self.poisson_plan, "plan": self.plan}
        return plans | ({"roster": self.roster} if self.roster else {})

    def _figures(self) -> Json:
        return {"n": self.n} | {
            f"{name}_{key}": getattr(plan, key)
            for name, plan in self._performances().items()
            for key in ("agent_hours", *MEASURES)
        }

    def _tables(self) -> list[Table]:
        staffing, plans, roster = self._staffing, self._performances(), self._on_the_roster
        return [
            Table.of("slots", self._slot_records()),
            Table.of("performance", [{"plan": name, **asdict(p)} for name, p in plans.items()]),
            tables.comparison(staffing),
            *(roster.tables() if roster else []),
            tables.outlook(staffing),
            tables.causes(staffing),
        ]

    def _slot_records(self) -> Records:
        return [asdict(slot) | {"days": ",".join(slot.days)} for slot in self.slots]

    def _settings(self) -> Json:
        days, terms = self._staffing.days, self._staffing.terms
        return {
            "time": days.arrivals.log.columns,
            "service_column": terms.service.column,
            "service_seconds": terms.service.mean,
            "patience_seconds": terms.patience,
            "within_seconds": terms.within,
            "targets": {target.measure: target.bound for target in terms.targets},
            "max_occupancy": terms.max_occupancy,
            "shrinkage": terms.shrinkage,
            "volume": days.expected.volume if isinstance(days, SimulatedDays) else 1.0,
            "from_forecast": forecast_of(days) is not None,
            "slot": show_length(days.slot, has_clock=True),
            "seed": self._seed,
        }

    def _csv(self) -> str:
        text, rows = io.StringIO(), self._slot_records()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow(
                {key: f"{v:.6g}" if isinstance(v, float) else v for key, v in row.items()}
            )
        return text.getvalue()


def _slots(staffing: Staffing) -> list[PlanSlot]:
    days = staffing.days
    return [slot for group in days.demand.groups for slot in _slots_of(staffing, group)]


def _slots_of(staffing: Staffing, group: Group) -> list[PlanSlot]:
    days, kind, tally = staffing.days, group[0], staffing.as_planned
    sums = tally.by_slot[:, np.isin(days.kinds, group)].sum(axis=1)
    agents, slots = staffing.plan.agents[kind], []
    for first, end in pairwise([*np.flatnonzero(days.begins_slot[kind]), len(days.widths)]):
        if not days.is_open[kind, first]:
            continue
        calls, *totals = sums[:, first:end].sum(axis=1).tolist()
        means = {m: total / calls for m, total in zip(MEASURES, totals, strict=True) if calls}
        work = staffing.load[kind, first] * (1 - means.get("abandoned", 0))
        slots.append(
            PlanSlot(
                days=weekdays_of(days, group),
                start=show_clock((days.origin + days.edges[first]) % DAY),
                end=show_clock(days.origin + days.edges[end]),
                arrivals_per_hour=float(days.demand.rates[kind, first] * HOUR),
                poisson_agents=int(staffing.poisson.agents[kind, first]),
                agents=int(agents[first]),
                service_level=means.get("service_level"),
                mean_wait=means.get("mean_wait"),
                occupancy=min(float(work / agents[first]), 1.0),
                scheduled=int(staffing.terms.scheduled(agents[first])),
            )
        )
    date = date_of(days, group)
    return [DatedSlot(**asdict(slot), date=date) if date else slot for slot in slots]


def _performance(plan: AgentPlan, binding: Target) -> Performance:
    level, lost, wait = (plan.long_run[m] for m in ("service_level", "abandoned", "mean_wait"))
    return Performance(
        agent_hours=plan.agent_hours.value,
        agent_hours_interval=plan.agent_hours.interval,
        service_level=level.value,
        service_level_interval=level.interval,
        abandoned=lost.value,
        abandoned_interval=lost.interval,
        mean_wait=wait.value,
        mean_wait_interval=wait.interval,
        next_weeks_interval=plan.next_weeks.get("service_level"),
        overtime_hours=plan.overtime,
        bad_days=plan.outlook.bad_days(binding),
    )


def _as_json(record: Performance | PlanSlot) -> Json:
    return {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(record).items()}
