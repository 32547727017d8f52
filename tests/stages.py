"""A study's jobs, done in this process and in order, as the workflow would do them."""

import json

from poissonness.studies.runner.job import perform
from poissonness.studies.summary import Summary


def do(job, **files):
    as_requested = job.model_validate(json.loads(json.dumps(job.model_dump())))
    perform(as_requested, {n: p if isinstance(p, list) else [p] for n, p in files.items()})


def summarise(plan, study, folder):
    """It leaves `summary.json` in the folder, and `0.pvalues` and so on for the shards."""
    paths, shards = folder / "paths", []
    for shard in map(str, plan.shards(study)):
        statistics = []
        for case, source in plan.cases(study).items():
            statistics.append(folder / f"{case}.records")
            do(plan.simulate(source.name, shard), paths=paths)
            do(plan.transform(study, case, shard), paths=paths, statistics=statistics[-1])
        shards.append(folder / f"{shard}.pvalues")
        do(plan.test(study, shard), statistics=statistics, pvalues=shards[-1])
    do(plan.aggregate(study), pvalues=shards, summary=folder / "summary.json")
    return Summary.read(folder / "summary.json")


def tabulate(job, summary, stem):
    suffixes = {"csv": ".csv", "markdown": ".md", "latex": ".tex"}
    do(job, summary=summary, **{name: stem.with_suffix(end) for name, end in suffixes.items()})
