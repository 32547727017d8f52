"""Stage 3: p-values, for every case of a study and one range of replications.

"statistics" records become "pvalues" records. Other records pass through.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.stats.count_methods import STUDY_COUNT_METHODS
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.base import Statistics
from poissonness.study.procedures import procedure
from poissonness.study.records import Record, read_records, write_records
from poissonness.study.streams import stream

# A smaller sample cannot be tested. It passes, and is counted.
_FEWEST = 2


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    write_records(outputs[0], (record for path in inputs for record in _tested(job, path)))


def _tested(job: dict[str, Any], path: Path) -> Iterator[Record]:
    records = dict(read_records(path))
    groups = dict.fromkeys(key[1:4] for key in records if key[0] == "statistics")
    for name, setting, case in groups:
        experiment, where = job["experiments"][name], (name, setting, case)
        for test in experiment["tests"]:
            method, _, parts = procedure(test, experiment["sampling"])
            tables = {part: records["statistics", *where, part, ""] for part in parts or [test]}
            each = [
                _pvalues(t, part, experiment, setting, job["seed"]) for part, t in tables.items()
            ]
            p = each[0]
            if parts:
                from poissonness.stats.composite import combine_pvalues

                p = combine_pvalues(np.column_stack(each), method=method)
            if experiment.get("literal_cdf"):
                p = np.where(records["measure", *where, "", "overflow"], 0.0, p)
            first = next(iter(tables.values()))
            too_small = first[:, -1] < _FEWEST
            yield ("pvalues", *where, test, ""), np.where(too_small, 1.0, p)
            yield ("too_small", *where, test, ""), np.array([too_small.sum()])
            if "statistic" in experiment.get("record", ()):
                yield ("measure", *where, test, "statistic"), first[:, 0]
    yield from (record for record in records.items() if record[0][0] != "statistics")


def _pvalues(
    table: Floats, test: str, experiment: dict[str, Any], setting: str, seed: int
) -> Floats:
    if experiment["sampling"] == "counts":
        return STUDY_COUNT_METHODS[test].nominal_pvalue(table[:, 0], int(table[0, 2]), table[:, 1])
    method, kind, _ = procedure(test, experiment["sampling"])
    chosen = gap_test(method)
    p = chosen.pvalues(Statistics(table[:, :-1], table[:, -1].astype(np.int64)), kind)
    if method == "lilliefors":
        lowest, highest = experiment.get("lilliefors_clamp", (0, 1))
        return np.asarray(np.clip(p, lowest, highest))
    family = experiment.get("hypothesis", {}).get("fit")
    if family and "nominal_levels" not in experiment:
        from poissonness.stats.calibration import calibrated
        from poissonness.stats.fitting import family_named

        size, rng = experiment["settings"][setting], stream(seed, "calibration")
        return calibrated(p, size, family_named(family), chosen, kind, rng)
    return p
