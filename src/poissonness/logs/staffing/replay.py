"""Running days against a plan, and what comes of their calls."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.logs.staffing.days import Days
from poissonness.logs.staffing.service import capped_sums
from poissonness.logs.staffing.terms import MEASURES, Measure, Terms
from poissonness.logs.units import DAY, HOUR
from poissonness.queueing.simulator import Customers, Schedule, simulate_queue
from poissonness.stats.windows import unround

CONFIDENCE = 0.95
# A small log is run several times with fresh service times, until the noise that they add to a
# service level is about half a point.
_CALLS_TO_RUN, _MOST_RUNS = 300_000, 40
_LONGEST_OVERTIME = 3650 * DAY  # stands for the end of time


@dataclass(frozen=True)
class IntervalEstimate:
    value: float
    interval: tuple[float, float] | None = None  # None if the log is too short for one


@dataclass(frozen=True)
class Tally:
    """Sums over the calls, by when they arrived. Each measure is its sum over the calls' number.

    The first axis has the number of calls, and then a row for each of the `MEASURES`.
    """

    by_slot: Floats  # then by day and slot, as means over the runs
    by_run: Floats  # then by run and day

    @property
    def calls(self) -> Floats:
        return np.asarray(self.by_slot[0])

    def summed(self, measure: Measure) -> Floats:
        return np.asarray(self.by_slot[1 + MEASURES.index(measure)])

    def value(self, measure: Measure, rows: Mask | slice = slice(None)) -> float:
        return float(self.summed(measure)[rows].sum() / max(self.calls[rows].sum(), 1e-9))

    def daily(self, measure: Measure) -> tuple[Floats, Floats]:
        """The measure's sums and the numbers of calls, by run and day."""
        return self.by_run[1 + MEASURES.index(measure)], self.by_run[0]

    def variance(self, measure: Measure, blocks: list[Mask], *, of_one_run: bool = False) -> float:
        """Of the value over the blocks of days, from how much the blocks differ.

        The calls of one day share its luck, so this is the variance of a ratio of sums over blocks.
        A single run also has the luck of its service times, as real days do.
        """
        sums, calls = (each @ np.transpose(blocks) for each in self.daily(measure))
        if not of_one_run:
            sums, calls = sums.mean(axis=0, keepdims=True), calls.mean(axis=0, keepdims=True)
        residuals = sums - sums.sum() / calls.sum() * calls
        total = calls.sum(axis=1).mean()
        return float(np.var(residuals, axis=1, ddof=1).mean() * len(blocks) / total**2)

    def estimate(self, measure: Measure, blocks: list[Mask], variance: float) -> IntervalEstimate:
        """The value over the blocks, with the interval that this variance gives it."""
        rows, critical = np.any(blocks, axis=0), critical_value(len(blocks))
        value, calls = self.value(measure, rows), self.calls[rows].sum()
        if measure == "mean_wait":
            factor = np.exp(critical * np.sqrt(variance) / value) if value else 1.0
            return IntervalEstimate(value, (float(value / factor), float(value * factor)))
        # Wilson's interval, for the number of independent calls that would be as precise.
        size = min(value * (1 - value) / variance, calls) if variance else calls
        weight = critical**2 / max(size, 1)
        centre = (value + weight / 2) / (1 + weight)
        half = np.sqrt(weight * value * (1 - value) + weight**2 / 4) / (1 + weight)
        return IntervalEstimate(value, (float(max(centre - half, 0)), float(min(centre + half, 1))))


def critical_value(blocks: int, confidence: float = CONFIDENCE) -> float:
    return float(special.stdtrit(blocks - 1, (1 + confidence) / 2))


@dataclass(frozen=True)
class _Run:
    arrivals: Floats
    services: Floats
    patiences: Floats | None

    def only(self, kept: Mask) -> "_Run":
        patiences = None if self.patiences is None else self.patiences[kept]
        return _Run(self.arrivals[kept], self.services[kept], patiences)

    def joined(self, other: "_Run") -> "_Run":
        places, patiences = np.searchsorted(self.arrivals, other.arrivals), None
        if self.patiences is not None and other.patiences is not None:
            patiences = np.insert(self.patiences, places, other.patiences)
        arrivals = np.insert(self.arrivals, places, other.arrivals)
        return _Run(arrivals, np.insert(self.services, places, other.services), patiences)


