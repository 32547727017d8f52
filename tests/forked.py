"""Snakemake in a fork of a process that has already imported it.

Those imports are most of a short run, and the tests make over a hundred runs. Each run still has a
process of its own, and imports our package afresh, so this module must not import it. The tests
of signals and of our own commands start Snakemake in the ordinary way.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report", "pandas", "pydantic.main", "scipy.special", "smart_open"]
)


def run_snakemake(arguments, cwd, env):
    """Returns the exit status and the output."""
    with tempfile.NamedTemporaryFile() as log:
        given = arguments, cwd, dict(env or os.environ), log.name
        process = _CONTEXT.Process(target=_as_python_would, args=given)
        process.start()
        process.join()
        return process.exitcode, Path(log.name).read_text(errors="replace")


def _as_python_would(arguments, cwd, env, log):
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.dup2(output, 1)
    os.dup2(output, 2)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    sys.argv = ["snakemake", *arguments]
    assert "poissonness" not in sys.modules
    runpy.run_module("snakemake", run_name="__main__")
