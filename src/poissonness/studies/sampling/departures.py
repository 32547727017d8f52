"""The departures from a time-varying queue, as in Kim and Whitt (2014), Table 11."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from poissonness.common.arrays import Floats
from poissonness.studies.processes.declared import Fault, Level
from poissonness.studies.processes.model import Model, Sample, Sampler
from poissonness.studies.processes.models.hyperexponential import Scv
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.experiment import Sizes
from poissonness.studies.sampling.gap_trials import GapTrials, in_pieces
from poissonness.studies.sampling.trials import Tests
from poissonness.studies.streams import SHORT_SAMPLE

if TYPE_CHECKING:
    from poissonness.stats.samples import Samples
    from poissonness.studies.queues.staffing import Centre

Time = Annotated[float, Field(ge=0)]


class CentreDepartures(Model):
    """The departures in `window` from several runs of the Mt/H2/st+M queue, laid end to end.

    Arrivals have the rate `rate` (1 + r sin t), and the staffing aims at an abandonment of `alpha`.
    """

    model: Literal["departures"] = "departures"
    r: Annotated[float, Field(ge=0, le=1)]
    alpha: Level
    rate: Annotated[float, Field(gt=0, le=5000)] = 100
    service_scv: Scv = 4
    mean_patience: Annotated[float, Field(gt=0, le=100)] = 2
    window: tuple[Time, Time] = (6, 20)
    runs: Annotated[int, Field(ge=1, le=100)] = 10
    staffing: Literal["nearest", "least", "below", "dis"] = "nearest"
    leaving: Literal["next_free", "own_call", "preempt"] = "next_free"

    @model_validator(mode="after")
    def _window_has_a_length(self) -> Self:
        if self.span <= 0:
            raise Fault(["window"], "must end after it starts")
        return self

    @property
    def span(self) -> float:
        return self.window[1] - self.window[0]

    @property
    def length(self) -> int:
        """Never that of a short sample: these are slow to draw, so they go in small blocks."""
        return max(SHORT_SAMPLE + 1, int(self.rate * self.window[1] * self.runs))

    def centre(self) -> "Centre":
        from poissonness.studies.queues.staffing import Centre

        return Centre(self.rate, self.r, self.alpha, self.service_scv, self.mean_patience)

    def sampler(self, rows: int, count: int, horizon: float) -> Sampler:
        from poissonness.studies.queues.varying import Runs

        start, end = self.window
        runs = Runs(self.centre(), end, self.staffing, self.leaving)

        def replication(rng: np.random.Generator) -> Floats:
            parts = []
            for index in range(self.runs):
                _, times = runs.run(rng)
                parts.append(times[(times >= start) & (times < end)] - start + index * self.span)
            return np.sort(np.concatenate(parts))

        def draw(rng: np.random.Generator) -> Floats:
            samples = [replication(rng) for _ in range(rows)]
            padded = np.full((rows, max(1, *map(len, samples))), np.inf)
            for row, sample in zip(padded, samples, strict=True):
                row[: len(sample)] = sample
            return padded

        return draw


class Departures(GapTrials):
    """Each run's window is cut into subintervals of length L, and all of them are pooled."""

    sampling: Literal["departures"] = "departures"
    sizes: Sizes = (1,)
    tests: Tests = ("cu", "lewis")
    superpose: bool = False

    case_type = CentreDepartures
    symbol = "L"

    def path_length(self) -> float:
        return 0

    def quantities(self) -> list[str]:
        return [*super().quantities(), "sample_size"]

    def measure(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator[Measured]:
        assert isinstance(sample, np.ndarray)
        departures = np.isfinite(sample).sum(axis=1, dtype=float)
        yield Measured(Kind.MEASURE, departures, quantity="sample_size")
        yield from super().measure(sample, model, size, rng)

    def batches(self, observed: Floats, model: Model, size: float) -> Iterator["Samples"]:
        assert isinstance(model, CentreDepartures)
        times, span, runs = observed, model.span, model.runs
        if self.superpose:
            times = np.sort(np.mod(times, span, out=times.copy(), where=np.isfinite(times)))
            runs = 1
        # The margin keeps a rounding error from starting a sliver of a piece at the window's end.
        starts = np.add.outer(span * np.arange(runs), np.arange(0, span - 1e-9, size))
        return in_pieces(times, np.append(starts, span * runs))
