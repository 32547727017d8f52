from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.current_basedir}/config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/installed.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/copies.smk"
include: "workflow/rules/hooks.smk"
include: "workflow/rules/recipe.smk"
# The five stages.
include: "workflow/rules/simulate.smk"
include: "workflow/rules/transform.smk"
include: "workflow/rules/test.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/plot.smk"
# Their results are copied to tables/, figures/ and results/, and held against the papers.
include: "workflow/rules/publish.smk"
include: "workflow/rules/bank.smk"
include: "workflow/rules/audit.smk"


rule all:
    default_target: True
    input:
        outputs_of(plan.papers + plan.own),
        "results/audit_passed.txt",
        "results/replication.pdf",
        "results/findings.md",
        # In any folder but the project's own, docs/ is the user's.
        list(IN_THE_MANUAL) if Path.cwd() == PROJECT else [],


rule kim_whitt_2014:
    input:
        outputs_of(plan.papers, "kim_whitt_2014"),


rule kim_whitt_2015:
    input:
        outputs_of(plan.papers, "kim_whitt_2015"),


rule brown_zhao_2002:
    input:
        outputs_of(plan.papers, "brown_zhao_2002"),
        BANK_OUTPUTS,


rule extended:
    input:
        lambda wildcards: outputs_of(plan.extended),


rule studies:
    input:
        outputs_of(plan.own),


# Short names for the other outputs.
for target, files in {
    "bank_counts": BANK_OUTPUTS[:-1],
    "test_bank": ["results/bank/tests.csv"],
    "judge": ["tables/audit.csv", "tables/audit_tables.csv"],
    "claims": ["tables/claims.csv"],
    "audit_summary": ["tables/audit.md"],
    "audit_report": ["results/report.html", "results/provenance.json"],
    "article": ["results/replication.pdf", "results/findings.md"],
    "publish": list(IN_THE_MANUAL),
}.items():

    rule:
        name:
            target
        input:
            files,
