rule simulate:
    """One case's samples for one shard of replications, and any queue that they feed."""
    input:
        unpack(requests.inputs(plan.simulate)),
    output:
        paths=temp("results/paths/{source}/{shard}.records"),
    log:
        "results/logs/simulate/{source}/{shard}.log",
    params:
        python=python,
    shell:
        RUN_JOB
