"""What reruns after an edit or a fault, and how the rules get on with a user's own."""

import os
import re
import resource
import shutil
import signal

import pandas as pd
import pytest
from running import NOTHING, STAGES, Project, rows_of, rules_in, snakemake, wait_until

pytestmark = pytest.mark.slow

STUDY = "cases: [exp, e2]\nreplications: 300\ntests: [cu, lewis]\n"
TABLE, FIGURE = Project.TABLE, "figures/small/average_ecdf.png"
DRAWING = {"figure_data", "plot"}
MODULE = """
module papers:
    snakefile: "{code}/Snakefile"
    config: {{"studies": "{code}/small.yaml"}}
    prefix: "inner"

use rule * from papers as papers_*

onsuccess:
    papers.onsuccess()
"""
OWN_RULE = """
rule mine:
    input: "{prefix}tables/small/power.csv"
    output: "{prefix}tables/small/mine.csv"
    shell: "echo first >{{output}}; sleep ${{{{SLEEP:-0}}}}; cat {{input}} >>{{output}}"
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("rules"), STUDY)
    project.run(TABLE, FIGURE, cores=2)
    return project.folder


@pytest.fixture
def project(finished, tmp_path):
    """Its code is in another place than that which made the results, and they are still current."""
    project = Project(tmp_path, STUDY)
    shutil.copytree(finished, project.folder)
    return project


@pytest.mark.parametrize(
    ("name", "old", "new", "stages"),
    [
        ("src/poissonness/stats/transforms.py", "1e-300", "1e-299", STAGES),
        ("small.yaml", "tests:", "title: New\ntests:", {"tabulate", *DRAWING}),
        ("small.yaml", "tests:", "tables: {power: {title: x, from: main}}\ntests:", {"tabulate"}),
        ("notebooks/average_ecdf.ipynb", "How to read it", "Reading it", DRAWING),
        ("resources/published/kim_whitt_2014.csv", "9479", "9079", set()),
        ("src/poissonness/logs/units.py", "MINUTE", "MOMENT", set()),
    ],
)
def test_an_edit_reruns_what_depends_on_it(project, name, old, new, stages):
    project.edit(name, old, new)
    assert project.stages(TABLE, FIGURE) == stages


def test_a_new_numpy_is_a_change(project, tmp_path):
    newer = tmp_path / "site" / "numpy-99.0.dist-info"
    newer.mkdir(parents=True)
    (newer / "METADATA").write_text("Name: numpy\nVersion: 99.0\n")
    path = f"{newer.parent}{os.pathsep}{project.env['PYTHONPATH']}"
    assert "simulate" in project.would_run(TABLE, PYTHONPATH=path)


def test_forcerun_reruns_a_stage_and_all_that_follow_it(project):
    assert project.stages(TABLE, "--forcerun", "test") == {"test", "aggregate", "tabulate"}


def test_the_large_files_may_be_deleted(project):
    for name in ("statistics", "pvalues"):
        shutil.rmtree(*project.folder.glob(f"results/small/*/{name}"))
    assert NOTHING in project.run(TABLE, FIGURE)


@pytest.mark.parametrize("name", ["statistics/0-0.npz", "pvalues/0-0.parquet", "recipe.json"])
def test_a_damaged_file_is_named_and_comes_back_once_deleted(project, finished, name):
    (path,) = project.folder.glob(f"results/small/*/{name}")
    stat = path.stat()
    path.write_bytes(path.read_bytes()[:-100])
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    output = project.run(TABLE, "--forcerun", "aggregate", status=1)
    assert f"{path.relative_to(project.folder)} is truncated or damaged: delete it" in output
    path.unlink()
    project.run()
    assert (project.folder / TABLE).read_bytes() == (finished / TABLE).read_bytes()


def test_a_write_that_fails_is_named(project, tmp_path):
    """A limit on the size of files stands in for a full disk."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    process = project.start(folder := tmp_path / "new", preexec_fn=limit)
    assert re.search(r"cannot write results/\S+/samples/0-0.npz", process.communicate()[0])
    assert process.returncode == 1
    assert not [*folder.glob("tables/*/*"), *folder.rglob("*.partial")]


