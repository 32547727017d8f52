"""Plans of any size, each tried on days that it was not fitted to, and the search among them."""

from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.progress import doing
from poissonness.logs.staffing.replay import Replay, Tally
from poissonness.logs.staffing.rule import Rule

_FIRST_STEP = 0.2  # spreads; about ten points of service level
_MOST_STEPS = 10  # doublings of it
_CLOSE_ENOUGH = 1 / 32  # of the first step


class Floor(Enum):
    """What keeps a plan from being smaller, though it would still meet its targets."""

    WORK = auto()
    OCCUPANCY = auto()


class Trial:
    """A plan's size is its agent-hours a day. Each block of days is run against the plan of that
    size whose groups and rates come from the other days."""

    def __init__(self, replay: Replay) -> None:
        days, terms = replay.days, replay.terms
        self._days, self._terms, self._replay = days, terms, replay
        self.blocks = [fold.days for fold in days.folds]
        rules = Rule.of(days, [days.demand, *(fold.demand for fold in days.folds)], terms)
        self._rule, self._blind_rules = rules.only(slice(1)), rules.only(slice(1, None))
        weights = days.is_open * days.hours_per_agent
        self.step = _FIRST_STEP * float(np.sum(self._rule.spreads * weights))
        # A long wait would be met by leaving work until after closing. Callers who hang up take
        # their work away with them.
        self._work = 0.0 if terms.patience else float(np.sum(self._rule.loads * weights))
        self.tried: dict[float, Tally] = {}
        self._sizes: dict[float, float] = {}

    @property
    def judged(self) -> Mask:
        """The days that count: those that can be held out, or all if the log is too short."""
        return (
            np.any(self.blocks, axis=0) if self.blocks else np.ones(len(self._days.numbers), bool)
        )

    def agents(self, hours: float) -> Ints:
        """By kind and slot, the smallest plan from all the days with at least those hours."""
        return np.asarray(self._rule.with_hours(max(hours, self._work))[0])

    def size(self, hours: float) -> float:
        """Agents are whole, so only some sizes can be had."""
        if hours not in self._sizes:
            self._sizes[hours] = float(self._rule.hours(self.agents(hours)))
        return self._sizes[hours]

    def tally(self, hours: float) -> Tally:
        size = self.size(hours)
        if size not in self.tried:
            doing(f"Replaying plan {len(self.tried) + 1}, of {size:,.0f} agent-hours")
            agents = self._by_day(size, np.full(len(self.blocks), size))
            self.tried[size] = self._replay.tally(agents)
        return self.tried[size]

    def least_hours(self) -> float:
        """The smallest size that meets the targets."""
        start = float(self._rule.hours(self._rule.with_margin(0.0))[0])
        met = self.meets(start)
        low, high = sorted(self.walk(start, -1 if met else 1, lambda h: self.meets(h) != met))
        while high - low > _CLOSE_ENOUGH * self.step:
            middle = (low + high) / 2
            low, high = (low, middle) if self.meets(middle) else (middle, high)
        return self.size(high)

    def floor(self, hours: float) -> Floor | None:
        if hours > self.size(0):
            return None
        if self._work > self._rule.hours(self._rule.with_hours(0))[0]:
            return Floor.WORK
        return Floor.OCCUPANCY if (self._rule.least > 1).any() else None

    def walk(self, start: float, way: int, arrived: Callable[[float], bool]) -> tuple[float, float]:
        """Go up or down in growing steps, and return the last two sizes."""
        last = hours = start
        for doubling in range(_MOST_STEPS):
            last, hours = hours, hours + way * self.step * 2**doubling
            if arrived(hours):
                break
        return last, hours

    def unseen_agents(self, hours: float) -> Ints:
        """By day and slot. Each block has a plan whose size, too, was chosen without it."""
        sizes = np.array(sorted(self.tried))
        chosen = []
        for block in self.blocks:
            slacks = [self._slack(self.tried[size], self.judged & ~block) for size in sizes]
            chosen.append(self.size(crossing(sizes, np.array(slacks)) or hours))
        return self._by_day(hours, np.array(chosen))

    def _by_day(self, hours: float, hours_by_block: Floats) -> Ints:
        kinds = self._days.kinds
        agents = self.agents(hours)[kinds]
        for block, plan in zip(
            self.blocks, self._blind_rules.with_hours(hours_by_block), strict=True
        ):
            agents[block] = plan[kinds[block]]
        return np.asarray(agents)

    def meets(self, hours: float) -> bool:
        return self._slack(self.tally(hours), self.judged) >= 0

    def _slack(self, tally: Tally, rows: Mask) -> float:
        targets = self._terms.targets
        return min(float(t.relative_slack(tally.value(t.measure, rows))) for t in targets)


def crossing(sizes: Floats, slacks: Floats) -> float | None:
    """The size at which the slack first reaches 0, between those tried; None if it never does."""
    if not (slacks >= 0).any():
        return None
    first = int(np.argmax(slacks >= 0))
    around = slice(max(first - 1, 0), first + 1)
    return float(np.interp(0, slacks[around], sizes[around]))
