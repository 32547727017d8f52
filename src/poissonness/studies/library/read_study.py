"""Opening what a run of the workflow left, in this release or in an earlier one."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from poissonness.common.errors import InputError
from poissonness.common.files import same_content
from poissonness.studies.library.result import StudyResult
from poissonness.studies.records import Kind, Record, Tested, read_records
from poissonness.studies.sampling.trials import Composite
from poissonness.studies.stages.compare import PvaluesOf
from poissonness.studies.stages.pvalue_file import PvalueFiles
from poissonness.studies.summary import Summary

_SUMMARY = "summary.json"


def read_study(directory: str | os.PathLike[str], name: str) -> StudyResult:
    """Open the results that ``poissonness power`` or ``snakemake`` left in a directory.

    Nothing is simulated, and none of the study's code is run.

    Parameters
    ----------
    directory : path
        The folder in which the workflow ran. It holds ``results/``.
    name : str
        The name of the study file without its suffix, such as "study" or "kim_whitt_2015".

    Returns
    -------
    StudyResult
        If the run made only some tables or figures, it has the cases that those needed.

    Examples
    --------
    After ``poissonness power study.yaml --directory power``:

    >>> read_study("power", "study").compare("lewis", "cu")  # doctest: +SKIP
    """
    results = Path(directory, "results")
    folder, notes = results / name, []
    runs = sorted(folder.glob("*/estimates"), key=lambda path: path.stat().st_mtime)
    if (folder / _SUMMARY).is_file():
        summary = Summary.read(folder / _SUMMARY)
        runs = [run for run in runs if same_content(run.parent / _SUMMARY, folder / _SUMMARY)]
    elif runs and (estimates := _in_order(runs[-1].glob("*.json"))):
        summary = Summary.joined(estimates)
        notes = [f"The latest run did not make {folder / _SUMMARY}, so some cases may be missing."]
    else:
        found = [*results.glob(f"*/{_SUMMARY}"), *(p.parent for p in results.glob("*/*/estimates"))]
        names = ", ".join(sorted({path.parent.name for path in found})) or "none"
        raise InputError(
            f"{results} has no results of a study {name!r}. The studies there: {names}"
        )
    return StudyResult(summary, _pvalues(folder.resolve(), runs, summary.replications), notes)


def _pvalues(folder: Path, runs: list[Path], replications: int) -> PvaluesOf:
    if runs and (shards := _in_order((runs[-1].resolve().parent / "pvalues").glob("*.parquet"))):
        return PvalueFiles(shards)
    if records := _in_order(folder.glob("pvalues/*.records")):
        return _EarlierRelease(records, replications)
    return PvalueFiles(list(folder.glob("pvalues.parquet")))


def _in_order(paths: Iterable[Path]) -> list[Path]:
    """By batch and shard."""
    return sorted(paths, key=lambda path: list(map(int, re.findall(r"\d+", path.stem))))


@dataclass(frozen=True)
class _EarlierRelease:
    """It kept a file of p-values for each shard, and one of statistics for each case and shard."""

    shards: list[Path]
    replications: int

    def __call__(self, case: str) -> Iterator[Tested]:
        seen = 0
        for shard in self.shards:
            if seen >= self.replications:  # the rest are from an earlier, larger run
                return
            statistics = {
                record.where: record.values[:, 0]
                for path in shard.parents[1].glob(f"statistics/*/{shard.name}")
                for record in self._of_case(path, case)
            }
            found = [
                r for r in read_records(shard) if (r.kind, r.where.case) == (Kind.PVALUES, case)
            ]
            for _, where, p, _ in found:
                first = where._replace(test=Composite.named(where.test).parts[0])
                unknown, zeros = np.full(len(p), np.nan), np.zeros(len(p), np.int8)
                yield Tested(where, statistics.get(first, unknown), p, zeros > 0, zeros)
            seen += len(found[0].values) if found else 0

    @staticmethod
    def _of_case(path: Path, case: str) -> Iterator[Record]:
        records = itertools.takewhile(lambda record: record.where.case == case, read_records(path))
        return (record for record in records if record.kind == Kind.STATISTICS)
