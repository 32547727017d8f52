"""What `poissonness simulate` writes and says."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from poissonness.common.display.table import Table
from poissonness.common.text import counted
from poissonness.logs.reports.arrival_model import ArrivalModel
from poissonness.logs.reports.report import Report
from poissonness.logs.reports.result import Json, Result

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_ROWS_AT_ONCE = 2**20  # so that the text of a long run is never held whole


@dataclass(frozen=True)
class Draw:
    """What was asked of a model."""

    days: int
    start: str | None
    volume: float
    poisson: bool
    seed: int


class Simulation(Result):
    """A model's summary, under a line about the arrivals that it drew."""

    _subject = ArrivalModel._subject

    def __init__(self, model: ArrivalModel, draw: Draw) -> None:
        super().__init__(model._origin, model._reading)
        self._model, self._draw, self._start = model, draw, model._first_day(draw.start)
        self.times: NDArray[np.datetime64] = model.simulate(
            draw.days, self._start, draw.volume, draw.poisson, draw.seed
        )

    def write_csv(self, stream: BinaryIO) -> None:
        """One column, `arrival`, in ISO 8601 to the microsecond."""
        stream.write(b"arrival\n")
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        for first in range(0, len(self.times), _ROWS_AT_ONCE):
            rows = pa.table({"arrival": self.times[first : first + _ROWS_AT_ONCE]})
            pyarrow.csv.write_csv(rows, stream, options)

    def _report(self) -> Report:
        draw, report = self._draw, self._model._report()
        volume = f", at {draw.volume:g} times the log's volume" * (draw.volume != 1)
        headline = (
            f"Drew {counted(len(self.times), 'arrival')} for {counted(draw.days, 'day')} from "
            f"{self._start}{volume}, with seed {draw.seed}."
        )
        reasons = [report.headline]
        if draw.poisson and not self._model.variability.is_poisson:
            reasons.append("That variability was left out, as you asked for a Poisson process.")
        return replace(report, headline=headline, reasons=reasons)

    def _own_caveats(self) -> list[str]:
        return self._model._own_caveats()

    def _own_notes(self) -> list[str]:
        return self._model._own_notes()

    def _plots(self) -> list["Plot"]:
        return self._model._plots()

    def _tables(self) -> list[Table]:
        return self._model._tables()

    def _json(self) -> Json:
        return {"n": len(self.times), **self._model._json()}

    def _settings(self) -> Json:
        return self._model._settings() | vars(self._draw) | {"start": str(self._start)}
