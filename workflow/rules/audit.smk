AUDIT_FILES = ["tables/audit.csv", "tables/audit_tables.csv", "tables/audit.md"]


rule judge:
    """A verdict for each printed value, and for each table."""
    input:
        judged=plan.judged_files(),
        request=requests.job(plan.judge),
    output:
        cells=report("tables/audit.csv", caption="../report/exhibit.rst", category="Audit"),
        tables="tables/audit_tables.csv",
    log:
        "results/logs/judge.log",
    localrule: True
    params:
        python=python,
        caption=caption("judge", "Each printed value beside ours, with its verdict"),
    shell:
        run_job("--cells {output.cells:q} --tables {output.tables:q}")


rule claims:
    """A verdict for each claim in the papers' text."""
    input:
        summaries=plan.summaries(),
        samples="results/bank/samples.json",
        request=requests.job(plan.claims),
    output:
        claims=report("tables/claims.csv", caption="../report/exhibit.rst", category="Audit"),
    log:
        "results/logs/claims.log",
    params:
        python=python,
        caption=caption("claims", "The claims in the papers' text, with their verdicts"),
    shell:
        run_job(
            "--summaries {input.summaries:q} "
            "--samples {input.samples:q} --claims {output.claims:q}"
        )


rule audit_summary:
    """The verdicts for a reader."""
    input:
        judged=plan.judged_files(),
        claims="tables/claims.csv",
        request=requests.job(plan.audit_summary),
    output:
        markdown="tables/audit.md",
    log:
        "results/logs/audit_summary.log",
    localrule: True
    params:
        python=python,
    shell:
        run_job("--claims {input.claims:q} --markdown {output.markdown:q}")


rule audit_report:
    """The verdicts and every exhibit on one page, and what they were made with."""
    input:
        outputs=[*plan.outputs("papers"), *AUDIT_FILES],
        claims="tables/claims.csv",
        request=requests.job(plan.audit_report),
    output:
        page=report("results/report.html", caption="../report/exhibit.rst", category="Audit"),
        record="results/provenance.json",
    log:
        "results/logs/audit_report.log",
    localrule: True
    params:
        python=python,
        caption=caption("audit_report", "The audit on one page, with every exhibit"),
    shell:
        run_job(
            "--outputs {input.outputs:q} --claims {input.claims:q} "
            "--page {output.page:q} --record {output.record:q}"
        )


rule audit:
    """Fails if a printed value or a table differs, and is not on record."""
    input:
        cells="tables/audit.csv",
        page="results/report.html",
        request=requests.job(plan.audit),
    output:
        passed="results/audit_passed.txt",
    log:
        "results/logs/audit.log",
    localrule: True
    params:
        python=python,
    shell:
        run_job("--cells {input.cells:q} --passed {output.passed:q}")
