"""Runs of the queue in Kim and Whitt (2014), Table 11, whose staffing changes over time."""

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.queueing.simulator import Schedule, simulate_queue
from poissonness.studies.processes.models.hyperexponential import Hyperexponential
from poissonness.studies.queues.staffing import Centre

_STAFFING_STEP = 0.01


class Runs:
    """Runs of a centre that start empty at time 0."""

    def __init__(self, centre: Centre, end: float, staffing: str, leaving: str) -> None:
        self._centre, self._end, self._leaving = centre, end, leaving
        grid = np.arange(0, end, _STAFFING_STEP)
        levels = centre.staffing(grid + _STAFFING_STEP / 2, staffing)
        changes = np.diff(levels, prepend=-1) != 0
        self._schedule = Schedule(grid[changes], levels[changes])

    def run(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Each customer's arrival time, and departure time: infinite if never served."""
        centre = self._centre
        peak = 1 + centre.r
        offers = np.sort(rng.random(rng.poisson(centre.rate * peak * self._end))) * self._end
        arrivals = offers[rng.random(len(offers)) * peak < 1 + centre.r * np.sin(offers)]
        services = Hyperexponential(scv=centre.service_scv).draw(rng, arrivals.shape)
        patiences = rng.exponential(centre.mean_patience, len(arrivals))
        picks = rng.random(len(arrivals) + 1)
        customers = simulate_queue(
            arrivals, services, self._schedule, patiences, leaving=self._leaving, picks=picks
        )
        return arrivals, customers.departures
