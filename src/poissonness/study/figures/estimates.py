"""The numbers behind the figures of estimates."""

from typing import ClassVar, Literal

from poissonness.study.figures.base import OfExperiment, Rows, named
from poissonness.study.labels import Labels
from poissonness.study.summary import Summary


class Estimates(OfExperiment):
    """All that the experiment estimates, for a study's own notebook."""

    kind: Literal["estimates"] = "estimates"
    columns = ("case", "setting", "test", "quantity", "value", "se", "replications")

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        for row in self.estimates(summary, labels):
            yield *named(row, labels), row.quantity, row.value, row.se, row.replications


class PowerCurves(OfExperiment):
    """The power at each size."""

    kind: str = "power_curve"
    columns = ("case", "test", "symbol", "size", "power", "se")
    quantity: ClassVar[str] = "power"

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        for row in self.estimates(summary, labels, self.quantity):
            case, _, test = named(row, labels)
            symbol, _, size = row.setting.partition("=")
            yield case, test, symbol, size, row.value, row.se


class ScaledDeviations(PowerCurves):
    """The ecdf's mean deviation at one point, times the root of the size, at each size."""

    kind: str = "scaled_deviation"
    columns = ("case", "test", "symbol", "size", "mean", "se")
    quantity = "mean_scaled_deviation"
