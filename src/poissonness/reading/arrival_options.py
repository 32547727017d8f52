"""What the user said about the arrivals in a table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ArrivalOptions:
    """Each as typed. None means "work it out"."""

    time: str | None = None
    gaps: bool = False
    case: str | None = None
    count: str | None = None
    window: str | None = None
    date_order: str | None = None
    timezone: str | None = None
    resolution_stated: bool = False  # then the times are not searched for heaps
