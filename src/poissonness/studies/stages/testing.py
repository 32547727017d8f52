"""Stage 3: each replication's p-values, from its statistics."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.kernels import always_compile
from poissonness.studies.design import Design
from poissonness.studies.records import FEWEST_VALUES, Kind, Record, Tested, Where, read_records
from poissonness.studies.sampling.trials import FORCED_REJECTION, Composite, Trials
from poissonness.studies.stages.calibrate import calibrated
from poissonness.studies.stages.pvalue_file import write_pvalues


def test(
    design: Design, records: Iterable[Record], calibration: Iterable[Record] = ()
) -> Iterator[Tested]:
    under_null = {record.where: record.values for record in calibration}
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
        null = where._replace(case=experiment.null_name(design.cases[where.case]))
        single, tails, own = {}, {}, experiment.own_tests()
        for name, rows in statistics.items():
            if name not in own:
                single[name] = experiment.pvalues(name, rows, size, design.seed)
            elif rejects := own[name].rejects:
                reference = under_null[null._replace(test=name)]
                single[name], tails[name] = calibrated(rows, reference, rejects)
            else:
                single[name] = rows[:, 1]
        for name in experiment.test_names():
            composite = Composite.named(name)
            p = np.where(forced.get(where, False), 0.0, _combined(composite, single))
            first = statistics[composite.parts[0]]
            small, tail = first[:, -1] < FEWEST_VALUES, tails.get(name, np.zeros(len(p)))
            p[small] = 1
            yield Tested(
                where._replace(test=name), first[:, 0].copy(), p, small, tail.astype(np.int8)
            )


def _combined(composite: Composite, pvalues: dict[str, Floats]) -> Floats:
    if not composite.combination:
        return pvalues[composite.parts[0]]
    from poissonness.stats.composite import combine_pvalues

    each = np.column_stack([pvalues[part] for part in dict.fromkeys(composite.parts)])
    joined = combine_pvalues(np.nan_to_num(each), method=composite.combination)
    return np.where(np.isnan(each).any(axis=1), np.nan, joined)


def run(
    design: Design, *, shard: int, statistics: Path, calibration: list[Path], output: Path
) -> None:
    always_compile()
    null = [record for path in calibration for record in read_records(path)]
    cases = itertools.groupby(read_records(statistics), lambda record: record.where.case)
    found = (tested for _, records in cases for tested in test(design, records, null))
    write_pvalues(output, found, first_replication=design.shards[shard])
