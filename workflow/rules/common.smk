import sys
from pathlib import Path

from poissonness.common.files import PROJECT
from poissonness.replication import bank
from poissonness.replication.plan import Replication
from poissonness.studies.runner import warm_server
from poissonness.studies.runner.plan import Place
from poissonness.studies.runner.requests import Requests, as_bad_usage
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name

with as_bad_usage():
    plan = Replication(config)
# The plan's method that is named after a rule lists that rule's inputs. One more, the job's request,
# tells the job which code to run, with which settings and on which files.
requests = Requests(workflow, plan.jobs)
RUN_JOB = (
    " ".join(f"{name}={value}" for name, value in warm_server.MEMORY.items())
    + " {params.python:q} -P -m poissonness.studies.runner.warm "
    + warm_server.JOB
    + " {input.request:q} {log:q}"
)


wildcard_constraints:
    study="[^/]+",
    case="[^/]+",
    source="[^/]+",
    folder="[^/]+",
    name="[^/]+",
    shard=r"\d+",


onstart:
    requests.start()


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
