rule judge:
    """A verdict for each printed value, and for each table."""
    input:
        unpack(requests.inputs(plan.judge)),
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
        RUN_JOB


rule claims:
    """A verdict for each claim in the papers' text."""
    input:
        unpack(requests.inputs(plan.claims)),
    output:
        claims=report("tables/claims.csv", caption="../report/exhibit.rst", category="Audit"),
    log:
        "results/logs/claims.log",
    params:
        python=python,
        caption=caption("claims", "The claims in the papers' text, with their verdicts"),
    shell:
        RUN_JOB


rule audit_summary:
    """The verdicts for a reader."""
    input:
        unpack(requests.inputs(plan.audit_summary)),
    output:
        markdown="tables/audit.md",
    log:
        "results/logs/audit_summary.log",
    localrule: True
    params:
        python=python,
    shell:
        RUN_JOB


rule audit_report:
    """The verdicts and every exhibit on one page, and what they were made with."""
    input:
        unpack(requests.inputs(plan.audit_report)),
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
        RUN_JOB


rule article:
    """The replication as an article, and its findings as Markdown."""
    input:
        unpack(requests.inputs(plan.article)),
    output:
        pdf=report("results/replication.pdf", caption="../report/exhibit.rst", category="Audit"),
        findings="results/findings.md",
    log:
        "results/logs/article.log",
    localrule: True
    params:
        python=python,
        caption=caption("article", "The replication as an article"),
    shell:
        RUN_JOB


rule publish:
    """The copies of those two that the manual shows."""
    input:
        unpack(requests.inputs(plan.publish)),
    output:
        copies=["docs/replication.pdf", "docs/findings.md"],
    log:
        "results/logs/publish.log",
    localrule: True
    params:
        python=python,
    shell:
        RUN_JOB


rule audit:
    """Fails if a printed value or a table differs, and is not on record."""
    input:
        unpack(requests.inputs(plan.audit)),
    output:
        passed="results/audit_passed.txt",
    log:
        "results/logs/audit.log",
    localrule: True
    params:
        python=python,
    shell:
        RUN_JOB
