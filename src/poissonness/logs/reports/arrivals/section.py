"""One question's part of the report."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.display.table import Records, Table
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.reports.result import Json
from poissonness.logs.units import DAY, WEEKDAYS, show_hours, show_length
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot


def test_records(tests: Mapping[str, TestResult[float]]) -> Records:
    return [{"test": n, "statistic": t.statistic, "pvalue": t.pvalue} for n, t in tests.items()]


class Section(ABC):
    @abstractmethod
    def answer(self) -> str:
        """A statement with no yes or no, lest it seem to contradict the report's one answer."""

    def findings(self) -> list[str]:
        """What explains that statement."""
        return []

    def assumed(self) -> dict[str, str]:
        return {}

    def tables(self) -> list[Table]:
        return []

    def caveats(self) -> list[str]:
        """What may change the answer, and so stands beside it."""
        return []

    def notes(self) -> list[str]:
        return []

    def plots(self) -> list["Plot"]:
        """Import the plotting module here: Matplotlib is slow to load."""
        return []

    @abstractmethod
    def json(self) -> Json:
        """Keys for the top level."""


def expected_count(count: float) -> str:
    return f"{count:,.0f}" if count >= 10 or not count else f"{count:.2g}"


def slot_name(width: float) -> str:
    """As in "half-hour counts"."""
    names = {1800.0: "half-hour", 3600.0: "hourly", DAY: "daily"}
    return names.get(width) or show_length(width, has_clock=True)


def span_name(start: float, end: float) -> str:
    return show_hours(np.array([[start, end]]))


def weekday_names(weekdays: Iterable[int]) -> str:
    return ",".join(WEEKDAYS[day][:3] for day in weekdays)


def length_name(outcome: Outcome, length: float | None) -> str:
    if length is None or np.isinf(length):
        return "none"
    return show_length(length, has_clock=outcome.calendar.arrivals.log.has_clock)


def open_weekdays(calendar: LogCalendar) -> str | None:
    """None where the file does not show them."""
    if calendar.arrivals.log.first_day is None:
        return None
    return weekday_names(day for day, hours in enumerate(calendar.open_time.hours) if len(hours))


def variance_sentence(width: float, ratio: float) -> str:
    return (
        f"Around their usual level, the variance of the {slot_name(width)} counts is "
        f"{ratio_name(ratio)} times their mean, where Poisson counts give 1."
    )


def ratio_name(value: float) -> str:
    return f"{value:.2f}" if value < 2 else f"{value:,.1f}"
