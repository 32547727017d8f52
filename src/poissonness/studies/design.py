"""What a study simulates, and how that work is cut into jobs."""

import math
from functools import cached_property

from pydantic import Field

from poissonness.studies.cases import AnyModel
from poissonness.studies.processes.declared import Declared
from poissonness.studies.processes.paths import BURN_IN
from poissonness.studies.sampling import AnyExperiment
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.streams import block_size
from poissonness.studies.summary import Varied

# So many values take some ten times as long as starting the stages, and about 1 GB of disk.
_VALUES_IN_JOB = 160_000_000
# So many statistics of one case keep `transform` and `test` well under 1 GB of memory.
_STATISTICS_IN_JOB = 5_000_000
# More would make one figure wait for many cases that it does not show.
_CASES_IN_JOB = 5


class Design(Declared):
    """A job takes one *batch* of cases, for one *shard* of replications. That changes no number."""

    seed: int
    replications: int
    cases: dict[str, AnyModel]
    experiments: dict[str, AnyExperiment]
    largest_shard: int
    varied: dict[str, Varied] = Field(default_factory=dict)

    def experiments_with(self, case: str) -> dict[str, Experiment]:
        return {name: e for name, e in self.experiments.items() if case in (e.cases or ())}

    def length(self, case: str) -> int:
        """How many values one replication of the case needs."""
        needs = (experiment.path_length() for experiment in self.experiments_with(case).values())
        return math.ceil(max([self.cases[case].length, *needs]))

    def passes(self, case: str) -> int:
        """How many times each sample of the case is measured."""
        experiments = self.experiments_with(case).values()
        return sum(len(e.settings()) * max(1, len(getattr(e, "tests", ()))) for e in experiments)

    @cached_property
    def block(self) -> int:
        """The replications that share a random stream."""
        return block_size(max(map(self.length, self.cases)))

    @cached_property
    def shards(self) -> range:
        """The first replication of each. They are of whole blocks, and about equal."""
        fitting = min(
            _VALUES_IN_JOB // (max(map(self.length, self.cases)) + BURN_IN),
            _STATISTICS_IN_JOB // max(map(self.passes, self.cases)),
        )
        most = min(math.ceil(self.largest_shard / self.block), max(1, fitting // self.block))
        blocks = math.ceil(self.replications / self.block)
        return range(
            0, self.replications, self.block * math.ceil(blocks / math.ceil(blocks / most))
        )

    def shard(self, index: int) -> range:
        return range(self.replications)[self.shards[index] :][: self.shards.step]

    @cached_property
    def batches(self) -> list[list[str]]:
        """A user's generator may be slow, so it gets a job of its own."""
        batches: list[list[str]] = []
        room = 0
        for case in filter(self.experiments_with, self.cases):
            values = len(self.shard(0)) * (self.length(case) + BURN_IN)
            if self.cases[case].script:
                values = _VALUES_IN_JOB
            if values > room or len(batches[-1]) == _CASES_IN_JOB:
                batches.append([])
                room = _VALUES_IN_JOB
            batches[-1].append(case)
            room -= values
        return batches

    def batches_with(self, cases: list[str] | tuple[str, ...]) -> list[int]:
        return [index for index, batch in enumerate(self.batches) if set(batch) & set(cases)]
