rule aggregate:
    """Counts, means and standard errors over all replications."""
    input:
        lambda w: [f"results/{w.study}/pvalues/{shard}.records" for shard in plan.shards(w.study)],
    output:
        "results/{study}/summary.json",
    log:
        "results/logs/aggregate/{study}.log",
    priority: 3
    params:
        module="study.aggregate",
        job=described(plan.aggregate),
    shell:
        JOB


rule tabulate:
    """One table from those estimates."""
    input:
        lambda wildcards: summary_of(exhibit("tables", wildcards).study),
        lock.STAMP,
    output:
        in_report("tables/{folder}/{name}.csv", "tables"),
        "tables/{folder}/{name}.md",
        "tables/{folder}/{name}.tex",
    log:
        "results/logs/tabulate/{folder}/{name}.log",
    localrule: True
    params:
        module="study.tabulate",
        job=described(plan.table),
        title=lambda wildcards: exhibit("tables", wildcards).spec["title"],
    shell:
        JOB