@pytest.mark.parametrize(
    ("source", "cause"),
    [("1 / 0", "failed with ZeroDivisionError"), ("import os\nos._exit(1)", "lost its kernel")],
)
def test_a_failing_notebook_is_named(project, source, cause):
    assert f"mine.ipynb {cause}" in project.run(project.use_notebook(source), status=1)


def test_the_pvalues_give_the_table_and_never_outlast_their_study(project):
    project.run(name := "results/small/pvalues.parquet")
    pvalues = pd.read_parquet(project.folder / name)
    columns = ["experiment", "case", "setting", "test", "replication", "statistic", "pvalue"]
    assert (list(pvalues), len(pvalues)) == (columns, 2 * 2 * 300)
    for row in rows_of(project.folder / TABLE):
        p = pvalues.query("case == @row['case'] and test == @row['test']")["pvalue"]
        ours = p.mean() if row["quantity"] == "mean_p" else (p <= 0.05).mean()
        assert ours == pytest.approx(float(row["value"]))
    project.run(config=["seed=1"])
    assert not (project.folder / name).exists()


@pytest.mark.parametrize("kind", ["code", "input"])
def test_after_a_run_snakemake_lists_no_changes(project, kind):
    """For "params", Snakemake 9.27 lists an output of every job, even of a rule that has none."""
    output = project.run(TABLE, FIGURE, "--list-changes", kind)
    assert not re.search(r"^(results|tables|figures)/", output, re.M)


def test_the_file_graph_shows_the_files_of_each_stage(project):
    graph = project.run(TABLE, FIGURE, "--filegraph")
    for file in ("samples/", "statistics/", "pvalues/", "estimates/", "{name}.png"):
        assert file in graph


def test_snakemakes_report_says_what_the_results_were_made_from(project, tmp_path):
    project.run(TABLE, "--report", str(tmp_path / "report.html"))
    page = (tmp_path / "report.html").read_text()
    assert "From 300 replications, with the master seed 20022014" in page


def test_as_a_module_it_gives_the_same_bytes_under_a_prefix(project, finished, tmp_path):
    (tmp_path / "Snakefile").write_text(MODULE.format(code=project.code))
    shutil.copytree(finished / "tables", tmp_path / "inner/tables")
    arguments = (tmp_path, f"inner/{TABLE}", f"inner/{FIGURE}")
    assert "papers_simulate" in snakemake(*arguments, project=tmp_path, env=project.env)
    for name in (TABLE, FIGURE):
        assert (tmp_path / "inner" / name).read_bytes() == (finished / name).read_bytes()
    assert not (tmp_path / "results").exists()
    assert NOTHING in snakemake(*arguments, project=tmp_path, env=project.env)


def test_as_a_module_its_hook_removes_older_results(project, finished, tmp_path):
    (tmp_path / "Snakefile").write_text(MODULE.format(code=project.code))
    shutil.copytree(finished, tmp_path / "inner")
    (older,) = tmp_path.glob("inner/results/small/*/recipe.json")
    project.edit("small.yaml", "300", "200")
    snakemake(tmp_path, f"inner/{TABLE}", project=tmp_path, env=project.env)
    (newer,) = tmp_path.glob("inner/results/small/*/recipe.json")
    assert newer != older


@pytest.mark.parametrize("prefix", ["", "inner/"], ids=["in this Snakefile", "beside a module"])
def test_a_rule_of_ones_own_reruns_after_an_edit_and_after_a_kill(project, finished, prefix):
    snakefile, text = project.code / "Snakefile", OWN_RULE.format(prefix=prefix)
    if prefix:
        shutil.copytree(finished, project.folder / prefix)
        shutil.copytree(project.code / "profiles", project.folder / "profiles")
        (snakefile := project.folder / "Snakefile").write_text(MODULE.format(code=project.code))
        project.snakefile_in, project.config = project.folder, []
    snakefile.write_text(snakefile.read_text() + text)
    mine = project.folder / (name := f"{prefix}tables/small/mine.csv")
    project.run(name)
    snakefile.write_text(snakefile.read_text().replace("echo first", "echo second"))
    run = project.start(project.folder, target=name, start_new_session=True, SLEEP="60")
    wait_until(lambda: mine.exists() and mine.read_text() == "second\n", run)
    os.killpg(run.pid, signal.SIGKILL)
    run.communicate()
    assert rules_in(project.run(name)) == {"mine"}
    assert mine.read_text() == "second\n" + (finished / TABLE).read_text()
