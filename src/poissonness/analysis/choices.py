"""What the user chose about the analysis of arrivals."""

from dataclasses import dataclass

from poissonness.arrays import Floats


@dataclass(frozen=True)
class Choices:
    """None means "work it out"."""

    hours: Floats | None = None  # rows of (start, end), in seconds; a night runs past 24:00
    weekdays: list[int] | None = None  # with Monday as 0
    subinterval: float | None = None  # infinite for no subintervals
    resolution: float | None = None  # infinite for no un-rounding
    alpha: float = 0.05
    seed: int = 0
