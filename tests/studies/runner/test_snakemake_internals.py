"""A new Snakemake that moves one of the internals that we use fails here, with its name."""

import json
import re

import pytest
from running import snakemake

from poissonness.common.files import PACKAGE, PROJECT

# Each as an expression in `workflow`, `job` and `rule`, with its value in the run below.
INTERNALS = {
    "workflow.modifier.path_modifier.replace_prefix('results')": "results",
    "str(workflow.current_basedir) == str(workflow.basedir)": True,
    "workflow.is_main_process": True,
    "workflow.dryrun": False,
    "workflow.executor_plugin is not None": True,
    "workflow.touch": False,
    "workflow.local_exec": True,
    "[trigger.name for trigger in workflow.rerun_triggers]": ["MTIME"],
    "workflow.dag.ignore_incomplete": True,
    "[job.output[0] for job in workflow.dag.needrun_jobs()]": ["out"],
    "[job.benchmark for job in workflow.dag.needrun_jobs()]": [None],
    "workflow.dag.forcefiles.add('more') or sorted(workflow.dag.forcefiles)": ["more", "out"],
    "[rule.is_producer('out') for rule in workflow.dag.forcerules]": [True],
    "workflow.scheduling_settings.max_jobs_per_timespan.max_jobs": 100,
    "workflow.scheduling_settings.max_jobs_per_timespan.timespan": 1,
}
SNAKEFILE = """
import json

found = {{}}

def look(expressions):
    for expression in expressions:
        try:
            found[expression] = eval(expression)
        except Exception as error:
            found[expression] = repr(error)
    with open("found.json", "w") as file:
        json.dump(found, file)

look({early})

onstart:
    look({late})

rule one:
    output: touch("out")
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("internals")
    early, late = list(INTERNALS)[:2], list(INTERNALS)[2:]
    (folder / "Snakefile").write_text(SNAKEFILE.format(early=early, late=late))
    profile = ("--workflow-profile", str(PROJECT / "profiles/default"))
    snakemake(folder, *profile, "--forcerun", "one", "out", project=folder, cores=1)
    return json.loads((folder / "found.json").read_text())


@pytest.mark.parametrize("expression", INTERNALS)
def test_snakemake_still_has(expression, found):
    assert found[expression] == INTERNALS[expression]


def test_the_list_is_whole_and_no_other_file_reaches_into_snakemake():
    """The Snakefile needs its own folder before it knows which package it may import."""
    used = {}
    for path in [*PACKAGE.rglob("*.py"), PROJECT / "Snakefile", *PROJECT.glob("workflow/rules/*")]:
        text = path.read_text(encoding="utf-8")
        for chain in re.findall(r"(?<![\w/])_?(?:workflow|dag)((?:\.(?!log\b)\w+)+)", text):
            used.setdefault(path.name, set()).update(chain.split(".")[1:])
    assert used.pop("Snakefile") == used.pop("installed.smk") == {"current_basedir"}
    assert list(used) == ["snakemake_internals.py"]
    assert used["snakemake_internals.py"] <= set(re.findall(r"\w+", " ".join(INTERNALS)))
