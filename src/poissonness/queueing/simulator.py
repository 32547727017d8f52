"""The first-come first-served queue, for any arrivals, service times, patience and schedule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled, part_of_loop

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
    customers = Customers(np.empty(len(arrivals)), np.empty(len(arrivals)))
    _run(
        arrivals,
        services.copy() if rule == _PREEMPT else services,
        np.empty(0) if patiences is None else patiences,
        np.append(schedule.starts, np.inf),
        schedule.agents,
        rule,
        np.zeros(1) if picks is None else picks,
        customers.waits,
        customers.departures,
    )
    return customers


@compiled
def _run(
    arrivals: Floats,
    work: Floats,
    patiences: Floats,
    changes: Floats,
    levels: Ints,
    leaving: int,
    picks: Floats,
    waits: Floats,
    departures: Floats,
) -> None:
    """Customers are taken in order, and each goes to the agent who falls free first.

    That agent is found by a tournament tree, in which node i has the children 2i and 2i + 1. From
    `free[width]` on, the leaves hold the times at which the agents fall free, and then infinities.
    Each other node holds the earliest time below it, and `first` says which leaf that is.
    """
    customers = len(arrivals)
    width = 2
    while width < levels.max():
        width *= 2
    free, first = np.full(2 * width, np.inf), np.arange(2 * width)
    interrupted = np.empty(width, np.int64)  # a stack of customers
    present = wanted = change = head = paused = picked = 0
    while head < customers or paused > 0:
        customer = interrupted[paused - 1] if paused > 0 else head
        start = max(arrivals[customer], free[1])
        if present > wanted and free[1] <= changes[change]:
            present = _remove(free, first, first[1], present)
        elif changes[change] <= start and change < len(levels):
            now, wanted = changes[change], levels[change]
            change += 1
            while present < wanted:
                _set(free, first, width + present, now)
                present += 1
            while present > wanted and free[1] <= now:
                present = _remove(free, first, first[1], present)
            while present > wanted and leaving != _NEXT_FREE:
                leaf = _picked_leaf(free, first, present, picks[picked % len(picks)])
                due = free[leaf]
                present, picked = _remove(free, first, leaf, present), picked + 1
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
            _set(free, first, first[1], departures[customer])


@part_of_loop
def _set(free: Floats, first: Ints, leaf: int, time: float) -> None:
    """Give one agent a new time, and replay its matches up to the root."""
    node, one = np.uint64(leaf), np.uint64(1)  # unsigned, to spare the check for a negative index
    free[node] = time
    while node > one:
        rival = free[node ^ one]  # siblings differ in their last bit
        winner = node ^ np.uint64(rival < time)  # a branch here would often be mispredicted
        node, time = node >> one, min(time, rival)
        free[node], first[node] = time, first[winner]


@part_of_loop
def _remove(free: Floats, first: Ints, leaf: int, present: int) -> int:
    """The last agent takes over that leaf. Returns how many agents are left."""
    last = len(free) // 2 + present - 1
    _set(free, first, leaf, free[last])
    _set(free, first, last, np.inf)
    return present - 1


@part_of_loop
def _picked_leaf(free: Floats, first: Ints, present: int, pick: float) -> int:
    """Sort the agents, and pick the one at that share of the way from the last to the first."""
    start = len(free) // 2
    # Insertion sort compiles far faster than NumPy's.
    for end in range(start + 1, start + present):
        for leaf in range(end, start, -1):
            if free[leaf - 1] <= free[leaf]:
                break
            free[leaf - 1], free[leaf] = free[leaf], free[leaf - 1]
    for leaf in range(start, start + present):
        _set(free, first, leaf, free[leaf])
    return start + present - 1 - int(pick * present)
