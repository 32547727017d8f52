"""Letting a user's generator or notebook import the modules beside it."""

import sys
from pathlib import Path

_folder: Path | None = None


def import_beside(file: str | Path) -> None:
    """An installed module of the same name wins."""
    global _folder
    if _folder != Path(file).parent:
        if _folder:
            _forget(_folder)
        _folder = Path(file).parent
        sys.path.append(str(_folder))


def _forget(folder: Path) -> None:
    """Two studies in different folders may each have a module of the same name."""
    sys.path[:] = [entry for entry in sys.path if entry != str(folder)]
    for name, module in list(sys.modules.items()):
        top, file = name.partition(".")[0], Path(getattr(module, "__file__", None) or "")
        if top != "poissonness" and (file == folder / f"{top}.py" or folder / top in file.parents):
            del sys.modules[name]
