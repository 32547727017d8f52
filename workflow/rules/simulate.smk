rule simulate:
    """Draw a batch of cases for a shard of replications, and run any queue that they feed."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
    output:
        temp("results/{study}/{run_key}/samples/{batch}-{shard}.npz"),
    log:
        "results/logs/{study}/{run_key}/simulate/{batch}-{shard}.log",
    priority: 1
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.simulate {input.recipe:q}"
        " --batch {wildcards.batch} --shard {wildcards.shard} --output {output:q} 2>{log:q}"
