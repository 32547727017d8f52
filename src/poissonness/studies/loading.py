"""Imports for a job that must be able to say which code it ran.

Python reuses a module's bytecode as long as the source has the same size and time stamp. Here our
modules, and a user's, are compiled from their source instead, and a checksum of it is kept.
"""

import hashlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType

# The SHA-256 of each source file, as it was when this process imported it.
LOADED: dict[Path, str] = {}


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        source = self.get_data(self.path)
        LOADED[Path(self.path).resolve()] = hashlib.sha256(source).hexdigest()
        return self.source_to_code(source, self.path)


class _Finder:
    """It gives that loader to this package, and to the modules in one folder of a user's."""

    folder: Path | None = None
    names: frozenset[str] = frozenset()  # of the modules and packages in that folder

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if top != "poissonness" and top not in self.names:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec


_FINDER = _Finder()


def import_from_source() -> None:
    """From now on, in this process."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _FINDER)


def import_beside(file: str | Path) -> None:
    """Let a user's file import the modules beside it. An installed module of the same name wins."""
    folder = Path(file).parent
    if _FINDER.folder and _FINDER.folder != folder:
        _forget(_FINDER.folder)
    if _FINDER.folder != folder:
        sys.path.append(str(folder))
    _FINDER.folder = folder
    _FINDER.names = frozenset(entry.stem for entry in folder.glob("*"))
    import_from_source()


def _forget(folder: Path) -> None:
    """Two studies in different folders may each have a module of the same name."""
    sys.path[:] = [entry for entry in sys.path if entry != str(folder)]
    for name, module in list(sys.modules.items()):
        top = name.partition(".")[0]
        if top in _FINDER.names and top != "poissonness":
            file = Path(getattr(module, "__file__", None) or "")
            if file == folder / f"{top}.py" or file.is_relative_to(folder / top):
                del sys.modules[name]
