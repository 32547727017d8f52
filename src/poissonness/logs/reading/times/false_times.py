"""Rows whose time was never known, or was mistyped. Times are in microseconds."""

from itertools import pairwise

import numpy as np

from poissonness.common.arrays import Ints, Mask
from poissonness.logs.units import DAY_US, HOUR_US

# What databases, spreadsheets and programs write for "no date": their first day, or their last.
_PLACEHOLDERS = np.array(
    [
        *("0001-01-01", "1601-01-01", "1753-01-01", "1800-01-01", "1899-12-29", "1899-12-30"),
        *("1899-12-31", "1900-01-01", "1901-01-01", "1904-01-01", "1969-12-31", "1970-01-01"),
        *("1980-01-01", "2099-12-31", "2999-12-31", "9999-01-01", "9999-12-31"),
    ],
    "datetime64[D]",
).astype(np.int64)
_FAR_DAYS = 180  # a mistyped year is twice as far, and a summer break is not
_FAR_GAPS = 20  # times the longest gap among the other days, so that a sparse log is left alone
# Strays are this small a share of the rows, beside a main log that holds this large a share.
_FEW_ROWS, _MOST_ROWS = 0.02, 0.7
_FEWEST_ROWS = 10  # among fewer, no date stands out
# A pile must be both sure and large, since a long log shows even a slight excess surely.
_PILE_LEVEL, _PILE_FACTOR = 1e-4, 3


def placeholder_dates(local: Ints) -> Mask:
    rows = np.zeros(len(local), bool)
    first, last = local.min() // DAY_US, local.max() // DAY_US
    if first not in _PLACEHOLDERS and last not in _PLACEHOLDERS:
        return rows
    day = local // DAY_US
    others = np.unique(day[~np.isin(day, _PLACEHOLDERS)])
    if len(others):
        reach = max(_FAR_DAYS, _FAR_GAPS * np.ptp(others) / len(others))
        rows = np.isin(day, _PLACEHOLDERS) & (
            (day < others[0] - reach) | (day > others[-1] + reach)
        )
    return rows


def stray_dates(local: Ints) -> Mask:
    """A few rows, or one instant, half a year or more from a log that has no such gaps itself."""
    rows = np.zeros(len(local), bool)
    if np.ptp(local) < _FAR_DAYS * DAY_US or len(local) < _FEWEST_ROWS:
        return rows
    day = local // DAY_US
    used, counts = _days_and_counts(day)
    edges = [0, *(np.flatnonzero(np.diff(used) > _FAR_DAYS) + 1), len(used)]
    groups = [slice(start, end) for start, end in pairwise(edges)]
    main = max(groups, key=lambda group: counts[group].sum())
    if counts[main].sum() < _MOST_ROWS * len(local):
        return rows
    reach = _FAR_GAPS * np.diff(used[main]).max(initial=1)
    for group in groups:
        if max(used[group][0] - used[main][-1], used[main][0] - used[group][-1]) > reach:
            own = (day >= used[group][0]) & (day <= used[group][-1])
            if own.sum() <= max(2, _FEW_ROWS * len(local)) or np.ptp(local[own]) == 0:
                rows |= own
    return rows


def _days_and_counts(day: Ints) -> tuple[Ints, Ints]:
    if np.ptp(day) > len(day):
        return np.unique(day, return_counts=True)
    counts = np.bincount(day - day.min())  # far quicker than a sort
    return np.flatnonzero(counts) + day.min(), counts[counts > 0]


def midnight_pile(local: Ints) -> Mask:
    """The rows at exactly midnight, if they are far more than the hours around it explain."""
    from scipy.special import pdtrc

    clock = local % DAY_US
    at_midnight = clock == 0
    piled = int(at_midnight.sum())
    if piled < 2 or piled == len(local):
        return np.zeros(len(local), bool)
    others = clock[~at_midnight]
    tick = int(np.gcd.reduce(np.append(others, DAY_US)))
    reach = max(HOUR_US, tick)
    near = np.minimum(others, DAY_US - others)
    # A day that opens at midnight has arrivals on one side of it only.
    beside = max(np.count_nonzero(others <= reach), np.count_nonzero(others >= DAY_US - reach))
    on_the_hour = np.count_nonzero((near % HOUR_US == 0) & (near <= 2 * HOUR_US)) / 2
    anywhere = len(others) * tick / DAY_US / 10  # a quiet night has a tenth of the mean rate
    expected = max(beside * tick / reach, on_the_hour, anywhere)
    is_pile = piled > _PILE_FACTOR * expected and pdtrc(piled - 1, expected) < _PILE_LEVEL
    return np.asarray(at_midnight & is_pile)
