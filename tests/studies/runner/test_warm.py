"""A command that is forked from the warm process behaves as one that is started afresh."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from running import ends

from poissonness.studies.runner.warm import VARIABLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="there is no warm process")

OWNER = f"""
import os, sys
from poissonness.studies.runner import warm_server
warm_server.start()
print(os.environ["{VARIABLE}"], flush=True)
sys.stdin.read()
"""
PROBE = """
import os, sys, time
print(os.getpid(), os.getppid(), flush=True)
print(os.getcwd(), os.environ.get("GREETING"), sys.argv[2:], file=sys.stderr)
exec(sys.argv[1])
"""


class Run:
    """A stand-in for Snakemake, which owns the warm process."""

    def __init__(self, folder):
        (folder / "probe.py").write_text(PROBE)
        self.folder, self.env = folder, os.environ | {"PYTHONPATH": str(folder)}
        self.owner = self._start([sys.executable, "-c", OWNER], self.env, stdin=subprocess.PIPE)
        self.socket = Path(self.owner.stdout.readline().strip())

    def job(self, code, *arguments, **variables):
        command = [
            sys.executable,
            "-m",
            "poissonness.studies.runner.warm",
            "probe",
            code,
            *arguments,
        ]
        env = self.env | {VARIABLE: str(self.socket)} | variables
        process = self._start(command, env, cwd=self.folder, stderr=subprocess.PIPE)
        process.worker, process.server = map(int, process.stdout.readline().split())
        return process

    def _start(self, command, env, **options):
        return subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True, **options)


@pytest.fixture
def run(tmp_path):
    run = Run(tmp_path)
    yield run
    run.owner.communicate()


@pytest.mark.parametrize("is_warm", [True, False])
@pytest.mark.parametrize(("code", "status"), [("", 0), ("sys.exit(3)", 3), ("1 / 0", 1)])
def test_it_has_its_own_folder_environment_output_and_status(run, is_warm, code, status):
    elsewhere = {} if is_warm else {VARIABLE: str(run.folder / "no_socket")}
    job = run.job(code, "a b", "é", GREETING="hello", **elsewhere)
    assert job.communicate()[1].startswith(f"{run.folder} hello ['a b', 'é']\n")
    assert (job.returncode, job.worker != job.pid) == (status, is_warm)


def test_one_job_leaves_nothing_to_the_next(run):
    assert run.job("sys.mark = 1", GREETING="hello").wait() == 0
    assert run.job("assert not hasattr(sys, 'mark') and 'GREETING' not in os.environ").wait() == 0


def test_a_killed_fork_fails_its_job_alone(run):
    killed, other = run.job("time.sleep(600)"), run.job("time.sleep(1)")
    os.kill(killed.worker, signal.SIGKILL)
    assert (killed.wait(), other.wait()) == (128 + signal.SIGKILL, 0)


def test_killing_a_job_ends_its_fork(run):
    job = run.job("time.sleep(600)")
    job.kill()
    assert ends(job.worker)


def test_killing_the_run_leaves_no_process_and_no_socket(run):
    job = run.job("time.sleep(600)")
    run.owner.kill()
    assert ends(job.worker) and ends(job.server)
    assert job.wait() != 0
    assert not run.socket.parent.exists()


def test_jobs_start_afresh_once_the_warm_process_has_died(run):
    job = run.job("time.sleep(600)")
    os.kill(job.server, signal.SIGKILL)
    assert "has died" in job.stderr.readlines(1)[0] + job.stderr.readline()
    assert job.wait() == 1
    assert ends(job.worker)
    later = run.job("")
    assert (later.wait(), later.worker) == (0, later.pid)


def test_only_its_owner_can_reach_it(run):
    assert run.socket.parent.stat().st_mode & 0o077 == 0
