"""A statement in a paper's text, with our verdict on it."""

import math
from dataclasses import dataclass
from pathlib import Path

from poissonness.errors import InputError
from poissonness.papers.printed import read_csv

# In standard errors. Some 30 claims rest on simulation, and together they then risk about 1%.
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


def read_claims(path: Path) -> list[Claim]:
    try:
        return [Claim(**row) for row in read_csv(path)]
    except TypeError as error:
        raise InputError(f"{path} is damaged: delete it and run again") from error


def verdict(holds: object) -> str:
    return "agrees" if holds else "differs"


def near(printed: str, ours: float, se: float = 0.0) -> bool:
    """Within the printed rounding, and our error."""
    rounding = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    return abs(ours - float(printed)) <= rounding + THRESHOLD * se


def rate_error(rate: float, *replications: int) -> float:
    """The standard error of one estimate of a rate, or of the difference of two."""
    return math.sqrt(rate * (1 - rate) * sum(1 / n for n in replications))
