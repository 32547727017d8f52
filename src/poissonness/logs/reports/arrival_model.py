"""What `fit_arrivals` returns."""

import datetime
import numbers
import os
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from poissonness.common.arrays import Seed
from poissonness.common.display.table import Table
from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.options import option
from poissonness.common.text import counted, in_words, printable, quoted
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.model.process import Process, rate_table_of
from poissonness.logs.model.simulation import MOST_DAYS, checked_volume, draw_arrivals
from poissonness.logs.model.variability import Variability
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.shapes.rate_table import RateTable
from poissonness.logs.reading.source import Origin
from poissonness.logs.reading.times.window import Moment, date_of
from poissonness.logs.reports import calendar as words
from poissonness.logs.reports.calendar import Calendar
from poissonness.logs.reports.report import Report
from poissonness.logs.reports.result import Json, Result
from poissonness.logs.reports.sizes import (
    SIZE_LABELS,
    latest_volume,
    percent_size,
    plain_size,
    trend_word,
)
from poissonness.logs.units import DAY, SECOND_US, show_length

if TYPE_CHECKING:
    import pandas as pd

    from poissonness.logs.reports.model_file import SavedModel
    from poissonness.logs.reports.plots import Plot

_LAST_DATE = np.datetime64("9999-12-31")  # that Python and spreadsheets can hold
# Joins an integer seed, which the user may well give to the service times too.
_OWN_STREAM = int.from_bytes(b"arrivals")


class ArrivalModel(Result):
    """A log's arrival rate, with the variability around it. It can draw new arrivals.

    `fit_arrivals` and `load_model` return one, and the results of `check_arrivals` and `plan_staff`
    hold one as `model`. It prints as a summary, and has the methods that all results share.

    Attributes
    ----------
    calendar : Calendar
        When the place was open and observed, and which days are alike.
    rates : pandas.DataFrame
        The usual rate as a rate table: `start`, `arrivals_per_hour`, and `days` if they differ.
    variability : Variability
        The busy days, surges, bursts and gaps that `simulate` adds to a Poisson process.
    """

    _subject = "A model of the arrivals"

    def __init__(self, origin: Origin, notes: Notes, fitted: FittedModel) -> None:
        super().__init__(origin, notes)
        self._fitted = fitted

    @cached_property
    def calendar(self) -> Calendar:
        return words.as_records(self._fitted.calendar)

    @property
    def rates(self) -> "pd.DataFrame":
        return self.summary

    @property
    def variability(self) -> Variability:
        return self._process.variability

    @property
    def _process(self) -> Process:
        return self._fitted.process

    @property
    def _rate_table(self) -> RateTable:
        return self._fitted.rate_table

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `load_model`. The file holds none of the log's rows."""
        from poissonness.logs.reports.model_file import as_json

        if Path(path).resolve() in self._log_files():
            raise InputError(f"{printable(str(path))} is the log itself: choose another name")
        write_text(Path(path), as_json(self._as_saved()))

    def _log_files(self) -> list[Path]:
        return [Path(file).resolve() for file in self._origin.files]

    def _as_saved(self) -> "SavedModel":
        from poissonness.logs.reports.model_file import SavedModel

        caveats = [self._spelled(caveat) for caveat in self._own_caveats()]
        return SavedModel(self._assumed(), caveats, self.calendar, self._process)

    def simulate(
        self,
        days: int = 28,
        start: str | datetime.date | np.datetime64 | None = None,
        volume: float = 1.0,
        poisson: bool = False,
        rng: Seed = None,
    ) -> NDArray[np.datetime64]:
        """Draw arrivals for ordinary days: none is closed or unusual, and there is no trend.

        Parameters
        ----------
        days : int
            How many days of the calendar to cover, closed weekdays included.
        start : date, or a text such as "2025-01-06"
            The first of them. By default, the day after the log's last.
        volume : float
            A factor for the rate: 1.1 gives 10% more arrivals.
        poisson : bool
            Leave out the variability, and draw a Poisson process with the same rates.
        rng : int or numpy.random.Generator, optional
            The same seed gives the same arrivals. An integer starts a stream of the model's own,
            which shares no numbers with `numpy.random.default_rng` of that integer.

        Returns
        -------
        array of datetime64[us]
            Sorted, and on the log's own clock. More than 50 million are refused.
        """
        if not _is_number(days, numbers.Integral) or not 1 <= days <= MOST_DAYS:
            raise InputError(f"{option('days')} takes a whole number from 1 to {MOST_DAYS:,}")
        volume = checked_volume(volume)
        if not isinstance(poisson, bool | np.bool_):
            raise InputError(f"{option('poisson')} takes True or False, not {poisson!r}")
        first_day = self._first_day(start)
        if first_day + (int(days) - 1) > _LAST_DATE:
            raise InputError(f"{option('start')}: the days would run past {_LAST_DATE}")
        try:
            seed: Any = [rng, _OWN_STREAM] if isinstance(rng, numbers.Integral) else rng
            generator = np.random.default_rng(seed)
        except (TypeError, ValueError) as error:
            raise InputError(f"{option('rng')} takes a seed from 0 or a Generator") from error
        seconds = draw_arrivals(
            self._process, first_day, int(days), generator, volume=volume, poisson=poisson
        )
        seconds *= SECOND_US
        stamps = seconds.astype(np.int64)
        stamps += first_day.astype("datetime64[us]").astype(np.int64)
        return stamps.view("datetime64[us]")

    def _first_day(self, start: Moment | None) -> np.datetime64:
        if start is None:
            return np.datetime64(self._process.next_day)
        return date_of(start, option("start"))

    def _headline(self) -> str:
        found = self.variability
        if found.is_poisson:
            return "The model is a Poisson process whose rate follows the clock and the calendar."
        kinds = {"busy and quiet days": found.days, "surges": found.surges, "bursts": found.bursts}
        if found.gaps:
            kinds["regular gaps" if found.gaps.value < 1 else "clustered gaps"] = found.gaps
        shown = in_words([name for name, size in kinds.items() if size])
        return f"The model follows the clock and the calendar, and has {shown}."

    def _assumed(self) -> dict[str, str]:
        calendar = self._fitted.calendar
        arrivals, days = calendar.arrivals, self._fitted.cells.days
        dates = " to ".join(dict.fromkeys(words.day_name(arrivals, day) for day in days[[0, -1]]))
        assumed = {
            "Arrivals": f"{arrivals.n:,}; rates from {counted(len(days), 'day')}, {dates}",
            "Columns": " and ".join(map(quoted, arrivals.log.columns)),
        }
        return assumed | words.calendar_lines(calendar)

    def _report(self) -> Report:
        return Report(
            headline=self._headline(),
            alert=False,
            reasons=[],
            caveats=self.caveats,
            advice=[],
            findings=[],
            assumed=self._assumed(),
            tables=self._tables(),
            notes=self._other_notes(),
        )

    def __repr__(self) -> str:
        return self.to_text()

    def _own_caveats(self) -> list[str]:
        calendar = self._fitted.calendar
        caveats = words.calendar_caveats(calendar) + unseen_weekdays(self._fitted)
        variation = calendar.ordinary_days
        if not (variation and variation.between_days):
            caveats.append(
                "The log has too few comparable days to show how whole days vary, so the model "
                "has no busy or quiet days. Its queues may be too short."
            )
        if variation and (trend := trend_word(variation.sizes)):
            caveats.append(
                f"The log has a {trend} trend, and the model keeps to its mean level. For the "
                f"level of its last day, give {option('volume', latest_volume(variation.sizes))}."
            )
        return caveats

    def _own_notes(self) -> list[str]:
        arrivals = self._fitted.calendar.arrivals
        notes = words.calendar_notes(self._fitted.calendar)
        if arrivals.from_counts or arrivals.tick >= DAY:
            width = show_length(arrivals.tick, has_clock=True)
            notes.append(
                f"The data show nothing within each {width}, so the rate is constant there."
            )
        return notes

    def _tables(self) -> list[Table]:
        sizes = {name: size for name, size in vars(self.variability).items() if size}
        rows = [
            [SIZE_LABELS[name], plain_size(size) if name == "gaps" else percent_size(size)]
            for name, size in sizes.items()
        ]
        records = [{"kind": name, **asdict(size)} for name, size in sizes.items()]
        headings = ["Variability", "Size (95% interval)"]
        return [
            Table.of("rates", self._rate_table.rows()),
            Table(headings, rows, name="variability", records=records),
        ]

    def _figures(self) -> Json:
        return {name: size and size.value for name, size in vars(self.variability).items()}

    def _json(self) -> Json:
        return {
            "calendar": self.calendar.to_dict(),
            "rates": self._rate_table.rows(),
            "variability": asdict(self.variability),
        }

    def _settings(self) -> Json:
        return {"time": self._fitted.calendar.arrivals.log.columns}

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.model_plots import model_plots

        return model_plots(self._fitted)


