"""The last release, unpacked from git, to run beside today's code with the same libraries."""

import compileall
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

from poissonness.common.files import PROJECT

COMMIT = "76a6867"


class Code(NamedTuple):
    project: Path
    environment: dict


TODAY = Code(PROJECT, dict(os.environ))


def unpack(folder):
    project = Path(folder, "release")
    project.mkdir()
    archive = subprocess.check_output(["git", "archive", COMMIT], cwd=PROJECT)
    subprocess.run(["tar", "-x"], input=archive, cwd=project, check=True)
    compileall.compile_dir(project / "src", quiet=1)
    return Code(project, os.environ | {"PYTHONPATH": str(project / "src")})
