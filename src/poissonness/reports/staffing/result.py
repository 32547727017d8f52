"""What `plan_staff` returns."""

import csv
import io
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from poissonness.analysis.staffing.planner import AgentPlan, Staffing
from poissonness.options import with_flags
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source
from poissonness.reports.report import Report
from poissonness.reports.result import Json, Result
from poissonness.reports.staffing import assumptions, sentences, tables
from poissonness.reports.staffing.wording import day_names
from poissonness.units import HOUR, show_clock, show_length

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot

Interval = tuple[float, float] | None


@dataclass(frozen=True)
class PlanSlot:
    """One slot of the day, on weekdays that are alike."""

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
    _subject = "Staffing for the calls"

    def __init__(
        self, source: Source, notes: Notes, staffing: Staffing, slot_asked: float, seed: int
    ) -> None:
        super().__init__(source, notes)
        self._staffing, self._slot_asked, self._seed = staffing, slot_asked, seed
        self.n = len(staffing.days.stamps)
        self.slots = _slots(staffing)
        self.poisson_plan, self.plan = _performance(staffing.poisson), _performance(staffing.plan)

    @property
    def diagnosis(self) -> list[str]:
        """The sentences that open the report."""
        return [sentences.headline(self._staffing), *sentences.findings(self._staffing)]

    @property
    def caveats(self) -> list[str]:
        return super().caveats + [with_flags(c) for c in assumptions.caveats(self._staffing)]

    def _cautions(self) -> list[str]:
        staffing = self._staffing
        return assumptions.caveats(staffing) + assumptions.notes(staffing, self._slot_asked)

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
            "input": "counts" if staffing.days.from_counts else "times",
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
        }

    def _settings(self) -> Json:
        days, terms = self._staffing.days, self._staffing.terms
        return {
            "time": days.log.columns,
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
        for slot in self.slots:
            shown = {
                "days": ",".join(slot.days),
                "arrivals_per_hour": f"{slot.arrivals_per_hour:.6g}",
            }
            writer.writerow(asdict(slot) | shown)
        return text.getvalue()


def _slots(staffing: Staffing) -> list[PlanSlot]:
    days = staffing.days
    return [
        PlanSlot(
            days=day_names(days, group),
            start=show_clock((days.origin + days.edges[slot]) % (24 * HOUR)),
            end=show_clock(days.origin + days.edges[slot + 1]),
            arrivals_per_hour=float(staffing.demand.rates[group[0], slot] * HOUR),
            poisson_agents=int(staffing.poisson.agents[group[0], slot]),
            agents=int(staffing.plan.agents[group[0], slot]),
        )
        for group in staffing.demand.groups
        for slot in np.flatnonzero(days.is_open[group[0]])
    ]


def _performance(plan: AgentPlan) -> Performance:
    hours, level, lost = plan.agent_hours, plan.service_level, plan.abandoned
    return Performance(
        hours.value, hours.interval, level.value, level.interval, lost.value, lost.interval
    )


def _as_json(record: Performance | PlanSlot) -> Json:
    return {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(record).items()}
