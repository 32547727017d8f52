rule test:
    """The p-values of all cases."""
    input:
        lambda w: [
            f"results/{w.study}/statistics/{case}/{w.shard}.records"
            for case in plan.case_names(w.study)
        ],
    output:
        "results/{study}/pvalues/{shard}.records",
    log:
        "results/logs/test/{study}/{shard}.log",
    priority: 2
    params:
        module="study.testing",
        job=described(plan.test),
    shell:
        JOB
