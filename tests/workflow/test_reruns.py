"""What reruns after an edit or a fault, in a copy of the project with one small study."""

import fcntl
import json
import os
import re
import shutil
import signal
from importlib.metadata import version

import pytest
from running import Project, rules_in, snakemake, wait_until

STUDY = "cases: [exp, e2]\nreplications: 300\ntests: [cu, lewis]\n"
TABLE, FIGURE = Project.TABLE, "figures/small/average_ecdf.png"
ALL_STAGES = {"simulate", "transform", "test", "aggregate", "tabulate", "figure_data", "plot"}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reruns"), STUDY)
    project.run(TABLE, FIGURE, cores=2)
    project.table = (project.folder / TABLE).read_bytes()
    return project


@pytest.fixture
def edit(project):
    """Change a file for one test."""
    originals = {}

    def change(name, old, new):
        originals[name] = (project.code / name).read_text()
        project.edit(name, old, new)

    yield change
    for name, text in originals.items():
        (project.code / name).write_text(text)


@pytest.mark.parametrize(
    ("name", "old", "new", "stages"),
    [
        ("src/poissonness/stats/transforms.py", "1e-300", "1e-299", ALL_STAGES),
        (
            "src/poissonness/stats/kolmogorov.py",
            "373",
            "372",
            ALL_STAGES - {"simulate", "transform"},
        ),
        (
            "small.yaml",
            "tests:",
            "alpha: 0.1\ntests:",
            {"aggregate", "tabulate", "figure_data", "plot"},
        ),
        ("small.yaml", "tests:", "title: New\ntests:", {"tabulate", "plot"}),
        ("src/poissonness/common/display/style.mplstyle", "font.size: 9", "font.size: 8", {"plot"}),
        ("notebooks/average_ecdf.ipynb", "How to read it", "Reading it", {"plot"}),
        ("resources/published/kim_whitt_2014.csv", "9479", "9079", set()),
    ],
)
def test_an_edit_reruns_what_depends_on_it(project, edit, name, old, new, stages):
    edit(name, old, new)
    assert project.would_run(TABLE, FIGURE) == stages


def test_a_deleted_figure_comes_back_without_simulating(project):
    before = (project.folder / FIGURE).read_bytes()
    (project.folder / FIGURE).unlink()
    assert "rule simulate" not in project.run(FIGURE)
    assert (project.folder / FIGURE).read_bytes() == before


def test_committed_outputs_do_not_stop_a_fresh_clone(project, tmp_path):
    shutil.copytree(project.folder / "tables", tmp_path / "tables")
    options = {"project": project.code, "env": project.env}
    assert "rule simulate" in snakemake(tmp_path, TABLE, "--dry-run", *project.config, **options)


def test_a_failing_notebook_is_named(project, edit):
    edit("notebooks/pvalue_ecdf.ipynb", "read_numbers(data)", "1 / 0")
    output = project.run("figures/small/pvalue_ecdf.png", status=1)
    assert re.search(r"pvalue_ecdf\.ipynb failed with ZeroDivisionError", output)


def test_a_truncated_file_is_remade(project):
    records = project.folder / "results/small/statistics/e2/0.records"
    whole = records.read_bytes()
    records.write_bytes(whole[:-100])
    project.run(TABLE)
    assert records.read_bytes() == whole
    assert (project.folder / TABLE).read_bytes() == project.table


def test_a_write_that_fails_is_named(project, tmp_path):
    """A limit on the size of files stands in for a full disk."""
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    process = project.start(tmp_path, preexec_fn=limit)
    assert re.search(r"cannot write results/paths/\S+records", process.communicate()[1])
    assert process.returncode == 1
    assert not [*tmp_path.glob("tables/*/*"), *tmp_path.rglob("*.partial")]


@pytest.mark.parametrize(
    ("after", "with_jobs"), [("paths/*", False), ("small/statistics/*/*", True)]
)
def test_a_killed_run_finishes_with_the_same_bytes(project, tmp_path, after, with_jobs):
    process = project.start(tmp_path, cores=2, start_new_session=True)
    wait_until(lambda: list(tmp_path.glob(f"results/{after}")), process)
    (os.killpg if with_jobs else os.kill)(process.pid, signal.SIGKILL)
    process.wait()
    again = project.start(tmp_path)
    output = again.communicate()[1]
    assert again.returncode == 0, output
    assert (tmp_path / TABLE).read_bytes() == project.table
    if with_jobs:  # a transform had begun, so its simulation had finished
        assert output.count("localrule simulate") < 2


