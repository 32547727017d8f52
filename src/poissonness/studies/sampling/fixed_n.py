"""A fixed number of gaps, held against a null distribution, as in Kim and Whitt (2015)."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, SerializeAsAny

from poissonness.common.arrays import Floats, ratio
from poissonness.stats.fitting import family_named
from poissonness.stats.nulls import Null
from poissonness.studies.keys import Distinct, Names
from poissonness.studies.processes.catalogue import model_from
from poissonness.studies.processes.declared import Count, Declared, Fault, under
from poissonness.studies.processes.model import ArrivalModel, Model, Sample
from poissonness.studies.processes.models.exponential import Exponential
from poissonness.studies.processes.paths import Paths
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.gap_trials import PathTrials, in_pieces
from poissonness.studies.sampling.trials import FORCED_REJECTION
from poissonness.studies.streams import stream

if TYPE_CHECKING:
    from poissonness.stats.samples import Samples
    from poissonness.stats.transforms import Uniforms
    from poissonness.studies.sampling.procedures import Procedure


class Fitted(Declared):
    """A null hypothesis whose parameters are estimated from each sample."""

    fit: Literal["exponential", "normal", "lognormal", "expon", "norm", "lognorm"]

    @property
    def is_positive(self) -> bool:
        return family_named(self.fit).name != "norm"

    def null(self) -> Null:
        return family_named(self.fit).null

    def checked(self, folder: Path) -> Self:
        return self


def _hypothesis_from(given: object) -> object:
    if isinstance(given, dict) and "fit" in given:
        return Fitted.parse(given)
    return given if isinstance(given, Fitted) else model_from(given)


Hypothesis = Annotated[SerializeAsAny[ArrivalModel | Fitted], BeforeValidator(_hypothesis_from)]
SampleSize = Annotated[int, Field(ge=4, le=1_000_000)]


class FixedN(PathTrials):
    """n successive gaps."""

    sampling: Literal["fixed_n"] = "fixed_n"
    sizes: Annotated[tuple[SampleSize, ...], Distinct, Field(min_length=1)] = (200,)
    tests: Names = ("standard", "durbin", "cu", "lewis")
    hypothesis: Hypothesis = Field(default_factory=Exponential)
    centre: bool = False
    literal_cdf: bool = False
    subsamples: Annotated[
        Count | None, Field(description="Cut the gaps into this many runs of equal number.")
    ] = None
    moments: Annotated[
        bool, Field(description="Estimate the mean and scv, before and after each transformation.")
    ] = False

    implied_by = "hypothesis"
    symbol = "n"

    def procedures(self) -> dict[str, "Procedure"]:
        from poissonness.stats.gap_tests.base import Use
        from poissonness.studies.sampling.procedures import procedures

        return procedures(
            Use.ARRIVAL_STUDY if self.subintervals or self.subsamples else Use.SAMPLE_STUDY
        )

    def admits_negative_values(self) -> bool:
        return not self.hypothesis.is_positive

    def checked(self, folder: Path) -> Self:
        from poissonness.stats.gap_tests.estimated import EstimatedMean

        with under("hypothesis"):
            self.hypothesis.checked(folder).null()
        fitted = isinstance(self.hypothesis, Fitted)
        if fitted and self.subintervals:
            raise Fault(["subintervals"], "cannot go with a fitted hypothesis")
        if self.subsamples and (fitted or self.subintervals):
            raise Fault(["subsamples"], "cannot go with subintervals or a fitted hypothesis")
        if self.subsamples and any(n % self.subsamples or n == self.subsamples for n in self.sizes):
            raise Fault(["subsamples"], "must cut each size into equal runs of two gaps or more")
        if self.moments and not self.hypothesis.is_positive:
            raise Fault(["moments"], "needs positive values, as an scv divides by the mean")
        if self.centre and self.hypothesis.is_positive:
            raise Fault(["centre"], "gives negative values, which the null hypothesis rules out")
        super().checked(folder)
        for name in self.single_tests():
            test = self.procedures()[name].test
            if fitted and not test.takes_distance:
                raise Fault(["tests"], f"{name} is not calibrated for a fitted hypothesis")
            # With subintervals the gaps' span is scaled to 1, so their known mean is lost.
            if self.subintervals and not (test.scale_free or isinstance(test, EstimatedMean)):
                raise Fault(["tests"], f"{name} needs sampling interval to go with subintervals")
            if self.subsamples and not test.scale_free:
                raise Fault(["tests"], f"{name} transforms nothing, so it has no subsamples")
        return self

    def quantities(self) -> list[str]:
        moments = ["mean_before", "scv_before", "mean_after", "scv_after"]
        return super().quantities() + moments * self.moments

    def measure(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator[Measured]:
        if self.literal_cdf:
            overflows = 1 - np.exp(-self._gaps(sample, model, size).max(axis=1)) == 1
            yield Measured(Kind.MEASURE, overflows.astype(float), quantity=FORCED_REJECTION)
        if self.moments:
            x = self._gaps(sample, model, size)
            yield Measured(Kind.MEASURE, x.mean(axis=1), quantity="mean_before")
            # About the known mean of 1, since dependent gaps would bias a sample's own variance.
            yield Measured(Kind.MEASURE, np.square(x - 1).mean(axis=1), quantity="scv_before")
        yield from super().measure(sample, model, size, rng)

    def of_uniforms(
        self, test: str, uniforms: "Uniforms", distances: Floats, size: float
    ) -> Iterator[Measured]:
        yield from super().of_uniforms(test, uniforms, distances, size)
        if self.moments:
            values, filled = uniforms.values, np.isfinite(uniforms.values)
            values = np.where(filled, values, 0)
            n, mean = uniforms.n, values.sum(axis=1) / uniforms.n
            variance = (np.square(values).sum(axis=1) - n * mean**2) / np.maximum(n - 1, 1)
            yield Measured(Kind.MEASURE, mean, test, "mean_after")
            yield Measured(Kind.MEASURE, ratio(variance, mean**2), test, "scv_after")

    def batches(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator["Samples"]:
        from poissonness.stats.samples import ArrivalSamples, IidSamples, cache_blocks
        from poissonness.stats.transforms import Spacings

        x, null = self._gaps(sample, model, size), self.hypothesis.null()
        if runs := self.subsamples:
            blocks = (null.scores(x[rows]) for rows in cache_blocks(*x.shape))
            return (ArrivalSamples(Spacings.in_runs(block, runs)) for block in blocks)
        if not self.subintervals:
            return (IidSamples(x[rows], null) for rows in cache_blocks(*x.shape))
        times = np.cumsum(null.scores(x), axis=1)
        return in_pieces(times / times[:, -1:], np.linspace(0, 1, self.subintervals + 1))

    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        nominal = super().pvalues(test, statistics, size, seed)
        if not isinstance(self.hypothesis, Fitted) or self.nominal_levels is not None:
            return nominal
        from poissonness.stats.calibration import calibrated

        family, procedure = family_named(self.hypothesis.fit), self.procedures()[test]
        rng = stream(seed, "calibration")
        return calibrated(nominal, int(size), family, procedure.test, procedure.distance, rng)

    def _gaps(self, sample: Sample, model: Model, size: float) -> Floats:
        assert isinstance(sample, Paths) and isinstance(model, ArrivalModel)
        x = sample.fixed_n(int(size))
        if self.centre:
            x -= model.mean
        return x
