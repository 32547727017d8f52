"""How each kind of variability is named and written, wherever it is shown."""

import math

from poissonness.logs.model.sizes import Size, Sizes

SIZE_LABELS = {
    "weekly": "Weekly pattern (sd of the weekdays)",
    "trend": "Trend (first day to last)",
    "days": "Busy and quiet days (sd)",
    "surges": "Surges within a day (sd)",
    "bursts": "Bursts of a few minutes (sd)",
    "gaps": "Gaps (scv; Poisson is 1)",
}
_LEAST_TREND = 0.05  # less moves a service level by a few points at most


def trend_word(sizes: Sizes) -> str | None:
    """Either "rising" or "falling", if the log shows a trend that is large enough to matter."""
    trend = sizes.trend
    if not trend or trend.low * trend.high <= 0 or abs(trend.value) < _LEAST_TREND:
        return None
    return "rising" if trend.value > 0 else "falling"


def latest_volume(sizes: Sizes) -> float:
    """The last day's level over the mean level, if the growth was steady."""
    assert sizes.trend
    growth = 1 + sizes.trend.value
    return growth * math.log(max(growth, 1e-9)) / (growth - 1)


def plain_size(size: Size) -> str:
    form = ".2f" if size.value < 2 else ",.1f"
    return f"{size.value:{form}} ({size.low:{form}} to {size.high:{form}})"


def percent_size(size: Size | None, *, signed: bool = False) -> str:
    if size is None:
        return ""
    form = f"{'+' * signed}z,.{int(max(abs(size.low), abs(size.high)) < 0.1)}f"
    value, low, high = (format(100 * share, form) for share in (size.value, size.low, size.high))
    return f"{value}% ({low} to {high})"
