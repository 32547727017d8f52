"""Stage 2: reduce each replication of one case to its test statistics and other measures."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from poissonness.studies.array_file import Numbers
from poissonness.studies.cases import AnyModel
from poissonness.studies.processes.declared import Declared
from poissonness.studies.records import Kind, Record, Where, write_records
from poissonness.studies.sampling import AnyExperiment
from poissonness.studies.stages.blocks import read_blocks
from poissonness.studies.streams import stream


class Transformation(Declared):
    seed: int
    case: str
    model: AnyModel
    first_block: int
    experiments: dict[str, AnyExperiment]


def run(job: Transformation, *, paths: Path, statistics: Path) -> None:
    kept: dict[tuple[Kind, Where, str], list[Numbers]] = defaultdict(list)
    for index, block in enumerate(read_blocks(paths), job.first_block):
        for name, experiment in job.experiments.items():
            for setting, size in experiment.settings().items():
                sample = block.outcomes.get((name, setting), block.sample)
                rng = stream(job.seed, job.case, index, name)
                for kind, values, test, quantity in experiment.measure(
                    sample, job.model, size, rng
                ):
                    parts = kept[kind, Where(name, setting, job.case, test), quantity]
                    parts.append(parts.pop() + values if kind == Kind.ECDF and parts else values)
    records = (
        Record(kind, where, np.concatenate(parts), quantity)
        for (kind, where, quantity), parts in kept.items()
    )
    write_records(statistics, records)
