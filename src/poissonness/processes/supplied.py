"""Arrival models that a study supplies: a distribution of SciPy's, or a function of its own."""

import hashlib
import itertools
import runpy
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ConfigDict, Field, JsonValue

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.processes.declared import under
from poissonness.processes.model import CHUNK, ArrivalModel
from poissonness.stats import nulls


class ScipyGaps(ArrivalModel):
    """Independent gaps from scipy.stats. The other keys are the distribution's parameters."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, float]
    scipy: str

    @cached_property
    def frozen(self) -> Any:
        """A positive distribution is scaled to mean 1, as in the papers, unless it has a scale."""
        import scipy.stats

        name, given = self.scipy, self.__pydantic_extra__
        family = getattr(scipy.stats, name, None)
        if not isinstance(family, scipy.stats.rv_continuous):
            raise InputError(f"{name!r} is not a continuous distribution of scipy.stats")
        shapes = (family.shapes or "").replace(",", " ").split()
        if wrong := sorted(set(shapes) ^ (set(given) - {"loc", "scale"})):
            takes = ", ".join([*shapes, "loc", "scale"])
            raise InputError(f"{wrong[0]} is missing or unknown: {name} takes {takes}")
        frozen = family(**given)
        if np.isnan(frozen.support()[0]):
            raise InputError(f"{given} are not valid parameters of {name}")
        if "scale" in given or "loc" in given or frozen.support()[0] < 0:
            return frozen
        if not np.isfinite(mean := frozen.mean()):
            raise InputError(f"{name} has no finite mean with {given}, so give its scale")
        return family(**given, scale=1 / mean)

    @property
    def is_positive(self) -> bool:
        return bool(self.frozen.support()[0] >= 0)

    @property
    def mean(self) -> float:
        return float(self.frozen.mean())

    def checked(self, folder: Path) -> Self:
        with under("scipy"):
            self.null()
        return self

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        return (self.frozen.rvs(size=(rows, CHUNK), random_state=rng) for _ in itertools.count())

    def null(self) -> nulls.Null:
        return nulls.from_scipy(self.frozen)


class GeneratedGaps(ArrivalModel):
    """Gaps from `function(rng, size, ...)` in a Python file. The other keys are its arguments."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, JsonValue]
    generator: Annotated[str, Field(pattern=r"^.+:\w+$", description="file.py:function")]
    checksum: Annotated[str, Field(description="Filled in, so that an edit reruns the case.")] = ""

    def checked(self, folder: Path) -> Self:
        name, _, function = self.generator.rpartition(":")
        file = (folder / name).resolve()
        found = self.model_copy(update={"generator": f"{file}:{function}"})
        with under("generator"):
            found._one_path(np.random.default_rng(0), 100)
        return found.model_copy(update={"checksum": hashlib.sha256(file.read_bytes()).hexdigest()})

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        while True:  # one call should cover a path, as a second starts afresh
            yield np.array([self._one_path(rng, 2 * expected) for _ in range(rows)])

    def _one_path(self, rng: np.random.Generator, size: int) -> Floats:
        name, function = self.generator, _function(self.generator)
        try:
            gaps = np.asarray(function(rng, size, **self.__pydantic_extra__), float)
        except Exception as error:
            raise InputError(f"{name} failed: {type(error).__name__}: {error}") from error
        if gaps.shape != (size,) or not np.isfinite(gaps).all() or gaps.min() < 0 or not gaps.any():
            raise InputError(f"{name}(rng, {size}) must return {size} finite, non-negative gaps")
        return gaps


@cache
def _function(reference: str) -> Callable[..., object]:
    path, _, name = reference.rpartition(":")
    try:
        function: object = runpy.run_path(path).get(name)
    except Exception as error:
        raise InputError(f"cannot load {path}: {type(error).__name__}: {error}") from error
    if not callable(function):
        raise InputError(f"{path} defines no function {name!r}")
    return function
