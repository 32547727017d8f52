rule calibrate:
    """Simulate each statistic that a user has brought under the null hypothesis."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
    output:
        "results/{study}/{run_key}/calibration.npz",
    log:
        "results/logs/{study}/{run_key}/calibrate.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.calibrate {input.recipe:q}"
        " --output {output:q} 2>{log:q}"


rule test:
    """Turn the statistics into p-values."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
        statistics="results/{study}/{run_key}/statistics/{batch}-{shard}.npz",
        calibration=calibration,
    output:
        "results/{study}/{run_key}/pvalues/{batch}-{shard}.parquet",
    log:
        "results/logs/{study}/{run_key}/test/{batch}-{shard}.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.testing {input.recipe:q}"
        " --shard {wildcards.shard} --statistics {input.statistics:q}"
        " --calibration {input.calibration:q} --output {output:q} 2>{log:q}"


rule join_pvalues:
    """All of a study's p-values in one file. It is made only on request."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
        pvalues=each(
            "results/{study}/{run_key}/pvalues/{batch}-{shard}.parquet",
            batch=batches,
            shard=shards,
        ),
    output:
        "results/{study}/{run_key}/pvalues.parquet",
    log:
        "results/logs/{study}/{run_key}/join_pvalues.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.pvalue_file {input.recipe:q}"
        " --pvalues @<(printf '%s\\n' {input.pvalues:q}) --output {output:q} 2>{log:q}"
