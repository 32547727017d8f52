# What the rules of publish.smk need to tell a current copy from a stale one, and to describe it.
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


def audits_recipe(wildcards):
    """A pass of any other recipe does not count."""
    passed = working_folder() / "results/audit_passed.txt"
    if passed.exists() and plan.audit.folder not in passed.read_text(errors="replace"):
        force("results/audit_passed.txt")
    return f"{plan.audit.folder}/recipe.json"
