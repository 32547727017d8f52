"""What the numbers behind a figure are."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, Literal, Self

from pydantic import ConfigDict

from poissonness.common.errors import InputError
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.processes.declared import Declared
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.summary import Curve, Estimate, Summary, Varied

Rows = Iterator[Sequence[object]]
CasesOf = Mapping[str, Sequence[str]]  # each experiment's


class FigureNumbers(Declared, ABC):
    """Its fields, besides `kind`, are the figure's `options` in the study file."""

    model_config = ConfigDict(coerce_numbers_to_str=True)  # a case may be named 1
    kind: str
    columns: ClassVar[tuple[str, ...]]
    # The file that they come from: the study's estimates, the bank's tests, or none.
    source: ClassVar[Literal["summary", "bank"] | None] = None

    @abstractmethod
    def rows(self, sources: Sequence[Path], labels: Labels) -> Rows: ...

    def needed_cases(self, labels: Labels, cases_of: CasesOf) -> list[str]:
        """Those that must be simulated for it."""
        return []


class OfExperiment(FigureNumbers):
    """Numbers from one experiment, for some of its cases or for all."""

    experiment: str
    cases: tuple[str, ...] = ()
    source = "summary"

    def rows(self, sources: Sequence[Path], labels: Labels) -> Rows:
        return self.rows_of(Summary.joined(sources), labels)

    @abstractmethod
    def rows_of(self, summary: Summary, labels: Labels) -> Rows: ...

    def fitted_to(self, experiment: Experiment, varied: Mapping[str, Varied]) -> Self:
        """With the defaults that depend on the study. It raises if the study cannot give it."""
        return self

    def needed_cases(self, labels: Labels, cases_of: CasesOf) -> list[str]:
        return [case for case in self.chosen_cases(labels) if case in cases_of[self.experiment]]

    def chosen_cases(self, labels: Labels) -> Sequence[str]:
        return self.cases or list(labels.cases)

    def curves(self, summary: Summary, labels: Labels, name: str, record: str) -> list[Curve]:
        found = [
            curve
            for case in self.chosen_cases(labels)
            for curve in summary.curves(experiment=self.experiment, case=case, name=name)
        ]
        if not found:
            raise InputError(f"{self.experiment} has none of these cases, or no record: [{record}]")
        return found

    def estimates(self, summary: Summary, labels: Labels, quantity: str = "") -> list[Estimate]:
        found = [
            row
            for case in self.chosen_cases(labels)
            for row in summary.estimates(experiment=self.experiment, case=case)
            if quantity in ("", row.quantity)
        ]
        if not found:
            raise InputError(f"{self.experiment} has none of these cases, or no {quantity}")
        return found


def named(row: Curve | Estimate, labels: Labels) -> tuple[str, str, str]:
    """Its case, setting and test, as a reader sees them."""
    return (
        labels.of("case", row.case),
        labels.of("setting", row.setting),
        labels.of("test", row.test),
    )
