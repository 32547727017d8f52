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


def batches_and_comparisons(wildcards):
    return [*batches(wildcards), *plan.study(wildcards.study).comparisons]


def calibration(wildcards):
    """Only a study with a statistic of its own has one."""
    is_needed = plan.study(wildcards.study).calibrates
    return expand("results/{study}/{run_key}/calibration.npz", **wildcards) if is_needed else []


def batches_in_table(wildcards):
    return plan.study(wildcards.study).batches_of_table(f"{wildcards.folder}/{wildcards.name}")


def batches_in_figure(wildcards):
    return plan.study(wildcards.study).batches_of_figure(f"{wildcards.folder}/{wildcards.name}")


def real_data(wildcards):
    shows_it = plan.study(wildcards.study).study.numbers[wildcards.name].source == "bank"
    return [f"{plan.bank.folder}/tests.csv"] if shows_it else []


def notebook(wildcards, output):
    """One in notebooks/, or a user's own. Its content is part of the figure's key."""
    return str(PROJECT / plan.study(wildcards.study).study.figures[wildcards.name].notebook)


def outputs_of(studies, folder=None):
    """Their summaries, tables and figures, or only those of the studies that write to one folder."""
    return [output for study in studies for output in study.outputs(folder)]


def working_folder():
    """As a module, the workflow may have all of its files under a prefix."""
    return Path(rules.recipe.output[0]).parents[2]
