"""A stated table of rates, laid over the days of a log."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.logs.model.opening_hours import TELLING_SILENCE
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.shapes.forecast import DatedRates
from poissonness.logs.reading.shapes.rate_table import DayRates, RateTable
from poissonness.logs.units import DAY, HALF_HOUR, HOUR, WEEK

_AN_INSTANT = 1e-3  # seconds, for rounding error


@dataclass(frozen=True)
class StatedRates:
    """The table as a step function of the seconds from a Monday's midnight."""

    table: RateTable

    @cached_property
    def _steps(self) -> tuple[Floats, Floats]:
        """A week's edges, and the rate per second between them; NaN where none is stated."""
        starts, rates = [], []
        for day, at in enumerate(self.parts):
            part = DayRates((), np.zeros(1), np.full(1, np.nan)) if at < 0 else self.table.parts[at]
            starts.append(day * DAY + part.starts)
            rates.append(part.per_hour / HOUR)
        # Sunday's last rate holds until Monday's first start. A start at 24:00 yields to 00:00.
        edges = np.concatenate([[0], *starts, [WEEK]])
        values = np.concatenate([rates[-1][-1:], *rates])
        lasting = np.diff(edges) > 0
        return np.append(edges[:-1][lasting], WEEK), values[lasting]

    @cached_property
    def parts(self) -> Ints:
        """For each weekday, which of the table's parts is its own; -1 for none."""
        parts = np.full(7, -1)
        for index, part in enumerate(self.table.parts):
            parts[list(part.weekdays)] = index
        return parts

    @property
    def starts(self) -> Floats:
        """Every time of day at which a rate starts."""
        return np.unique(np.concatenate([part.starts for part in self.table.parts]) % DAY)

    def expected(self, begins: Floats, ends: Floats) -> Floats:
        """The mean count of each stretch; NaN where the table does not cover all of it."""
        means = self.before(ends) - self.before(begins)
        return np.where(self.covers(begins, ends), np.where(means > 1e-9, means, 0), np.nan)

    def before(self, times: Floats) -> Floats:
        """The mean count up to each time."""
        return self._integral(np.nan_to_num(self._steps[1]), times)

    def covers(self, begins: Floats, ends: Floats) -> Mask:
        unknown = np.isnan(self._steps[1]).astype(float)
        return np.asarray(
            self._integral(unknown, ends) - self._integral(unknown, begins) < _AN_INSTANT
        )

    def _integral(self, values: Floats, times: Floats) -> Floats:
        edges = self._steps[0]
        sums = np.concatenate([[0], np.cumsum(values * np.diff(edges))])
        weeks, within = np.divmod(times, WEEK)
        return np.asarray(weeks * sums[-1] + np.interp(within, edges, sums))


@dataclass(frozen=True)
class StatedDates:
    """A dated table with the interface of `StatedRates`. All its weekdays are one part."""

    table: DatedRates
    monday: np.datetime64  # from whose midnight the times are counted
    parts = np.zeros(7, np.int64)

    @property
    def starts(self) -> Floats:
        return np.union1d(self.table.starts % DAY, self.table.ends % DAY)

    def before(self, times: Floats) -> Floats:
        return self.table.before(times - self._offset)

    def covers(self, begins: Floats, ends: Floats) -> Mask:
        """A day's total is taken to lie in the day's slots, however few they are."""
        stated = Spans.of(np.column_stack([self.table.starts, self.table.ends]) + self._offset)
        within = stated.time_between(begins, ends)
        return np.where(ends - begins >= DAY, within > 0, within > ends - begins - _AN_INSTANT)

    @property
    def _offset(self) -> float:
        return DAY * float((self.table.first_day - self.monday).astype(np.int64))


def with_closing_times(
    table: RateTable, weekdays: Ints, clocks: Floats, days: int
) -> tuple[RateTable, list[float]]:
    """End the last rate of a table that lists only the open hours, where the log's days end.

    `clocks` are the times of day by which something had arrived, on `weekdays`. Returns the closing
    times that were added too.
    """
    parts, added = [], []
    for part in table.parts:
        own = clocks[np.isin(weekdays, part.weekdays)]
        opens = part.starts[np.argmax(part.per_hour > 0)]
        if len(own) and part.per_hour[-1] > 0 and opens > 0 and own.min() >= opens:
            steps = np.diff(part.starts)
            step = min(steps[-1] if len(steps) else np.inf, HALF_HOUR)
            regular = len(steps) > 1 and steps[-1] == steps[-2]
            closes = part.starts[-1] + (steps[-1] if regular else step)
            if own.max() >= closes:
                closes = (own.max() // step + 1) * step
            night = (DAY + part.starts[0] - closes) / HOUR
            missed = part.per_hour[-1] * night * max(1, days * len(part.weekdays) / 7)
            if closes <= DAY and missed >= TELLING_SILENCE:
                starts, rates = np.append(part.starts, closes), np.append(part.per_hour, 0)
                part = replace(part, starts=starts, per_hour=rates)
                added.append(float(closes))
        parts.append(part)
    return RateTable(parts), sorted(set(added))
