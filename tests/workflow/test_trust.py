"""A run never vouches for a result that this code did not compute, and never discards a whole one.

These tests use the workflow only from outside, through its commands and files.
"""

import os
import shutil
import signal
import subprocess
import time

import nbformat
import pytest
from running import POISSONNESS, Project, ends, rows_of, snakemake, wait_until

STUDY = "{replications: 100, cases: [e2], sizes: [50], tests: [cu]}"
TABLE = Project.TABLE
PVALUES = "src/poissonness/stats/pvalues.py"
NOTHING = "Nothing to be done"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("trust"), STUDY)
    project.run()
    return project.folder


@pytest.fixture
def project(finished, tmp_path):
    """A project of the test's own, in whose folder the study has been run."""
    project = Project(tmp_path, STUDY)
    shutil.copytree(finished, project.folder)
    return project


def table_in(folder):
    return (folder / TABLE).read_bytes()


def with_generator(project, source, keys=""):
    (project.code / "mine.py").write_text(source)
    cases = "cases: {mine: {generator: 'mine.py:gaps'}}"
    study = f"{{replications: 200, {cases}, sizes: [50], tests: [cu], {keys}}}"
    (project.code / "small.yaml").write_text(study)


def with_notebook(project, source, keys=""):
    """Returns the figure's file. The notebook saves whatever `source` leaves in `figure`."""
    save = "for kind in ('png', 'pdf'):\n    figure.savefig(f'{stem}.{kind}')"
    cells = [nbformat.v4.new_code_cell(code) for code in (source, save)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), project.code / "mine.ipynb")
    figures = "figures: {f: {title: x, notebook: mine.ipynb}}"
    (project.code / "small.yaml").write_text(f"{STUDY[:-1]}, {figures}, {keys}}}")
    return "figures/small/f.png"


def test_a_table_that_was_edited_is_remade_and_nothing_else(project, finished):
    table = project.folder / TABLE
    table.write_text(table.read_text().replace("e2", "e3"))
    output = project.run()
    assert table_in(project.folder) == table_in(finished)
    assert "rule aggregate" not in output


def test_a_generator_that_forgets_rng_gives_independent_shards_and_the_same_table(project):
    source = "from scipy import stats\ngaps = lambda rng, size: stats.expon.rvs(size=size)"
    with_generator(project, source)
    assert "Caution" not in project.run(config=["shard_size=100"])
    first, second = project.folder.glob("results/small/statistics/mine/*.records")
    assert first.read_bytes() != second.read_bytes()
    project.run(folder=project.code / "whole", POISSONNESS_WARM="")
    assert table_in(project.code / "whole") == table_in(project.folder)


def test_code_that_is_edited_after_planning_signs_nothing(project, finished, tmp_path):
    folder = tmp_path / "new"
    run = project.start(folder)
    wait_until((folder / "results/jobs/test/small/0/request.json").exists, run)
    project.edit(PVALUES, "(statistic, size,", "(statistic, 2 * size,")
    output = run.communicate()[1]
    project.edit(PVALUES, "(statistic, 2 * size,", "(statistic, size,")
    project.run(folder=folder)
    assert table_in(folder) == table_in(finished)
    assert "stats/pvalues.py changed after this run was planned" in output


def test_nor_does_an_edit_that_was_undone_after_the_warm_process_loaded_it(project, tmp_path):
    """The generator runs once while planning, and again in a fork of the warm process."""
    source = f"""
import os, pathlib
pvalues = pathlib.Path({str(project.code / PVALUES)!r})
def gaps(rng, size):
    if os.environ.get("POISSONNESS_WARM"):
        pvalues.write_text(pvalues.read_text().replace("2 * size,", "size,"))
    return rng.exponential(size=size)
"""
    with_generator(project, source)
    run = project.start(folder := tmp_path / "new")
    wait_until((folder / "results/jobs/test/small/0/request.json").exists, run)
    project.edit(PVALUES, "(statistic, size,", "(statistic, 2 * size,")
    assert "stats/pvalues.py changed after this run was planned" in run.communicate()[1]
    assert "2 * size" not in (project.code / PVALUES).read_text()


def test_time_stamps_neither_hide_a_change_nor_make_one(project, finished):
    def put_ahead(pattern, hours):
        for path in project.folder.glob(pattern):
            os.utime(path, (later := time.time() + 3600 * hours, later))

    put_ahead("**/*", 9)  # as when an archive from Tokyo is unpacked in London
    project.run(config=["seed=1"])
    table = table_in(project.folder)
    assert table != table_in(finished)
    put_ahead("results/**/*", 9)
    assert NOTHING in project.run(config=["seed=1"])
    put_ahead("results/**/*", 9)
    (project.folder / TABLE).unlink()
    assert "rule aggregate" not in project.run(config=["seed=1"])
    assert table_in(project.folder) == table


@pytest.mark.parametrize("name", [PVALUES, "config/studies/kim_whitt_2014.yaml"])
def test_a_snakefile_refuses_another_copy_of_the_package(project, name):
    def run_with_the_installed_package(status):
        arguments = (project.folder, TABLE, *project.config)
        return snakemake(*arguments, project=project.code, status=status)

    assert NOTHING in run_with_the_installed_package(status=0)
    (project.code / name).write_text((project.code / name).read_text() + "# edited\n")
    output = run_with_the_installed_package(status=2)
    assert f"its {name} differs" in output
    assert f"pip install --editable {project.code}" in output


