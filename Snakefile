from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.current_basedir}/config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/installed.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/transform.smk"
include: "workflow/rules/test.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/bank.smk"
include: "workflow/rules/audit.smk"


rule all:
    default_target: True
    input:
        outputs_of("papers"),
        outputs_of("studies"),
        "results/audit_passed.txt",
        "results/replication.pdf",
        # In any folder but the project's own, docs/ is the user's.
        rules.publish.output if Path.cwd() == PROJECT else [],


rule kim_whitt_2014:
    input:
        outputs_of("papers", "kim_whitt_2014"),


rule kim_whitt_2015:
    input:
        outputs_of("papers", "kim_whitt_2015"),


rule brown_zhao_2002:
    input:
        outputs_of("papers", "brown_zhao_2002"),


rule extended:
    input:
        outputs_of("extended"),


rule studies:
    input:
        outputs_of("studies"),
