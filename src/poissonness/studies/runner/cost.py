"""A rough forecast of what a study will cost."""

from dataclasses import dataclass
from typing import Self

from poissonness.studies.processes.paths import BURN_IN
from poissonness.studies.runner.sources import SharedPaths
from poissonness.studies.spec import Study

# Snakemake holds every job in memory, and takes milliseconds to plan each.
MOST_JOBS = 500_000
# Orders of magnitude, from the logs of the papers' studies: a job's start, and one value drawn
# or taken through one test.
_SECONDS_A_JOB, _SECONDS_A_VALUE = 0.3, 2e-8
_UNITS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


@dataclass(frozen=True)
class Cost:
    jobs: int
    seconds: float

    @classmethod
    def of(cls, study: Study, sources: list[SharedPaths]) -> Self:
        shards = len(sources[0].shards)
        jobs = shards * (2 * len(sources) + 1) + 1 + len(study.tables) + 2 * len(study.figures)
        values = 0.0
        for source in sources:
            length = source.simulation.count
            passes = sum(
                len(experiment.settings()) * max(1, len(experiment.test_labels()))
                for experiment in study.experiments_with(source.simulation.case).values()
            )
            values += source.replications * (BURN_IN + length * (1 + passes))
        return cls(jobs, jobs * _SECONDS_A_JOB + values * _SECONDS_A_VALUE)

    def __str__(self) -> str:
        plural = (unit for unit, seconds in _UNITS.items() if self.seconds >= 2 * seconds)
        unit = next(plural, "seconds")
        rounded = float(f"{self.seconds / _UNITS[unit]:.1g}")
        return f"{self.jobs:,} jobs, and roughly {rounded:,.0f} {unit} of CPU time"
