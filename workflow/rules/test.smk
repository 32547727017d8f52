rule test:
    """The p-values of all cases."""
    input:
        statistics=requests.files(statistics_of),
        request=requests.job(plan.test),
    output:
        pvalues="results/{study}/pvalues/{shard}.records",
    log:
        "results/logs/test/{study}/{shard}.log",
    priority: 2
    params:
        python=python,
    shell:
        run_job("--statistics {input.statistics:q} --pvalues {output.pvalues:q}")
