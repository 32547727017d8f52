"""The first-come first-served queue, for any arrivals, service times, patience and schedule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poissonness.arrays import Floats, Ints
from poissonness.kernels import compiled, part_of_loop

# When staffing falls, idle agents leave first. If more must go: the next to finish leave; or those
# who are due leave after their calls, and no longer count; or their calls go back to the head of
# the queue.
LEAVING_RULES = ("next_free", "own_call", "preempt")
_NEXT_FREE, _PREEMPT = LEAVING_RULES.index("next_free"), LEAVING_RULES.index("preempt")


@dataclass(frozen=True)
class Schedule:
    """From each of the ascending `starts`, that many `agents` work. The last number stays on."""

    starts: Floats
    agents: Ints

    @classmethod
    def constant(cls, agents: int) -> "Schedule":
        return cls(np.zeros(1), np.array([agents]))


@dataclass(frozen=True)
class Customers:
    """What became of each customer."""

    waits: Floats  # until service began, or patience ran out
    departures: Floats  # when service ended; infinite if it never did

    @property
    def served(self) -> NDArray[np.bool_]:
        return self.departures < np.inf


def simulate_queue(
    arrivals: Floats,
    services: Floats,
    schedule: Schedule,
    patiences: Floats | None = None,
    *,
    leaving: str = "next_free",
    picks: Floats | None = None,
) -> Customers:
    """Run a queue that starts empty. `arrivals` ascend; without `patiences` nobody gives up.

    `picks` are uniform numbers that choose who is due to leave, under the rules that need it.
    """
    # Compiled code does not check its indices.
    if any(len(each) != len(arrivals) for each in (services, patiences) if each is not None):
        raise ValueError("each arrival needs one service time and one patience")
    if len(schedule.starts) != len(schedule.agents) or schedule.agents.min() < 0:
        raise ValueError("each start in a schedule needs a number of agents, 0 or more")
    rule = LEAVING_RULES.index(leaving)
    return Customers(
        *_run(
            arrivals,
            services.copy() if rule == _PREEMPT else services,
            np.empty(0) if patiences is None else patiences,
            np.append(schedule.starts, np.inf),
            schedule.agents,
            rule,
            np.zeros(1) if picks is None else picks,
        )
    )


@compiled
def _run(
    arrivals: Floats,
    work: Floats,
    patiences: Floats,
    changes: Floats,
    levels: Ints,
    leaving: int,
    picks: Floats,
) -> tuple[Floats, Floats]:
    """Customers are taken in order, and each goes to the agent who falls free first.

    `free[1 : present + 1]` is a heap of the times at which the agents fall free. It is padded with
    infinities so that each node has two children.
    """
    customers = len(arrivals)
    waits, departures = np.empty(customers), np.empty(customers)
    width = 2
    while width <= levels.max():
        width *= 2
    free = np.full(width, np.inf)
    interrupted = np.empty(width, np.int64)  # a stack of customers
    present = wanted = change = head = paused = picked = 0
    while head < customers or paused > 0:
        customer = interrupted[paused - 1] if paused > 0 else head
        start = max(arrivals[customer], free[1])
        if present > wanted and free[1] <= changes[change]:
            present = _remove_first(free, present)
        elif changes[change] <= start and change < len(levels):
            now, wanted = changes[change], levels[change]
            change += 1
            while present < wanted:
                present = _add(free, present, now)
            while present > wanted and free[1] <= now:
                present = _remove_first(free, present)
            while present > wanted and leaving != _NEXT_FREE:
                due = _remove_picked(free, present, picks[picked % len(picks)])
                present, picked = present - 1, picked + 1
                if leaving == _PREEMPT:
                    customer = head - 1
                    while departures[customer] != due:
                        customer -= 1
                    work[customer], departures[customer] = due - now, np.inf
                    interrupted[paused] = customer
                    paused += 1
        else:
            if paused > 0:
                paused -= 1
            else:
                head += 1
                wait = start - arrivals[customer]
                patience = patiences[customer] if len(patiences) else np.inf
                waits[customer] = min(wait, patience)
                if wait > patience:
                    departures[customer] = np.inf
                    continue
            departures[customer] = start + work[customer]
            _replace_first(free, departures[customer])
    return waits, departures


@part_of_loop
def _replace_first(free: Floats, time: float) -> None:
    # Sift down to the bottom every time: branches would be mispredicted.
    node = np.uint64(1)
    while 2 * np.int64(node) < len(free):
        child = node + node
        left, right = free[child], free[child + np.uint64(1)]
        smaller = min(left, right)
        free[node], time = min(smaller, time), max(smaller, time)
        node = child + np.uint64(right < left)
    free[node] = time


@part_of_loop
def _remove_first(free: Floats, present: int) -> int:
    last, free[present] = free[present], np.inf
    if present > 1:
        _replace_first(free, last)
    return present - 1


@part_of_loop
def _add(free: Floats, present: int, time: float) -> int:
    node = present + 1
    while node > 1 and free[node // 2] > time:
        free[node] = free[node // 2]
        node //= 2
    free[node] = time
    return present + 1


@part_of_loop
def _remove_picked(free: Floats, present: int, pick: float) -> float:
    """Remove the agent at that share of the way from the last to finish to the first."""
    # An ascending array is a heap too. Insertion sort compiles far faster than NumPy's.
    for end in range(2, present + 1):
        for node in range(end, 1, -1):
            if free[node - 1] <= free[node]:
                break
            free[node - 1], free[node] = free[node], free[node - 1]
    place = present - int(pick * present)
    due: float = free[place]
    for node in range(place, present):
        free[node] = free[node + 1]
    free[present] = np.inf
    return due
