"""The tests of Kim and Whitt (2015) on a column of values, such as service times."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.reading.cells import quoted
from poissonness.reading.numbers import (
    choose_column,
    detect_resolution,
    numeric_columns,
    read_numbers,
)
from poissonness.reading.schedule import parse_length
from poissonness.reading.table import Table
from poissonness.stats.fitting import Family, family_named
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import Use
from poissonness.stats.iid_test import iid_test
from poissonness.stats.result import TestResult

HEADLINE = "lewis"
# How far below a rounded value its cell begins, in steps.
_ROUNDINGS = {"nearest": 0.5, "down": 0.0, "up": 1.0}
_CLEARLY_LIKELIER = 3.0  # in log-likelihood
_FEWEST_VALUES = 5


@dataclass(frozen=True)
class FitChoices:
    dist: str
    column: str | None = None
    params: str | None = None
    resolution: str | None = None
    keep_zeros: bool | None = None
    decimal: str | None = None
    seed: int = 0


@dataclass(frozen=True)
class Fit:
    column: str
    family: Family
    values: Floats  # un-rounded, in the file's order
    distribution: Any  # frozen
    fitted: bool
    resolution: float | None
    rounding: str | None
    seed: int

    @property
    def methods(self) -> tuple[str, ...]:
        """Where each calibration takes hundreds of numerical fits, the paper's main four."""
        slow = self.fitted and not self.family.pivot
        return tuple(name for name, t in gap_tests(Use.SAMPLE).items() if not (slow and t.minor))

    @property
    def parameters(self) -> dict[str, float]:
        named = dict(zip(_parameter_names(self.family), self.distribution.args, strict=False))
        return {name: float(value) for name, value in (named | self.distribution.kwds).items()}

    def test(self, method: str) -> TestResult[float]:
        null = self.family.name if self.fitted else self.distribution
        return iid_test(self.values, null, method=method, rng=self.seed)


def prepare_fit(table: Table, given: FitChoices) -> Fit:
    family = family_named(given.dist.strip().replace("-", ""))
    known = _frozen(family, given.params) if given.params else None
    index = _column(table, given.column)
    table = table.filled(index)
    values = read_numbers(table, index, given.decimal)
    step = _resolution(values, given.resolution)
    low, high = known.support() if known else (0 if _positive(family) else -np.inf, np.inf)
    if (outside := (values < low) | (values > high)).any():
        table.refuse(index, outside, f"is outside the distribution's range, {low:g} to {high:g}")
    if low == 0:
        values = _settle_zeros(table, values, step, given.keep_zeros)
    if len(values) < _FEWEST_VALUES:
        raise InputError(f"too few values: {len(values)}, and the tests need {_FEWEST_VALUES}")
    if np.ptp(values) == 0:
        raise InputError(f"all the values in {quoted(table.names[index])} are equal")
    rounding = None
    if step:
        noise = np.random.default_rng(given.seed).random(len(values))
        values, rounding = _unround(values, step, noise, family, known, (low, high))
    elif repeats := len(values) - len(np.unique(values)):
        table.notes.append(
            f"{repeats:,} values repeat another, and were not un-rounded. "
            "Ties push the tests to reject: see --resolution."
        )
    null = known or family.fit(values)
    return Fit(table.names[index], family, values, null, not known, step, rounding, given.seed)


def _column(table: Table, name: str | None) -> int:
    if name:
        return table.find(name, "--column")
    if len(table.names) == 1:
        return 0
    numeric = numeric_columns(table, durations=True)
    return choose_column(table, numeric, "duration|service|handl", "values", "--column")


def _resolution(values: Floats, option: str | None) -> float | None:
    if option is None:
        return detect_resolution(values)
    if option.strip().lower() == "none":
        return None
    return parse_length(option, "--resolution", has_clock=False)


def _positive(family: Family) -> bool:
    return bool(family.scipy.a == 0 and family.scipy.b == np.inf)


def _parameter_names(family: Family) -> list[str]:
    return [*(family.scipy.shapes or "").replace(",", " ").split(), "loc", "scale"]


def _frozen(family: Family, params: str) -> Any:
    names = ", ".join(_parameter_names(family))
    try:
        pairs = [part.split("=") for part in params.split(",")]
        values = {name.strip(): float(value) for name, value in pairs}
        if not np.isfinite(list(values.values())).all():
            raise ValueError
        frozen = family.scipy(**values)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"--params takes NAME=NUMBER,... where {family.name} has {names}"
        ) from error
    if np.isnan(frozen.support()).any():
        raise InputError(f"--params: {quoted(params)} is not valid for {family.name}")
    return frozen


def _settle_zeros(table: Table, values: Floats, step: float | None, keep: bool | None) -> Floats:
    """Keep zeros that rounding explains. Others, such as calls never served, are no durations."""
    zeros = values == 0
    if not zeros.any():
        return values
    if keep and not step:
        raise InputError("--keep-zeros needs a --resolution, to stand for the smallest values")
    if keep is None:
        next_up = np.count_nonzero(~zeros & (values < 1.5 * (step or 0)))
        keep = bool(step) and zeros.sum() <= 2 * next_up + 3 * np.sqrt(next_up)
    if keep:
        table.notes.append(
            f"Zeros, of which there are {zeros.sum():,}, were taken as small values that were "
            "rounded; --drop-zeros leaves them out."
        )
        return values
    table.drop(zeros, "of zero, not taken as rounded values; --keep-zeros overrides")
    return np.asarray(values[~zeros])


def _unround(
    values: Floats,
    step: float,
    noise: Floats,
    family: Family,
    known: Any,
    support: tuple[float, float],
) -> tuple[Floats, str]:
    """Redraw each value within its cell, by the null. Flat noise would distort wide cells."""
    options = {}
    for name, below in _ROUNDINGS.items():
        low, high = (np.clip(values + step * shift, *support) for shift in (-below, 1 - below))
        if (high > low).all():
            flat = low + (high - low) * (1 - noise)
            null = known or family.fit(flat)
            drawn, likelihood = _within_cells(null, low, high, noise, flat)
            options[name] = likelihood + _CLEARLY_LIKELIER * (name == "nearest"), drawn, low, high
    if not options:
        raise InputError("--resolution is too fine for values of this size")
    rounding = max(options, key=lambda name: options[name][0])
    _, drawn, low, high = options[rounding]
    for _ in range(0 if known else 2):  # the fit and the draws settle on each other
        drawn = _within_cells(family.fit(drawn), low, high, noise, drawn)[0]
    return drawn, rounding


def _within_cells(
    null: Any, low: Floats, high: Floats, noise: Floats, fallback: Floats
) -> tuple[Floats, float]:
    """A draw from `null` in each cell, and the cells' log-likelihood."""
    with np.errstate(all="ignore"):
        start, end = null.cdf(low), null.cdf(high)
        drawn = null.ppf(start + (end - start) * noise)
    # Far in the tail the cdf is too flat to invert.
    usable = (drawn > low) & (drawn < high) & (end - start > 1e-12)
    return np.where(usable, drawn, fallback), float(np.log(np.maximum(end - start, 1e-12)).sum())
