rule aggregate:
    """Counts, means and standard errors over all replications."""
    input:
        unpack(requests.inputs(plan.aggregate)),
    output:
        summary="results/{study}/summary.json",
    log:
        "results/logs/aggregate/{study}.log",
    priority: 3
    params:
        python=python,
    shell:
        RUN_JOB


rule tabulate:
    """One table from those estimates."""
    input:
        unpack(requests.inputs(plan.tabulate)),
    output:
        csv=in_report("tables/{folder}/{name}.csv", "Tables"),
        markdown="tables/{folder}/{name}.md",
        latex="tables/{folder}/{name}.tex",
    log:
        "results/logs/tabulate/{folder}/{name}.log",
    localrule: True
    params:
        python=python,
        caption=caption("tabulate", table_title),
    shell:
        RUN_JOB


rule figure_data:
    """The numbers behind one figure."""
    input:
        unpack(requests.inputs(plan.figure_data)),
    output:
        csv="figures/{folder}/{name}.csv",
    log:
        "results/logs/figure_data/{folder}/{name}.log",
    localrule: True
    params:
        python=python,
    shell:
        RUN_JOB
