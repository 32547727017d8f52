"""A run never vouches for a result that this code did not compute, and never discards a whole one.

These tests use the workflow only from outside. The audit's guarantee is in test_small_run.py.
Set POISSONNESS_TEST_HISTORIES to try more than two random histories.
"""

import os
import random
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import pandas as pd
import pytest
from running import NOTHING, POISSONNESS, Project, ends, rules_in, snakemake, wait_until

pytestmark = pytest.mark.slow

STUDY = "{replications: 100, cases: [e2], sizes: [50], tests: [cu], alpha: 0.05, figures: {}}"
TABLE = Project.TABLE
PVALUES = "src/poissonness/stats/pvalues.py"
# Two versions of a line. Their lengths are equal, and an edit keeps the file's time stamp.
CODE = ["(statistic, 1 * size,", "(statistic, 2 * size,"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("guarantees"), STUDY)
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


def keys_in(folder):
    return {path.parent.name for path in folder.glob("results/small/*/recipe.json")}


def put_ahead(folder, hours):
    for path in folder.rglob("*"):
        os.utime(path, (later := time.time() + 3600 * hours, later))


def test_a_table_that_was_edited_is_restored_and_nothing_is_computed(project, finished):
    table = project.folder / TABLE
    table.write_text(table.read_text().replace("E2", "E3").replace("e2", "e3"))
    put_ahead(table.parent, 9)
    assert rules_in(project.run()) == {"publish_table"}
    assert table_in(project.folder) == table_in(finished)


def test_committed_outputs_do_not_stop_a_fresh_clone(project, tmp_path):
    """This and the test above hold the one undocumented interface of Snakemake that we use."""
    shutil.copytree(project.folder / "tables", tmp_path / "clone/tables")
    assert "simulate" in project.would_run(TABLE, folder=tmp_path / "clone")


def test_a_generator_that_forgets_rng_gives_independent_shards_and_the_same_table(project):
    project.use_generator(
        "from scipy import stats\ngaps = lambda rng, size: stats.expon.rvs(size=size)"
    )
    assert "Caution" not in project.run(config=["shard_size=100"])
    first, second = map(pd.read_parquet, project.folder.glob("results/small/*/pvalues/*"))
    assert not set(first["pvalue"]) & set(second["pvalue"])
    project.run(folder=project.code / "whole")
    assert table_in(project.code / "whole") == table_in(project.folder)


@pytest.mark.parametrize("is_undone", [False, True])
def test_code_that_is_edited_during_a_job_gives_no_result(project, is_undone):
    project.use_generator(f"""
import pathlib
code = pathlib.Path({str(project.code / PVALUES)!r})
original = code.read_text()
def gaps(rng, size):
    if size > 100:  # in a job, and not while the study is checked
        code.write_text(original + "# edited")
        if {is_undone}:
            code.write_text(original)
    return rng.exponential(size=size)
""")
    output = project.run(TABLE, "--keep-incomplete", status=1)
    assert "stats/pvalues.py changed after this run was planned" in output
    assert not list(project.folder.glob("results/small/*/samples/*"))


def test_code_that_is_edited_between_jobs_gives_no_result(project, finished, tmp_path):
    run = project.start(folder := tmp_path / "new")
    wait_until(lambda: keys_in(folder), run)
    project.edit(PVALUES, "(statistic, size,", CODE[1])
    assert "stats/pvalues.py changed after this run was planned" in run.communicate()[0]
    project.edit(PVALUES, CODE[1], "(statistic, size,")
    project.run(folder=folder)
    assert table_in(folder) == table_in(finished)


def test_bytecode_does_not_hide_an_edit(project):
    """Python takes bytecode for current if the source has the same size and time stamp."""
    project.edit(PVALUES, "(statistic, size,", CODE[0])
    project.compile(PVALUES)
    before = table_in(project.folder)
    project.edit(PVALUES, *CODE)
    project.run()
    assert table_in(project.folder) != before


def test_neither_time_stamps_nor_lost_records_hide_a_change(project, finished):
    shutil.rmtree(project.folder / ".snakemake")
    assert NOTHING in project.run()
    put_ahead(project.folder, 9)  # as when an archive from Tokyo is unpacked in London
    project.run(config=["seed=1"])
    assert (table := table_in(project.folder)) != table_in(finished)
    put_ahead(project.folder / "results", 9)
    (project.folder / TABLE).unlink()
    assert "simulate" not in rules_in(project.run(config=["seed=1"]))
    assert table_in(project.folder) == table


