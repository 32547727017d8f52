"""What produced a set of outputs."""

import hashlib
import platform
import subprocess
from importlib.metadata import version
from pathlib import Path
from typing import Any

from poissonness.files import PROJECT

_PACKAGES = ("poissonness", "numpy", "scipy", "numba", "matplotlib", "snakemake", "papermill")


def provenance(settings: dict[str, Any], files: list[Path]) -> dict[str, Any]:
    changes = _git("status", "--porcelain", "--", ".", ":!tables", ":!figures")
    return {
        "version": 1,
        **settings,
        "commit": _git("rev-parse", "HEAD"),
        "uncommitted_changes": None if changes is None else bool(changes),
        "python": platform.python_version(),
        "machine": f"{platform.system()} {platform.machine()}",
        "packages": {name: version(name) for name in _PACKAGES},
        "sha256": {
            str(file): hashlib.sha256(file.read_bytes()).hexdigest() for file in sorted(files)
        },
    }


def _git(*arguments: str) -> str | None:
    """None outside a checkout, as in an installed wheel."""
    if not (PROJECT / ".git").exists():
        return None
    try:
        return subprocess.check_output(["git", *arguments], cwd=PROJECT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
