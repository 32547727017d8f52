"""Plans of any size, each tried on days that it was not fitted to, and the search among them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from poissonness.arrays import Floats, Ints, Mask
from poissonness.progress import doing
from poissonness.staffing.days import Days, Demand
from poissonness.staffing.replay import Replay, Tally
from poissonness.staffing.rule import Rule
from poissonness.staffing.terms import Terms

FEWEST_DAYS = 5  # with fewer, the spread between days is itself mostly unknown
_MOST_BLOCKS = 20  # a longer log is held out in runs of days, which allows for slow drift too
_FIRST_STEP = 0.2  # spreads; about ten points of service level
_MOST_STEPS = 10  # doublings of it
_CLOSE_ENOUGH = 1 / 32  # of the first step


class Trial:
    """A plan's size is its agent-hours a day. Each block of days is run against the plan of that
    size whose groups and rates come from the other days."""

    def __init__(self, days: Days, terms: Terms, replay: Replay) -> None:
        self._days, self._terms, self._replay = days, terms, replay
        self.demand = days.demand()
        self.blocks, demands = _held_out(days, self.demand)
        rules = Rule.of(days, [self.demand, *demands], terms)
        self._rule = Rule(days, rules.needs[:1], rules.spreads[:1])
        self._blind_rules = Rule(days, rules.needs[1:], rules.spreads[1:])
        self.step = _FIRST_STEP * float(
            (self._rule.spreads * days.is_open * days.hours_per_agent).sum()
        )
        self.tried: dict[float, Tally] = {}
        self._sizes: dict[float, float] = {}

    @property
    def judged(self) -> Mask:
        """The days that count: those that can be held out, or all if the log is too short."""
        return (
            np.any(self.blocks, axis=0) if self.blocks else np.ones(len(self._days.numbers), bool)
        )

    def agents(self, hours: float) -> Ints:
        """By weekday and slot, the smallest plan from all the days with at least those hours."""
        return np.asarray(self._rule.with_hours(hours)[0])

    def size(self, hours: float) -> float:
        """Agents are whole, so only some sizes can be had."""
        if hours not in self._sizes:
            self._sizes[hours] = float(self._rule.hours(self.agents(hours)))
        return self._sizes[hours]

    def tally(self, hours: float) -> Tally:
        size = self.size(hours)
        if size not in self.tried:
            doing(f"Replaying plan {len(self.tried) + 1}, of {size:,.0f} agent-hours")
            self.tried[size] = self._run(size, np.full(len(self.blocks), size))
        return self.tried[size]

    def least_hours(self) -> float:
        """The smallest size that meets the targets."""
        start = float(self._rule.hours(self._rule.with_margin(0.0))[0])
        met = self._meets(start)
        low, high = sorted(self.walk(start, -1 if met else 1, lambda h: self._meets(h) != met))
        while high - low > _CLOSE_ENOUGH * self.step:
            middle = (low + high) / 2
            low, high = (low, middle) if self._meets(middle) else (middle, high)
        return self.size(high)

    def walk(self, start: float, way: int, arrived: Callable[[float], bool]) -> tuple[float, float]:
        """Go up or down in growing steps, and return the last two sizes."""
        last = hours = start
        for doubling in range(_MOST_STEPS):
            last, hours = hours, hours + way * self.step * 2**doubling
            if arrived(hours):
                break
        return last, hours

    def unseen_tally(self, hours: float) -> Tally:
        """Each block against a plan whose size, too, was chosen without it."""
        sizes = np.array(sorted(self.tried))
        chosen = []
        for block in self.blocks:
            slacks = [self._slack(self.tried[size], self.judged & ~block) for size in sizes]
            chosen.append(self.size(crossing(sizes, np.array(slacks)) or hours))
        return self._run(hours, np.array(chosen))

    def _run(self, hours: float, hours_by_block: Floats) -> Tally:
        weekdays = self._days.weekdays
        agents = self.agents(hours)[weekdays]
        for block, plan in zip(
            self.blocks, self._blind_rules.with_hours(hours_by_block), strict=True
        ):
            agents[block] = plan[weekdays[block]]
        return self._replay.tally(agents)

    def _meets(self, hours: float) -> bool:
        return self._slack(self.tally(hours), self.judged) >= 0

    def _slack(self, tally: Tally, rows: Mask) -> float:
        return min(float(t.slack(tally.share(t.measure, rows))) for t in self._terms.targets)


def crossing(sizes: Floats, slacks: Floats) -> float | None:
    """The size at which the slack first reaches 0, between those tried; None if it never does."""
    if not (slacks >= 0).any():
        return None
    first = int(np.argmax(slacks >= 0))
    around = slice(max(first - 1, 0), first + 1)
    return float(np.interp(0, slacks[around], sizes[around]))


def _held_out(days: Days, demand: Demand) -> tuple[list[Mask], list[Demand]]:
    """Blocks of days, and the demand as fitted without each. None if the log is too short.

    A day that is the only one of its kind cannot be foreseen from the others, and is in no block.
    """
    count = len(days.numbers)
    block_of = np.arange(count) * min(count, _MOST_BLOCKS) // count
    blocks, demands = [], []
    for number in range(block_of[-1] + 1 if count >= FEWEST_DAYS else 0):
        block = block_of == number
        blind = days.demand(held_out=block)
        rates, seen = blind.rates.copy(), set(days.weekdays[~block])
        for group in demand.groups:
            known = [weekday for weekday in group if weekday in seen]
            unseen = [weekday for weekday in group if weekday not in seen]
            rates[unseen] = rates[known].mean(axis=0) if known else demand.rates[unseen]
            if not known:
                block &= ~np.isin(days.weekdays, group)
        if block.any():
            blocks.append(block)
            demands.append(replace(blind, rates=rates))
    return (blocks, demands) if len(blocks) >= FEWEST_DAYS else ([], [])
