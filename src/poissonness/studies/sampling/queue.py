"""What an arrival process does to a many-server queue, as in Kim and Whitt (2014), Table 1."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from poissonness.common.arrays import Floats
from poissonness.studies.keys import Distinct
from poissonness.studies.processes.declared import Count, Fault, Positive
from poissonness.studies.processes.model import Model, Sample
from poissonness.studies.processes.paths import Paths
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.experiment import SystemExperiment


class Queue(SystemExperiment):
    """The G/M/s+M queue with mean service time 1. With no mean patience, nobody abandons."""

    sampling: Literal["queue"] = "queue"
    servers: Annotated[tuple[Count, ...], Distinct, Field(min_length=1)]
    arrival_rate: Positive
    customers: Annotated[int, Field(ge=1, le=1_000_000)] = 100_000
    warm_up: Annotated[int, Field(ge=0)] = 1000
    mean_patience: Positive | None = 1

    implied_by = "servers"
    symbol = "s"

    @model_validator(mode="after")
    def _outlasts_its_warm_up(self) -> Self:
        if self.warm_up >= self.customers:
            raise Fault(["warm_up"], "must be less than customers")
        return self

    def all_sizes(self) -> Sequence[float]:
        return self.servers

    def path_length(self) -> float:
        return self.customers

    def quantities(self) -> list[str]:
        from poissonness.studies.queues.stationary import MEASURES

        return list(MEASURES)

    def simulate(self, sample: Sample, size: float, rng: np.random.Generator) -> Floats:
        """Every staffing level sees the same customers, as it starts from the same stream."""
        from poissonness.studies.queues.stationary import queue_measures

        assert isinstance(sample, Paths)
        n, runs = self.customers, []
        for gaps in sample.fixed_n(n) / self.arrival_rate:
            services = rng.standard_exponential(n)
            patience = self.mean_patience
            patiences = rng.exponential(patience, n) if patience else np.full(n, np.inf)
            runs.append(queue_measures(gaps, services, patiences, int(size), self.warm_up))
        return np.array(runs)

    def measure(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator[Measured]:
        assert isinstance(sample, np.ndarray)
        for quantity, values in zip(self.quantities(), sample.T, strict=True):
            yield Measured(Kind.MEASURE, values, quantity=quantity)
