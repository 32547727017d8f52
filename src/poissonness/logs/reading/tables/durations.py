"""A length of time in one cell: 2m 11s, 0 days 00:05:26, PT5M30S or 0:02:41."""

import re

import numpy as np

from poissonness.logs.units import DAY, HOUR, MINUTE

_NUMBER = r"\d+(?:[.,]\d+)?"
_UNITS = {
    "d|days?|tage?": DAY,
    "h|hrs?|hours?|std": HOUR,
    "m|mn|mins?|minutes?|'|′": MINUTE,
    "s|secs?|seconds?|sek|\"|''|′′": 1.0,
    "ms": 1e-3,
}
_WITH_UNITS = "".join(
    rf"(?:({_NUMBER}) ?(?:{names})\.?(?![a-z]),? ?(?:and )?)?" for names in _UNITS
)
_WITH_COLONS = r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)"
# Days and a clock, as pandas, Python, .NET and Oracle write them.
_WITH_DAYS = r"([-+]?\d+)(?: days?,? \+?|\.| |:)(\d\d?):([0-5]\d):([0-5]\d(?:[.,]\d+)?)"
WITH_UNITS = re.compile(
    rf"-?(?=\d){_WITH_UNITS}|-?p(?=t?\d)[\d.,tdhms]+|{_WITH_DAYS}|-{_WITH_COLONS}"
)


def duration_seconds(text: str, *, hours_first: bool) -> float:
    """NaN for a folded text that is none. 3:44 is minutes and seconds, unless `hours_first`."""
    if parts := re.fullmatch(_WITH_DAYS, text):
        return _total(parts, [DAY, HOUR, MINUTE, 1])
    if text.startswith("-"):
        return -duration_seconds(text[1:], hours_first=hours_first) if text[1:2] != "-" else np.nan
    if parts := re.fullmatch(_WITH_COLONS, text):
        return _total(
            parts, [0, HOUR, MINUTE] if hours_first and not parts[1] else [HOUR, MINUTE, 1]
        )
    if iso := re.fullmatch(r"p(\d+d)?(?:t([\d.,hms]+))?", text):
        text = "".join(iso.groups(""))
    parts = re.fullmatch(_WITH_UNITS, text)
    return _total(parts, list(_UNITS.values())) if parts and text else np.nan


def _total(parts: re.Match[str], units: list[float]) -> float:
    numbers = (float(part.replace(",", ".")) for part in parts.groups("0"))
    return sum(number * unit for number, unit in zip(numbers, units, strict=True))
