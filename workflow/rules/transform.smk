rule transform:
    """Transform each sample, and keep its test statistics and the summed ecdfs."""
    input:
        recipe=RUN + "/recipe.json",
        samples=RUN + "/samples/{batch}-{shard}.npz",
    output:
        RUN + "/statistics/{batch}-{shard}.npz",
    log:
        RUN_LOGS + "/transform/{batch}-{shard}.log",
    # Ahead of further simulation, so that few files of samples exist at a time.
    priority: 2
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.transform {input.recipe:q}"
        " --samples {input.samples:q} --output {output:q} 2>{log:q}"
