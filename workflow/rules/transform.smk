rule transform:
    """Each replication's test statistics, and the summed ecdfs."""
    input:
        unpack(requests.inputs(plan.transform)),
    output:
        statistics="results/{study}/statistics/{case}/{shard}.records",
    log:
        "results/logs/transform/{study}/{case}/{shard}.log",
    # Ahead of further simulation, so that few files of paths exist at a time.
    priority: 1
    params:
        python=python,
    shell:
        RUN_JOB
