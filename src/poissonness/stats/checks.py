"""Checks of the arguments that the public tests share."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError


def choice(name: str, value: object, options: Collection[str]) -> None:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; got {value!r}")


def refuse(name: str, values: NDArray[Any], bad: NDArray[np.bool_], fault: str) -> None:
    """Raise if any value is bad, and say where the first one is."""
    if bad.any():
        first = tuple(int(i) for i in np.argwhere(bad)[0])
        where = f" at position {first[0] if len(first) == 1 else first}" if first else ""
        raise InputError(f"{name} holds {fault}: {values[first]}{where} ({bad.sum()} in all)")


def finite_numbers(name: str, values: ArrayLike) -> Floats:
    if np.ma.is_masked(values):
        raise InputError(f"{name} holds masked (missing) values")
    try:
        given = np.asarray(values)
        if given.dtype.kind in "cmM":
            raise TypeError(f"got {given.dtype}")
        numbers = given.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from error
    if not np.isfinite(numbers).all():
        refuse(name, numbers, np.isnan(numbers), "NaN")
        refuse(name, numbers, np.isinf(numbers), "an infinite value")
    return numbers


def as_rows(name: str, values: Floats, axis: int, least: int) -> tuple[Floats, tuple[int, ...]]:
    """One sample to a row, and the shape that the results take."""
    moved = np.moveaxis(np.atleast_1d(values), axis, -1)
    if moved.shape[-1] < least or moved.size == 0:
        size = moved.shape[-1] if moved.size else 0
        raise InputError(f"{name} is too small: the test needs at least {least} values, got {size}")
    return np.require(moved.reshape(-1, moved.shape[-1]), float, ["C", "W"]), moved.shape[:-1]


def shaped(values: Floats, shape: tuple[int, ...]) -> Any:
    return values.reshape(shape) if shape else float(values[0])
