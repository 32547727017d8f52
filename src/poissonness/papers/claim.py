"""A statement in a paper's text, with our verdict on it."""

import math
from dataclasses import dataclass

# About 1% over all the claims that rest on simulation.
THRESHOLD = 3.6


@dataclass(frozen=True)
class Claim:
    paper: str
    id: str
    where: str
    claim: str
    published: str
    ours: str
    verdict: str  # as for a cell, or "untested" when the data are not to be had
    finding: str = ""


def verdict(holds: object) -> str:
    return "agrees" if holds else "differs"


def near(printed: str, ours: float, se: float = 0.0) -> bool:
    rounding = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    return abs(ours - float(printed)) <= rounding + THRESHOLD * se


def rate_error(rate: float, *replications: int) -> float:
    return math.sqrt(rate * (1 - rate) * sum(1 / n for n in replications))
