from snakemake.utils import min_version

min_version("9.10")


configfile: f"{workflow.basedir}/config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/transform.smk"
include: "workflow/rules/test.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/audit.smk"


rule all:
    default_target: True
    input:
        plan.outputs("papers"),
        plan.outputs("studies"),
        rules.audit.output,


rule kim_whitt_2014:
    input:
        plan.outputs("papers", "kim_whitt_2014"),


rule kim_whitt_2015:
    input:
        plan.outputs("papers", "kim_whitt_2015"),


rule brown_zhao_2002:
    input:
        plan.outputs("papers", "brown_zhao_2002"),


rule extended:
    input:
        plan.outputs("extended"),


rule studies:
    input:
        plan.outputs("studies"),
