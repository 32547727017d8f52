# What a reader opens is a copy of a keyed file. No rule here computes anything from a copy.
import re

from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name


def force(copy):
    """Snakemake would leave an existing copy alone, such as a committed one in a fresh clone.

    This is our one use of Snakemake beyond its documented interface.
    """
    workflow.dag.forcefiles.add(str(working_folder() / copy))


def is_current(copy):
    return same_content(working_folder() / copy, working_folder() / plan.source(copy))


def sources_of(*patterns):
    """An input function: the keyed files behind these outputs, which are remade if they differ."""

    def sources(wildcards):
        copies = [pattern.format(**wildcards) for pattern in patterns]
        with plain_errors():
            for copy in copies:
                if (working_folder() / copy).exists() and not is_current(copy):
                    force(copy)
            return [plan.source(copy) for copy in copies]

    return sources


def one_of(names, of_extended):
    """Any other path is left to a user's own rules. The extended studies are read only if needed."""
    return "|".join([*map(re.escape, names), of_extended])


def in_report(path, kind):
    """For Snakemake's own report, as is `caption`."""

    def category(wildcards):
        folder = wildcards.place.split("/")[0]
        return PAPER_NAMES.get(folder, folder)

    def labels(wildcards):
        folder, name = wildcards.place.split("/")
        return {"exhibit": exhibit_name(folder, name) or name}

    return report(
        path, caption="../report/exhibit.rst", category=category, subcategory=kind, labels=labels
    )


def caption(kind, suffix):
    def text(wildcards, output):
        study = plan.owner(f"{kind}/{wildcards.place}")
        title = getattr(study, kind)[wildcards.place].title.rstrip(".")
        if not is_current(f"{kind}/{wildcards.place}{suffix}"):
            return f"{title}. This was not made with the present settings and code."
        n, seed = study.design.replications, study.design.seed
        return f"{title}. From {n:,} replications, with the master seed {seed}."

    return text


def folder_of(wildcards, output):
    return str(Path(output[0]).parent)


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


rule publish_table:
    input:
        sources_of("tables/{place}.csv", "tables/{place}.md", "tables/{place}.tex"),
    output:
        in_report("tables/{place}.csv", "Tables"),
        "tables/{place}.md",
        "tables/{place}.tex",
    wildcard_constraints:
        place=TABLES,
    localrule: True
    params:
        folder=folder_of,
        caption=caption("tables", ".csv"),
    shell:
        "cp {input:q} {params.folder:q}"


rule publish_figure:
    input:
        pictures=sources_of("figures/{place}.png", "figures/{place}.pdf"),
        beside_them=["figures/{place}.csv", "results/notebooks/{place}.ipynb"],
    output:
        in_report("figures/{place}.png", "Figures"),
        "figures/{place}.pdf",
    wildcard_constraints:
        place=FIGURES,
    localrule: True
    params:
        folder=folder_of,
        caption=caption("figures", ".png"),
    shell:
        "cp {input.pictures:q} {params.folder:q}"


rule publish:
    """Any other output."""
    input:
        sources_of("{file}"),
    output:
        "{file}",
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
        "cp {input:q} {output:q}"


use rule publish as publish_verdicts with:
    output:
        report("{file}", caption="../report/exhibit.rst", category="Audit"),
    wildcard_constraints:
        file="|".join(map(re.escape, IN_REPORT)),
    params:
        caption=lambda wildcards: IN_REPORT[wildcards.file],
