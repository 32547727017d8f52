"""Running the real workflow and the real command line from a test."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

from poissonness.files import PROJECT


def snakemake_command(directory, *arguments, cores=2, project=PROJECT):
    options = ["--cores", str(cores), "--directory", str(directory)]
    return [
        sys.executable,
        "-m",
        "snakemake",
        *options,
        "-s",
        str(project / "Snakefile"),
        *arguments,
    ]


def snakemake(directory, *arguments, status=0, env=None, **options):
    command = snakemake_command(directory, *arguments, **options)
    return _run(command, directory.parent, status, env)


def poissonness(*arguments, cwd, status=0, env=None):
    start = "from poissonness.cli.main import main; main()"
    return _run([sys.executable, "-P", "-c", start, *map(str, arguments)], cwd, status, env)


def jupyter_execute(notebook):
    jupyter = str(Path(sys.executable).with_name("jupyter"))
    return _run([jupyter, "execute", str(notebook)], notebook.parent, 0, None)


def _run(command, cwd, status, env):
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, errors="replace", timeout=3000
    )
    output = done.stdout + done.stderr
    assert done.returncode == status, output[-3000:]
    return output


def copy_project(folder):
    """A copy to edit. Returns the environment in which Python imports the package from it."""
    for name in ("config", "notebooks", "profiles", "resources", "src", "workflow"):
        shutil.copytree(PROJECT / name, folder / name)
    shutil.copy(PROJECT / "Snakefile", folder)
    return os.environ | {"PYTHONPATH": str(folder / "src")}


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
