"""Running the real workflow and the real command line from a test."""

import csv
import os
import py_compile
import re
import shutil
import subprocess
import sys
import time

import nbclient
import nbformat
import psutil
import yaml
from forked import run_snakemake

from poissonness.common.files import PROJECT

NOTHING = "Nothing to be done"
STAGES = {"simulate", "transform", "test", "aggregate", "tabulate", "figure_data", "plot"}
POISSONNESS = [sys.executable, "-P", "-c", "from poissonness.cli.main import main; main()"]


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
    _, _, _, *arguments = snakemake_command(directory, *arguments, **options)
    found, output = run_snakemake(arguments, directory.parent, env)
    assert found == status, output[-3000:]
    return output


def poissonness(*arguments, cwd, status=0, env=None):
    return _run([*POISSONNESS, *map(str, arguments)], cwd, status, env)


def jupyter_execute(notebook):
    nbclient.execute(nbformat.read(notebook, 4), cwd=str(notebook.parent))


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


class Project:
    """A copy of the project to edit, with one small study and a folder to run it in."""

    TABLE = "tables/small/power.csv"

    def __init__(self, folder, study):
        self.code, self.folder = folder / "code", folder / "run"
        self.env = copy_project(self.code)
        (self.code / "small.yaml").write_text(study)
        self.config = ["--config", f"studies={self.code / 'small.yaml'}"]
        self.snakefile_in = self.code

    def run(self, *arguments, config=(), folder=None, status=0, cores=1, **variables):
        options = {"project": self.snakefile_in, "env": self.env | variables, "cores": cores}
        arguments = [*(arguments or [self.TABLE]), *self.config, *config]
        return snakemake(folder or self.folder, *arguments, status=status, **options)

    def start(self, folder, *config, target=TABLE, **options):
        """Options in capitals go to the environment."""
        env = self.env | {name: options.pop(name) for name in list(options) if name.isupper()}
        arguments = [target, *self.config, *config]
        command = snakemake_command(folder, *arguments, project=self.snakefile_in, cores=1)
        together = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, env=env, **together, **options)

    def would_run(self, *targets, **options):
        return rules_in(self.run(*targets, "--dry-run", **options))

    def stages(self, *targets):
        return self.would_run(*targets) & STAGES

    def use_generator(self, source, keys=""):
        (self.code / "mine.py").write_text(source)
        cases = "cases: {mine: {generator: 'mine.py:gaps'}}"
        study = f"{{replications: 200, {cases}, sizes: [50], tests: [cu], figures: {{}}, {keys}}}"
        (self.code / "small.yaml").write_text(study)

    def use_notebook(self, source, keys=""):
        """Returns the figure's file. The notebook saves whatever `source` leaves in `figure`."""
        save = "for kind in ('png', 'pdf'):\n    figure.savefig(f'{stem}.{kind}')"
        cells = [nbformat.v4.new_code_cell(code) for code in (source, save)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), self.code / "mine.ipynb")
        study = yaml.safe_load((self.code / "small.yaml").read_text()) | yaml.safe_load(
            f"{{{keys}}}"
        )
        study["figures"] = {"f": {"title": "x", "notebook": "mine.ipynb"}}
        (self.code / "small.yaml").write_text(yaml.safe_dump(study))
        return "figures/small/f.png"

    def compile(self, name):
        """As an import would, to bytecode that rests on the source's time stamp."""
        py_compile.compile(
            self.code / name, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP
        )

    def edit(self, name, old, new):
        """It keeps the file's time stamp, so that only the content shows the edit."""
        path = self.code / name
        text, stat = path.read_text(), path.stat()
        assert old in text
        path.write_text(text.replace(old, new))
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def rules_in(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.M))


def wait_until(condition, process):
    """The process must not end first."""
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.005)


def ends(pid):
    """Whether the process has ended, or does within half a minute."""
    for _ in range(600):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
