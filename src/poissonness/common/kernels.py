"""Loops over arrays, which Numba compiles once that is worth the wait.

Loading Numba takes up to a second, and the first compiling ten or more. A small log is done sooner
by the loops' Python source. Both ways must give the same bits, so such a loop does scalar
arithmetic only, and takes no integer power, which Numba would turn into products.

NumPy gets large arrays in huge pages and Numba does not, so the caller allocates a large result.
It does well to allocate the others too, as each kind of array that a loop makes is compiled anew.
Numba notices edits to a loop's own file only, so a loop must not call one from another module.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from poissonness.common.progress import LOGGER

_Function = TypeVar("_Function", bound=Callable[..., object])

# What a process may still spend in uncompiled loops: about what loading the machine code costs.
_microseconds_left = 1_000_000.0
# Trifling calls, such as for one p-value, have an allowance of their own. So a large log does not
# wait for the compiling of loops that it hardly uses.
_TRIFLE, _trifles_left = 2_000, 200
_unregistered: list[Callable[..., object]] = []


def compiled(loop: _Function) -> _Function:
    """Compile at the first call, and keep the machine code on disk."""

    @wraps(loop)
    def call(*arguments: Any) -> object:
        return _run_compiled(loop, arguments)

    return cast(_Function, call)


def compiled_if_large(microseconds_a_value: float) -> Callable[[_Function], _Function]:
    """Likewise, but run as Python while that is quicker.

    Give a rough cost in Python for each value of the loop's first argument.
    """

    def decorate(loop: _Function) -> _Function:
        @wraps(loop)
        def call(*arguments: Any) -> object:
            if not _may_run_as_python(microseconds_a_value * arguments[0].size):
                return _run_compiled(loop, arguments)
            with np.errstate(all="ignore"):  # as in compiled code
                return loop(*arguments)

        return cast(_Function, call)

    return decorate


def _may_run_as_python(microseconds: float) -> bool:
    global _microseconds_left, _trifles_left
    if microseconds < _microseconds_left:
        _microseconds_left -= microseconds
    elif microseconds <= _TRIFLE and _trifles_left:
        _trifles_left -= 1
    else:
        return False
    return True


def part_of_loop(function: _Function) -> _Function:
    """A plain function that compiled loops may call too."""
    _unregistered.append(function)
    return function


def expect_work(microseconds: float) -> None:
    """Of loops as Python. If they would need the machine code in the end, use it from the start."""
    global _microseconds_left
    if microseconds >= _microseconds_left:
        _microseconds_left = 0.0


def always_compile() -> None:
    """For a process that is sure to need the machine code of every loop that it calls."""
    global _microseconds_left, _trifles_left
    _microseconds_left, _trifles_left = 0.0, 0


def _run_compiled(loop: Callable[..., object], arguments: tuple[Any, ...]) -> object:
    try:
        return _machine_code(loop)(*arguments)
    except OSError:  # a full disk: the loop has not run, and its code is kept in memory
        return _machine_code(loop)(*arguments)


@cache
def _machine_code(loop: Callable[..., object]) -> Any:
    import numba.extending

    _listen_for_compiling()
    while _unregistered:
        numba.extending.register_jitable(error_model="numpy")(_unregistered.pop())
    try:
        return numba.njit(loop, cache=True, error_model="numpy")
    except RuntimeError:  # no writable cache folder: a read-only install and home
        return numba.njit(loop, error_model="numpy")


@cache
def _listen_for_compiling() -> None:
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, compiling: Any) -> None:
            if (compiling.data["dispatcher"].py_func.__module__ or "").startswith("poissonness."):
                _say_compiling()

        def on_end(self, compiling: Any) -> None:
            pass

    event.register("numba:compile", Notice())


@cache
def _say_compiling() -> None:
    LOGGER.info("Compiling for this machine, which takes some seconds. It is kept for later runs.")
