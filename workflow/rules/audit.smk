# The audit reads keyed files only, so a table that was edited or checked out cannot pass it.
CLAIMS, AUDIT = plan.claims.folder, plan.audit.folder
CLAIMS_LOGS, AUDIT_LOGS = logs_of(CLAIMS), logs_of(AUDIT)
OUR_TABLES = [plan.source(name) for name in OF_PAPERS if name.startswith("tables/")]
OUR_FIGURES = [plan.source(name) for name in OF_PAPERS if name.startswith("figures/")]
UNTITLED = [name.replace(".pdf", ".untitled.pdf") for name in OUR_FIGURES if name.endswith(".pdf")]


rule judge_values:
    """A verdict for each printed value, and for each table."""
    input:
        recipe=f"{AUDIT}/recipe.json",
        tables=OUR_TABLES,
    output:
        f"{AUDIT}/tables/audit.csv",
        f"{AUDIT}/tables/audit_tables.csv",
    log:
        f"{AUDIT_LOGS}/judge_values.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.judging {input.recipe:q}"
        " --tables {input.tables:q} --output {output:q} 2>{log:q}"


rule judge_claims:
    """A verdict for each claim in the papers' text."""
    input:
        recipe=f"{CLAIMS}/recipe.json",
        summaries=[f"{study.numbers.folder}/summary.json" for study in plan.papers],
        samples=f"{BANK}/samples.json",
    output:
        f"{CLAIMS}/tables/claims.csv",
    log:
        f"{CLAIMS_LOGS}/judge_claims.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.claims.job {input.recipe:q}"
        " --summaries {input.summaries:q} --samples {input.samples:q} --output {output:q} 2>{log:q}"


rule list_verdicts:
    """The verdicts for a reader."""
    input:
        recipe=f"{AUDIT}/recipe.json",
        files=OUR_TABLES + [f"{CLAIMS}/tables/claims.csv"],
    output:
        f"{AUDIT}/tables/audit.md",
    log:
        f"{AUDIT_LOGS}/list_verdicts.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.documents.audit_summary {input.recipe:q}"
        " --files {input.files:q} --output {output:q} 2>{log:q}"


rule write_report:
    """The verdicts and every exhibit on one page, and what they were made with."""
    input:
        recipe=f"{AUDIT}/recipe.json",
        files=OUR_TABLES + OUR_FIGURES + [f"{CLAIMS}/tables/claims.csv"],
        verdicts=expand(
            f"{AUDIT}/tables/{{file}}", file=["audit.csv", "audit_tables.csv", "audit.md"]
        ),
    output:
        f"{AUDIT}/report.html",
        f"{AUDIT}/provenance.json",
    log:
        f"{AUDIT_LOGS}/write_report.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.documents.report {input.recipe:q}"
        " --files {input.files:q} {input.verdicts:q} --output {output:q} 2>{log:q}"


rule write_article:
    """The replication as an article, and its findings as Markdown."""
    input:
        recipe=f"{AUDIT}/recipe.json",
        files=OUR_TABLES + OUR_FIGURES + UNTITLED + [f"{CLAIMS}/tables/claims.csv"],
    output:
        f"{AUDIT}/replication.pdf",
        f"{AUDIT}/findings.md",
    log:
        f"{AUDIT_LOGS}/write_article.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.documents.article {input.recipe:q}"
        " --files {input.files:q} --output {output:q} 2>{log:q}"


rule audit:
    """Fails if a printed value or a table differs, and is not on record."""
    input:
        recipe=audits_recipe,
        tables=OUR_TABLES,
        to_read=OF_PAPERS + BANK_OUTPUTS + VERDICTS,
    output:
        "results/audit_passed.txt",
    log:
        "results/logs/audit.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.gate {input.recipe:q}"
        " --recipe {input.recipe:q} --tables {input.tables:q} --output {output:q} 2>{log:q}"