def test_a_generator_follows_the_files_and_modules_that_it_depends_on(project):
    source = """
import pathlib
from helpers import shaped
shape = float(pathlib.Path(__file__).with_name("shape.txt").read_text())
gaps = lambda rng, size: shaped(rng, shape, size)
"""
    with_generator(project, source, "depends: [shape.txt]")
    (project.code / "shape.txt").write_text("1")
    (project.code / "helpers.py").write_text(
        "shaped = lambda rng, k, n: rng.gamma(k * 1, 1 / k, n)"
    )
    project.run()
    first = table_in(project.folder)
    project.edit("shape.txt", "1", "4")
    assert "shape.txt has changed" in project.run(TABLE, "--dry-run")
    project.edit("shape.txt", "4", "1")
    project.edit("helpers.py", "k * 1", "k * 2")
    project.run()
    assert table_in(project.folder) != first


def test_a_notebook_follows_the_files_and_modules_that_it_depends_on(project):
    source = "from helpers import figure\nprint('It says', open(depends['text.txt']).read())"
    figure = with_notebook(project, source, "depends: [text.txt]")
    (project.code / "text.txt").write_text("hello")
    helpers = "from matplotlib.figure import Figure\nfigure = Figure((1, 1))"
    (project.code / "helpers.py").write_text(helpers)
    project.run(figure)
    assert "It says hello" in (project.folder / "results/logs/plot/small/f.log").read_text()
    project.edit("text.txt", "hello", "howdy")
    project.edit("helpers.py", "(1, 1)", "(2, 2)")
    planned = project.run(figure, "--dry-run")
    assert "helpers.py has changed" in planned
    assert "text.txt has changed" in planned


def test_a_run_that_did_no_job_leaves_the_results_current(project):
    """It is killed, so that Snakemake cannot go on to a job after all."""
    request = project.folder / "results/jobs/transform/small/e2/0/request.json"
    before = request.read_bytes()
    run = project.start(project.folder, "seed=1", start_new_session=True)
    wait_until(lambda: request.read_bytes() != before, run)
    os.killpg(run.pid, signal.SIGKILL)
    run.communicate()
    assert NOTHING in project.run()


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, -15), (signal.SIGINT, 1)])
def test_a_signal_ends_the_jobs_and_their_logs_hold_their_output(project, number, status):
    source = f"""
import os, pathlib, time
def gaps(rng, size):
    if size > 100:  # in a job, and not while the study is checked
        print("drawing")
        pathlib.Path({str(project.folder / "pid")!r}).write_text(str(os.getpid()))
        time.sleep(45)
    return rng.exponential(size=size)
"""
    with_generator(project, source)
    command = [*POISSONNESS, "power", project.code / "small.yaml", "-c", "1", "-d", project.folder]
    run = subprocess.Popen(
        command,
        start_new_session=True,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # even in the background
    )
    try:
        pid = project.folder / "pid"
        wait_until(lambda: pid.exists() and pid.read_text(), run)
        run.send_signal(number)
        assert ends(int(pid.read_text()))
        assert run.wait() == status
    finally:
        subprocess.run(["kill", "-KILL", "--", f"-{run.pid}"], capture_output=True)
    (log,) = project.folder.glob("results/logs/simulate/mine-*/0.log")
    assert "drawing" in log.read_text()


def test_figures_ignore_the_users_matplotlibrc(project, tmp_path):
    """The user's own notebook here does not even take the project's style."""
    source = """
import matplotlib
from poissonness.common.display.style import new_figure
assert matplotlib.rcParams["axes.facecolor"] == "white"
matplotlib.rcParams["axes.facecolor"] = "black"
figure = new_figure(1, 1)
assert figure.subplots().get_facecolor() == (1, 1, 1, 1)
"""
    figure = with_notebook(project, source)
    (tmp_path / "matplotlibrc").write_text("axes.facecolor: black")
    project.run(figure, MATPLOTLIBRC=str(tmp_path))
    assert (project.folder / figure).exists()


def test_a_benchmark_measures_the_job_and_not_its_stand_in(project):
    """The stand-in takes 12 MB, and a process that has loaded NumPy and pydantic over 30."""
    project.edit(
        "workflow/rules/test.smk", "    log:", '    benchmark: "{study}_{shard}.tsv"\n    log:'
    )
    project.run(TABLE, "--forcerun", "test")
    measured = (project.folder / "small_0.tsv").read_text().replace("\t", ",")
    (project.folder / "small_0.csv").write_text(measured)
    assert float(rows_of(project.folder / "small_0.csv")[0]["max_rss"]) > 30


def test_a_dry_run_says_what_changed(project):
    assert "the setting seed has changed" in project.run(TABLE, "--dry-run", config=["seed=1"])
    project.edit(PVALUES, "(statistic, size,", "(statistic, 2 * size,")
    assert f"{PVALUES} has changed" in project.run(TABLE, "--dry-run")


def test_a_kernel_that_dies_is_reported_with_its_notebook(project):
    figure = with_notebook(project, "import os\nos._exit(1)")
    assert "mine.ipynb lost its kernel" in project.run(figure, status=1)


def test_windows_is_told_that_the_workflow_does_not_run_there(refusal, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.platform", "win32")
    assert "Windows" in refusal("replicate", "nothing", "--directory", tmp_path)
