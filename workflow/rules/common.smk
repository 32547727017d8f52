import shlex
import sys
from contextlib import contextmanager
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT, same_content
from poissonness.replication import bank
from poissonness.replication.plan import BANK_OUTPUTS, IN_THE_MANUAL, VERDICTS, Replication
from poissonness.studies.runner.plan import logs_of
from poissonness.studies.runner.recipe import KEY


@contextmanager
def plain_errors():
    """Stop with one line, and not with Snakemake's traceback."""
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


# The plan reads the study files. It knows each study's batches of cases and shards of replications.
with plain_errors():
    plan = Replication(config)
for study_plan in plan.own:
    for remark in study_plan.study.notes:
        print(remark, file=sys.stderr)

# A result is kept under the key of its recipe: a hash of the settings, the code and the libraries.
# So a file that exists is current. A table or a figure has a second key, for its title and its look.
RUN = "results/{study}/{run_key}"
EXHIBIT = RUN + "/exhibits/{exhibit_key}"
RUN_LOGS, EXHIBIT_LOGS = logs_of(RUN), logs_of(EXHIBIT)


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
    with plain_errors():
        return plan.study(wildcards.study).shards


def batches(wildcards):
    return range(len(plan.study(wildcards.study).design.batches))


def outputs_of(studies, folder=None):
    """Their summaries, tables and figures, or only those of the studies that write to one folder."""
    return [output for study in studies for output in study.outputs(folder)]


def working_folder():
    """As a module, the workflow may have all of its files under a prefix."""
    return Path(rules.recipe.output[0]).parents[2]
