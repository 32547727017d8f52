"""Arrival models that a study supplies: a distribution of SciPy's, or a function of its own."""

import itertools
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import ConfigDict, JsonValue

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.stats import nulls
from poissonness.studies.loading import (
    Reference,
    found_in,
    function_of,
    global_state_kept,
    name_of,
    script_of,
    seed_global_state_from,
)
from poissonness.studies.processes.declared import under
from poissonness.studies.processes.model import CHUNK, ArrivalModel

# So many trial paths give a generator's mean to about 1%, if the gaps are exponential. For wilder
# gaps, the standard errors keep chance from raising a caution.
_TRIAL_PATHS = 100
# So many give it to 0.2% of their standard deviation, for a key that relies on it.
_CLOSE_TRIAL_PATHS = 2500
_TOLERATED_MEAN, _STANDARD_ERRORS = 0.1, 5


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

    def check_mean(self) -> None:
        if not np.isfinite(self.mean):
            raise InputError("has no mean")

    def checked(self, folder: Path) -> Self:
        with under("scipy"):
            self.null()
        return self

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        return (self.draw(rng, (rows, CHUNK)) for _ in itertools.count())

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        return np.asarray(self.frozen.rvs(size=size, random_state=rng))

    def null(self) -> nulls.Null:
        return nulls.from_scipy(self.frozen)


class GeneratedGaps(ArrivalModel):
    """Gaps from `function(rng, size, ...)` in a Python file. The other keys are its arguments."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, JsonValue]
    generator: Reference

    @property
    def script(self) -> Path | None:
        return script_of(self.generator)

    def checked(self, folder: Path) -> Self:
        found = self.model_copy(update={"generator": found_in(folder, self.generator)})
        with under("generator"):
            found._trial(seed=0)
        return found

    def cautions(self) -> list[str]:
        return self._cautions_on_seeding() + self._cautions_on_mean()

    def check_mean(self) -> None:
        if mean := self._other_mean(_CLOSE_TRIAL_PATHS, tolerated=0):
            raise InputError(f"has a mean of about {mean:.4g}, and a generator's is taken to be 1")

    def _other_mean(self, paths: int, tolerated: float) -> float | None:
        """The mean of some trial paths, if it is clearly not 1."""
        try:
            means = self._trial(seed=0, rows=paths).mean(axis=1)
        except InputError:  # as when one batch fills a short path; the jobs report a real fault
            return None
        mean, error = float(means.mean()), means.std(ddof=1) / np.sqrt(paths)
        return mean if abs(mean - 1) > max(tolerated, _STANDARD_ERRORS * error) else None

    def _cautions_on_mean(self) -> list[str]:
        if not (mean := self._other_mean(_TRIAL_PATHS, _TOLERATED_MEAN)):
            return []
        return [
            f"{name_of(self.generator)} gave gaps with a mean of about {mean:.3g}. An interval's "
            "size is its number of arrivals only if that mean is 1, and the built-in hypotheses "
            "have a mean of 1 too. If you did not intend this, divide the gaps by their true mean."
        ]

    def _cautions_on_seeding(self) -> list[str]:
        first = self._trial(seed=0)
        if not np.array_equal(first, self._trial(seed=0)):
            fault = (
                "gave different gaps in two calls with the same seed. So its results cannot be "
                "reproduced, and if it seeds a generator of its own, replications may repeat"
            )
        elif np.array_equal(first, self._trial(seed=1)):
            fault = "gave the same gaps for two different seeds, so all replications may be alike"
        else:
            return []
        return [
            f"{name_of(self.generator)} {fault}. Draw from its argument rng, as in "
            "rng.exponential(size=size) or stats.expon.rvs(size=size, random_state=rng)."
        ]

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        # A copy of the stream from far ahead, so that seeding takes no numbers from `rng` itself.
        seeds = np.random.Generator(rng.bit_generator.jumped())  # type: ignore[attr-defined]
        while True:  # one call should cover a path, as a second starts afresh
            yield self._paths(rng, seeds, rows, 2 * expected)

    def _trial(self, seed: int, rows: int = 1) -> Floats:
        """Short paths, as a generator may have only so many values to give."""
        return next(self.chunks(np.random.default_rng(seed), rows, expected=50))

    def _paths(
        self, rng: np.random.Generator, seeds: np.random.Generator, rows: int, size: int
    ) -> Floats:
        function = function_of(self.generator)  # first, in case the file sets a global seed
        with global_state_kept():
            seed_global_state_from(seeds)
            return np.array([self._one_path(function, rng, size) for _ in range(rows)])

    def _one_path(
        self, function: Callable[..., object], rng: np.random.Generator, size: int
    ) -> Floats:
        name = name_of(self.generator)
        try:
            gaps = np.asarray(function(rng, size, **self.__pydantic_extra__), float)
        except (Exception, SystemExit) as error:
            raise InputError(f"{name} failed: {type(error).__name__}: {error}") from error
        if gaps.shape != (size,) or not np.isfinite(gaps).all() or gaps.min() < 0 or not gaps.any():
            raise InputError(f"{name}(rng, {size}) must return {size} finite, non-negative gaps")
        return gaps
