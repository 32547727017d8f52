"""Whatever has happened in a folder, a run gives the tables of a run from nothing.

Set POISSONNESS_TEST_HISTORIES to try more than two random histories.
"""

import os
import random
import shutil
import signal
import time

import pytest
from running import Project

STUDY = "{replications: 100, cases: [e2], sizes: [50], tests: [cu], alpha: 0.05}"
PVALUES = "src/poissonness/stats/pvalues.py"
# Two versions of a line. Their lengths are equal, and an edit keeps the file's time stamp.
CODE = ["(statistic, 1 * size,", "(statistic, 2 * size,"]
STUDIES = [STUDY, STUDY.replace("0.05", "0.25"), STUDY.replace("50", "60")]


class History:
    """Each method whose name begins with `step_` is something that may happen to the folder."""

    def __init__(self, folder, seed):
        self.project, self.rng = Project(folder, STUDY), random.Random(seed)
        self.project.edit(PVALUES, "(statistic, size,", CODE[0])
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
        self.study = (self.study + self.rng.choice([1, 2])) % len(STUDIES)
        self.project.edit("small.yaml", self._study_text(), STUDIES[self.study])

    def step_change_the_code(self):
        self.project.edit(PVALUES, CODE[self.code], CODE[1 - self.code])
        self.code = 1 - self.code

    def step_edit_an_output(self):
        path = self._some_file(self.folder)
        stat, content = path.stat(), path.read_bytes()
        path.write_bytes(content.replace(b"1", b"2") if b"1" in content else content + b"1")
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))

    def step_delete_an_output(self):
        self._some_file(self.folder).unlink()

    def step_restore_an_output(self):
        backup = self.rng.choice(self.backups)
        old = self._some_file(backup)
        (path := self.folder / old.relative_to(backup)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(old, path)

    def step_restore_a_folder(self):
        name = self.rng.choice([".snakemake", "tables", "results", "results/jobs"])
        shutil.copytree(
            self.rng.choice(self.backups) / name, self.folder / name, dirs_exist_ok=True
        )

    def step_shift_the_time_stamps(self):
        for path in sorted(self.folder.rglob("*")):
            os.utime(path, (shifted := time.time() + self.rng.uniform(-9, 9) * 3600, shifted))

    def step_interrupt_a_run(self):
        """One with the other seed, perhaps, once it has come to a random one of its five jobs."""
        seed = self.rng.choice([self.seed, 1 - self.seed])
        run = self.project.start(self.folder, f"seed={seed}", start_new_session=True)
        jobs = (line for line in run.stderr if line.startswith("localrule"))
        if [line for _, line in zip(range(self.rng.randint(1, 5)), jobs, strict=False)]:
            time.sleep(self.rng.uniform(0, 0.1))
        os.killpg(run.pid, self.rng.choice([signal.SIGINT, signal.SIGKILL]))
        run.communicate()

    def step_remove_snakemakes_folder(self):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def _study_text(self):
        return (self.project.code / "small.yaml").read_text()

    def _some_file(self, folder):
        """A table, an intermediate file or a receipt."""
        patterns = ("tables/*/*", "results/small/**/*.*", "results/jobs/*/small/**/receipt.json")
        kinds = [files for pattern in patterns if (files := sorted(folder.glob(pattern)))]
        return self.rng.choice(self.rng.choice(kinds))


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
def test_a_run_gives_the_tables_of_a_run_from_nothing(seed, from_nothing, tmp_path):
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
    assert "Nothing to be done" in history.run()
