"""What the user chose about the tests of arrivals."""

from dataclasses import dataclass

from poissonness.logs.model.selection import Selection


@dataclass(frozen=True)
class Choices(Selection):
    subinterval: float | None = None  # None to work it out, and infinite for no subintervals
    alpha: float = 0.05
    seed: int = 0
