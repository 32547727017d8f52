from poissonness.papers.printed import EVIDENCE, published_files
from poissonness.files import PACKAGE
from poissonness.runner.digest import files_digest

PAPER_OUTPUTS = plan.outputs("papers")
JUDGED = [
    *(path for path in PAPER_OUTPUTS if path.endswith(".csv") and "/table_" in path),
    *(f"tables/{name}" for name in EVIDENCE),
    *published_files(),
]


def audit_job(module, **more):
    return json.dumps({"seed": plan.seed, "code": code_digest(f"poissonness.{module}"), **more})


rule judge:
    """A verdict for each printed value, and for each table."""
    input:
        JUDGED,
    output:
        report("tables/audit.csv", caption="../report/exhibit.rst", category="Audit"),
        "tables/audit_tables.csv",
    log:
        "results/logs/judge.log",
    localrule: True
    params:
        module="papers.judging",
        job=audit_job("papers.judging"),
        title="Each printed value beside ours, with its verdict",
    shell:
        JOB


rule claims:
    """A verdict for each claim in the papers' text."""
    input:
        list(map(summary_of, plan.groups["papers"])),
        "results/bank/samples.json",
        lock.STAMP,
    output:
        report("tables/claims.csv", caption="../report/exhibit.rst", category="Audit"),
    log:
        "results/logs/claims.log",
    params:
        module="papers.claims",
        job=audit_job("papers.claims"),
        title="The claims in the papers' text, with their verdicts",
    shell:
        JOB


rule audit_summary:
    input:
        JUDGED,
        "tables/claims.csv",
    output:
        "tables/audit.md",
    log:
        "results/logs/audit_summary.log",
    localrule: True
    params:
        module="papers.markdown",
        job=audit_job("papers.markdown"),
    shell:
        JOB


rule audit_report:
    input:
        PAPER_OUTPUTS,
        rules.judge.output,
        rules.claims.output,
        rules.audit_summary.output,
    output:
        report("results/report.html", caption="../report/exhibit.rst", category="Audit"),
        "results/provenance.json",
    log:
        "results/logs/audit_report.log",
    localrule: True
    params:
        module="papers.report",
        job=audit_job(
            "papers.report",
            settings={key: config[key] for key in ("seed", "replications", "bank_archive")},
            exhibits={
                f"{folder}/{name}": found.spec
                for (_, folder, name), found in plan.exhibits.items()
                if folder in PAPER_NAMES
            },
            templates=files_digest(*sorted(PACKAGE.glob("display/templates/*.html"))),
        ),
        title="The audit on one page, with every exhibit",
    shell:
        JOB


rule audit:
    """Fails if a printed value or a table differs."""
    input:
        "tables/audit.csv",
        "results/report.html",
    output:
        "results/audit_passed.txt",
    log:
        "results/logs/audit.log",
    localrule: True
    params:
        module="papers.gate",
        job=audit_job("papers.gate"),
    shell:
        JOB
