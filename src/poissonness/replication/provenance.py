"""What produced a set of outputs."""

import hashlib
import platform
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from poissonness.common.files import PROJECT, checksum
from poissonness.replication import outcome
from poissonness.replication.settings import Configured
from poissonness.studies.runner.plan import NUMBERS_CODE
from poissonness.studies.runner.recipe import DRAWING, package_files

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
    code: str  # the checksum that the article names
    python: str
    machine: str
    # A new version of a numerical library reruns every job, so these computed every output.
    packages: dict[str, str]
    origin: str  # whether this code computed the outputs, in a sentence
    touched: tuple[str, ...] = ()  # always empty, and kept for the programs that read it
    sha256: dict[str, str | None]


def provenance(settings: Configured, files: Mapping[str, Path]) -> Provenance:
    outputs = "tables", "figures", "docs/findings.md", "docs/replication.pdf"
    changes = git(PROJECT, "status", "--porcelain", "--", ".", *(f":!{name}" for name in outputs))
    return Provenance(
        seed=settings.seed,
        replications=settings.replications,
        bank_archive=settings.bank_archive,
        commit=git(PROJECT, "rev-parse", "HEAD"),
        uncommitted_changes=None if changes is None else bool(changes),
        code=code_checksum(),
        python=platform.python_version(),
        machine=f"{platform.system()} {platform.machine()}",
        packages={name: version(name) for name in _PACKAGES},
        origin=outcome.COMPUTED_HERE,
        sha256={name: checksum(files[name]) for name in sorted(files)},
    )


def code_checksum() -> str:
    """Of the code behind the numbers and verdicts. Unlike a commit, it leaves out the article."""
    checksums = " ".join(
        str(checksum(file)) for file in package_files(*NUMBERS_CODE, "replication")
    )
    return hashlib.sha256(checksums.encode()).hexdigest()[:12]


def libraries() -> str:
    """Python's patch level is left out, as it is not pinned."""
    versions = {"Python": ".".join(platform.python_version_tuple()[:2])}
    versions |= {name: version(name) for name in (*DRAWING, "typst")}
    return ", ".join(f"{name} {number}" for name, number in versions.items())


def git(folder: Path, *arguments: str) -> str | None:
    """None outside a checkout, as in an installed wheel."""
    if not (folder / ".git").exists():
        return None
    try:
        return subprocess.check_output(["git", *arguments], cwd=folder, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
