"""Stage 2: reduce each replication to its test statistics and other measures."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from poissonness.common.kernels import always_compile
from poissonness.studies.array_file import Numbers
from poissonness.studies.design import Design
from poissonness.studies.records import Kind, Record, Where, write_records
from poissonness.studies.sampling.own_test import Failures
from poissonness.studies.sampling.trials import Trials
from poissonness.studies.stages.simulate import Block, read_blocks
from poissonness.studies.streams import stream


def transform(design: Design, case: str, blocks: Iterable[Block]) -> Iterator[Record]:
    kept: dict[tuple[Kind, Where, str], list[Numbers]] = defaultdict(list)
    model, experiments = design.cases[case], design.experiments_with(case)
    failures = {
        Where(name, setting, case, test): Failures(
            test, f"{case} {setting}".strip(), len(design.shard(0))
        )
        for name, experiment in experiments.items()
        if isinstance(experiment, Trials)
        for setting, test in itertools.product(experiment.settings(), experiment.own_tests())
    }
    for block in blocks:
        for name, experiment in experiments.items():
            for setting, size in experiment.settings().items():
                sample = block.outcomes.get((name, setting), block.sample)
                rng = stream(design.seed, case, block.number, name)
                for found in experiment.measure(sample, model, size, rng):
                    kind, values = found.kind, found.values
                    where = Where(name, setting, case, found.test)
                    parts = kept[kind, where, found.quantity]
                    parts.append(parts.pop() + values if kind == Kind.ECDF and parts else values)
                    if where in failures:
                        failures[where].add(found)
    for counted in failures.values():
        counted.warn()
    for (kind, where, quantity), parts in kept.items():
        yield Record(kind, where, np.concatenate(parts), quantity)


def run(design: Design, *, samples: Path, output: Path) -> None:
    always_compile()
    cases = itertools.groupby(read_blocks(samples), lambda block: block.case)
    write_records(output, (r for case, blocks in cases for r in transform(design, case, blocks)))
