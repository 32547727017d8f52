"""What reruns after an edit or a fault, in a copy of the project with one small study."""

import os
import re
import shutil
import signal
import subprocess
import time

import pytest
from running import snakemake, snakemake_command

from poissonness.files import PROJECT

STUDY = "cases: [exp, e2]\nreplications: 300\ntests: [cu, lewis]\n"
TABLE, FIGURE = "tables/small/power.csv", "figures/small/average_ecdf.png"
ALL_STAGES = {"simulate", "transform", "test", "aggregate", "tabulate", "plot"}


class Project:
    def __init__(self, folder):
        self.code, self.folder = folder / "code", folder / "run"
        for name in ("config", "notebooks", "profiles", "resources", "src", "workflow"):
            shutil.copytree(PROJECT / name, self.code / name)
        shutil.copy(PROJECT / "Snakefile", self.code)
        (self.code / "small.yaml").write_text(STUDY)
        self.env = os.environ | {"PYTHONPATH": str(self.code / "src")}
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
        ("small.yaml", "tests:", "alpha: 0.1\ntests:", {"aggregate", "tabulate", "plot"}),
        ("src/poissonness/study/power_plots.py", "Null cdf", "The null", {"plot"}),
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
    edit("notebooks/pvalue_ecdf.ipynb", "Summary(data)", "1 / 0")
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
