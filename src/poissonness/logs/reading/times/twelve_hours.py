"""Times that were written on a 12-hour clock, without a.m. or p.m."""

import numpy as np

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.units import DAY_US, HOUR_US, SECOND_US, show_clock

_DIAL = 12 * HOUR_US
_FEWEST_ROWS = 10  # fewer may all fall between 1 and 12 o'clock by chance
# In mean gaps, beyond the log of the number of gaps: chance gives a longer one once in 150 logs.
_TELLING_GAP = 5


def on_24_hours(table: Table, index: int, local: Ints, *, dated: bool) -> Ints:
    """The times as they were meant. Those of a 24-hour clock are returned as they are."""
    clock = local % DAY_US
    low, high = clock.min() // HOUR_US, clock.max() // HOUR_US
    if len(clock) < _FEWEST_ROWS or not (1 <= low <= 2 and 11 <= high <= 12):
        return local
    day, name = local // DAY_US, table.label(index)
    sign = f"The hours in {name} run only from {low} to {high}, as on a 12-hour clock"
    steps = np.diff(clock)[day[1:] == day[:-1]]
    if (steps >= 0).all() or (steps <= 0).all():  # in order as written
        if low == 1 and high == 12:
            table.notes.add(f"{sign}. If so, mornings and afternoons are mixed up.", caveat=True)
        return local
    if (opening := _opening(clock)) is not None:
        if opening == clock.min():
            return local
        since = show_clock(opening // SECOND_US // 60 * 60)
        table.notes.add(f"{sign}. Those before {since} were taken as p.m.", caveat=True)
        return np.asarray(day * DAY_US + opening + (clock - opening) % _DIAL)
    if (meant := _by_order(day, clock % _DIAL, dated)) is not None:
        table.notes.add(f"{sign}. The order of the rows told a.m. from p.m.", caveat=True)
        return day * DAY_US + meant
    if np.mean(steps < -_DIAL // 4) < 0.5 / max(1, len(steps)) or low > 1 or high < 12:
        return local  # a 24-hour clock, with some rows slightly out of order
    raise InputError(
        f"{sign[0].lower()}{sign[1:]}, and their order does not tell a.m. from p.m.: export them "
        "with AM and PM or on a 24-hour clock; if they are on one already, sort the rows by time"
    )


def _opening(clock: Ints) -> int | None:
    """The first arrival after the closed hours, if the dial shows any."""
    ordered = clock[np.argsort(clock % _DIAL)]
    gaps = np.diff(ordered, prepend=ordered[-1]) % _DIAL
    distinct = np.count_nonzero(gaps)
    others = np.sort(gaps[gaps > 0])[:-1]
    on_a_grid = len(others) > 2 and others.min() == others.max() < gaps.max()
    telling = gaps.max() * distinct / _DIAL > np.log(distinct) + _TELLING_GAP
    return int(ordered[gaps.argmax()]) if gaps.max() >= HOUR_US and (telling or on_a_grid) else None


def _by_order(day: Ints, dial: Ints, dated: bool) -> Ints | None:
    """In rows that are in order, the dial falls once a day, at noon."""
    if np.mean(np.diff(dial) < 0) > 0.5:  # the latest row comes first
        if np.mean(np.diff(dial) > 0) >= 0.4:
            return None
        forward = _by_order(day[::-1], dial[::-1], dated)
        return None if forward is None else forward[::-1]
    new_day = np.append(True, day[1:] != day[:-1])
    falls = np.append(False, np.diff(dial) < 0) & ~new_day
    if not dated:
        in_order = (np.diff(dial)[falls[1:]] < -_DIAL // 2).all()
        return np.asarray(dial + _DIAL * np.cumsum(falls)) if in_order else None
    number = np.cumsum(new_day) - 1
    noons = np.bincount(number, falls)
    # The first day may begin after noon, and the last may end before it.
    if noons.max() != 1 or (noons[1:-1] != 1).any():
        return None
    passed = np.cumsum(falls)
    afternoon = (passed > passed[new_day][number]) | ((number == 0) & (noons[0] == 0))
    return np.asarray(dial + _DIAL * afternoon)