def test_touch_signs_nothing(project):
    project.run(TABLE, "--touch", config=["seed=1"])
    assert "simulate" in project.would_run(TABLE, config=["seed=1"])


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
from lib.helpers import shaped
shape = float(pathlib.Path(__file__).with_name("shape.txt").read_text())
gaps = lambda rng, size: shaped(rng, shape, size)
"""
    project.use_generator(source, "depends: [shape.txt]")
    (project.code / "shape.txt").write_text("1")
    (project.code / "lib").mkdir()
    helpers = "shaped = lambda rng, k, n: rng.gamma(k * 1, 1 / k, n)"
    (project.code / "lib/helpers.py").write_text(helpers)
    project.compile("lib/helpers.py")
    project.run()
    first = table_in(project.folder)
    for name, old, new in [("shape.txt", "1", "4"), ("mine.py", "float", "int")]:
        project.edit(name, old, new)
        assert "simulate" in project.would_run(TABLE)
        project.edit(name, new, old)
    project.edit("lib/helpers.py", "k * 1", "k * 2")
    project.run()
    assert table_in(project.folder) != first


def test_a_notebook_follows_the_files_and_modules_that_it_depends_on(project):
    source = "from helpers import figure\nprint('It says', open(depends['text.txt']).read())"
    figure = project.use_notebook(source, "depends: [text.txt]")
    (project.code / "text.txt").write_text("hello")
    helpers = "from matplotlib.figure import Figure\nfigure = Figure((1, 1))"
    (project.code / "helpers.py").write_text(helpers)
    project.run(figure)
    (log,) = project.folder.glob("results/logs/**/plot/small/f.log")
    assert "It says hello" in log.read_text()
    for name, old, new in [("text.txt", "hello", "howdy"), ("helpers.py", "(1, 1)", "(2, 2)")]:
        project.edit(name, old, new)
        assert project.stages(figure) == {"figure_data", "plot"}
        project.edit(name, new, old)


def test_a_mistyped_setting_that_is_stopped_costs_no_result(project):
    (old,) = keys_in(project.folder)
    run = project.start(project.folder, "seed=1", start_new_session=True)
    wait_until(lambda: len(keys_in(project.folder)) == 2, run)
    os.killpg(run.pid, signal.SIGKILL)
    run.communicate()
    assert NOTHING in project.run()
    project.run(config=["seed=2"])
    assert len(keys_in(project.folder)) == 1
    assert not list(project.folder.rglob(old))


def test_older_results_stay_until_every_batch_is_done(project):
    study = "{replications: 10, cases: [exp, e2, e4, e6, h2_2, h2_4], figures: {}, tables: "
    tables = "{power: {title: x, from: main, cases: [e2]}, all: {title: x, from: main}}}"
    (project.code / "small.yaml").write_text(study + tables)
    assert project.run().count("rule simulate:") == 1
    assert len(keys_in(project.folder)) == 2
    assert project.run("studies").count("rule simulate:") == 1
    assert len(keys_in(project.folder)) == 1


@pytest.fixture
def power(project):
    """Starts `poissonness power`, whose generator sleeps once, and waits until it does."""
    pid = project.folder / "pid"
    project.use_generator(f"""
import os, pathlib, time
pid = pathlib.Path({str(pid)!r})
def gaps(rng, size):
    if size > 100 and not pid.exists():  # in a job, and not while the study is checked
        print("drawing")
        pid.write_text(str(os.getpid()))
        time.sleep(float(os.environ["SLEEP"]))
    return rng.exponential(size=size)
""")
    command = [*POISSONNESS, "power", project.code / "small.yaml", "-c", "1", "-d", project.folder]
    runs = []

    def start(sleep):
        run = subprocess.Popen(
            command,
            env=os.environ | {"SLEEP": str(sleep)},
            start_new_session=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # even under nohup
        )
        runs.append(run)
        wait_until(lambda: pid.exists() and pid.read_text(), run)
        return run, int(pid.read_text())

    yield start
    for run in runs:
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, -15), (signal.SIGINT, 1)])
def test_a_signal_ends_the_jobs_and_their_logs_hold_their_output(project, power, number, status):
    run, job = power(sleep=45)
    run.send_signal(number)
    assert ends(job)
    assert run.wait() == status
    logs = project.folder.glob("results/logs/small/*/simulate/0-0.log")
    assert any("drawing" in log.read_text() for log in logs)


@pytest.mark.parametrize("kill", [os.kill, os.killpg], ids=["alone", "with its jobs"])
def test_after_a_kill_the_same_command_goes_on(project, power, kill):
    run, _ = power(sleep=5)
    kill(run.pid, signal.SIGKILL)
    again, _ = power(sleep=0)
    said = again.communicate()[1]
    assert again.returncode == 0, said
    assert ("Waiting for another run" in said) == (kill is os.kill)
    assert b"mine" in table_in(project.folder)
    assert not list(project.folder.rglob("*.partial"))


def test_a_second_snakemake_is_refused_but_may_look(project, power):
    power(sleep=45)
    assert "another run is at work" in project.run(status=2)
    assert "simulate" in project.would_run(TABLE)


def test_figures_ignore_the_users_matplotlibrc(project, tmp_path):
    """The user's own notebook here does not even take the project's style."""
    figure = project.use_notebook("""
