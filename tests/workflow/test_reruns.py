"""What reruns after an edit or a fault, in a copy of the project with one small study."""

import fcntl
import json
import os
import re
import shutil
import signal
import subprocess
import time
from importlib.metadata import version

import pytest
from running import copy_project, snakemake, snakemake_command

STUDY = "cases: [exp, e2]\nreplications: 300\ntests: [cu, lewis]\n"
TABLE, FIGURE = "tables/small/power.csv", "figures/small/average_ecdf.png"
ALL_STAGES = {"simulate", "transform", "test", "aggregate", "tabulate", "figure_data", "plot"}


class Project:
    def __init__(self, folder):
        self.code, self.folder = folder / "code", folder / "run"
        self.env = copy_project(self.code)
        (self.code / "small.yaml").write_text(STUDY)
        self.config = ["--config", f"studies={self.code / 'small.yaml'}"]

    def run(self, *arguments, status=0):
        options = {"project": self.code, "env": self.env, "status": status}
        return snakemake(self.folder, *arguments, *self.config, **options)

    def start(self, folder, **options):
        command = snakemake_command(folder, TABLE, *self.config, project=self.code)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, env=self.env, **quiet, **options)

    def would_run(self, *targets):
        return set(re.findall(r"^(?:local)?rule (\w+):", self.run(*targets, "--dry-run"), re.M))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reruns"))
    project.run(TABLE, FIGURE)
    project.table = (project.folder / TABLE).read_bytes()
    return project


@pytest.fixture
def edit(project):
    """Change a file for one test, and then put it back with its time stamp."""
    originals = []

    def change(name, old, new):
        path = project.code / name
        originals.append((path, path.read_text(), path.stat()))
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    yield change
    for path, text, stat in originals:
        path.write_text(text)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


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
        ("src/poissonness/display/style.mplstyle", "font.size: 9", "font.size: 8", {"plot"}),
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


def test_a_truncated_file_is_named_and_gives_no_table(project):
    records = project.folder / "results/small/statistics/e2/0.records"
    records.write_bytes(records.read_bytes()[:-100])
    assert "statistics/e2/0.records is truncated" in project.run(TABLE, status=1)
    records.unlink()
    project.run(TABLE)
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
    process = project.start(tmp_path, start_new_session=True)
    while not list(tmp_path.glob(f"results/{after}")):
        assert process.poll() is None
        time.sleep(0.02)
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
