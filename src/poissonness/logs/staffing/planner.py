"""The plan that Erlang's formula gives, the plan that meets the targets, and how each fares."""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.staffing.causes import Causes, find_causes
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.outlook import VOLUMES, Outlook, workload_drift
from poissonness.logs.staffing.replay import IntervalEstimate, Replay, Tally, critical_value
from poissonness.logs.staffing.roster import Rostered, Slot, judged_slots
from poissonness.logs.staffing.rule import offered_load, poisson_agents
from poissonness.logs.staffing.terms import MEASURES, Measure, Target, Terms
from poissonness.logs.staffing.trial import Floor, Trial, crossing

MOST_LOAD = 50_000  # busy agents; more than any centre has, so the unit is likelier to be wrong


@dataclass(frozen=True)
class AgentPlan:
    agents: Ints  # by kind of day and slot
    # A day's. The interval is for the hours that endless like days would give.
    agent_hours: IntervalEstimate
    overtime: float  # hours a day
    long_run: dict[Measure, IntervalEstimate]
    next_weeks: dict[Measure, tuple[float, float]]  # empty if the log is too short
    outlook: Outlook

    @property
    def paid_hours(self) -> float:
        return self.agent_hours.value + self.overtime


@dataclass(frozen=True)
class RosterTrial:
    rostered: Rostered
    fared: AgentPlan  # whose agents are by day
    slots: list[Slot]


@dataclass(frozen=True)
class Point:
    """A plan of another size by the same rule, and how it does by the target that binds."""

    agent_hours: float
    achieved: IntervalEstimate


@dataclass(frozen=True)
class Staffing:
    days: Days
    terms: Terms
    poisson: AgentPlan  # replayed on the days that gave its rates
    plan: AgentPlan  # replayed on days that it did not see, unless the log is too short
    as_planned: Tally  # all the days, against the very agents that the plan lists
    load: Floats  # the agents who would be busy if nobody waited, by kind of day and slot
    binding: Target  # the one that is nearest to being missed
    meets_targets: bool
    floor: Floor | None  # what sets the plan's size, if that target does not
    curve: list[Point]
    causes: Causes
    roster: RosterTrial | None = None

    @property
    def has_intervals(self) -> bool:
        return bool(self.days.folds)

    @property
    def unseen_days(self) -> int:
        """Of the log, that the plan was tried on."""
        held_out = sum(int(fold.days.sum()) for fold in self.days.folds)
        return 0 if isinstance(self.days, SimulatedDays) else held_out


def plan_days(days: Days, terms: Terms, seed: int, rostered: Rostered | None = None) -> Staffing:
    doing("Fitting the rates")
    _require_a_possible_load(days, terms)
    rng = np.random.default_rng(seed)
    replay = Replay.of(days, terms, rng)
    trial = Trial(replay)
    usual = poisson_agents(days, terms, days.demand.rates)
    usual_hours = _hours(days, usual)

    hours = trial.least_hours()
    floor = trial.floor(hours)
    # Rates fit the days they came from too well, so a short log's saving cannot be trusted.
    if not trial.blocks and hours < usual_hours:
        hours, floor = trial.size(usual_hours), None
    achieved, met = trial.tally(hours), trial.meets(hours)
    binding = min(
        terms.targets,
        key=lambda t: float(t.relative_slack(achieved.value(t.measure, trial.judged))),
    )
    intervals = _Intervals(days, _service_errors(trial, hours, terms.service.relative_error))
    curve, needed = _curve(trial, intervals, binding, hours, usual_hours)

    doing("Trying other volumes")
    agents = trial.agents(hours)
    by_day = trial.unseen_agents(hours), usual[days.kinds]
    as_planned, overtime = replay.tally_and_overtime(agents[days.kinds])
    as_usual, usual_overtime = replay.tally_and_overtime(by_day[1])
    as_logged = replay.tally(by_day[0]), as_usual
    by_volume = (as_logged if v == 1 else _tallies(replay, v, by_day, seed) for v in VOLUMES)
    ours, erlangs = zip(*by_volume, strict=True)
    others = ~trial.judged
    every_day = [*trial.blocks, others] if trial.blocks and others.any() else trial.blocks

    def fared(
        agents: Ints, hours: IntervalEstimate, overtime: float, outlook: Outlook
    ) -> AgentPlan:
        long_run = {m: intervals.long_run(outlook.tally, m, outlook.blocks) for m in MEASURES}
        next_weeks = {
            m: intervals.next_weeks(outlook, m, terms) for m in MEASURES if outlook.blocks
        }
        return AgentPlan(agents, hours, overtime, long_run, next_weeks, outlook)

    plan = fared(agents, IntervalEstimate(hours, needed), overtime, Outlook([*ours], trial.blocks))
    erlang_hours = IntervalEstimate(usual_hours, _poisson_hours(days, terms))
    poisson = fared(usual, erlang_hours, usual_overtime, Outlook([*erlangs], every_day))
    load = offered_load(days, days.demand, terms.service)

    roster = None
    if rostered:
        doing("Replaying the roster")
        own, own_agents = replace(replay, days=rostered.days, may_lack_agents=True), rostered.agents
        tally, overtime = own.tally_and_overtime(own_agents)
        tallies = [tally if v == 1 else _tallies(own, v, (own_agents,), seed)[0] for v in VOLUMES]
        own_hours = IntervalEstimate(rostered.agent_hours)
        roster = RosterTrial(
            rostered,
            fared(own_agents, own_hours, overtime, Outlook(tallies, every_day)),
            judged_slots(rostered, tally, days, agents, terms.agents_for_occupancy(load), terms),
        )

    doing("Finding the causes")
    causes = find_causes(days, terms, usual, poisson.outlook.tally, binding.measure, rng)
    return Staffing(
        days, terms, poisson, plan, as_planned, load, binding, met, floor, curve, causes, roster
    )


