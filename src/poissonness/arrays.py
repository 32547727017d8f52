"""Array types, and the one way in which loops over arrays are compiled."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Seed = int | np.random.SeedSequence | np.random.Generator | None

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile with Numba, and cache the machine code on disk.

    Numba notices edits to the function's own file only, so a compiled function must not call
    one from another module.
    """
    import numba

    _skip_blas_probe()
    try:
        return cast(_Function, numba.njit(function, cache=True, error_model="numpy"))
    except RuntimeError:  # no writable cache folder: a read-only install and home
        return cast(_Function, numba.njit(function, error_model="numpy"))


def _skip_blas_probe() -> None:
    """Numba imports all of scipy.linalg to see if it is there: a third of a job's start-up."""
    probed = "scipy.linalg.cython_blas"
    if probed not in sys.modules and "numba.np.arraymath" not in sys.modules:
        sys.modules[probed] = None  # type: ignore[assignment]
        try:
            import_module("numba.np.arraymath")
        finally:
            del sys.modules[probed]
