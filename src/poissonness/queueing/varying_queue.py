"""A first-come first-served queue with abandonment, whose staffing changes over time."""

import numpy as np

from poissonness.arrays import Floats, Ints, compiled
from poissonness.processes import renewal
from poissonness.queueing.staffing import Centre

# When staffing falls and all are busy: the next server to finish leaves; or the server who is due
# leaves after the call, and no longer counts; or that call goes back to the head of the queue.
LEAVING_RULES = ("next_free", "own_call", "preempt")
_STAFFING_STEP = 0.01


class Runs:
    """Runs of a centre that start empty at time 0."""

    def __init__(self, centre: Centre, end: float, staffing: str, leaving: str) -> None:
        self._centre, self._end, self._leaving = centre, end, LEAVING_RULES.index(leaving)
        grid = np.arange(0, end, _STAFFING_STEP)
        levels = centre.staffing(grid + _STAFFING_STEP / 2, staffing)
        changes = np.diff(levels, prepend=-1) != 0
        self._shifts, self._levels = np.append(grid[changes], np.inf), levels[changes]

    def run(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Each customer's arrival time, and departure time: infinite if never served."""
        centre = self._centre
        peak = 1 + centre.r
        offers = np.sort(rng.random(rng.poisson(centre.rate * peak * self._end))) * self._end
        arrivals = offers[rng.random(len(offers)) * peak < 1 + centre.r * np.sin(offers)]
        services = renewal.hyperexponential(centre.service_scv)(rng, arrivals.shape)
        deadlines = arrivals + rng.exponential(centre.mean_patience, len(arrivals))
        picks = rng.random(len(arrivals) + 1)
        return arrivals, _departures(
            arrivals, services, deadlines, self._shifts, self._levels, self._leaving, picks
        )


@compiled
def _departures(
    arrivals: Floats,
    work: Floats,
    deadlines: Floats,
    shifts: Floats,
    levels: Ints,
    leaving: int,
    picks: Floats,
) -> Floats:
    customers = len(arrivals)
    departures = np.full(customers, np.inf)
    serving = np.empty(levels.max() + 1, np.int64)  # the soonest to finish is last
    interrupted = np.empty(customers, np.int64)
    busy = paused = head = shift = staff = picked = 0
    now = 0.0
    while head < customers or paused > 0:
        if busy < staff and (paused > 0 or arrivals[head] <= now):
            if paused > 0:
                paused -= 1
                customer = interrupted[paused]
            else:
                customer = head
                head += 1
                if deadlines[customer] < now:
                    continue
            done = departures[customer] = now + work[customer]
            place = busy
            while place > 0 and departures[serving[place - 1]] < done:
                serving[place] = serving[place - 1]
                place -= 1
            serving[place] = customer
            busy += 1
            continue
        completion = departures[serving[busy - 1]] if busy > 0 else np.inf
        now = min(completion, shifts[shift], arrivals[head] if busy < staff else np.inf)
        if now == np.inf:
            break
        if now == completion:
            busy -= 1
        elif now == shifts[shift]:
            staff = levels[shift]
            shift += 1
            while leaving > 0 and busy > staff:
                place = int(picks[picked % len(picks)] * busy)
                picked += 1
                customer = serving[place]
                busy -= 1
                for i in range(place, busy):
                    serving[i] = serving[i + 1]
                if leaving == 2:
                    work[customer], departures[customer] = departures[customer] - now, np.inf
                    interrupted[paused] = customer
                    paused += 1
    return departures
