"""Stage 1: the samples of one case for a range of replications, and any queue that they feed."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from poissonness.studies.cases import AnyModel
from poissonness.studies.processes.declared import Declared
from poissonness.studies.sampling import AnyExperiment
from poissonness.studies.sampling.experiment import SystemExperiment
from poissonness.studies.stages.blocks import Block, write_blocks
from poissonness.studies.streams import stream


class Simulation(Declared):
    seed: int
    case: str
    model: AnyModel
    block: int  # replications to a random stream
    count: int  # gaps that a path needs
    horizon: int  # time for which it must last
    systems: dict[str, AnyExperiment]  # the experiments that feed the sample to a system
    keeps_sample: bool  # whether any other experiment reads it
    start: int = 0
    stop: int = 0


def run(job: Simulation, *, paths: Path) -> None:
    write_blocks(paths, _blocks(job))


def _blocks(job: Simulation) -> Iterator[Block]:
    """A block is always drawn whole, so fewer replications are the first of more."""
    draw = job.model.sampler(job.block, job.count, job.horizon)
    for start in range(job.start, job.stop, job.block):
        names = (job.case, start // job.block)
        sample = draw(stream(job.seed, *names))[: job.stop - start]
        block = Block(sample if job.keeps_sample else np.empty(0), {})
        for name, system in job.systems.items():
            assert isinstance(system, SystemExperiment)
            for setting, size in system.settings().items():
                rng = stream(job.seed, *names, name)
                block.outcomes[name, setting] = system.simulate(sample, size, rng)
        yield block
