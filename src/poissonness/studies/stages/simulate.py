"""Stage 1: the samples of each case, and the runs of any queue that they feed."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.kernels import always_compile
from poissonness.studies.array_file import NamedArray, read_arrays, write_arrays
from poissonness.studies.design import Design
from poissonness.studies.processes.model import Sample
from poissonness.studies.processes.paths import Paths
from poissonness.studies.sampling.experiment import SystemExperiment
from poissonness.studies.streams import stream


@dataclass(frozen=True)
class Block:
    """Replications of one case that come from one random stream."""

    case: str
    number: int
    sample: Sample
    # What came of feeding the sample to a system, such as a queue, by experiment and setting.
    outcomes: dict[tuple[str, ...], Floats]


def simulate(design: Design, case: str, replications: range) -> Iterator[Block]:
    """A block is always drawn whole, so fewer replications are the first of more."""
    experiments, length = design.experiments_with(case), design.length(case)
    systems = {name: e for name, e in experiments.items() if isinstance(e, SystemExperiment)}
    horizon = length if any(experiment.is_timed for experiment in experiments.values()) else 0
    draw = design.cases[case].sampler(design.block, length, horizon)
    for start in replications[:: design.block]:
        number = start // design.block
        sample = draw(stream(design.seed, case, number))[: replications.stop - start]
        outcomes: dict[tuple[str, ...], Floats] = {
            (name, setting): system.simulate(sample, size, stream(design.seed, case, number, name))
            for name, system in systems.items()
            for setting, size in system.settings().items()
        }
        is_needed = len(systems) < len(experiments)
        yield Block(case, number, sample if is_needed else np.empty(0), outcomes)


def run(design: Design, *, batch: int, shard: int, output: Path) -> None:
    always_compile()
    cases = (simulate(design, case, design.shard(shard)) for case in design.batches[batch])
    write_arrays(output, (array for blocks in cases for b in blocks for array in _arrays(b)))


def _arrays(block: Block) -> Iterator[NamedArray]:
    sample = block.sample
    parts = vars(sample) if isinstance(sample, Paths) else {"values": sample}
    for names, array in [*(((name,), v) for name, v in parts.items()), *block.outcomes.items()]:
        yield (block.case, str(block.number), *names), np.asarray(array)


def read_blocks(path: Path) -> Iterator[Block]:
    for (case, number), arrays in itertools.groupby(read_arrays(path), lambda a: a[0][:2]):
        found = {names[2:]: array for names, array in arrays}
        sample: Sample
        if ("values",) in found:
            sample = found.pop(("values",))
        else:
            sample = Paths(found.pop(("gaps",)), found.pop(("origin",)), int(found.pop(("first",))))
        yield Block(case, int(number), sample, found)
