import json
import os
import sys

from snakemake.exceptions import WorkflowError

from poissonness.errors import InputError
from poissonness.study.labels import PAPER_NAMES, exhibit_name
from poissonness.papers import bank
from poissonness.runner import lock
from poissonness.runner.digest import code_digest
from poissonness.runner.plan import Plan

try:
    plan = Plan(config)
    BANK_FILES = bank.source_files(config["bank_archive"])
except InputError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

if workflow.is_main_process and not workflow.dryrun:
    lock.hold_for_run()
lock.ensure_stamp()

# Snakemake's default rate limit starts a repeating timer with every job, and those add up to a
# busy loop. At 100 jobs a second it limits nothing.
limit = workflow.scheduling_settings and workflow.scheduling_settings.max_jobs_per_timespan
if limit and limit.max_jobs >= 100 * limit.timespan:
    workflow.scheduling_settings.max_jobs_per_timespan = None

# Left alone, glibc hands freed arrays back to the kernel, and pays a page fault to reuse them.
os.environ.update(MALLOC_TRIM_THRESHOLD_="268435456", MALLOC_MMAP_THRESHOLD_="33554432")

PYTHON = sys.executable
JOB = "{PYTHON:q} -P -m poissonness.runner.job {params.module} {params.job:q} {log:q} {output:q} -- {input:q}"


wildcard_constraints:
    study="[^/]+",
    case="[^/]+",
    source="[^/]+",
    folder="[^/]+",
    name="[^/]+",
    shard=r"\d+",


def described(job):
    """A rule's parameter: the plan's description of the job that has these wildcards."""
    return lambda wildcards: json.dumps(job(**wildcards))


def exhibit(kind, wildcards):
    key = (kind, wildcards.folder, wildcards.name)
    if key not in plan.exhibits:
        raise WorkflowError(f"no study declares {'/'.join(key)}")
    return plan.exhibits[key]


def summary_of(study):
    return f"results/{study.name}/summary.json"


def in_report(path, kind):
    return report(
        path,
        caption="../report/exhibit.rst",
        category=lambda wildcards: PAPER_NAMES.get(wildcards.folder, wildcards.folder),
        subcategory=kind.capitalize(),
        labels=lambda wildcards: {
            "exhibit": exhibit_name(wildcards.folder, wildcards.name) or wildcards.name
        },
    )
