"""Why a plan by Erlang's formula misses: what it leaves out is put back, one thing at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.replay import Replay, Tally
from poissonness.logs.staffing.rule import erlang_measures
from poissonness.logs.staffing.terms import Measure, Terms


class Cause(StrEnum):
    """In the order in which they are put back."""

    CARRY_OVER = "carry_over"  # Poisson calls at the slots' rates, with the real service times
    WITHIN_SLOTS = "within_slots"  # the usual pattern within each slot
    BUSY_DAYS = "busy_days"  # each day's own number of calls
    SURGES = "surges"  # the calls as they came


@dataclass(frozen=True)
class Causes:
    measure: Measure
    predicted: float  # by the formula; better than the target, since agents are whole
    after: dict[Cause, float]  # the measure once this cause and the earlier ones are back

    @property
    def changes(self) -> dict[Cause, float]:
        steps = np.diff([self.predicted, *self.after.values()])
        return dict(zip(self.after, steps.tolist(), strict=True))


def find_causes(
    days: Days,
    terms: Terms,
    agents: Ints,
    replayed: Tally,
    measure: Measure,
    rng: np.random.Generator,
) -> Causes:
    """`agents` is by kind of day and slot, and `replayed` is the days against them."""
    rates = days.demand.rates
    formula = erlang_measures(terms, rates, agents, days.service_factors(terms.service))
    calls = rates * days.hours_per_agent
    predicted = np.average(getattr(formula, measure)[calls > 0], weights=calls[calls > 0])
    flat = rates[:, days.slot_of_part] * np.diff(days.parts)

    def achieved(means: Floats, totals: Callable[[], Ints]) -> float:
        replay = Replay.of(days, terms, rng, lambda: days.scatter(means, totals(), rng))
        return replay.tally(agents[days.kinds]).value(measure)

    def poisson_totals() -> Ints:
        return np.asarray(rng.poisson(flat.sum(axis=1)[days.kinds]))

    def own_totals() -> Ints:
        return np.asarray(np.round(days.counts.sum(axis=1)), np.int64)

    after = {Cause.CARRY_OVER: achieved(flat, poisson_totals)}
    if days.tick < days.slot:
        after[Cause.WITHIN_SLOTS] = achieved(days.usual_parts, poisson_totals)
    after[Cause.BUSY_DAYS] = achieved(days.usual_parts, own_totals)
    after[Cause.SURGES] = replayed.value(measure)
    return Causes(measure, float(predicted), after)
