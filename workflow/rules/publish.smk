# What a reader opens is a copy of a keyed file. No rule here computes anything from a copy.
STUDIES = plan.papers + plan.own
TABLES = one_of((place for study in STUDIES for place in study.tables), "extended/[^/]+")
FIGURES = one_of((place for study in STUDIES for place in study.figures), "extended/[^/]+")
NAMES = "|".join(map(re.escape, [*plan.studies, *plan.extended_names]))
IN_REPORT = {
    "tables/audit.csv": "Each printed value beside ours, with its verdict.",
    "tables/claims.csv": "The claims in the papers' text, with their verdicts.",
    "results/report.html": "The audit on one page, with every exhibit.",
    "results/replication.pdf": "The replication as an article.",
}
OF_PAPERS = outputs_of(plan.papers)
# The copies that a reader of one of those files will want too.
READ_WITH = {
    "tables/audit.csv": [name for name in OF_PAPERS if name.startswith("tables/")],
    "results/report.html": [*OF_PAPERS, "tables/audit.csv", "tables/claims.csv"],
}


rule publish_table:
    input:
        sources_of("tables/{place}.csv", "tables/{place}.md", "tables/{place}.tex"),
    output:
        in_report("tables/{place}.csv", "Tables"),
        "tables/{place}.md",
        "tables/{place}.tex",
    log:
        "results/logs/publish/tables/{place}.log",
    wildcard_constraints:
        place=TABLES,
    localrule: True
    params:
        folder=folder_of,
        caption=caption("tables", ".csv"),
    shell:
        "cp {input:q} {params.folder:q} 2>&1 | tee {log:q}"


rule publish_figure:
    input:
        pictures=sources_of("figures/{place}.png", "figures/{place}.pdf", "figures/{place}.svg"),
        beside_them=["figures/{place}.csv", "results/notebooks/{place}.ipynb"],
    output:
        in_report("figures/{place}.png", "Figures"),
        "figures/{place}.pdf",
        "figures/{place}.svg",
    log:
        "results/logs/publish/figures/{place}.log",
    wildcard_constraints:
        place=FIGURES,
    localrule: True
    params:
        folder=folder_of,
        caption=caption("figures", ".png"),
    shell:
        "cp {input.pictures:q} {params.folder:q} 2>&1 | tee {log:q}"


rule publish_file:
    """Any other output."""
    input:
        source=sources_of("{file}"),
    output:
        "{file}",
    log:
        "results/logs/publish/{file}.log",
    wildcard_constraints:
        file="|".join(
            [
                rf"figures/(?:{FIGURES})\.csv",
                rf"results/notebooks/(?:{FIGURES})\.ipynb",
                rf"results/(?:{NAMES})/(?:summary\.json|pvalues\.parquet)",
                *(re.escape(name) for name in plan.other_outputs if name not in IN_REPORT),
            ]
        ),
    localrule: True
    shell:
        "cp {input.source:q} {output:q} 2>&1 | tee {log:q}"


use rule publish_file as publish_verdicts with:
    input:
        source=sources_of("{file}"),
        beside_it=lambda wildcards: READ_WITH.get(wildcards.file, []),
    output:
        report("{file}", caption="../report/exhibit.rst", category="Audit"),
    wildcard_constraints:
        file="|".join(map(re.escape, IN_REPORT)),
    params:
        caption=lambda wildcards: IN_REPORT[wildcards.file],
