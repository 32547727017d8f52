"""Running the real workflow and the real command line from a test."""

import csv
import subprocess
import sys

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


def poissonness(*arguments, cwd, status=0):
    start = "from poissonness.cli.main import main; main()"
    return _run([sys.executable, "-c", start, *map(str, arguments)], cwd, status, None)


def _run(command, cwd, status, env):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=3000)
    output = done.stdout + done.stderr
    assert done.returncode == status, output[-3000:]
    return output


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
