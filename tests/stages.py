"""A study's stages, done in this process and in order, through the files that the workflow uses."""

from poissonness.studies.design import Design
from poissonness.studies.stages import aggregate, calibrate, simulate, testing, transform
from poissonness.studies.summary import Summary


def summarise(design, folder):
    """It leaves the last `samples.npz` in the folder, and each job's `BATCH-SHARD.parquet`."""
    design = Design.model_validate_json(design.model_dump_json())  # as a job gets it
    samples, estimates = folder / "samples.npz", []
    calibrate.run(design, output=(null := folder / "calibration.npz"))
    for batch in range(len(design.batches)):
        statistics = [folder / f"{batch}-{shard}.npz" for shard in range(len(design.shards))]
        pvalues = [path.with_suffix(".parquet") for path in statistics]
        for shard, path in enumerate(statistics):
            simulate.run(design, batch=batch, shard=shard, output=samples)
            transform.run(design, samples=samples, output=path)
            testing.run(
                design, shard=shard, statistics=path, calibration=[null], output=pvalues[shard]
            )
        estimates.append(folder / f"{batch}.json")
        aggregate.run(design, pvalues=pvalues, statistics=statistics, output=estimates[-1])
    (summary := Summary.joined(estimates)).write(folder / "summary.json")
    return summary


def table_files(stem):
    return [stem.with_suffix(suffix) for suffix in (".csv", ".md", ".tex")]
