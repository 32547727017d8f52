"""A rough forecast of what a study will cost."""

from dataclasses import dataclass
from typing import Self

from poissonness.studies.design import Design
from poissonness.studies.processes.paths import BURN_IN
from poissonness.studies.spec import Study

# Snakemake holds every job in memory, and takes milliseconds to plan each.
MOST_JOBS = 500_000
# Orders of magnitude, from the logs of the papers' studies: a job's start, and one value drawn
# or taken through one test.
_SECONDS_A_JOB, _SECONDS_A_VALUE = 0.7, 2e-8
_UNITS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


@dataclass(frozen=True)
class Cost:
    jobs: int
    seconds: float

    @classmethod
    def of(cls, study: Study, design: Design) -> Self:
        experiments = design.experiments.values()
        # Three stages for each shard, and then one. An exhibit has a recipe, its jobs and copies.
        jobs = len(design.batches) * (3 * len(design.shards) + 1)
        jobs += any(e.calibrates() for e in experiments) + any(e.compares() for e in experiments)
        jobs += 4 + 3 * len(study.tables) + 6 * len(study.figures)
        values = sum(
            (BURN_IN + design.length(case)) * design.cases[case].work
            + design.length(case) * design.passes(case)
            for batch in design.batches
            for case in batch
        )
        return cls(jobs, jobs * _SECONDS_A_JOB + design.replications * values * _SECONDS_A_VALUE)

    def __str__(self) -> str:
        plural = (unit for unit, seconds in _UNITS.items() if self.seconds >= 2 * seconds)
        unit = next(plural, "seconds")
        rounded = float(f"{self.seconds / _UNITS[unit]:.1g}")
        return f"{self.jobs:,} jobs, and roughly {rounded:,.0f} {unit} of CPU time"
