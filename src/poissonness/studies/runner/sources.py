"""The samples that a study needs, and how they are cut into jobs."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from poissonness.studies.processes.model import NamedModel
from poissonness.studies.processes.paths import BURN_IN
from poissonness.studies.runner.ledger import fingerprint
from poissonness.studies.runner.settings import Settings
from poissonness.studies.sampling.experiment import SystemExperiment
from poissonness.studies.spec import Study
from poissonness.studies.stages.simulate import Simulation
from poissonness.studies.streams import block_size

# A job's file of paths then stays near 250 MB.
_VALUES_IN_SHARD = 32_000_000


@dataclass(frozen=True)
class SharedPaths:
    """All replications of one case. Studies that need the same ones share them."""

    simulation: Simulation
    replications: int
    shard_size: int
    depends: tuple[Path, ...]  # the files that a user's generator reads

    @cached_property
    def name(self) -> str:
        whole = [self.simulation.model_dump(mode="json"), self.replications, self.shard_size]
        whole += map(str, self.depends)
        return f"{file_name(self.simulation.case)}-{fingerprint(whole)[:8]}"

    @property
    def shards(self) -> range:
        return range(math.ceil(self.replications / self.shard_size))

    def shard(self, index: int) -> Simulation:
        start = index * self.shard_size
        stop = min(start + self.shard_size, self.replications)
        return self.simulation.model_copy(update={"start": start, "stop": stop})


def sources_of(study: Study, settings: Settings) -> dict[str, SharedPaths]:
    """One for each case in use, by its name in files. All have the same shards."""
    lengths = {case: _length(study, case) for case in study.cases}
    block = block_size(max(lengths.values()))
    fitting = max(1, _VALUES_IN_SHARD // (max(lengths.values()) + BURN_IN) // block)
    shard_size = block * min(math.ceil(settings.shard_size / block), fitting)
    sources = {}
    for case, model in study.cases.items():
        if not (uses := study.experiments_with(case)):
            continue
        systems = {
            n: e.without("cases") for n, e in uses.items() if isinstance(e, SystemExperiment)
        }
        # A named model's path suits any sampling, so that the 2014 and 2015 studies can share it.
        shareable = isinstance(model, NamedModel) and model.is_positive
        timed = shareable or any(experiment.is_timed for experiment in uses.values())
        simulation = Simulation(
            seed=settings.seed,
            case=case,
            model=model,
            block=block,
            count=lengths[case],
            horizon=lengths[case] if timed else 0,
            systems=dict(systems),
            keeps_sample=len(systems) < len(uses),
        )
        depends = tuple(study.depends.values()) if model.script else ()
        sources[file_name(case)] = SharedPaths(
            simulation, settings.scaled(study.replications), shard_size, depends
        )
    return sources


def _length(study: Study, case: str) -> int:
    """How many values one replication of the case needs."""
    needs = (experiment.path_length() for experiment in study.experiments_with(case).values())
    return math.ceil(max([study.cases[case].length, *needs]))


def file_name(case: str) -> str:
    """A safe one. The fingerprint keeps apart names that differ in case or punctuation."""
    plain = re.sub(r"[^a-z0-9_.]+", "_", case.lower())[:40]
    if plain == case and case[0] != ".":
        return case
    return f"{plain.lstrip('.')}_{fingerprint(case)[:6]}"