import matplotlib
from poissonness.common.display.style import new_figure
assert matplotlib.rcParams["axes.facecolor"] == "white"
matplotlib.rcParams["axes.facecolor"] = "black"
figure = new_figure(1, 1)
assert figure.subplots().get_facecolor() == (1, 1, 1, 1)
""")
    (tmp_path / "matplotlibrc").write_text("axes.facecolor: black")
    project.run(figure, MATPLOTLIBRC=str(tmp_path))
    assert (project.folder / figure).exists()


class History:
    """Each method whose name begins with `step_` is something that may happen to the folder."""

    STUDIES = (STUDY, STUDY.replace("0.05", "0.25"), STUDY.replace("50", "60"))

    def __init__(self, folder, seed):
        self.project, self.rng = Project(folder, STUDY), random.Random(seed)
        self.project.edit(PVALUES, "(statistic, size,", CODE[0])
        self.project.compile(PVALUES)
        self.folder, self.backups = self.project.folder, []
        self.seed = self.study = self.code = 0

    def run(self, folder=None):
        return self.project.run(config=[f"seed={self.seed}"], folder=folder)

    def back_up(self):
        backup = self.folder.with_name(f"backup_{len(self.backups)}")
        self.backups.append(shutil.copytree(self.folder, backup))

    def step_change_the_seed(self):
        self.seed = 1 - self.seed

    def step_change_the_study(self):
        before, self.study = self.study, (self.study + self.rng.choice([1, 2])) % len(self.STUDIES)
        self.project.edit("small.yaml", self.STUDIES[before], self.STUDIES[self.study])

    def step_change_the_code(self):
        self.project.edit(PVALUES, CODE[self.code], CODE[1 - self.code])
        self.code = 1 - self.code

    def step_edit_a_table(self):
        """An edit inside a keyed folder is believed, so it is no step here."""
        for path in self._one_of(self.folder, "tables/*/*"):
            stat, content = path.stat(), path.read_bytes()
            path.write_bytes(content.replace(b"1", b"2"))
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))

    def step_delete_a_file(self):
        for path in self._one_of(self.folder, "tables/*/*", "results/small/**/*.*"):
            path.unlink()

    def step_restore_a_file(self):
        backup = self.rng.choice(self.backups)
        for old in self._one_of(backup, "tables/*/*", "results/small/**/*.*"):
            path = self.folder / old.relative_to(backup)
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(old, path)

    def step_restore_a_folder(self):
        name, backup = self.rng.choice([".snakemake", "tables", "results"]), self.backups[0]
        shutil.copytree(backup / name, self.folder / name, dirs_exist_ok=True)

    def step_shift_the_time_stamps(self):
        for path in sorted(self.folder.rglob("*")):
            os.utime(path, (shifted := time.time() + self.rng.uniform(-9, 9) * 3600, shifted))

    def step_interrupt_a_run(self):
        """One with the other seed, perhaps, once it has come to a random one of its jobs."""
        seed = self.rng.choice([self.seed, 1 - self.seed])
        run = self.project.start(self.folder, f"seed={seed}", start_new_session=True)
        jobs = (line for line in run.stdout if line.startswith("localrule"))
        if [line for _, line in zip(range(self.rng.randint(1, 8)), jobs, strict=False)]:
            time.sleep(self.rng.uniform(0, 0.3))
        os.killpg(run.pid, self.rng.choice([signal.SIGINT, signal.SIGKILL]))
        run.communicate()

    def step_remove_snakemakes_folder(self):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def _one_of(self, folder, *patterns):
        files = sorted(folder.glob(self.rng.choice(patterns)))
        return self.rng.sample(files, min(1, len(files)))


def tables_in(folder):
    return {path.name: path.read_bytes() for path in folder.glob("tables/*/*")}


@pytest.fixture(scope="module")
def from_nothing(tmp_path_factory):
    """The tables for a history's present seed, study and code."""
    known = {}

    def tables(history):
        state = (history.seed, history.study, history.code)
        if state not in known:
            history.run(folder := tmp_path_factory.mktemp("from_nothing"))
            known[state] = tables_in(folder)
            assert list(known.values()).count(known[state]) == 1  # so each change shows
        return known[state]

    return tables


@pytest.mark.parametrize("seed", range(int(os.environ.get("POISSONNESS_TEST_HISTORIES", 2))))
def test_after_any_history_a_run_gives_the_tables_of_a_run_from_nothing(
    seed, from_nothing, tmp_path
):
    """Every kind of step occurs once. Runs come between, lest a late change hide an early fault."""
    history = History(tmp_path, seed)
    steps = [name for name in dir(History) if name.startswith("step_")]
    history.rng.shuffle(steps)
    history.run()
    while steps:
        history.back_up()
        count = history.rng.randint(2, 4)
        some, steps = steps[:count], steps[count:]
        for step in some:
            print(step)
            getattr(history, step)()
        history.run()
        assert tables_in(history.folder) == from_nothing(history), some
    assert NOTHING in history.run()
