"""From arrival rates to agents: by Erlang's formula alone, and by the rule that the plan follows.

The rule gives a slot what Erlang asks for its offered load, plus a margin times the load's spread.
The margin is the same in every slot, and is the only number that is tuned by replay.
"""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.staffing.days import Days, Demand
from poissonness.logs.staffing.service import Service
from poissonness.logs.staffing.terms import Terms
from poissonness.logs.units import MINUTE
from poissonness.queueing.erlang import ErlangResult, agents_needed, erlang

_LOADS_SOLVED = 200  # Erlang's requirement is smooth in the root of the load, so it is interpolated
_LEAST_SPREAD = 0.1  # so that a margin can reach a slot in which no call was seen
_WIDEST_MARGIN = 1024  # spreads
_HALVINGS = 45  # of that range, which leaves less than separates any two slots that differ
_DAYS_FOLLOWED = 28  # of a call's service
_ENDLESS_WAIT = 100.0  # times the target; it stands for infinity, which cannot be interpolated


def erlang_measures(
    terms: Terms, rates: Floats, agents: Floats | Ints, factors: Floats | float = 1.0
) -> ErlangResult:
    """`factors` multiply the mean service time."""
    service = terms.service.mean * factors
    return erlang(rates, service, agents, patience=terms.patience, within=terms.within)


def erlang_needs(terms: Terms, rates: Floats, factors: Floats | float = 1.0) -> Floats:
    """The agents at which each rate just meets the targets, as a fraction."""

    def slack(agents: Floats) -> Floats:
        result = erlang_measures(terms, rates, agents, factors)
        slacks = [
            target.relative_slack(getattr(result, target.measure)) for target in terms.targets
        ]
        if terms.max_occupancy:
            slacks.append(np.round(terms.max_occupancy - result.occupancy, 12))
        return np.asarray(np.nan_to_num(np.min(slacks, axis=0), neginf=-_ENDLESS_WAIT))

    return agents_needed(slack, rates * terms.service.mean * factors)


def poisson_agents(days: Days, terms: Terms, rates: Floats) -> Ints:
    """The usual plan: each open slot is staffed as a steady queue with its own rate and calls."""
    slots = np.array([rates.ravel(), days.service_factors(terms.service).ravel()])
    distinct, where = np.unique(slots, axis=1, return_inverse=True)
    needs = np.ceil(erlang_needs(terms, *distinct))[where].reshape(rates.shape)
    return np.asarray(np.maximum(needs, 1) * days.is_open, np.int64)


def offered_load(days: Days, demand: Demand, service: Service) -> Floats:
    """By kind of day and slot, the mean number of agents who would be busy if nobody had to wait.

    This is m(t), the integral over x of rate(t - x) P(S > x). It lags the rate by about a service
    time, and runs on from one day into the next.
    """
    rates, seen = demand.rates * days.service_factors(service), days.is_open.any(axis=1)
    if days.never_closes:  # so the days that were not seen had calls too
        rates[~seen] = rates[seen].mean(axis=0)
    minutes = np.round(days.widths / MINUTE).astype(np.int64)
    cycle = np.repeat(rates, minutes, axis=1).ravel()
    cycles = -(-_DAYS_FOLLOWED // len(rates))
    caps = np.maximum(np.arange(cycles * len(cycle) + 1) - 0.5, 0) * MINUTE
    lags = np.diff(service.capped_mean(caps)).reshape(cycles, -1).sum(axis=0)
    load = np.fft.irfft(np.fft.rfft(cycle) * np.fft.rfft(lags)).reshape(len(rates), -1)
    load = np.add.reduceat(load, np.cumsum(minutes) - minutes, axis=1) / minutes
    for group in demand.groups:
        load[list(group)] = load[list(group)].mean(axis=0)
    return days.slot_means(np.maximum(load, 0))


@dataclass(frozen=True)
class Rule:
    """The plans of every size for several estimates of demand, by estimate, kind and slot."""

    days: Days
    loads: Floats
    needs: Floats
    spreads: Floats
    least: Floats  # agents, whatever the margin

    @classmethod
    def of(cls, days: Days, demands: list[Demand], terms: Terms) -> "Rule":
        loads = np.array([offered_load(days, demand, terms.service) for demand in demands])
        roots = np.linspace(0, np.sqrt(loads.max()), _LOADS_SOLVED)
        solved = erlang_needs(replace(terms, max_occupancy=None), roots**2 / terms.service.mean)
        excess = np.array([demand.excess for demand in demands])[:, None, None]
        return cls(
            days,
            loads,
            needs=np.interp(np.sqrt(loads), roots, solved),
            spreads=np.maximum(np.sqrt(loads + excess * loads**2), _LEAST_SPREAD),
            least=np.maximum(terms.agents_for_occupancy(loads), 1),
        )

    def only(self, estimates: slice) -> "Rule":
        arrays = self.loads, self.needs, self.spreads, self.least
        return Rule(self.days, *(array[estimates] for array in arrays))

    def with_margin(self, margins: Floats | float) -> Ints:
        agents = np.ceil(self.needs + np.reshape(margins, (-1, 1, 1)) * self.spreads)
        return np.asarray(np.maximum(agents, self.least) * self.days.is_open, np.int64)

    def with_hours(self, hours: Floats | float) -> Ints:
        """For each estimate, the smallest plan that has at least so many agent-hours a day."""
        low, high = np.outer([-_WIDEST_MARGIN, _WIDEST_MARGIN], np.ones(len(self.needs)))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            enough = self.hours(self.with_margin(middle)) >= np.multiply(hours, 1 - 1e-12)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return self.with_margin(high)

    def hours(self, agents: Ints) -> Floats:
        return self.days.agent_hours(agents)
