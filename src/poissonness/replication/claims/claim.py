"""A statement in a paper's text, with our verdict on it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from scipy.special import ndtr

from poissonness.common.errors import InputError
from poissonness.replication.compare import value_and_step, with_rounding
from poissonness.replication.printed import read_csv

# In standard errors. Each claim that rests on simulation then risks 0.03%.
THRESHOLD = 3.6
RISK = float(2 * ndtr(-THRESHOLD))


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
    z: float | None = None  # of ours from the printed number, if there is one and ours is simulated

    @property
    def is_our_own(self) -> bool:
        """Whether it states our limit of the CU test, and not what a paper says."""
        return self.id.startswith("cu-limit-")


def read_claims(path: Path) -> list[Claim]:
    try:
        rows = read_csv(path)
        scores = (float(z) if (z := row.pop("z", "")) else None for row in rows)
        return [Claim(z=z, **row) for z, row in zip(scores, rows, strict=True)]
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: delete it and run again") from error


def verdict(holds: object) -> str:
    return "agrees" if holds else "differs"


def explained(as_printed: object, as_amended: object, finding: str) -> tuple[str, str]:
    """The verdict, and the finding if it is needed and holds."""
    if as_printed:
        return "agrees", ""
    return ("explained", finding) if as_amended else ("differs", "")


def all_agree(scores: Sequence[float]) -> bool:
    """Whether every z is near 0, with the claim's risk shared among them."""
    return all(2 * ndtr(-abs(z)) * len(scores) > RISK for z in scores)


def furthest(scores: Iterable[float]) -> float:
    """The z that a claim shows."""
    return round(float(max(scores, key=abs)), 1)


def near(printed: str, ours: float, se: float = 0.0) -> bool:
    """Within the printed rounding, and our error."""
    value, step = value_and_step(printed)
    return abs(ours - value) <= step / 2 + THRESHOLD * se


def z_from(printed: str, ours: float, se: float) -> float:
    """As for a cell, the rounding counts as noise."""
    value, step = value_and_step(printed)
    return furthest([(ours - value) / with_rounding(se, step)])


def rate_error(rate: float, *replications: int) -> float:
    """The standard error of one estimate of a rate, or of the difference of two."""
    return math.sqrt(rate * (1 - rate) * sum(1 / n for n in replications))