def _require_a_possible_load(days: Days, terms: Terms) -> None:
    load = np.max(days.usual_counts(days.edges) / days.widths) * terms.service.mean
    if load > MOST_LOAD:
        raise InputError(
            f"these calls would keep {load:,.0f} agents busy at once, and the limit is "
            f"{MOST_LOAD:,}: check the unit of the service time"
        )
    if terms.max_occupancy and load / terms.max_occupancy > MOST_LOAD:
        raise InputError(
            f"so low a {option('max_occupancy')} takes more than the limit of {MOST_LOAD:,} agents"
        )


def _tallies(replay: Replay, volume: float, plans: tuple[Ints, ...], seed: int) -> list[Tally]:
    """Each volume has the same seed, so the calls that 95% drops are among those that 90% does."""
    replay = replay.at_volume(volume, np.random.default_rng([seed, 2]))
    return [replay.tally(agents) for agents in plans]


@dataclass(frozen=True)
class _Intervals:
    """Gives the measures their intervals, if the log has the blocks of days for it."""

    days: Days
    service_errors: dict[Measure, float]

    def long_run(self, tally: Tally, measure: Measure, blocks: list[Mask]) -> IntervalEstimate:
        if not blocks:
            return IntervalEstimate(tally.value(measure))
        return tally.estimate(measure, blocks, self._variance(tally, measure, blocks))

    def next_weeks(self, outlook: Outlook, measure: Measure, terms: Terms) -> tuple[float, float]:
        known = self._variance(outlook.tally, measure, outlook.blocks)
        drift = workload_drift(self.days, terms.service)
        return outlook.next_weeks(measure, known, self.days.days_ahead, drift)

    def _variance(self, tally: Tally, measure: Measure, blocks: list[Mask]) -> float:
        """However many days are simulated, they tell no more than the log's own days do."""
        surplus = max(len(self.days.numbers) / len(self.days.log.numbers), 1)
        return surplus * tally.variance(measure, blocks) + self.service_errors[measure] ** 2


def _hours(days: Days, agents: Ints) -> float:
    return float(days.agent_hours(agents))


def _service_errors(trial: Trial, hours: float, relative_error: float) -> dict[Measure, float]:
    """How far the error in the mean service time moves each measure.

    Calls that are 1% longer do much the same as 1% fewer agents.
    """
    if not relative_error:
        return dict.fromkeys(MEASURES, 0.0)
    reach = max(relative_error * hours, trial.step / 2)
    sizes = trial.size(hours - reach), trial.size(hours + reach)
    fewer, more = map(trial.tally, sizes)
    scale = relative_error * hours / max(sizes[1] - sizes[0], reach)
    return {m: abs(more.value(m) - fewer.value(m)) * scale for m in MEASURES}


def _curve(
    trial: Trial, intervals: _Intervals, target: Target, hours: float, usual_hours: float
) -> tuple[list[Point], tuple[float, float] | None]:
    """Plans of other sizes, and the range of sizes whose interval holds the target."""

    def achieved(size: float) -> IntervalEstimate:
        return intervals.long_run(trial.tally(size), target.measure, trial.blocks)

    def slacks(size: float) -> Floats:
        """At the worse and the better end of the interval."""
        found = achieved(size)
        return np.sort(target.slack(np.array(found.interval or (found.value, found.value))))

    trial.walk(hours, -1, lambda size: slacks(size)[1] < 0)
    trial.walk(hours, 1, lambda size: slacks(size)[0] >= 0)
    for size in (usual_hours, *(hours + trial.step * np.array([-2, -0.5, 0.5, 2]))):
        trial.tally(size)
    sizes = np.array(sorted(trial.tried))
    curve = [Point(float(size), achieved(size)) for size in sizes]
    most, least = (crossing(sizes, ends) for ends in np.transpose([slacks(s) for s in sizes]))
    if not trial.blocks or least is None or most is None:
        return curve, None
    return curve, (min(least, hours), max(most, hours))


def _poisson_hours(days: Days, terms: Terms) -> tuple[float, float] | None:
    """Erlang's hours at the two ends of the interval for the volume of work."""
    log, blocks = days.log, [fold.days for fold in days.log.folds]
    if not blocks:
        return None
    variance = terms.service.relative_error**2
    if not (isinstance(days, SimulatedDays) and days.expected.from_table):
        expected = (log.demand.rates @ log.widths)[log.kinds]
        ratios = [log.counts[block].sum() / max(expected[block].sum(), 1e-9) for block in blocks]
        variance += float(np.var(ratios, ddof=1)) / len(blocks)
    factors = np.exp(critical_value(len(blocks)) * np.sqrt(variance) * np.array([-1, 1]))
    low, high = (_hours(days, poisson_agents(days, terms, days.demand.rates * f)) for f in factors)
    return low, high
