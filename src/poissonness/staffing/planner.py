"""The plan that Erlang's formula gives, the plan that meets the targets, and how each fares."""

from dataclasses import dataclass

import numpy as np

from poissonness.arrays import Floats, Ints, Mask
from poissonness.errors import InputError
from poissonness.progress import doing
from poissonness.staffing.causes import Causes, find_causes
from poissonness.staffing.days import Days, Demand
from poissonness.staffing.replay import IntervalEstimate, Replay, Tally, critical_value
from poissonness.staffing.rule import poisson_agents
from poissonness.staffing.terms import Measure, Target, Terms
from poissonness.staffing.trial import Trial, crossing

MOST_LOAD = 50_000  # busy agents; more than any centre has, so the unit is likelier to be wrong
_MEASURES: tuple[Measure, ...] = ("service_level", "abandoned")


@dataclass(frozen=True)
class AgentPlan:
    agents: Ints  # by weekday and slot
    # A day's. The interval is for the hours that endless like days would give.
    agent_hours: IntervalEstimate
    service_level: IntervalEstimate
    abandoned: IntervalEstimate
    tally: Tally

    def share(self, measure: Measure) -> IntervalEstimate:
        return self.service_level if measure == "service_level" else self.abandoned


@dataclass(frozen=True)
class Point:
    """A plan of another size by the same rule, and its share by the target that binds."""

    agent_hours: float
    share: IntervalEstimate


@dataclass(frozen=True)
class Staffing:
    days: Days
    terms: Terms
    demand: Demand
    poisson: AgentPlan  # replayed on the days that gave its rates
    plan: AgentPlan  # replayed on days that it did not see, unless the log is too short
    unseen_days: int  # 0 if the log is too short
    binding: Target  # the one that sets the plan's size
    curve: list[Point]
    causes: Causes


def plan_days(days: Days, terms: Terms, seed: int) -> Staffing:
    if (load := (days.counts / days.widths).max() * terms.service.mean) > MOST_LOAD:
        raise InputError(
            f"these calls would keep {load:,.0f} agents busy at once, and the limit is "
            f"{MOST_LOAD:,}: check the unit of the service time"
        )
    doing("Fitting the rates")
    rng = np.random.default_rng(seed)
    replay = Replay(days, terms, rng)
    trial = Trial(days, terms, replay)
    rates, blocks = trial.demand.rates, trial.blocks
    usual = poisson_agents(days, terms, rates)
    usual_tally = replay.tally(usual[days.weekdays])

    hours = trial.least_hours()
    if not blocks:  # rates fit the days they came from too well, so a saving cannot be trusted
        hours = trial.size(max(hours, _hours(days, usual)))
    shares = trial.tally(hours)
    binding = min(
        terms.targets,
        key=lambda t: t.slack(shares.share(t.measure, trial.judged)) / (t.share * (1 - t.share)),
    )
    intervals = _Intervals(blocks, _service_errors(trial, hours, terms.service.relative_error))
    curve, needed = _curve(trial, intervals, binding, hours, _hours(days, usual))
    tally = trial.unseen_tally(hours) if blocks else shares
    plan = intervals.plan(trial.agents(hours), IntervalEstimate(hours, needed), tally)

    doing("Finding the causes")
    usual_hours = IntervalEstimate(_hours(days, usual), _poisson_hours(days, terms, rates, blocks))
    poisson = intervals.plan(usual, usual_hours, usual_tally, every_day=True)
    causes = find_causes(days, terms, rates, usual, usual_tally, binding.measure, rng)
    unseen_days = int(np.sum(blocks))
    return Staffing(days, terms, trial.demand, poisson, plan, unseen_days, binding, curve, causes)


@dataclass(frozen=True)
class _Intervals:
    """Gives shares their intervals, if the log has the blocks of days for it."""

    blocks: list[Mask]
    service_errors: dict[Measure, float]

    def share(self, tally: Tally, measure: Measure, *, every_day: bool = False) -> IntervalEstimate:
        if not self.blocks:
            return IntervalEstimate(tally.share(measure))
        others = ~np.any(self.blocks, axis=0)
        blocks = [*self.blocks, others] if every_day and others.any() else self.blocks
        return tally.estimate(measure, blocks, self.service_errors[measure])

    def plan(
        self, agents: Ints, hours: IntervalEstimate, tally: Tally, *, every_day: bool = False
    ) -> AgentPlan:
        level, abandoned = (self.share(tally, m, every_day=every_day) for m in _MEASURES)
        return AgentPlan(agents, hours, level, abandoned, tally)


def _hours(days: Days, agents: Ints) -> float:
    return float(days.agent_hours(agents))


def _service_errors(trial: Trial, hours: float, relative_error: float) -> dict[Measure, float]:
    """How far the error in the mean service time moves each share.

    Calls that are 1% longer do much the same as 1% fewer agents.
    """
    if not relative_error:
        return dict.fromkeys(_MEASURES, 0.0)
    reach = max(relative_error * hours, trial.step / 2)
    fewer, more = trial.tally(hours - reach), trial.tally(hours + reach)
    scale = relative_error * hours / (2 * reach)
    return {m: abs(more.share(m) - fewer.share(m)) * scale for m in _MEASURES}


def _curve(
    trial: Trial, intervals: _Intervals, target: Target, hours: float, usual_hours: float
) -> tuple[list[Point], tuple[float, float] | None]:
    """Plans of other sizes, and the range of sizes whose interval holds the target."""

    def slacks(size: float) -> Floats:
        """At the worse and the better end of the interval."""
        share = intervals.share(trial.tally(size), target.measure)
        return np.sort(target.slack(np.array(share.interval or (share.value, share.value))))

    trial.walk(hours, -1, lambda size: slacks(size)[1] < 0)
    trial.walk(hours, 1, lambda size: slacks(size)[0] >= 0)
    for size in (usual_hours, *(hours + trial.step * np.array([-2, -0.5, 0.5, 2]))):
        trial.tally(size)
    sizes = np.array(sorted(trial.tried))
    curve = [Point(float(s), intervals.share(trial.tried[s], target.measure)) for s in sizes]
    most, least = (crossing(sizes, ends) for ends in np.transpose([slacks(s) for s in sizes]))
    if not intervals.blocks or least is None or most is None:
        return curve, None
    return curve, (min(least, hours), max(most, hours))


def _poisson_hours(
    days: Days, terms: Terms, rates: Floats, blocks: list[Mask]
) -> tuple[float, float] | None:
    """Erlang's hours at the two ends of the interval for the volume of work."""
    if not blocks:
        return None
    expected = (rates @ days.widths)[days.weekdays]
    ratios = [days.counts[block].sum() / max(expected[block].sum(), 1e-9) for block in blocks]
    error = np.sqrt(np.var(ratios, ddof=1) / len(blocks) + terms.service.relative_error**2)
    factors = np.exp(critical_value(len(blocks)) * error * np.array([-1, 1]))
    low, high = (_hours(days, poisson_agents(days, terms, rates * factor)) for factor in factors)
    return low, high
