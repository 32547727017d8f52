"""The numbers behind those figures of Brown and Zhao (2002) that need no simulation."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from poissonness.studies.exhibits.figures.base import FigureNumbers, Rows
from poissonness.studies.exhibits.labels import Labels

_POINTS = 601
Mean = Annotated[float, Field(ge=0)]


class AnscombeMoments(FigureNumbers):
    """xi or rho, over a range of Poisson means."""

    kind: Literal["anscombe_moments"] = "anscombe_moments"
    moment: Literal["xi", "rho"] = "xi"
    means: tuple[Mean, Mean] = (0, 30)
    columns = ("moment", "mean", "value")

    def rows(self, sources: Sequence[Path], labels: Labels) -> Rows:
        from poissonness.stats.anscombe import rho, xi

        means = np.linspace(*self.means, _POINTS)
        values = xi(means) if self.moment == "xi" else rho(means)
        for mean, value in zip(means, values, strict=True):
            yield self.moment, mean, value


class BankCounts(FigureNumbers):
    """A real sample's days, and its tests, as the rule `test_bank` gives them."""

    kind: Literal["bank_counts"] = "bank_counts"
    sample: Literal["internet", "standard"] = "standard"
    days_in_paper: int = 44
    columns = ("quantity", "of", "value")
    source = "bank"

    def rows(self, sources: Sequence[Path], labels: Labels) -> Rows:
        yield "days_in_paper", "", self.days_in_paper
        with sources[0].open(encoding="utf-8", newline="") as stream:
            for row in csv.DictReader(stream):
                if row["sample"] == self.sample:
                    yield row["quantity"], row["of"], float(row["value"])
