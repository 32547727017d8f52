rule test:
    """The p-values of all cases."""
    input:
        unpack(requests.inputs(plan.test)),
    output:
        pvalues="results/{study}/pvalues/{shard}.records",
    log:
        "results/logs/test/{study}/{shard}.log",
    priority: 2
    params:
        python=python,
    shell:
        RUN_JOB
