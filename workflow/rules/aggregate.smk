rule aggregate:
    """Counts, means and standard errors over all replications."""
    input:
        pvalues=requests.files(pvalues_of),
        request=requests.job(plan.aggregate),
    output:
        summary="results/{study}/summary.json",
    log:
        "results/logs/aggregate/{study}.log",
    priority: 3
    params:
        python=python,
    shell:
        run_job("--pvalues {input.pvalues:q} --summary {output.summary:q}")


rule tabulate:
    """One table from those estimates."""
    input:
        summary=requests.files(summary_of_table),
        request=requests.job(plan.tabulate),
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
        run_job(
            "--summary {input.summary:q} --csv {output.csv:q} "
            "--markdown {output.markdown:q} --latex {output.latex:q}"
        )


rule figure_data:
    """The numbers behind one figure."""
    input:
        sources=requests.files(sources_of_figure),
        request=requests.job(plan.figure_data),
    output:
        csv="figures/{folder}/{name}.csv",
    log:
        "results/logs/figure_data/{folder}/{name}.log",
    localrule: True
    params:
        python=python,
    shell:
        run_job("--sources {input.sources:q} --csv {output.csv:q}")
