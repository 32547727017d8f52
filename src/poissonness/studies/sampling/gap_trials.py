"""An experiment that runs tests of gaps. Its scheme says how a sample becomes spacings."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.studies.processes.declared import Count, Level
from poissonness.studies.processes.model import Model
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.ecdf import ECDF_GRID, ECDF_UNIT
from poissonness.studies.sampling.experiment import Sizes
from poissonness.studies.sampling.trials import Trials

if TYPE_CHECKING:
    from poissonness.stats.samples import Samples
    from poissonness.stats.transforms import Uniforms
    from poissonness.studies.sampling.procedures import Procedure

# Losing k of n gaps moves their ecdf by about k / n, and chance moves it by 1 / sqrt(n). Up to this
# ratio of the two, a test at level 0.05 has a size of 0.075 at most.
_PIECES_TO_A_ROOT = 0.3


class GapTrials(Trials):
    sizes: Sizes

    @abstractmethod
    def batches(self, observed: Floats, model: Model, size: float) -> Iterator["Samples"]:
        """The replications, a few at a time, as the tests take them."""

    def procedures(self) -> dict[str, "Procedure"]:
        from poissonness.stats.gap_tests.base import Use
        from poissonness.studies.sampling.procedures import procedures

        return procedures(Use.ARRIVAL_STUDY)

    def all_sizes(self) -> Sequence[float]:
        return self.sizes

    def offered(self) -> dict[str, str]:
        return {name: procedure.label for name, procedure in self.procedures().items()}

    def default_figures(self, *, varied: bool) -> list[str]:
        from poissonness.stats.gap_tests.base import UniformityTest

        single = [found.test for name, found in self.procedures().items() if name in self.tests]
        has_ecdf = any(isinstance(test, UniformityTest) for test in single)
        return ["average_ecdf"] * has_ecdf + super().default_figures(varied=varied)

    def statistics(self, observed: Floats, model: Model, size: float) -> Iterator[Measured]:
        from poissonness.stats.distances import distance
        from poissonness.stats.gap_tests.base import UniformityTest

        chosen = {name: self.procedures()[name] for name in self.built_in_tests()}
        for samples in self.batches(observed, model, size) if chosen else ():
            for name, procedure in chosen.items():
                if isinstance(procedure.test, UniformityTest):
                    uniforms = procedure.test.uniforms(samples)
                    distances = distance(uniforms, procedure.distance)
                    yield Measured(Kind.STATISTICS, np.column_stack([distances, uniforms.n]), name)
                    yield from self.of_uniforms(name, uniforms, distances, size)
                else:
                    found = procedure.test.statistics(samples, procedure.distance)
                    yield Measured(Kind.STATISTICS, np.column_stack([found.values, found.n]), name)

    def of_uniforms(
        self, test: str, uniforms: "Uniforms", distances: Floats, size: float
    ) -> Iterator[Measured]:
        """What is recorded of the transformed samples, besides their distances."""
        if "ecdf" in self.record:
            from poissonness.stats.distances import ecdfs

            curves = ecdfs(uniforms.values, uniforms.n, ECDF_GRID) * ECDF_UNIT
            yield Measured(Kind.ECDF, curves.astype(np.int64).sum(axis=0), test)
        if "scaled_distance" in self.record:
            yield Measured(Kind.MEASURE, np.sqrt(size) * distances, test, "mean_scaled_d")

    def quantities(self) -> list[str]:
        return super().quantities() + ["mean_scaled_d"] * ("scaled_distance" in self.record)

    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        from poissonness.stats.gap_tests.base import Statistics

        procedure = self.procedures()[test]
        restored = Statistics(statistics[:, :-1], statistics[:, -1].astype(np.int64))
        return procedure.test.pvalues(restored, procedure.distance)


class PathTrials(GapTrials):
    """The keys that the two ways of sampling an arrival model's path have in common."""

    sizes: Sizes = (200,)
    subintervals: Count | None = None
    lilliefors_clamp: tuple[Level, Level] | None = None
    deviation_at: Level | None = None

    def of_uniforms(
        self, test: str, uniforms: "Uniforms", distances: Floats, size: float
    ) -> Iterator[Measured]:
        yield from super().of_uniforms(test, uniforms, distances, size)
        if at := self.deviation_at:
            from poissonness.stats.distances import ecdfs

            deviation = np.abs(ecdfs(uniforms.values, uniforms.n, np.array([at]))[:, 0] - at)
            yield Measured(Kind.MEASURE, np.sqrt(size) * deviation, test, "mean_scaled_deviation")

    def default_quantities(self) -> list[str]:
        return super().default_quantities() + ["mean_scaled_deviation"] * bool(self.deviation_at)

    def of_whole_gaps(self) -> list[str]:
        """Its tests of the untransformed gaps."""
        return [
            test for test in self.built_in_tests() if not self.procedures()[test].test.scale_free
        ]

    def cautions_on_pieces(self) -> Iterator[str]:
        if (self.subintervals or 1) > _PIECES_TO_A_ROOT * np.sqrt(min(self.sizes)):
            reason = (
                "they leave out each gap that the end of a subinterval cuts, and those are long"
            )
            yield from self.liberal(self.of_whole_gaps(), reason)

    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        from poissonness.stats.gap_tests.estimated import Lilliefors

        p = super().pvalues(test, statistics, size, seed)
        if self.lilliefors_clamp and test == Lilliefors.name:
            return np.clip(p, *self.lilliefors_clamp)
        return p


def in_pieces(times: Floats, edges: Floats) -> Iterator["Samples"]:
    """Rows of arrival times, cut at these edges."""
    from poissonness.stats.samples import ArrivalSamples, cache_blocks
    from poissonness.stats.windows import cut

    # Times outside the edges are dropped at once, so they take no room in the cache.
    inside = np.count_nonzero((times[0] >= edges[0]) & (times[0] < edges[-1]))
    for rows in cache_blocks(len(times), int(inside) + len(edges)):
        yield ArrivalSamples(cut(times[rows], edges[:-1], edges[1:]))
