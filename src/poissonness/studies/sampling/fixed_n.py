"""A fixed number of gaps, held against a null distribution, as in Kim and Whitt (2015)."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, SerializeAsAny

from poissonness.common.arrays import Floats, ratio
from poissonness.common.errors import InputError
from poissonness.stats.fitting import family_named
from poissonness.stats.nulls import Null
from poissonness.studies.keys import Distinct
from poissonness.studies.processes.catalogue import model_from
from poissonness.studies.processes.declared import Count, Declared, Fault, under
from poissonness.studies.processes.model import ArrivalModel, IndependentGaps, Model, Sample
from poissonness.studies.processes.models.exponential import Exponential
from poissonness.studies.processes.paths import Paths
from poissonness.studies.processes.supplied import GeneratedGaps, ScipyGaps
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.gap_trials import PathTrials, in_pieces
from poissonness.studies.sampling.trials import FORCED_REJECTION, Tests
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

    def draw(self, rng: np.random.Generator, size: tuple[int, int]) -> Floats:
        """From the family's standard member."""
        pivot = family_named(self.fit).pivot
        assert pivot
        return pivot(rng, size)

    def of_another_member(self, x: Floats) -> Floats:
        moved = {"expon": 3 * x, "norm": 3 * x + 1, "lognorm": 3 * x**2}
        return moved[family_named(self.fit).name]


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
    tests: Tests = ("standard", "durbin", "cu", "lewis")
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
    own_arguments = ("values",)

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
        found = super().checked(folder)
        for name in self.built_in_tests():
            test = self.procedures()[name].test
            if fitted and not test.takes_distance:
                raise Fault(["tests"], f"{name} is not calibrated for a fitted hypothesis")
            # With subintervals the gaps' span is scaled to 1, so their known mean is lost.
            if self.subintervals and not (test.scale_free or isinstance(test, EstimatedMean)):
                raise Fault(["tests"], f"{name} needs sampling interval to go with subintervals")
            if self.subsamples and not test.scale_free:
                raise Fault(["tests"], f"{name} transforms nothing, so it has no subsamples")
        return found

    def check_case(self, model: Model) -> None:
        assert isinstance(model, ArrivalModel)
        is_needed = self.centre or self.moments
        if isinstance(model, GeneratedGaps):  # a fit undoes a wrong centre, and moments estimate it
            is_needed = self.centre and not isinstance(self.hypothesis, Fitted)
        if is_needed:
            try:
                model.check_mean()
            except InputError as error:
                key = "centre" if self.centre else "moments"
                raise InputError(f"{error}, so it cannot go with the key {key}") from error

    def cautions(self, cases: Mapping[str, Model]) -> Iterator[str]:
        if self.subintervals:
            yield from self.cautions_on_pieces()
        if isinstance(family := self.hypothesis, Fitted):
            x = family.draw(rng := np.random.default_rng(0), (1, min(self.sizes)))
            both = np.vstack([x, family.of_another_member(x)])
            for test in self.own_statistics():
                one, other = self.measure_own([test], both, both.shape[1], rng)[0].values[:, 0]
                if not np.isclose(one, other, rtol=1e-3, equal_nan=True):
                    yield (
                        f"{test.name} is calibrated for the standard {family.fit} distribution, "
                        "but it changes with the parameters. Let it standardise the values first."
                    )

    def default_quantities(self) -> list[str]:
        moments = ["mean_before", "scv_before", "mean_after", "scv_after"]
        return super().default_quantities() + moments * self.moments

    def observed(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        assert isinstance(sample, Paths) and isinstance(model, ArrivalModel)
        x = sample.fixed_n(int(size))
        if self.centre:
            x -= model.mean
        return x

    def observed_under_null(
        self, rows: int, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        assert isinstance(self.hypothesis, IndependentGaps | ScipyGaps | Fitted)
        return self.hypothesis.draw(rng, (rows, int(size)))

    def statistics(self, observed: Floats, model: Model, size: float) -> Iterator[Measured]:
        assert isinstance(model, ArrivalModel)
        if self.literal_cdf:
            overflows = 1 - np.exp(-observed.max(axis=1)) == 1
            yield Measured(Kind.MEASURE, overflows.astype(float), quantity=FORCED_REJECTION)
        if self.moments:
            yield Measured(Kind.MEASURE, observed.mean(axis=1), quantity="mean_before")
            # Not about a sample's own mean, which dependent gaps would make too close. Where the
            # true one is unknown, that of the whole block stands in.
            mean = observed.mean() if isinstance(model, GeneratedGaps) else model.mean
            scv = np.square(observed / mean - 1).mean(axis=1)
            yield Measured(Kind.MEASURE, scv, quantity="scv_before")
        yield from super().statistics(observed, model, size)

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

    def batches(self, observed: Floats, model: Model, size: float) -> Iterator["Samples"]:
        from poissonness.stats.samples import ArrivalSamples, IidSamples, cache_blocks
        from poissonness.stats.transforms import Spacings

        x, null = observed, self.hypothesis.null()
        if runs := self.subsamples:
            blocks = (null.scores(x[rows]) for rows in cache_blocks(*x.shape))
            return (ArrivalSamples(Spacings.in_runs(block, runs)) for block in blocks)
        if not self.subintervals:
            return (IidSamples(x[rows], null) for rows in cache_blocks(*x.shape))
        times = np.cumsum(null.scores(x), axis=1)
        return in_pieces(times / times[:, -1:], np.linspace(0, 1, self.subintervals + 1))

    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        nominal = super().pvalues(test, statistics, size, seed)
        if not isinstance(self.hypothesis, Fitted) or test in (self.nominal_levels or {}):
            return nominal
        from poissonness.stats.calibration import calibrated

        family, procedure = family_named(self.hypothesis.fit), self.procedures()[test]
        rng = stream(seed, "calibration")
        return calibrated(nominal, int(size), family, procedure.test, procedure.distance, rng)

    def null_samples(self, test: str, replications: int) -> int:
        from poissonness.stats.calibration import replicates_for

        is_own_or_nominal = test in self.own_tests() | (self.nominal_levels or {})
        if is_own_or_nominal or not isinstance(self.hypothesis, Fitted):
            return super().null_samples(test, replications)
        return replicates_for(family_named(self.hypothesis.fit), self.procedures()[test].test)
