"""Array types, and the one way in which loops over arrays are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Times = NDArray[Any]  # whole microseconds, or plain numbers
Seed = int | np.random.SeedSequence | np.random.Generator | None

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile with Numba, and cache the machine code on disk.

    Numba notices edits to the function's own file only, so a compiled function must not call
    one from another module.
    """
    import numba

    try:
        return cast(_Function, numba.njit(function, cache=True, error_model="numpy"))
    except RuntimeError:  # no writable cache folder: a read-only install and home
        return cast(_Function, numba.njit(function, error_model="numpy"))
