"""All that decides some results. They are kept in a folder that is named by its hash, the *key*.

Results of other settings or other code have another path. So a file that exists is current.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

from poissonness.common.files import PACKAGE, PROJECT, checksum, damaged

KEY = "[0-9a-f]{12}"
FILE = "recipe.json"
# The libraries whose versions may change a number, and those that may change a figure.
NUMERICAL = ("numpy", "scipy", "numba")
DRAWING = (*NUMERICAL, "matplotlib", "pandas")
_PACKAGE_IN_CHECKOUT = Path("src", PACKAGE.name)
_version = cache(version)


@dataclass(frozen=True)
class Recipe:
    settings: Mapping[str, Any]  # as JSON, by the names under which a job's command takes them
    files: Mapping[str, str | None]  # the checksums of the code and the data
    packages: Mapping[str, str]

    @classmethod
    def of(
        cls, settings: Mapping[str, Any], files: Iterable[Path], packages: Iterable[str]
    ) -> Self:
        return cls(settings, dict(map(_named, files)), {name: _version(name) for name in packages})

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            recipe = cls(**json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError) as error:
            raise damaged(path) from error
        if recipe.key != path.parent.name:
            raise damaged(path)
        return recipe

    @cached_property
    def text(self) -> str:
        parts = {"settings": self.settings, "files": self.files, "packages": self.packages}
        return json.dumps(parts, indent=1)

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:12]

    @property
    def paths(self) -> dict[str, Path]:
        return {name: _path_of(name) for name in self.files}

    def changes(self) -> list[str]:
        """The files and libraries that are no longer as it says."""
        files = [name for name, path in self.paths.items() if checksum(path) != self.files[name]]
        return files + [name for name, then in self.packages.items() if _version(name) != then]


@cache
def package_files(*parts: str) -> tuple[Path, ...]:
    """These files of the package, and all in these folders but for backups and caches."""
    found = (path for part in parts for path in [PACKAGE / part, *(PACKAGE / part).rglob("[!.]*")])
    kinds = (".py", ".csv", ".mplstyle", ".html", ".css", ".typ")
    return tuple(sorted(path for path in found if path.suffix in kinds))


def modules_in(folder: Path) -> list[Path]:
    """What a user's file in this folder could import: its Python files, and its packages'."""
    inner = [each for each in folder.glob("*/") if each.name.isidentifier() and each.is_dir()]
    packages = [each for each in inner if any(each.glob("*.py")) and not each.is_symlink()]
    return sorted([*folder.glob("[!.]*.py"), *(file for p in packages for file in modules_in(p))])


@cache
def _named(file: Path) -> tuple[str, str | None]:
    """Our own files are named as in a checkout, so that results outlast a move of the project."""
    name = file
    if file.is_relative_to(PROJECT):
        name = file.relative_to(PROJECT)
    elif file.is_relative_to(PACKAGE):  # installed from a wheel
        name = _PACKAGE_IN_CHECKOUT / file.relative_to(PACKAGE)
    return str(name), checksum(file)


def _path_of(name: str) -> Path:
    if Path(name).is_relative_to(_PACKAGE_IN_CHECKOUT):
        return PACKAGE / Path(name).relative_to(_PACKAGE_IN_CHECKOUT)
    return PROJECT / name
