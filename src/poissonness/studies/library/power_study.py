"""A study's stages, run in this process."""

import os
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from poissonness.common.errors import InputError
from poissonness.common.kernels import expect_work
from poissonness.studies.design import Design
from poissonness.studies.library.result import StudyResult
from poissonness.studies.loading import forget_files, global_state_kept
from poissonness.studies.records import Record, Tested
from poissonness.studies.runner.settings import Settings
from poissonness.studies.sampling.trials import Trials
from poissonness.studies.spec import Study, load_study, study_from
from poissonness.studies.stages.aggregate import aggregate
from poissonness.studies.stages.calibrate import calibrate
from poissonness.studies.stages.compare import compare
from poissonness.studies.stages.pvalue_file import read_pvalues, write_pvalues
from poissonness.studies.stages.simulate import Block, simulate
from poissonness.studies.stages.testing import test
from poissonness.studies.stages.transform import transform

# With their statistics, so many take 100 MB.
_PVALUES_IN_MEMORY = 5_000_000


@global_state_kept()
def power_study(
    study: str | os.PathLike[str] | None = None,
    *,
    seed: int | None = None,
    progress: bool = True,
    **keys: Any,
) -> StudyResult:
    """Simulate the size and power of the papers' tests, and of your own.

    For one seed, the numbers are those of ``poissonness power``.

    Parameters
    ----------
    study : path, optional
        A study file. Any `keys` take the place of its own.
    seed : int, optional
        The master seed. The default is that of the replication, so that
        ``cases="kim_whitt_2014"`` draws the very samples of that paper's tables here.
    progress : bool
        Whether a run that takes over a second shows a progress bar.
    **keys
        The keys of a study file, such as `cases`, `tests`, `sizes`, `replications`, `sampling`,
        `null_case`, `compare_with` and `target_power`. A function can stand wherever a file has
        "file.py:name". Tables and figures are not made.

    Returns
    -------
    StudyResult

    Notes
    -----
    The samples are drawn and tested a hundred at a time. Beyond five million p-values, the rest
    are kept in a temporary folder for as long as the result exists.

    Examples
    --------
    >>> def greenwood(values):
    ...     return (values**2).sum() / values.sum() ** 2
    >>> result = power_study(
    ...     cases=["exp", "h2_2"],
    ...     sampling="fixed_n",
    ...     sizes=[100],
    ...     tests=["lewis", {"name": "greenwood", "statistic": greenwood, "rejects": "large"}],
    ...     replications=1000,
    ... )
    >>> list(result.power.columns)
    ['experiment', 'case', 'size', 'test', 'power', 'se']
    """
    settings = Settings.parse({} if seed is None else {"seed": _plain(seed)})
    forget_files()
    keys = _plain(keys)
    if study is None:
        loaded = study_from(keys, Path("power_study"), [])
    elif isinstance(study, str | os.PathLike):
        loaded = load_study(Path(study), keys)
    else:
        raise InputError("give the path of a study file, or its keys, as in power_study(**keys)")
    for note in loaded.notes:
        warnings.warn(note, stacklevel=2)

    design, kept = settings.design_of(_without_ecdfs(loaded)), _KeptPvalues()
    cases = [case for batch in design.batches for case in batch]
    expect_work(design.replications * sum(map(design.length, cases)))  # about 1 µs a value
    total = len(cases) * design.replications
    with tqdm(total=total, unit=" samples", delay=1, leave=False, disable=not progress) as bar:
        summary = aggregate(design, _found(design, cases, kept, bar))
    compared = compare(design, summary, kept).all_estimates
    summary = replace(summary, all_estimates=[*summary.all_estimates, *compared])
    return StudyResult(summary, kept, loaded.notes)


def _without_ecdfs(study: Study) -> Study:
    """Only a figure of the workflow shows them, and they take a quarter of the tests' time."""
    experiments = {
        name: each.model_copy(update={"record": tuple(set(each.record) - {"ecdf"})})
        for name, each in study.experiments.items()
        if isinstance(each, Trials)
    }
    return replace(study, experiments=study.experiments | experiments)


def _found(
    design: Design, cases: list[str], kept: "_KeptPvalues", bar: "tqdm[Any]"
) -> Iterator[Tested | Record]:
    def counted(blocks: Iterator[Block], shard: range) -> Iterator[Block]:
        for block, start in zip(blocks, shard[:: design.block], strict=True):
            yield block
            bar.update(min(design.block, shard.stop - start))

    calibration = list(calibrate(design))
    for case in cases:
        for shard in map(design.shard, range(len(design.shards))):
            records = list(transform(design, case, counted(simulate(design, case, shard), shard)))
            tested = list(test(design, records, calibration))
            kept.add(case, tested, shard.start)
            yield from tested
            yield from records


class _KeptPvalues:
    def __init__(self) -> None:
        self._shards: dict[str, list[list[Tested] | Path]] = defaultdict(list)
        self._count = 0
        self._folder: tempfile.TemporaryDirectory[str] | None = None

    def add(self, case: str, tested: list[Tested], first_replication: int) -> None:
        self._count += sum(len(each.pvalues) for each in tested)
        if self._count <= _PVALUES_IN_MEMORY or not tested:
            self._shards[case].append(tested)
            return
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="poissonness-")
        path = Path(self._folder.name, f"{self._count}.parquet")
        write_pvalues(path, tested, first_replication)
        self._shards[case].append(path)

    def __call__(self, case: str) -> Iterator[Tested]:
        for shard in self._shards[case]:
            yield from read_pvalues(shard) if isinstance(shard, Path) else shard

    def __getstate__(self) -> dict[str, object]:
        """A pickle must outlive the folder."""
        return vars(self) | {"_shards": {c: [list(self(c))] for c in self._shards}, "_folder": None}


def _plain(given: Any) -> Any:
    """As a study file would hold it, with lists for arrays and ranges."""
    if isinstance(given, Mapping):
        return {str(key): _plain(value) for key, value in given.items()}
    if isinstance(given, np.generic):
        return given.item()
    if isinstance(given, list | tuple | range):
        return list(map(_plain, given))
    if hasattr(given, "__array__"):
        return _plain(np.asarray(given).tolist())
    return os.fspath(given) if isinstance(given, os.PathLike) else given
