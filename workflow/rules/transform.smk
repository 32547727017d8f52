rule transform:
    """Each replication's ecdf distances, and the summed ecdfs."""
    input:
        lambda w: f"results/paths/{plan.source(w.study, w.case)}/{w.shard}.records",
    output:
        "results/{study}/statistics/{case}/{shard}.records",
    log:
        "results/logs/transform/{study}/{case}/{shard}.log",
    # Ahead of further simulation, so that few files of paths exist at a time.
    priority: 1
    params:
        module="study.transform",
        job=described(plan.transform),
    shell:
        JOB
