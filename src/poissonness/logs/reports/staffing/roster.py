"""What a staffing report says of a user's roster."""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.common.display.table import Column, Table
from poissonness.common.options import option
from poissonness.common.text import counted, in_words
from poissonness.logs.reports.result import Json
from poissonness.logs.reports.staffing import sentences
from poissonness.logs.reports.staffing.wording import (
    date_of,
    exact_figure,
    figure,
    kinds_name,
    outcome,
    show_hours,
    weekdays_of,
)
from poissonness.logs.staffing.planner import RosterTrial, Staffing
from poissonness.logs.staffing.roster import Slot, State
from poissonness.logs.units import DAY, show_clock

_NAMED = 3  # stretches in one sentence
_MOSTLY_OUR_PLAN = 0.8  # of the slots being the same shows a roster that was made from it
_JUST = 0.2  # of relative slack: about three points, for a target of 80%
_MUCH_WHILE_CLOSED = 0.2  # of the agent-hours; an early start takes less
_MOST_ROWS = 60  # of a table in a terminal


@dataclass(frozen=True)
class RosterWords:
    staffing: Staffing
    trial: RosterTrial

    @property
    def fails(self) -> bool:
        target, _ = sentences.hardest_target(self.staffing, self.trial.fared)
        missed = target.slack(self.trial.fared.long_run[target.measure].value) < 0
        return bool(missed or self._stretches(State.NO_AGENT))

    def headline(self) -> str:
        staffing, fared = self.staffing, self.trial.fared
        target, _ = sentences.hardest_target(staffing, fared)
        value = fared.long_run[target.measure].value
        slack = target.relative_slack(value)
        word = "just " * bool(abs(slack) < _JUST) + ("meets" if slack >= 0 else "misses")
        had = outcome(staffing.terms, target.measure, figure(target.measure, value, target.bound))
        return (
            f"The roster {word} your target of {exact_figure(target.measure, target.bound)}. It "
            f"{sentences.would_give(staffing)} {had}."
            + sentences.single_month(staffing, fared, target)
        )

    def reasons(self) -> list[str]:
        short, spare = (self._named(state) for state in (State.SHORT, State.SPARE))
        found = self._on_no_agent()
        found += [f"It is short on {short}."] * bool(short)
        found += [f"It has agents to spare on {spare}."] * bool(spare)
        own, planned = (
            show_hours(p.agent_hours.value) for p in (self.trial.fared, self.staffing.plan)
        )
        shrunk = " after shrinkage" * bool(self.staffing.terms.shrinkage)
        return [
            *(found or ["No slot is short, and none has agents to spare."]),
            f"It has {own} agent-hours a day{shrunk}, where our plan for the target has {planned}.",
        ]

    def _on_no_agent(self) -> list[str]:
        if not (when := self._named(State.NO_AGENT)):
            return []
        slots = self.trial.slots
        share = sum(s.calls for s in slots if not s.agents) / sum(s.calls for s in slots)
        return [
            f"It leaves {f'{share:.1%}' if share >= 0.001 else 'a few'} of the calls with no "
            f"agent, on {when}. They were taken to wait for the next agent, which delays later "
            "calls too."
        ]

    def caveats(self) -> list[str]:
        return self._on_closed_hours() + self._on_our_own_plan()

    def _on_closed_hours(self) -> list[str]:
        hours = [len(s.rows) * s.agents * (s.end - s.start) for s in self.trial.slots]
        share = np.average([not slot.planned for slot in self.trial.slots], weights=hours)
        return [
            f"The roster has {share:.0%} of its agent-hours at times with no calls. If it is on a "
            "12-hour clock, add am and pm."
        ] * bool(share > _MUCH_WHILE_CLOSED)

    def _on_our_own_plan(self) -> list[str]:
        staffing, slots, target = self.staffing, self.trial.slots, self.staffing.binding
        same = sum(slot.agents == slot.planned for slot in slots) / len(slots)
        if same < _MOSTLY_OUR_PLAN or not staffing.unseen_days:
            return []
        level = figure(target.measure, staffing.plan.long_run[target.measure].value, target.bound)
        return [
            f"The roster is {'close to ' * (same < 1)}the plan that was fitted to these very days, "
            "so its figures may flatter it. On days that it had not seen, the plan had "
            f"{outcome(staffing.terms, target.measure, level)}."
        ]

    def next_steps(self) -> list[str]:
        if self._stretches(State.NO_AGENT):
            return [f"If you are closed when it has no agent, give {option('hours')}."]
        if self._stretches(State.SHORT) or self._stretches(State.SPARE):
            return [f"To get our plan as a file, give {option('output', 'plan.csv')}."]
        return []

    def _stretches(self, state: State) -> list[list[Slot]]:
        """Runs of slots in that state, by the agent-hours at stake."""
        runs: list[list[Slot]] = []
        for slot in (slot for slot in self.trial.slots if slot.state is state):
            if runs and (runs[-1][-1].rows[0], runs[-1][-1].end) == (slot.rows[0], slot.start):
                runs[-1].append(slot)
            else:
                runs.append([slot])
        return sorted(runs, key=lambda run: -_agent_seconds(run) * len(run[0].rows))

    def _named(self, state: State) -> str:
        names = []
        for run in self._stretches(state):
            name = (
                f"{self._days(run[0])} {self._clock(run[0].start % DAY)}-{self._clock(run[-1].end)}"
            )
            off = _agent_seconds(run) / (run[-1].end - run[0].start)
            about = "about " * (len({slot.agents - slot.planned for slot in run}) > 1)
            if state is not State.NO_AGENT:
                name += f" ({'by ' * (state is State.SHORT)}{about}{counted(round(off), 'agent')})"
            names.append(name)
        more = len(names) - _NAMED
        return in_words(names[:_NAMED] + [f"{more:,} more"] * (more > 0))

    def _kinds(self, slot: Slot) -> tuple[int, ...]:
        return tuple(np.unique(self.staffing.days.kinds[slot.rows]).tolist())

    def _date(self, slot: Slot) -> str | None:
        dates = self.trial.rostered.dates
        if dates is None:
            return date_of(self.staffing.days, self._kinds(slot))
        return str(dates[slot.rows[0]])

    def _days(self, slot: Slot) -> str:
        name = kinds_name(self.staffing.days, self._kinds(slot)).replace("Every", "every")
        return name if self.trial.rostered.dates is None else f"{name} {self._date(slot)}"

    def _clock(self, seconds: float) -> str:
        return show_clock(self.staffing.days.origin + seconds)

    def records(self) -> list[Json]:
        return [
            {
                "days": list(weekdays_of(self.staffing.days, self._kinds(slot))),
                "date": self._date(slot),
                "start": show_clock((self.staffing.days.origin + slot.start) % DAY),
                "end": self._clock(slot.end),
                "agents": slot.agents,
                "plan_agents": slot.planned,
                "service_level": slot.means.get("service_level"),
                "mean_wait": slot.means.get("mean_wait"),
                "state": slot.state.value,
            }
            for slot in self.trial.slots
        ]

    def tables(self) -> list[Table]:
        """Every slot as a frame, and for a reader those that are not right."""
        pairs = list(zip(self.trial.slots, self.records(), strict=True))
        rows = [row | {"days": self._days(s)} for s, row in pairs if s.state is not State.RIGHT]
        shown = Table.of(
            "",
            rows,
            Column("The roster", "days"),
            Column("From", "start"),
            Column("Agents", "agents"),
            Column("The plan's", "plan_agents"),
            Column("In time", "service_level", lambda v: "" if v is None else f"{v:.0%}"),
            Column("", "state"),
            page_only=len(rows) > _MOST_ROWS,
        )
        days = [",".join(weekdays_of(self.staffing.days, self._kinds(s))) for s, _ in pairs]
        records = [row | {"days": own} for (_, row), own in zip(pairs, days, strict=True)]
        return [replace(shown, name="roster_slots", records=records)]


def _agent_seconds(run: list[Slot]) -> float:
    return sum(abs(slot.agents - slot.planned) * (slot.end - slot.start) for slot in run)
