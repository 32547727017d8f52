"""Time zones, by `zoneinfo`, which falls back on the package tzdata where a system has none."""

import datetime
import re
import zoneinfo
from bisect import bisect_left
from functools import cache

import numpy as np

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import quoted
from poissonness.logs.units import DAY_US, HOUR, SECOND_US

# The hours from UTC that a short name may stand for.
ABBREVIATIONS: dict[str, tuple[float, ...]] = {
    **dict.fromkeys(["z", "ut", "utc", "gmt", "wet"], (0,)),
    **{"west": (1,), "cet": (1,), "mez": (1,), "cest": (2,), "mesz": (2,), "eet": (2,)},
    **{"eest": (3,), "msk": (3,), "sast": (2,), "hkt": (8,), "sgt": (8,), "jst": (9,), "kst": (9,)},
    **{"awst": (8,), "aest": (10,), "aedt": (11,), "nzst": (12,), "nzdt": (13,), "hst": (-10,)},
    **{"est": (-5,), "edt": (-4,), "cdt": (-5,), "mst": (-7,), "mdt": (-6,), "pdt": (-7,)},
    **{"cst": (-6, 8), "pst": (-8, 8), "ast": (-4, 3), "bst": (1, 6), "ist": (5.5, 1, 2)},
}
_NEARBY = 3 * HOUR  # as from one coast of the United States to the other
# Python's dates run from the year 1 to 9999, and an offset must not lead outside them.
_FIRST_SECOND, _LAST_SECOND = -62_135_000_000, 253_402_000_000


@cache
def zone_named(name: str) -> datetime.tzinfo | None:
    """For a name such as Europe/Paris, in any letter case, or an offset such as +05:30."""
    if fixed := re.fullmatch(r"([-+])([01]\d):?([0-5]\d)", name):
        offset = datetime.timedelta(hours=int(fixed[2]), minutes=int(fixed[3]))
        return datetime.timezone(offset if fixed[1] == "+" else -offset)
    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        spelled = _zone_names().get(name.lower())
        return zoneinfo.ZoneInfo(spelled) if spelled else None


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def zone_offsets(name: str, utc: Ints) -> Ints:
    """Local time less UTC at each instant, all in microseconds."""
    if (zone := zone_named(name)) is None:
        raise InputError(f"{option('timezone')}: {quoted(name)} is not a name like Europe/Paris")

    def offset_at(second: int) -> int:
        second = min(max(second, _FIRST_SECOND), _LAST_SECOND)
        moment = datetime.datetime.fromtimestamp(second, zone)
        return (moment.utcoffset() or datetime.timedelta()) // datetime.timedelta(microseconds=1)

    # No zone changes twice in a day, so each day's ends show whether it changes at all.
    starts, offsets = [], []
    for day in np.unique(utc // DAY_US).tolist():
        before, after = day * 86_400, (day + 1) * 86_400
        starts.append(before)
        offsets.append(offset_at(before))
        if offset_at(after) != offsets[-1]:
            seconds = range(before, after + 1)
            after = seconds[bisect_left(seconds, True, key=lambda s: offset_at(s) != offsets[-1])]
            starts.append(after)
            offsets.append(offset_at(after))
    return np.array(offsets, np.int64)[np.searchsorted(starts, utc // SECOND_US, "right") - 1]


def local_offsets(name: str, local: Ints) -> Ints:
    """Likewise, for times as the zone's own clock shows them."""
    return zone_offsets(name, local - zone_offsets(name, local))


def nearest_meaning(abbreviation: str, offset: float) -> float | None:
    """The offset that a short name stands for near another offset, both in seconds."""
    meanings = (HOUR * hours for hours in ABBREVIATIONS.get(abbreviation, ()))
    near = [meaning for meaning in meanings if abs(meaning - offset) <= _NEARBY]
    return min(near, key=lambda meaning: abs(meaning - offset), default=None)
