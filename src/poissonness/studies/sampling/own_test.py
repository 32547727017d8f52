"""A test that a study supplies: a function that gives a statistic or a p-value."""

import inspect
import warnings
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import ConfigDict, JsonValue, model_validator

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.studies.keys import Name
from poissonness.studies.loading import Reference, found_in, function_of, seed_global_state
from poissonness.studies.processes.declared import Declared, Fault, under
from poissonness.studies.records import FEWEST_VALUES, Kind, Measured

# Failed samples are left out, which can move a power by as much as their share.
_TOLERATED_FAILURES = 0.1
# A p-value may stray this far outside [0, 1] by rounding.
_ROUNDING = 1e-9

# Samples of one length are the rows of an array.
OwnSamples = Floats | list[Floats]


class OwnTest(Declared):
    """A function in a Python file. The other keys are its arguments."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, JsonValue]
    name: Name
    statistic: Reference | None = None
    pvalue: Reference | None = None
    rejects: Literal["large", "small", "both"] | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if (self.statistic is None) == (self.pvalue is None):
            raise InputError("give one of the keys statistic and pvalue")
        if self.gives == "statistic" and not self.rejects:
            raise Fault(["rejects"], "is missing: say which values reject: large, small or both")
        if self.gives == "pvalue" and self.rejects:
            raise Fault(["rejects"], "has no meaning for a p-value, which rejects when it is small")
        if ":" in self.name:
            raise Fault(["name"], "may have no colon, which marks a joined test")
        return self

    @property
    def gives(self) -> str:
        return "pvalue" if self.statistic is None else "statistic"

    @property
    def reference(self) -> Reference:
        return getattr(self, self.gives)

    def checked(self, folder: Path, arguments: Sequence[str]) -> Self:
        """`arguments` names what the sampling passes."""
        found = self.model_copy(update={self.gives: found_in(folder, self.reference)})
        with under(self.gives):
            call = found.call
            if signature := _signature(call.func):
                try:
                    signature.bind(*arguments, **call.keywords)
                except TypeError as error:
                    shown = ", ".join([*arguments, *(f"{key}=..." for key in call.keywords)])
                    raise InputError(f"cannot be called as f({shown}): {error}") from error
        return found

    @cached_property
    def call(self) -> "partial[Any]":
        function = function_of(self.reference)
        signature = _signature(function)
        axis = {"axis": -1} if signature and "axis" in signature.parameters else {}
        return partial(function, **self.__pydantic_extra__ | axis)

    def measured(
        self, samples: Callable[[], OwnSamples], further: Sequence[float], seed: int
    ) -> Measured:
        """A row for each sample: its statistic, its p-value or tie-breaker, and its size.

        The middle one is NaN where the function failed. `samples` gives copies, as the function
        may change them.
        """
        call, given, together = self.call, samples(), None
        seed ^= zlib.crc32(self.name.encode())  # so that no test affects another
        seed_global_state(seed, seed)
        if "axis" in call.keywords and isinstance(given, np.ndarray):
            try:
                together = [call(given, *further)]
            except (Exception, SystemExit):  # one at a time will show which samples it fails on
                given = samples()
        results, error = (together, None) if together else _one_by_one(call, given, further)
        values = self._numbers(results, len(given))
        if self.rejects:
            tie_breakers = np.random.default_rng(seed).random(len(values))
            columns = values, np.where(np.isnan(values), np.nan, tie_breakers)
        else:
            columns = _statistics_beside(results, len(given)), self._as_pvalues(values)
        is_array = isinstance(given, np.ndarray)
        sizes = np.full(len(given), len(given[0])) if is_array else list(map(len, given))
        return Measured(Kind.STATISTICS, np.column_stack([*columns, sizes]), self.name, error=error)

    def _numbers(self, results: list[Any], count: int) -> Floats:
        gives = self.gives
        with suppress(ValueError):
            values = np.asarray([getattr(result, gives, result) for result in results])
            # A p-value of True would be a verdict, and be taken for its opposite.
            if values.dtype.kind in ("fiub" if self.rejects else "fiu"):
                return values.astype(float).reshape(count)
        shown = next((result for result in results if not isinstance(result, float)), results[0])
        raise InputError(
            f"the test {self.name} must give one number for each sample, or an object with the "
            f"attribute {gives}, but it gave {shown!r:.80}"
        )

    def _as_pvalues(self, values: Floats) -> Floats:
        if (outside := values[np.abs(values - 0.5) > 0.5 + _ROUNDING]).size:
            raise InputError(
                f"the test {self.name} gave the p-value {outside[0]:g}, which is not from 0 to 1. "
                "If that is a statistic, give the function under the key statistic"
            )
        return np.clip(values, 0, 1)


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except ValueError:  # as for some compiled functions
        return None


def _one_by_one(
    call: Callable[..., Any], samples: OwnSamples, further: Sequence[float]
) -> tuple[list[Any], BaseException | None]:
    """The results, and the first error."""
    results, first = [], None
    for sample in samples:
        try:
            results.append(call(sample, *further) if len(sample) >= FEWEST_VALUES else np.nan)
        except (Exception, SystemExit) as error:
            results.append(np.nan)
            first = first or error
    return results, first


def _statistics_beside(results: list[Any], count: int) -> Floats:
    """Those that came with the p-values, as from SciPy's tests."""
    try:
        found = [getattr(result, "statistic", np.nan) for result in results]
        return np.asarray(found, float).reshape(count)
    except (TypeError, ValueError):
        return np.full(count, np.nan)


class Failures:
    """How often a user's test raised an error or gave NaN, in `total` samples of one kind."""

    def __init__(self, test: str, samples: str, total: int) -> None:
        self._test, self._samples, self._total = test, samples, total
        self._seen = self._failed = 0
        self._error: BaseException | None = None

    def add(self, measured: Measured) -> None:
        _, outcomes, sizes = measured.values.T
        self._seen += len(sizes)
        self._failed += int(np.count_nonzero(np.isnan(outcomes) & (sizes >= FEWEST_VALUES)))
        self._error = self._error or measured.error
        if self._failed > _TOLERATED_FAILURES * self._total:
            raise InputError(str(self)) from self._error

    def warn(self) -> None:
        if self._failed:
            warnings.warn(f"{self}. They are left out.", stacklevel=1)

    def __str__(self) -> str:
        cause = f"{type(self._error).__name__}: {self._error}" if self._error else "it gave NaN"
        counted = f"{self._failed:,} of {self._seen:,} samples of {self._samples}"
        return f"the test {self._test} failed on {counted}: {cause}"
