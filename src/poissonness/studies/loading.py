"""Loading a user's function, and letting it or a notebook import the modules beside it."""

import random
import re
import runpy
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, WithJsonSchema

from poissonness.common.arrays import Ints
from poissonness.common.errors import InputError

_PATTERN = r"^.+:\w+$"
_folder: Path | None = None
_imported_before: set[str] = set()


def _reference_from(given: object) -> object:
    if callable(given) or (isinstance(given, str) and re.match(_PATTERN, given)):
        return given
    raise InputError('must be "file.py:function", or in Python the function itself')


Reference = Annotated[
    Any,
    PlainValidator(_reference_from),
    WithJsonSchema({"type": "string", "pattern": _PATTERN, "description": "file.py:function"}),
]


def script_of(reference: Reference) -> Path | None:
    return None if callable(reference) else Path(reference.rpartition(":")[0])


def name_of(reference: Reference) -> str:
    return getattr(reference, "__name__", str(reference))


def found_in(folder: Path, reference: Reference) -> Reference:
    """With the whole path of its file."""
    if script := script_of(reference):
        return f"{(folder / script).resolve()}:{reference.rpartition(':')[2]}"
    return reference


def function_of(reference: Reference) -> Callable[..., Any]:
    if script := script_of(reference):
        import_beside(script)
        reference = _defined_in(script).get(name := reference.rpartition(":")[2])
        if not callable(reference):
            raise InputError(f"{script} defines no function {name!r}")
    function: Callable[..., Any] = reference
    return function


@cache
def _defined_in(script: Path) -> dict[str, Any]:
    try:
        with global_state_kept():
            seed_global_state_from(np.random.default_rng(0))  # each job must load the same
            return runpy.run_path(str(script))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {script}: {type(error).__name__}: {error}") from error


def seed_global_state(of_numpy: int | Ints, of_python: int | bytes) -> None:
    """For a function that draws from `np.random`, SciPy or `random`."""
    np.random.seed(of_numpy)  # noqa: NPY002
    random.seed(of_python)


def seed_global_state_from(seeds: np.random.Generator) -> None:
    seed_global_state(seeds.integers(2**32, size=4), seeds.bytes(16))


@contextmanager
def global_state_kept() -> Iterator[None]:
    of_numpy, of_python = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(of_numpy)  # noqa: NPY002
        random.setstate(of_python)


def import_beside(file: str | Path) -> None:
    """An installed module of the same name wins."""
    global _folder, _imported_before
    if _folder != Path(file).parent:
        _leave_folder()
        _folder, _imported_before = Path(file).parent, set(sys.modules)
        sys.path.append(str(_folder))


def forget_files() -> None:
    """So that a process which runs a second study sees what was edited since the first."""
    _defined_in.cache_clear()
    _leave_folder()


def _leave_folder() -> None:
    """Two studies in different folders may each have a module of the same name."""
    global _folder
    if not (folder := _folder):
        return
    _folder = None
    with suppress(ValueError):  # the last entry is ours, and an earlier one is the user's own
        del sys.path[-1 - sys.path[::-1].index(str(folder))]
    for name in sys.modules.keys() - _imported_before:
        top, file = name.partition(".")[0], Path(getattr(sys.modules[name], "__file__", None) or "")
        if top != "poissonness" and (file == folder / f"{top}.py" or folder / top in file.parents):
            del sys.modules[name]
