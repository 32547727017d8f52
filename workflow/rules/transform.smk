rule transform:
    """Transform each sample, and keep its test statistics and the summed ecdfs."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
        samples="results/{study}/{run_key}/samples/{batch}-{shard}.npz",
    output:
        "results/{study}/{run_key}/statistics/{batch}-{shard}.npz",
    log:
        "results/logs/{study}/{run_key}/transform/{batch}-{shard}.log",
    # Ahead of further simulation, so that few files of samples exist at a time.
    priority: 2
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.transform {input.recipe:q}"
        " --samples {input.samples:q} --output {output:q} 2>{log:q}"
