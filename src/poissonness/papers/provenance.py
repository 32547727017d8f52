"""What produced a set of outputs."""

import hashlib
import platform
import subprocess
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from poissonness.files import PROJECT
from poissonness.papers.settings import Configured

_PACKAGES = ("poissonness", "numpy", "scipy", "numba", "matplotlib", "snakemake", "papermill")


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """The content of provenance.json."""

    version: int = 1
    seed: int
    replications: int
    bank_archive: str | None
    commit: str | None
    uncommitted_changes: bool | None
    python: str
    machine: str
    # A new version of a numerical library reruns every job, so these computed every output.
    packages: dict[str, str]
    sha256: dict[str, str]


def provenance(settings: Configured, folder: Path, files: list[Path]) -> Provenance:
    """Of these files, which are named from `folder`."""
    changes = _git("status", "--porcelain", "--", ".", ":!tables", ":!figures")
    return Provenance(
        seed=settings.seed,
        replications=settings.replications,
        bank_archive=settings.bank_archive,
        commit=_git("rev-parse", "HEAD"),
        uncommitted_changes=None if changes is None else bool(changes),
        python=platform.python_version(),
        machine=f"{platform.system()} {platform.machine()}",
        packages={name: version(name) for name in _PACKAGES},
        sha256={
            str(file.relative_to(folder)): hashlib.sha256(file.read_bytes()).hexdigest()
            for file in sorted(files)
        },
    )


def _git(*arguments: str) -> str | None:
    """None outside a checkout, as in an installed wheel."""
    if not (PROJECT / ".git").exists():
        return None
    try:
        return subprocess.check_output(["git", *arguments], cwd=PROJECT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
