rule test:
    """Turn the statistics into p-values."""
    input:
        recipe=RUN + "/recipe.json",
        statistics=RUN + "/statistics/{batch}-{shard}.npz",
    output:
        RUN + "/pvalues/{batch}-{shard}.parquet",
    log:
        RUN_LOGS + "/test/{batch}-{shard}.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.testing {input.recipe:q}"
        " --shard {wildcards.shard} --statistics {input.statistics:q} --output {output:q} 2>{log:q}"


rule join_pvalues:
    """All of a study's p-values in one file. It is made only on request."""
    input:
        recipe=RUN + "/recipe.json",
        pvalues=each(RUN + "/pvalues/{batch}-{shard}.parquet", batch=batches, shard=shards),
    output:
        RUN + "/pvalues.parquet",
    log:
        RUN_LOGS + "/join_pvalues.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.pvalue_file {input.recipe:q}"
        " --pvalues @<(printf '%s\\n' {input.pvalues:q}) --output {output:q} 2>{log:q}"
