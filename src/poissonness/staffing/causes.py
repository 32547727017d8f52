"""Why a plan by Erlang's formula misses: what it leaves out is put back, one thing at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from poissonness.arrays import Floats, Ints
from poissonness.staffing.days import Days
from poissonness.staffing.replay import Replay, Tally
from poissonness.staffing.rule import erlang_measures
from poissonness.staffing.terms import Measure, Terms
from poissonness.units import DAY, MINUTE

_PART = 5 * MINUTE  # of a slot; a finer pattern would be mostly noise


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
    after: dict[Cause, float]  # the share once this cause and the earlier ones are back

    @property
    def changes(self) -> dict[Cause, float]:
        steps = np.diff([self.predicted, *self.after.values()])
        return dict(zip(self.after, steps.tolist(), strict=True))


def find_causes(
    days: Days,
    terms: Terms,
    rates: Floats,
    agents: Ints,
    replayed: Tally,
    measure: Measure,
    rng: np.random.Generator,
) -> Causes:
    """`rates` and `agents` are by weekday and slot, and `replayed` is the log against them."""
    calls = rates * days.hours_per_agent
    predicted = np.average(getattr(erlang_measures(terms, rates, agents), measure), weights=calls)

    parts = np.union1d(days.edges, np.arange(0, DAY, max(_PART, days.arrivals.tick)))
    slot_of = np.searchsorted(days.edges, parts[:-1], side="right") - 1
    flat = rates[:, slot_of] * np.diff(parts)
    pooled = np.histogram(days.stamps % DAY, parts)[0]
    in_slot = pooled / np.maximum(np.bincount(slot_of, pooled), 1)[slot_of]
    patterned = (rates * days.widths)[:, slot_of] * in_slot

    def share(means: Floats, totals: Callable[[], Ints]) -> float:
        replay = Replay(days, terms, rng, lambda: _scatter(days, parts, means, totals(), rng))
        return replay.tally(agents[days.weekdays]).share(measure)

    def poisson_totals() -> Ints:
        return np.asarray(rng.poisson(flat.sum(axis=1)[days.weekdays]))

    def own_totals() -> Ints:
        return np.asarray(np.round(days.counts.sum(axis=1)), np.int64)

    after = {Cause.CARRY_OVER: share(flat, poisson_totals)}
    if days.arrivals.tick < days.slot:
        after[Cause.WITHIN_SLOTS] = share(patterned, poisson_totals)
    after[Cause.BUSY_DAYS] = share(patterned, own_totals)
    after[Cause.SURGES] = replayed.share(measure)
    return Causes(measure, float(predicted), after)


def _scatter(
    days: Days, parts: Floats, means: Floats, totals: Ints, rng: np.random.Generator
) -> Floats:
    """Each day's total, placed independently in proportion to its weekday's `means`."""
    times = []
    for weekday in np.unique(days.weekdays):
        rows = days.weekdays == weekday
        cumulative = np.append(0, np.cumsum(means[weekday]))
        starts = np.repeat(days.numbers[rows] * DAY, totals[rows])
        times.append(
            starts + np.interp(rng.random(len(starts)) * cumulative[-1], cumulative, parts)
        )
    return np.sort(np.concatenate(times))
