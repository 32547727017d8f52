"""Whether the first or the last working days of each month differ from the others."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.logs.model.slot_means import SlotMeans

Dates = NDArray[np.datetime64]
Side = Literal["start", "end"]

_SIDES: tuple[Side, ...] = ("start", "end")
_LONGEST = 5  # working days: a longer stretch is no longer the turn of the month
_FEWEST_MONTHS = 3  # two busy stretches are too easily two campaigns
# Ten patterns are tried, in both directions. Each passes this by chance once in 2,000 times.
_CLEAR_SCORE = 3.5


@dataclass(frozen=True)
class MonthPattern:
    """The working days at one end of each month, which are busier or quieter than the others.

    Attributes
    ----------
    side : "start" or "end"
    working_days : int
        How many days of each month it covers.
    factor : float
        Their volume over that of other days of the same weekday.
    """

    side: Side
    working_days: int
    factor: float


def month_factors(patterns: list[MonthPattern], dates: Dates, working: np.busdaycalendar) -> Floats:
    """What the turn of the month multiplies each day's rate by."""
    factors = np.ones(len(dates))
    for pattern in patterns:
        factors[_falls_on(pattern, dates, working)] *= pattern.factor
    return factors


def _falls_on(pattern: MonthPattern, dates: Dates, working: np.busdaycalendar) -> Mask:
    months = dates.astype("datetime64[M]")
    if pattern.side == "start":
        nearer = np.busday_count(months.astype(dates.dtype), dates, busdaycal=working)
    else:
        nearer = np.busday_count(dates + 1, (months + 1).astype(dates.dtype), busdaycal=working)
    return np.asarray(nearer < pattern.working_days)


def find_month_patterns(
    means: SlotMeans, working: np.busdaycalendar
) -> tuple[list[MonthPattern], tuple[Ints, ...]]:
    """At most one at each end of the month, and the numbers of the days that each falls on."""
    slots, found = means.slots, list[MonthPattern]()
    if slots.first_day is None:
        return [], ()
    dates = slots.first_day + slots.days
    candidates = {}
    for side in _SIDES:
        for length in range(1, _LONGEST + 1):
            rows = _falls_on(pattern := MonthPattern(side, length, 1.0), dates, working)
            months = np.unique(dates[rows].astype("datetime64[M]"))
            if len(months) >= _FEWEST_MONTHS and rows.mean() < 1 / 2:
                candidates[pattern] = rows
    while candidates:
        scores = _rank_scores(means, candidates)
        best = max(scores, key=scores.__getitem__)
        if scores[best] < _CLEAR_SCORE:
            break
        found.append(best)
        means = replace(means, marked=(*means.marked, slots.days[candidates[best]]))
        candidates = {other: rows for other, rows in candidates.items() if other.side != best.side}
    return found, means.marked


def _rank_scores(
    means: SlotMeans, candidates: dict[MonthPattern, Mask]
) -> dict[MonthPattern, float]:
    """Van der Waerden's statistic on the residuals. By ranks, one wild day decides nothing."""
    expected = means.levels.means
    ranks = np.argsort(np.argsort((means.totals - expected) / np.sqrt(expected))) + 1
    normal = ndtri(ranks / (len(ranks) + 1))
    return {
        pattern: float(
            abs(normal[rows].sum()) / np.sqrt(normal.var() * rows.sum() * (~rows).mean())
        )
        for pattern, rows in candidates.items()
    }
