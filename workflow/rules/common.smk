import sys

from poissonness.papers import bank
from poissonness.papers.plan import Replication
from poissonness.runner import events, warm_server
from poissonness.runner.plan import Place, summary_of
from poissonness.runner.requests import Requests, as_bad_usage
from poissonness.study.numbering import PAPER_NAMES, exhibit_name

with as_bad_usage():
    plan = Replication(config)
# Each job has a request among its inputs, a file that says what its outputs depend on.
requests = Requests(workflow)


wildcard_constraints:
    study="[^/]+",
    case="[^/]+",
    source="[^/]+",
    folder="[^/]+",
    name="[^/]+",
    shard=r"\d+",


onstart:
    to_run = [job for job in workflow.dag.needrun_jobs() if job.output]
    events.Event("started", jobs=len(to_run)).send()
    if workflow.local_exec:
        warm_server.start()


def run_job(files):
    """A rule's command. The request names the code, which gets these files by name."""
    memory = " ".join(f"{name}={value}" for name, value in warm_server.MEMORY.items())
    python = "{params.python:q} -P -m poissonness.runner.warm"
    job = f"{python} {warm_server.JOB} {{input.request:q}} {{log:q}}"
    return f"{memory} {job} {files}"


# A parameter that takes `output` is one whose change reruns nothing.
def python(wildcards, output):
    return sys.executable


def caption(rule, text):
    """For Snakemake's own report. `text` may be a function of the wildcards."""

    def of_job(wildcards, output):
        name = "/".join([rule, *wildcards])
        title = text(**wildcards) if callable(text) else text
        return f"{title.rstrip('.')}. {requests.made_from(name)}"

    return of_job


def table_title(folder, name):
    return plan.owner(Place("tables", folder, name)).tables[name].title


def figure_title(folder, name):
    return plan.owner(Place("figures", folder, name)).figures[name].title


def paths_of(study, case, shard):
    return f"results/paths/{plan.cases(study)[case].name}/{shard}.records"


def statistics_of(study, shard):
    return [f"results/{study}/statistics/{case}/{shard}.records" for case in plan.cases(study)]


def pvalues_of(study):
    return [f"results/{study}/pvalues/{shard}.records" for shard in plan.shards(study)]


def summary_of_table(folder, name):
    return summary_of(plan.owner(Place("tables", folder, name)))


def sources_of_figure(folder, name):
    return list(plan.figure_sources(folder, name))


def outputs_of(group, folder=None):
    return requests.files(lambda: plan.outputs(group, folder))


def in_report(path, kind):
    return report(
        path,
        caption="../report/exhibit.rst",
        category=lambda wildcards: PAPER_NAMES.get(wildcards.folder, wildcards.folder),
        subcategory=kind,
        labels=lambda wildcards: {
            "exhibit": exhibit_name(wildcards.folder, wildcards.name) or wildcards.name
        },
    )
