"""What `plan_staff` returns."""

import csv
import io
from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from poissonness.reading.notes import Notes
from poissonness.reading.source import Origin
from poissonness.reports.arrival_model import ArrivalModel
from poissonness.reports.calendar import (
    day_names,
)
from poissonness.reports.report import Report
from poissonness.reports.result import Json, Result, Rows
from poissonness.reports.staffing import assumptions, sentences, tables
from poissonness.staffing.planner import AgentPlan, Staffing
from poissonness.units import HOUR, show_clock, show_length

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot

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
    """

    days: tuple[str, ...]
    start: str
    end: str
    arrivals_per_hour: float
    poisson_agents: int
    agents: int


@dataclass(frozen=True)
class Performance:
    """What a plan costs a day, and the shares of calls that it answers in time and loses.

    The intervals are of 95%, and are None if the log is too short.
    """

    agent_hours: float
    agent_hours_interval: Interval
    service_level: float
    service_level_interval: Interval
    abandoned: float
    abandoned_interval: Interval


class StaffingResult(Result):
    """What `plan_staff` found. It also has the methods that all results share.

    Attributes
    ----------
    slots : list of PlanSlot
        The plan.
    plan, poisson_plan : Performance
        How the plan fares, and how the one from Erlang's formula does.
    model : ArrivalModel
        The calendar and the rates that both were made from.
    n : int
        The number of calls that were replayed.
    diagnosis : list of str
    tables : dict of DataFrames
        "slots", "performance" and "causes".
    """

    _subject = "Staffing for the calls"

    def __init__(
        self, origin: Origin, notes: Notes, staffing: Staffing, slot_asked: float, seed: int
    ) -> None:
        super().__init__(origin, notes)
        self._staffing, self._slot_asked, self._seed = staffing, slot_asked, seed
        self.n = len(staffing.days.stamps)
        self.model = ArrivalModel(origin, notes, staffing.days.model)
        self.slots = _slots(staffing)
        self.poisson_plan, self.plan = _performance(staffing.poisson), _performance(staffing.plan)

    @property
    def diagnosis(self) -> list[str]:
        """The sentences that open the report."""
        return [sentences.headline(self._staffing), *sentences.findings(self._staffing)]

    def _own_caveats(self) -> list[str]:
        return assumptions.caveats(self._staffing)

    def _own_notes(self) -> list[str]:
        return assumptions.notes(self._staffing, self._slot_asked)

    def _report(self) -> Report:
        staffing = self._staffing
        return Report(
            headline=sentences.headline(staffing),
            alert=sentences.standing(staffing) == "short",
            caveats=self.caveats,
            findings=sentences.findings(staffing),
            assumed=assumptions.assumed(staffing),
            tables=[tables.comparison(staffing), tables.causes(staffing), tables.plan(staffing)],
            notes=self._other_notes(),
        )

    def _plots(self) -> list["Plot"]:
        from poissonness.reports.staffing.plots import staffing_plots

        return staffing_plots(self._staffing)

    def _json(self) -> Json:
        staffing, causes = self._staffing, self._staffing.causes
        return {
            "n": self.n,
            "input": "counts" if staffing.days.arrivals.from_counts else "times",
            "days": len(staffing.days.numbers),
            "unseen_days": staffing.unseen_days,
            "diagnosis": self.diagnosis,
            "poisson_plan": _as_json(self.poisson_plan),
            "plan": _as_json(self.plan),
            "causes": {
                "measure": causes.measure,
                "predicted": causes.predicted,
                "changes": {cause.value: change for cause, change in causes.changes.items()},
            },
            "slots": [_as_json(slot) for slot in self.slots],
            "calendar": self.model.calendar.to_dict(),
        }

    def _rows(self) -> dict[str, Rows]:
        plans = {"poisson_plan": self.poisson_plan, "plan": self.plan}
        causes = self._staffing.causes
        return {
            "slots": [asdict(slot) | {"days": ",".join(slot.days)} for slot in self.slots],
            "performance": [{"plan": name, **asdict(plan)} for name, plan in plans.items()],
            "causes": [
                {"cause": cause.value, causes.measure: causes.after[cause], "change": change}
                for cause, change in causes.changes.items()
            ],
        }

    def _settings(self) -> Json:
        days, terms = self._staffing.days, self._staffing.terms
        return {
            "time": days.arrivals.log.columns,
            "service_column": terms.service.column,
            "service_seconds": terms.service.mean,
            "patience_seconds": terms.patience,
            "within_seconds": terms.within,
            "targets": {target.measure: target.share for target in terms.targets},
            "slot": show_length(days.slot, has_clock=True),
            "seed": self._seed,
        }

    def _csv(self) -> str:
        text = io.StringIO()
        writer = csv.DictWriter(text, [f.name for f in fields(PlanSlot)], lineterminator="\n")
        writer.writeheader()
        for row in self._rows()["slots"]:
            writer.writerow({**row, "arrivals_per_hour": f"{row['arrivals_per_hour']:.6g}"})
        return text.getvalue()


def _slots(staffing: Staffing) -> list[PlanSlot]:
    days = staffing.days
    return [
        PlanSlot(
            days=day_names(days.arrivals, group),
            start=show_clock((days.origin + days.edges[slot]) % (24 * HOUR)),
            end=show_clock(days.origin + days.edges[end]),
            arrivals_per_hour=float(staffing.demand.rates[group[0], slot] * HOUR),
            poisson_agents=int(staffing.poisson.agents[group[0], slot]),
            agents=int(staffing.plan.agents[group[0], slot]),
        )
        for group in staffing.demand.groups
        for slot, end in pairwise([*np.flatnonzero(days.begins_slot[group[0]]), len(days.widths)])
        if days.is_open[group[0], slot]
    ]


def _performance(plan: AgentPlan) -> Performance:
    hours, level, lost = plan.agent_hours, plan.service_level, plan.abandoned
    return Performance(
        hours.value, hours.interval, level.value, level.interval, lost.value, lost.interval
    )


def _as_json(record: Performance | PlanSlot) -> Json:
    return {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(record).items()}
