"""All that is needed to draw new arrivals, with nothing of the log that it was fitted to."""

import datetime
from dataclasses import dataclass

import numpy as np

from poissonness.logs.model.month_pattern import MonthPattern
from poissonness.logs.model.variability import Variability
from poissonness.logs.reading.shapes.rate_table import DayRates, RateTable
from poissonness.logs.units import DAY, HOUR


@dataclass(frozen=True)
class Steps:
    """The times of day between which a weekday's rate is constant, and that rate."""

    edges: list[float]
    per_second: list[float]


@dataclass(frozen=True)
class Process:
    """Times of day are in seconds from midnight. A day that begins late runs past 24:00.

    These fields are the keys of a saved model, so a change to them needs a new version there.
    """

    weekdays: list[Steps]  # from Monday
    table_edges: list[float]  # at which the rate table has a row, though the rate stays the same
    surge_edges: list[float]
    burst_edges: list[float]
    burst_excess: float  # what bursts add to a count's variance, over its mean
    variability: Variability
    month_patterns: list[MonthPattern]
    working_weekdays: list[bool]
    holidays: list[datetime.date]  # no working days, where a month's first and last are counted
    next_day: datetime.date  # after the log's last


def rate_table_of(weekdays: list[Steps], table_edges: list[float]) -> RateTable:
    """From midnight to midnight, since simulators want a whole cycle."""
    grid = np.mod(table_edges, DAY)
    alike: dict[tuple[bytes, bytes], DayRates] = {}
    for weekday, own in enumerate(weekdays):
        # A day that begins in the evening runs on into the next weekday.
        earlier = weekdays[weekday - 1]
        edges = np.append(np.subtract(earlier.edges[:-1], DAY), own.edges[:-1])
        rates = np.append(earlier.per_second, own.per_second)
        changes = edges[np.diff(rates, prepend=0) != 0]
        starts = np.union1d(np.append(0, grid), changes[(changes > 0) & (changes < DAY)])
        per_hour = HOUR * rates[np.searchsorted(edges, starts, side="right") - 1]
        if per_hour.any():
            key = starts.tobytes(), per_hour.tobytes()
            named = alike[key].weekdays if key in alike else ()
            alike[key] = DayRates((*named, weekday), starts, per_hour)
    return RateTable(list(alike.values()))
