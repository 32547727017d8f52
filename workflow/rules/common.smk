import os
import shlex
import sys
import threading
import time
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT, same_content
from poissonness.replication import bank
from poissonness.replication.plan import BANK_OUTPUTS, IN_THE_MANUAL, VERDICTS, Replication
from poissonness.studies.runner import lock
from poissonness.studies.runner.recipe import KEY


def stop(cause):
    """With one line, and not with Snakemake's traceback."""
    print(f"Error: {cause}", file=sys.stderr)
    sys.exit(2)


# The plan reads the study files. It knows each study's batches of cases and shards of replications.
try:
    plan = Replication(config)
except InputError as error:
    stop(error)
for study_plan in plan.own:
    for remark in study_plan.study.notes:
        print(remark, file=sys.stderr)

# A result is kept under the key of its recipe: a hash of the settings, the code and the libraries.
# So a file that exists is current. A table or a figure has a second key, for its title and its look.
RUN = "results/{study}/{run_key}"
EXHIBIT = RUN + "/exhibits/{exhibit_key}"
RUN_LOGS = "results/logs/{study}/{run_key}"
EXHIBIT_LOGS = RUN_LOGS + "/exhibits/{exhibit_key}"


wildcard_constraints:
    run_key=KEY,
    exhibit_key=KEY,


rule recipe:
    """Write down what a key stands for. Each job takes its settings from here."""
    output:
        "results/{keyed}/recipe.json",
    wildcard_constraints:
        keyed=f".+/{KEY}",
    localrule: True
    params:
        text=lambda wildcards: plan.keyed_at(f"results/{wildcards.keyed}").recipe.text,
    shell:
        "printf %s {params.text:q} >{output:q}"


def call(wildcards, output):
    """The command that calls a module's function `run`, with a recipe and some files.

    Snakemake reruns nothing for a change in a parameter that takes `output`, so Python may move.
    """
    # Left alone, glibc hands freed arrays back to the kernel, and pays a page fault to reuse them.
    memory = f"MALLOC_TRIM_THRESHOLD_={2**28} MALLOC_MMAP_THRESHOLD_={2**25}"
    return f"{memory} {shlex.quote(sys.executable)} -P -m poissonness.studies.runner.job"


def each(pattern, **values_of):
    """An input function: the pattern, for each value that a function of the wildcards gives."""

    def files(wildcards):
        values = {name: function(wildcards) for name, function in values_of.items()}
        return expand(pattern, **values, **wildcards)

    return files


def shards(wildcards):
    return range(len(plan.study(wildcards.study).design.shards))


def batches(wildcards):
    return range(len(plan.study(wildcards.study).design.batches))


def outputs_of(studies, folder=None):
    """Their summaries, tables and figures, or only those of the studies that write to one folder."""
    return [output for study in studies for output in study.outputs(folder)]


def working_folder():
    """As a module, the workflow may have all of its files under a prefix."""
    return Path(rules.recipe.output[0]).parents[2]


def end_timers():
    """Python would wait for those of the scheduler, for as long as the profile's time span."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


onstart:
    if (
        lock.HELD not in os.environ
        and lock.lock(working_folder() / "results", wait=False) is None
    ):
        stop("another run is at work in this folder: start again when it has ended")
    now = time.time()
    for path in (working_folder() / "results").rglob("*"):
        if path.name.endswith(".partial"):  # left by a job that was killed
            path.unlink(missing_ok=True)
        elif path.is_file() and path.stat().st_mtime > now:
            os.utime(path, (now, now))  # Snakemake fails a job whose input is from the future


onsuccess:
    plan.remove_older_results(working_folder())
    end_timers()


onerror:
    end_timers()
