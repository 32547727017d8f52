"""The numbers behind the figures of estimates."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import ClassVar, Literal, Self

from poissonness.common.errors import InputError
from poissonness.studies.exhibits.figures.base import (
    CasesOf,
    FigureNumbers,
    OfExperiment,
    Rows,
    named,
)
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.keys import Names
from poissonness.studies.processes.models import model_named
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.summary import Summary, Varied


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


class PowerByParameter(OfExperiment):
    """The power along one parameter of each grid: by default, its first that is a number."""

    kind: Literal["power_by_parameter"] = "power_by_parameter"
    parameter: str | None = None
    columns = ("case", "setting", "test", "parameter", "value", "power", "se")

    def fitted_to(self, experiment: Experiment, varied: Mapping[str, Varied]) -> Self:
        places = [varied[case] for case in self.cases or experiment.cases or () if case in varied]
        if not any(place.along(self.parameter) for place in places):
            raise InputError(f"no case has the key vary for {self.parameter or 'a number'}")
        return self

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        for row in self.estimates(summary, labels, "power"):
            if row.case in summary.varied and (
                at := summary.varied[row.case].along(self.parameter)
            ):
                _, setting, test = named(row, labels)
                yield at.line, setting, test, at.parameter, at.value, row.value, row.se


class LimitingPowers(FigureNumbers):
    """The CU test's power at level 0.05, beside its limit. The cases must be named models."""

    kind: Literal["limiting_power"] = "limiting_power"
    experiments: Names
    columns = ("case", "setting", "dispersion", "limit", "power", "se")
    source = "summary"

    def needed_cases(self, labels: Labels, cases_of: CasesOf) -> list[str]:
        return [case for name in self.experiments for case in cases_of.get(name, ())]

    def rows(self, sources: Sequence[Path], labels: Labels) -> Rows:
        from poissonness.stats.cu_limit import limiting_power

        summary = Summary.joined(sources)
        for name in self.experiments:
            if not (rows := summary.estimates(experiment=name, test="cu", quantity="size_0.05")):
                raise InputError(f"no experiment {name!r} runs the test cu at level 0.05")
            for row in rows:
                case, setting, _ = named(row, labels)
                dispersion = model_named(row.case).long_run_dispersion()
                limit = round(float(limiting_power(dispersion)), 6)
                yield case, setting, dispersion, limit, row.value, row.se
