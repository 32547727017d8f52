"""Putting all the times on the one local clock that the daily pattern follows."""

import numpy as np

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import quoted
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.zones import (
    ABBREVIATIONS,
    local_offsets,
    nearest_meaning,
    zone_offsets,
)
from poissonness.logs.reading.times.stamps import Stamps
from poissonness.logs.units import DAY_US, HOUR_US, SECOND_US

# The hours that the end of summer time repeats: the first day it may fall on, and the usual zones.
_DOUBLED_HOURS = {
    ("10-25", 1): "Europe/London",
    ("10-25", 2): "Europe/Paris",
    ("10-25", 3): "Europe/Athens",
    ("11-01", 1): "America/New_York",
    ("04-01", 2): "Australia/Sydney",
}
_DOUBLED_LEVEL = 0.002  # for each of them, so a year's log is named wrongly once in a hundred


def on_one_clock(stamps: Stamps, zone: str | None, notes: Notes) -> tuple[Ints, Ints]:
    """The local times, and those at which the clock changed."""
    local, offsets = stamps.local, stamps.offsets
    if zone:
        offsets = _named_offsets(stamps, zone, notes) if stamps.zone else offsets
        if offsets is None:
            hours = np.unique(local // HOUR_US) * HOUR_US
            return local, hours[1:][np.diff(zone_offsets(zone, hours)) != 0]
        utc = local - offsets
        offsets = zone_offsets(zone, utc)
        local = utc + offsets
    if offsets is None or offsets.min() == offsets.max():
        return local, local[:0]
    order = np.argsort(local - offsets, kind="stable")
    changes = local[order][1:][np.diff(offsets[order]) != 0]
    # Summer time moves a clock by an hour, and months apart. Rows from two places alternate.
    is_summer_time = np.ptp(offsets) <= HOUR_US and (np.diff(changes) > 7 * DAY_US).all()
    if is_summer_time:
        notes.add("The clock changes during the log. Times are taken as the local clock shows.")
        return local, changes
    values, counts = np.unique(offsets, return_counts=True)
    usual = values[counts.argmax()]
    notes.add(f"The rows have several UTC offsets; all were put on UTC{usual / HOUR_US:+g}.")
    return local - offsets + usual, local[:0]


def note_doubled_hour(ascending: Ints, notes: Notes) -> None:
    """For times with no zone: such an hour that has far more arrivals than the four around it."""
    from scipy.special import bdtrc

    first, last = ascending[[0, -1]].astype("datetime64[us]").astype("datetime64[Y]")
    for year in np.arange(first, last + 1):
        for (earliest, hour), zone in _DOUBLED_HOURS.items():
            sunday = np.busday_offset(f"{year}-{earliest}", 0, "forward", "Sun")
            edges = sunday.astype(np.int64) * DAY_US + (hour + np.array([-2, 0, 1, 3])) * HOUR_US
            before, own, after = np.diff(np.searchsorted(ascending, edges))
            if before and after and bdtrc(own - 1, before + own + after, 0.2) < _DOUBLED_LEVEL:
                notes.add(
                    f"The hour from {hour:02}:00 on {sunday} has {own:,} arrivals, against about "
                    f"{(before + after) / 4:,.0f} in those around it. If it came twice, as summer "
                    f"time ended, name your zone, as in {option('timezone', zone)}.",
                    caveat=True,
                )


def _named_offsets(stamps: Stamps, zone: str, notes: Notes) -> Ints | None:
    """For times marked with a name such as CST, whose meaning the user's own zone may settle."""
    name = (stamps.zone or "").upper()
    own = float(local_offsets(zone, stamps.local[:1])[0]) / SECOND_US
    if name.lower() not in ABBREVIATIONS:
        notes.add(f"Took the times marked {quoted(name)} to be on the clock of {quoted(zone)}.")
        return None
    meant = nearest_meaning(name.lower(), own)
    if meant is None:
        meanings = " or ".join(f"UTC{hours:+g}" for hours in ABBREVIATIONS[name.lower()])
        raise InputError(
            f"{name} may be {meanings}, so the times cannot be moved to {quoted(zone)}: leave out "
            f"{option('timezone')} to take them as written"
        )
    notes.add(f"Took {name} to be UTC{meant / 3600:+g}.")
    return np.full(len(stamps.local), round(meant * SECOND_US))