class LoadedModel(ArrivalModel):
    """It has no log, and says what was saved in its place."""

    def __init__(self, origin: Origin, saved: "SavedModel") -> None:
        Result.__init__(self, origin, Notes())
        self._saved, self.calendar = saved, saved.calendar

    @property
    def _process(self) -> Process:
        return self._saved.process

    @property
    def _rate_table(self) -> RateTable:
        return rate_table_of(self._process.weekdays, self._process.table_edges)

    def _log_files(self) -> list[Path]:
        return []

    def _as_saved(self) -> "SavedModel":
        return self._saved

    def _assumed(self) -> dict[str, str]:
        lines = {"Model": self._origin.name} | self._saved.assumed
        return {printable(name): printable(text) for name, text in lines.items()}

    def _own_caveats(self) -> list[str]:
        return [f"When the model was fitted: {printable(text)}" for text in self._saved.caveats]

    def _own_notes(self) -> list[str]:
        return []

    def _settings(self) -> Json:
        return {"time": []}

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.model_plots import saved_rates_plot

        return [saved_rates_plot(self._rate_table)]


def unseen_weekdays(fitted: FittedModel) -> list[str]:
    """A caveat for rates that come from less than a week."""
    arrivals = fitted.calendar.arrivals
    if not fitted.unseen_weekdays or arrivals.log.first_day is None:
        return []
    unseen = words.group_name(arrivals, tuple(fitted.unseen_weekdays))
    if len(fitted.rates.groups) > 1:
        return [f"The log does not show {unseen}, so those days have no rates."]
    return [
        f"The log does not show {unseen}, so those days get the same rates as the others. "
        f"If they are closed, name the open ones with {option('weekdays')}."
    ]


def _is_number(value: Any, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