def test_two_runs_in_one_folder_take_turns(project, tmp_path):
    runs = [project.start(tmp_path) for _ in range(2)]
    outputs = "".join(run.communicate()[1] for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert outputs.count("localrule simulate") == 2
    assert (tmp_path / TABLE).read_bytes() == project.table


@pytest.fixture
def copied(project, tmp_path):
    """The results as `cp -r run/*` leaves them: without Snakemake's own records."""
    project.run(TABLE)
    for name in ("results", "tables"):
        shutil.copytree(project.folder / name, tmp_path / name)

    def run(*arguments, env=project.env):
        return snakemake(tmp_path, TABLE, *arguments, project=project.code, env=env)

    return run


def test_copied_results_are_current_until_the_seed_changes(project, copied, tmp_path):
    assert "Nothing to be done" in copied(*project.config)
    copied(*project.config, "seed=1")
    assert (tmp_path / TABLE).read_bytes() != project.table
    assert "Nothing to be done" in copied(*project.config, "seed=1")


@pytest.mark.parametrize(
    ("forced", "stages"),
    [
        ("simulate", ALL_STAGES - {"figure_data", "plot"}),
        ("results/small/summary.json", {"aggregate", "tabulate"}),
    ],
)
def test_forcerun_reruns_a_job_and_all_that_follow_it(project, copied, forced, stages):
    assert rules_in(copied("--dry-run", "--forcerun", forced, *project.config)) == stages


def test_intermediate_files_may_be_deleted_and_come_back_only_when_needed(project, tmp_path):
    """The figure stays as it is, although the table needs the summary that they share."""
    project.run(TABLE, FIGURE)
    folder = shutil.copytree(project.folder, tmp_path / "run")
    shutil.rmtree(folder / "results/small")
    assert project.would_run(TABLE, FIGURE, folder=folder) == set()
    (folder / TABLE).unlink()
    assert project.would_run(TABLE, FIGURE, folder=folder) == ALL_STAGES - {"figure_data", "plot"}


def test_results_stay_current_when_the_project_moves(project, tmp_path):
    project.run(TABLE, FIGURE)
    assert Project(tmp_path, STUDY).would_run(TABLE, FIGURE, folder=project.folder) == set()


def test_a_study_is_not_redone_for_another_that_shares_its_paths(project, copied, tmp_path):
    (tmp_path / "other.yaml").write_text(STUDY.replace("cu, lewis", "log"))
    studies = f"studies=[{project.code / 'small.yaml'}, other.yaml]"
    planned = copied("tables/other/power.csv", "--dry-run", "--config", studies)
    assert "results/other/statistics" in planned
    assert "results/small/" not in planned


def test_touch_vouches_for_the_results(project, copied, tmp_path):
    copied("--touch", *project.config, "seed=1")
    assert "Nothing to be done" in copied(*project.config, "seed=1")
    assert (tmp_path / TABLE).read_bytes() == project.table


def test_a_new_numpy_is_a_change_and_each_receipt_has_its_version(project, copied, tmp_path):
    receipt = json.loads((tmp_path / "results/jobs/test/small/0/receipt.json").read_text())
    assert receipt["job"]["packages"]["numpy"] == version("numpy")
    newer = tmp_path / "site" / "numpy-99.0.dist-info"
    newer.mkdir(parents=True)
    (newer / "METADATA").write_text("Name: numpy\nVersion: 99.0\n")
    env = project.env | {"PYTHONPATH": f"{newer.parent}{os.pathsep}{project.env['PYTHONPATH']}"}
    assert "rule simulate" in copied("--dry-run", *project.config, env=env)


@pytest.mark.parametrize("flag", ["--dry-run", "--summary", "--unlock"])
def test_a_look_neither_waits_for_a_run_nor_writes(project, copied, tmp_path, flag):
    def files():
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "results").rglob("*")}

    with (tmp_path / "results/.run.lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        before = files()
        assert "Waiting" not in copied(flag, *project.config, "seed=1")
        assert files() == before


def test_snakemakes_report_says_what_the_results_were_made_from(project, copied, tmp_path):
    copied("--report", str(tmp_path / "report.html"), *project.config, "replications=500", "seed=1")
    assert (
        "From 300 replications, with the master seed 20022014"
        in (tmp_path / "report.html").read_text()
    )


def test_it_works_as_a_module_with_a_prefix_and_a_partial_config(project, tmp_path):
    (tmp_path / "Snakefile").write_text(f"""
module papers:
    snakefile: "{project.code / "Snakefile"}"
    config: {{"studies": "{project.code / "small.yaml"}"}}
    prefix: "inner"

use rule * from papers as papers_*
use rule transform from papers as papers_transform with:
    priority: 5
""")
    arguments = (tmp_path, f"inner/{TABLE}", f"inner/{FIGURE}")
    snakemake(*arguments, project=tmp_path, env=project.env)
    assert (tmp_path / "inner" / TABLE).read_bytes() == project.table
    assert not (tmp_path / "results").exists()
    assert "Nothing to be done" in snakemake(*arguments, project=tmp_path, env=project.env)


def test_jobs_that_start_afresh_give_the_same_bytes(project, tmp_path):
    cold = project.env | {"POISSONNESS_WARM": ""}
    project.run(TABLE, FIGURE)
    snakemake(tmp_path, TABLE, FIGURE, *project.config, project=project.code, env=cold)
    for name in (TABLE, FIGURE, FIGURE.replace(".png", ".pdf")):
        assert (tmp_path / name).read_bytes() == (project.folder / name).read_bytes()