@dataclass(frozen=True)
class Replay:
    """The days' calls with their service times and patience, the same for every plan tried.

    The days run on one clock, so a queue carries over midnight. When the place closes, the last
    slot's agents stay until all who are waiting have been served.
    """

    days: Days
    terms: Terms
    runs: list[_Run]
    may_lack_agents: bool = False  # while open, as a roster may. Else a 0 is always closing time

    @classmethod
    def of(
        cls,
        days: Days,
        terms: Terms,
        rng: np.random.Generator,
        draw_arrivals: Callable[[], Floats] | None = None,
    ) -> "Replay":
        runs = []
        for _ in range(min(-(-_CALLS_TO_RUN // len(days.stamps)), _MOST_RUNS)):
            arrivals = draw_arrivals() if draw_arrivals else unround(days.stamps, days.tick, rng)
            runs.append(_run_of(arrivals, days, terms, rng))
        return cls(days, terms, runs)

    def at_volume(self, volume: float, rng: np.random.Generator) -> "Replay":
        """The same calls less some at random, or with more that follow each day's own level."""
        days, runs = self.days, []
        for run in self.runs:
            if volume <= 1:
                runs.append(run.only(rng.random(len(run.arrivals)) < volume))
                continue
            more = (volume - 1) * days.counts.sum(axis=1)
            totals = np.floor(more + rng.random(len(more))).astype(np.int64)
            arrivals = days.scatter(days.usual_parts, totals, rng)
            runs.append(run.joined(_run_of(arrivals, days, self.terms, rng)))
        return replace(self, runs=runs)

    def tally(self, agents: Ints) -> Tally:
        """`agents` is by day and slot, and is 0 where the place is closed."""
        return self._tally(self._outcomes(agents))

    def tally_and_overtime(self, agents: Ints) -> tuple[Tally, float]:
        outcomes = self._outcomes(agents)
        return self._tally(outcomes), self._overtime(outcomes, agents)

    def _outcomes(self, agents: Ints) -> list[Customers]:
        days, staffed = self.days, agents > 0
        kept = staffed | (days.is_open[days.kinds] & self.may_lack_agents)
        starts, levels = days.slot_starts[kept], agents[kept]
        if not levels[-1]:  # the last calls of a roster with a hole wait for one more morning
            opens = days.slot_starts[staffed][0] % DAY + (days.numbers[-1] + 1) * DAY
            starts, levels = np.append(starts, opens), np.append(levels, agents[staffed][0])
        schedule = Schedule(starts, levels)
        return [simulate_queue(r.arrivals, r.services, schedule, r.patiences) for r in self.runs]

    def _tally(self, outcomes: list[Customers]) -> Tally:
        by_slot, by_run = np.zeros((4, *self.days.slot_starts.shape)), []
        for run, customers in zip(self.runs, outcomes, strict=True):
            bounds = np.searchsorted(run.arrivals, np.append(self.days.slot_starts, np.inf))
            served, waits = customers.served, customers.waits
            flags = served & (waits <= self.terms.within), ~served
            sums = [np.diff(bounds), *(_true_between(each, bounds) for each in flags)]
            sums.append(_sums_between(waits, bounds))
            by_slot += (shaped := np.reshape(sums, by_slot.shape))
            by_run.append(shaped.sum(axis=2))
        return Tally(by_slot / len(self.runs), np.stack(by_run, axis=1))

    def _overtime(self, outcomes: list[Customers], agents: Ints) -> float:
        """The hours of work in a day that do not fit in their slot, as all work after closing."""
        days = self.days
        starts, ends = days.slot_starts, days.slot_starts + days.widths
        if days.never_closes:  # a day that was left out is no closing time
            ends[:, -1] = np.append(starts[1:, 0], ends[-1, -1] + _LONGEST_OVERTIME)
        seconds = 0.0
        for run, customers in zip(self.runs, outcomes, strict=True):
            served = customers.served
            begun, ended = (run.arrivals + customers.waits)[served], customers.departures[served]
            ended.sort()
            bounds = np.array([starts, ends])
            in_slots = np.diff(capped_sums(ended, bounds) - capped_sums(begun, bounds), axis=0)[0]
            seconds += (
                run.services[served].sum() - np.minimum(in_slots, agents * (ends - starts)).sum()
            )
        return max(round(seconds / len(self.runs)), 0) / HOUR / len(days.numbers)


def _run_of(arrivals: Floats, days: Days, terms: Terms, rng: np.random.Generator) -> _Run:
    patiences = rng.exponential(terms.patience, len(arrivals)) if terms.patience else None
    return _Run(arrivals, terms.service.draw(rng, days.origin + arrivals), patiences)


def _true_between(flags: Mask, bounds: Ints) -> Ints:
    return np.diff(np.searchsorted(np.flatnonzero(flags), bounds))


def _sums_between(values: Floats, bounds: Ints) -> Floats:
    sums, filled = np.zeros(len(bounds) - 1), np.diff(bounds) > 0
    if filled.any():
        sums[filled] = np.add.reduceat(values, bounds[:-1][filled])
    return sums
