"""Stage 3: p-values, for every case of a study and one range of replications.

Statistics become p-values. Other records pass through.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.studies.processes.declared import Declared
from poissonness.studies.records import Kind, Record, Where, read_records, write_records
from poissonness.studies.sampling import AnyExperiment
from poissonness.studies.sampling.trials import FORCED_REJECTION, Composite, Trials

# A smaller sample cannot be tested. It passes, and is counted.
_FEWEST = 2


class Testing(Declared):
    seed: int
    experiments: dict[str, AnyExperiment]


def run(job: Testing, *, statistics: list[Path], pvalues: Path) -> None:
    write_records(pvalues, (record for path in statistics for record in _of_case(job, path)))


def _of_case(job: Testing, path: Path) -> Iterator[Record]:
    records = list(read_records(path))
    by_test: dict[Where, dict[str, Floats]] = defaultdict(dict)
    for kind, where, values, _ in records:
        if kind == Kind.STATISTICS:
            by_test[where._replace(test="")][where.test] = np.asarray(values, float)
    forced = {r.where: r.values > 0 for r in records if r.quantity == FORCED_REJECTION}
    for where, statistics in by_test.items():
        experiment = job.experiments[where.experiment]
        assert isinstance(experiment, Trials)
        size = experiment.settings()[where.setting]
        single = {
            t: experiment.pvalues(t, found, size, job.seed) for t, found in statistics.items()
        }
        for test in experiment.tests:
            composite, at = Composite.named(test), where._replace(test=test)
            p = np.where(forced.get(where, False), 0.0, _combined(composite, single))
            first = statistics[composite.parts[0]]
            too_small = first[:, -1] < _FEWEST
            yield Record(Kind.PVALUES, at, np.where(too_small, 1.0, p))
            yield Record(Kind.TOO_SMALL, at, np.array([too_small.sum()]))
            if "statistic" in experiment.record:
                yield Record(Kind.MEASURE, at, first[:, 0], "statistic")
    yield from (record for record in records if record.kind != Kind.STATISTICS)


def _combined(composite: Composite, pvalues: dict[str, Floats]) -> Floats:
    if not composite.combination:
        return pvalues[composite.parts[0]]
    from poissonness.stats.composite import combine_pvalues

    each = np.column_stack([pvalues[part] for part in dict.fromkeys(composite.parts)])
    return np.asarray(combine_pvalues(each, method=composite.combination))
