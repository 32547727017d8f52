"""Running a log's days against a plan, and the shares of calls that come out of it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from poissonness.arrays import Floats, Ints, Mask
from poissonness.queueing.simulator import Schedule, simulate_queue
from poissonness.staffing.days import Days
from poissonness.staffing.terms import Measure, Terms
from poissonness.stats.windows import unround

CONFIDENCE = 0.95
# A small log is run several times with fresh service times, until the noise that they add to a
# service level is about half a point.
_CALLS_TO_RUN, _MOST_RUNS = 300_000, 40


@dataclass(frozen=True)
class IntervalEstimate:
    value: float
    interval: tuple[float, float] | None = None  # None if the log is too short for one


@dataclass(frozen=True)
class Tally:
    """Numbers of calls by day and slot of arrival, as means over the runs."""

    calls: Floats
    in_time: Floats
    abandoned: Floats

    def counted(self, measure: Measure) -> Floats:
        return self.in_time if measure == "service_level" else self.abandoned

    def share(self, measure: Measure, rows: Mask | slice = slice(None)) -> float:
        return float(self.counted(measure)[rows].sum() / max(self.calls[rows].sum(), 1e-9))

    def estimate(
        self, measure: Measure, blocks: list[Mask], further_error: float
    ) -> IntervalEstimate:
        """The share over the blocks of days, with an interval from how much the blocks differ.

        The calls of one day share its luck, so the error is that of a ratio of sums over blocks.
        It gives the number of independent calls that would be as precise, for Wilson's interval.
        """
        hits = np.array([self.counted(measure)[block].sum() for block in blocks])
        calls = np.array([self.calls[block].sum() for block in blocks])
        share = float(hits.sum() / calls.sum())
        variance = np.var(hits - share * calls, ddof=1) * len(blocks) / calls.sum() ** 2
        variance += further_error**2
        size = min(share * (1 - share) / variance, calls.sum()) if variance else calls.sum()
        weight = critical_value(len(blocks)) ** 2 / max(size, 1)
        centre = (share + weight / 2) / (1 + weight)
        half = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
        return IntervalEstimate(share, (float(max(centre - half, 0)), float(min(centre + half, 1))))


def critical_value(blocks: int) -> float:
    return float(special.stdtrit(blocks - 1, (1 + CONFIDENCE) / 2))


@dataclass(frozen=True)
class _Run:
    arrivals: Floats
    services: Floats
    patiences: Floats
    bounds: Ints  # the first arrival of each slot, and then their number


class Replay:
    """The days' calls with their service times and patience, the same for every plan tried.

    The days run on one clock, so a queue carries over midnight. When the place closes, the last
    slot's agents stay until all who are waiting have been served.
    """

    def __init__(
        self,
        days: Days,
        terms: Terms,
        rng: np.random.Generator,
        draw_arrivals: Callable[[], Floats] | None = None,
    ) -> None:
        self._days, self._within = days, terms.within
        self._runs = []
        for _ in range(min(-(-_CALLS_TO_RUN // len(days.stamps)), _MOST_RUNS)):
            arrivals = (
                draw_arrivals() if draw_arrivals else unround(days.stamps, days.arrivals.tick, rng)
            )
            calls = len(arrivals)
            patiences = (
                rng.exponential(terms.patience, calls) if terms.patience else np.full(calls, np.inf)
            )
            bounds = np.append(np.searchsorted(arrivals, days.slot_starts.ravel()), calls)
            self._runs.append(_Run(arrivals, terms.service.draw(rng, calls), patiences, bounds))

    def tally(self, agents: Ints) -> Tally:
        """`agents` is by day and slot, and is 0 where the place is closed."""
        schedule = Schedule(self._days.slot_starts[agents > 0], agents[agents > 0])
        sums = np.zeros((3, agents.size))
        for run in self._runs:
            customers = simulate_queue(run.arrivals, run.services, schedule, run.patiences)
            served = customers.served
            sums[0] += np.diff(run.bounds)
            for row, flags in [(1, served & (customers.waits <= self._within)), (2, ~served)]:
                sums[row] += np.diff(np.searchsorted(np.flatnonzero(flags), run.bounds))
        return Tally(*sums.reshape(3, *agents.shape) / len(self._runs))
