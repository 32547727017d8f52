"""Stage 3: each replication's p-values, from its statistics."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.kernels import always_compile
from poissonness.studies.design import Design
from poissonness.studies.records import Kind, Record, Tested, Where, read_records
from poissonness.studies.sampling.trials import FORCED_REJECTION, Composite, Trials
from poissonness.studies.stages.pvalue_file import write_pvalues

# A smaller sample cannot be tested. It passes, and is counted.
_FEWEST = 2


def test(design: Design, records: Iterable[Record]) -> Iterator[Tested]:
    by_test: dict[Where, dict[str, Floats]] = defaultdict(dict)
    forced = {}
    for kind, where, values, quantity in records:
        if kind == Kind.STATISTICS:
            by_test[where._replace(test="")][where.test] = np.asarray(values, float)
        elif quantity == FORCED_REJECTION:
            forced[where] = values > 0
    for where, statistics in by_test.items():
        experiment = design.experiments[where.experiment]
        assert isinstance(experiment, Trials)
        size = experiment.settings()[where.setting]
        single = {t: experiment.pvalues(t, s, size, design.seed) for t, s in statistics.items()}
        for name in experiment.tests:
            composite = Composite.named(name)
            p = np.where(forced.get(where, False), 0.0, _combined(composite, single))
            first = statistics[composite.parts[0]]
            small = first[:, -1] < _FEWEST
            yield Tested(where._replace(test=name), first[:, 0], np.where(small, 1.0, p), small)


def _combined(composite: Composite, pvalues: dict[str, Floats]) -> Floats:
    if not composite.combination:
        return pvalues[composite.parts[0]]
    from poissonness.stats.composite import combine_pvalues

    each = np.column_stack([pvalues[part] for part in dict.fromkeys(composite.parts)])
    return np.asarray(combine_pvalues(each, method=composite.combination))


def run(design: Design, *, shard: int, statistics: Path, output: Path) -> None:
    always_compile()
    cases = itertools.groupby(read_records(statistics), lambda record: record.where.case)
    found = (tested for _, records in cases for tested in test(design, records))
    write_pvalues(output, found, first_replication=design.shards[shard])
