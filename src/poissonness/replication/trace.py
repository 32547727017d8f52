"""From a printed value to the stored numbers behind ours, for `poissonness audit --trace`."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from poissonness.common.text import in_words
from poissonness.replication import listing
from poissonness.replication.findings import FINDINGS
from poissonness.replication.origin import plan_behind
from poissonness.replication.printed import table_path
from poissonness.replication.verdicts import Cell, cell_level, like_printed
from poissonness.studies.array_file import array_name
from poissonness.studies.exhibits.tabulate import source_of
from poissonness.studies.records import Kind, Where
from poissonness.studies.runner.plan import StudyPlan
from poissonness.studies.runner.settings import Settings
from poissonness.studies.sampling.trials import Trials
from poissonness.studies.spec import PAPERS
from poissonness.studies.stages.aggregate import FINE_BINS

_OF_PVALUES = ("mean_p", "power", "passed", "ks_distance", "size_")


@dataclass(frozen=True)
class _Source:
    """Where the cells of one case in one table come from."""

    study: StudyPlan
    table: str  # its place, as "FOLDER/NAME"
    case: str
    folder: Path  # the working folder

    @property
    def batch(self) -> int:
        return self.study.design.batches_with([self.case])[0]

    def where(self, cell: Cell) -> Where:
        return source_of(self.study.tables[self.table], cell.printed.key, self.study.design)

    def files(self, stage: str, suffix: str) -> list[str]:
        shards = self.study.shards
        return [f"{self.study.numbers.folder}/{stage}/{self.batch}-{n}.{suffix}" for n in shards]

    def pattern(self, stage: str, suffix: str) -> str:
        """All the shards' files, or the only one."""
        first, *others = self.files(stage, suffix)
        return first.replace(f"-0.{suffix}", f"-*.{suffix}") if others else first


def trace(cells: list[Cell], folder: Path) -> str:
    """The cells are of one table and one case."""
    printed = cells[0].printed
    output = f"tables/{table_path(printed.paper, printed.table)}"
    plan, stem = plan_behind(folder, output), output.removesuffix(".csv")
    source = _Source(plan.owner(stem), stem.removeprefix("tables/"), printed.key.case, folder)
    parts = [
        *map(_verdict, cells),
        _experiment(source, cells),
        _stages(source, cells, output),
        *_how_to_make(source, cells, plan.settings),
        "This Python recomputes each value from the stored ones:",
        f"```python\n{_python(source, cells)}\n```",
    ]
    return "\n\n".join(parts)


def _verdict(cell: Cell) -> str:
    ours = cell.ours
    lines = [
        cell.name,
        f"  Printed  {listing.printed_text(cell)}",
        f"  Ours     {listing.our_text(cell)} (in full {ours.value:.8g}, with a standard error of "
        f"{ours.se:.2g})",
        f"  Verdict  {cell.standing}",
    ]
    return "\n           ".join(["\n".join(lines), *_reasons(cell)])


def _reasons(cell: Cell) -> list[str]:
    reasons = [
        f"The two are {abs(cell.z):.1f} standard errors apart. At the nearest value that would be "
        f"printed alike, p = {cell.pvalue:.2g}."
    ]
    if cell.printed.half_width:
        reasons.append(f"The printed half-width has p = {cell.half_width_pvalue:.2g}.")
    reasons.append(f"With so many cells, one differs only if p is below {cell_level():.1e}.")
    if cell.finding and cell.explanation:
        finding = next(each for each in FINDINGS if each.name == cell.finding)
        value = like_printed(cell.explanation.value, cell.printed.value)
        reasons.append(f"The finding {finding.name} gives {value}: {finding.summary}")
    if cell.on_record:
        reasons.append(f"It is on record as unmatched, with our value of {cell.on_record.value}.")
    return reasons


def _experiment(source: _Source, cells: list[Cell]) -> str:
    design = source.study.design
    (file,) = (path for path in PAPERS if path.stem == source.study.study.name)
    names = in_words(list(dict.fromkeys(source.where(cell).experiment for cell in cells)))
    return (
        f"Study       {file}\n"
        f"Experiment  {names}, with the case {source.case}\n"
        f"Seed        {design.seed}, for {design.replications:,} replications. Each block of "
        f"{design.block:,} has the stream of that seed, the case's name and the block's number."
    )


def _stages(source: _Source, cells: list[Cell], output: str) -> str:
    numbers = source.study.numbers.folder
    stages = {
        "settings": f"{numbers}/recipe.json",
        "simulate": source.pattern("samples", "npz") + " (deleted once it is used)",
        "transform": source.pattern("statistics", "npz"),
        "test": source.pattern("pvalues", "parquet"),
        "aggregate": f"{numbers}/estimates/{source.batch}.json",
        "tabulate": source.study.sources[output],
        "publish": output,
    }
    if not any(map(_is_of_pvalues, cells)):
        del stages["test"]
    lines = [f"  {stage:<10} {file}" for stage, file in stages.items()]
    return "\n".join([f"The stages write these files, in {source.folder.resolve()}:", *lines])


def _how_to_make(source: _Source, cells: list[Cell], settings: Settings) -> list[str]:
    needed = source.files("pvalues", "parquet") * any(map(_is_of_pvalues, cells))
    needed += source.files("statistics", "npz") * (not all(map(_is_of_pvalues, cells)))
    if not (missing := [file for file in needed if not (source.folder / file).exists()]):
        return []
    command = ["poissonness", "replicate", *missing, "--directory", str(source.folder)]
    for key in ("seed", "replications"):
        if getattr(settings, key) != getattr(Settings(), key):
            command += [f"--{key}", str(getattr(settings, key))]
    return [f"The stored values are not here yet. This makes just those:\n  {shlex.join(command)}"]


def _is_of_pvalues(cell: Cell) -> bool:
    return cell.printed.key.quantity.startswith(_OF_PVALUES)


def _python(source: _Source, cells: list[Cell]) -> str:
    """It prints a line for each cell: its name, and its value."""
    lines = ["from pathlib import Path", "import numpy as np", "import pandas as pd", ""]
    lines.append(f"results = Path({str(source.folder / source.study.numbers.folder)!r})")
    if any(map(_is_of_pvalues, cells)):
        files = f"results.glob('pvalues/{source.batch}-*.parquet')"
        lines.append(f"rows = pd.concat(pd.read_parquet(file) for file in {files})")
    if not all(map(_is_of_pvalues, cells)):
        files = f"results.glob('statistics/{source.batch}-*.npz')"
        lines.append(f"shards = [np.load(file) for file in {files}]")
    selected = None
    for cell in cells:
        where, key = source.where(cell), cell.printed.key
        if not _is_of_pvalues(cell):
            name = array_name((Kind.MEASURE, *where, key.quantity))
            value = f"np.nanmean(np.concatenate([shard[{name!r}] for shard in shards]))"
        else:
            if where != selected:
                query = " and ".join(f"{k} == {v!r}" for k, v in where._asdict().items())
                lines.append(f"p = rows.query({query!r})['pvalue']")
            selected, value = where, _of_pvalues(source, where, key.quantity)
        lines.append(f"print({str(key)!r}, {value})")
    return "\n".join(lines)


def _of_pvalues(source: _Source, where: Where, quantity: str) -> str:
    """As the stage `aggregate` computes it."""
    trials = source.study.design.experiments[where.experiment]
    assert isinstance(trials, Trials)
    level = trials.levels(where.test)[0]
    histogram = f"np.histogram(p, {FINE_BINS}, (0, 1))[0]"
    formulas = {
        "mean_p": "p.mean()",
        "power": f"(p <= {level}).mean()",
        "passed": f"{source.study.tables[source.table].out_of} * (p > {level}).mean()",
        "ks_distance": f"np.abs(np.cumsum({histogram} / len(p) - 1 / {FINE_BINS})).max()",
    }
    return formulas.get(quantity) or f"(p <= {quantity.removeprefix('size_')}).mean()"
