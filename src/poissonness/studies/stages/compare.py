"""After `aggregate`: what needs the p-values of several tests, sizes or cases at once."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.studies.array_file import Numbers
from poissonness.studies.design import Design
from poissonness.studies.records import Tested, Where
from poissonness.studies.sampling.trials import Trials
from poissonness.studies.stages.calibrate import Z_95, around
from poissonness.studies.summary import Estimate, Summary

# All tests of a case, with the replications of each in order.
PvaluesOf = Callable[[str], Iterable[Tested]]
# With fewer passes or rejections than this, a power's probit is little more than a bound.
_FEWEST_OUTCOMES = 5
_GRID = 20_001


@dataclass(frozen=True)
class Cell:
    """One test of one case at one size. Its arrays have a value for each replication."""

    power: Estimate
    pvalues: Floats
    tails: Numbers

    @property
    def defined(self) -> Floats:
        """The p-values of the replications on which the test did not fail."""
        return self.pvalues[~np.isnan(self.pvalues)]

    def errors(self) -> Floats:
        """Each replication's part of the power's error. Their products sum to a covariance."""
        p, power, n = self.pvalues, self.power.value, self.power.replications
        rejections = round(power * n)  # which tells the level, even of an earlier release's run
        rejected = p <= (np.sort(p)[rejections - 1] if rejections else -1)
        return np.where(np.isnan(p), 0, (rejected - power) / n)


def cells_of(case: str, summary: Summary, pvalues_of: PvaluesOf) -> dict[Where, Cell]:
    shards: dict[Where, list[Tested]] = defaultdict(list)
    for tested in pvalues_of(case):
        shards[tested.where].append(tested)
    cells = {}
    for power in summary.estimates(case=case, quantity="power"):
        parts = shards.pop(power.where)
        pvalues, tails = [part.pvalues for part in parts], [part.tails for part in parts]
        cells[power.where] = Cell(power, np.concatenate(pvalues), np.concatenate(tails))
    return cells


def compare(design: Design, summary: Summary, pvalues_of: PvaluesOf) -> Summary:
    """It holds the p-values of the null case, and of one other case at a time."""
    found: list[Estimate] = []
    for name, trials in design.experiments.items():
        if not (isinstance(trials, Trials) and trials.compares()):
            continue
        of_experiment = replace(summary, all_estimates=summary.estimates(experiment=name))
        null = cells_of(trials.null_case, of_experiment, pvalues_of) if trials.null_case else {}
        for case in trials.cases or ():
            cells = null if case == trials.null_case else cells_of(case, of_experiment, pvalues_of)
            for where, cell in cells.items():
                if trials.null_case:
                    is_two_sided, n = cell.tails.any(), design.replications
                    samples = trials.null_samples(where.test, n) if is_two_sided else 0
                    under_null = null[where._replace(case=trials.null_case)]
                    found.append(adjusted_power(cell, under_null, trials.alpha, samples))
                if trials.compare_with and where.test != trials.compare_with:
                    found.append(difference(cell, cells[where._replace(test=trials.compare_with)]))
            if trials.target_power:
                found += sizes_for(trials.target_power, cells)
    return replace(summary, all_estimates=found, all_curves=[])


def run(design: Design, *, estimates: list[Path], pvalues: list[Path], output: Path) -> None:
    from poissonness.studies.stages.pvalue_file import PvalueFiles

    compare(design, Summary.joined(estimates), PvalueFiles(pvalues)).write(output)


def rejected_at_size(pvalues: Floats, ascending_null: Floats, size: float) -> Floats:
    """1 for each p-value that is rejected when just this share of the null's are, and else 0.

    One that equals the critical value gets the chance that makes the size exact.
    """
    wanted = size * len(ascending_null)
    critical = ascending_null[min(int(wanted), len(ascending_null) - 1)]
    first, after = (np.searchsorted(ascending_null, critical, side) for side in ("left", "right"))
    chance = (wanted - first) / (after - first)
    return np.asarray(np.where(pvalues == critical, chance, pvalues < critical))


def adjusted_power(cell: Cell, null: Cell, level: float, null_samples: int) -> Estimate:
    """The power with the critical value that gives the null case this size."""
    adjusted = replace(cell.power, quantity="adjusted_power")
    if cell is null:
        return replace(adjusted, value=level, se=0.0)
    p, under_null = cell.defined, np.sort(null.defined)
    rejected, (low, high) = rejected_at_size(p, under_null, level), around(level, len(under_null))
    near = rejected_at_size(p, under_null, high) - rejected_at_size(p, under_null, low)
    slope = near.mean() / (high - low)
    of_size = rejected_at_size(under_null, under_null, level).var() / len(under_null)
    variance = rejected.var() / len(p) + slope**2 * of_size
    if null_samples:  # adjusting undoes a calibration's error, but for its split between two tails
        tilt = np.mean(near * cell.tails[~np.isnan(cell.pvalues)]) / (high - low)
        variance += tilt**2 * level / null_samples
    return replace(adjusted, value=float(rejected.mean()), se=math.sqrt(variance))


def covariances(cells: Sequence[Cell]) -> Floats:
    """Of their powers. A calibration's error is a cell's own, and is in its standard error."""
    errors = np.array([cell.errors() for cell in cells])
    matrix: Floats = np.einsum("ir,jr->ij", errors, errors)  # BLAS's sums vary with the cores
    np.fill_diagonal(matrix, [cell.power.se**2 for cell in cells])
    return matrix


def difference(one: Cell, other: Cell) -> Estimate:
    (first, between), (_, second) = covariances([one, other])
    se = 0.0 if one is other else math.sqrt(max(first + second - 2 * between, 0))
    return replace(
        one.power, quantity="difference", value=one.power.value - other.power.value, se=se
    )


def sizes_for(target: float, cells: dict[Where, Cell]) -> Iterator[Estimate]:
    """For each test, the quantities size, low and high."""
    curves: dict[Where, list[Cell]] = defaultdict(list)
    for where, cell in cells.items():
        curves[where._replace(setting="")].append(cell)
    for curve in curves.values():
        found = _size_for(target, sorted(curve, key=lambda cell: cell.power.size))
        se = (found[2] - found[1]) / (2 * Z_95)
        for quantity, value in zip(("size", "low", "high"), found, strict=True):
            error = se if quantity == "size" else math.nan
            yield replace(curve[0].power, setting="", quantity=quantity, value=value, se=error)


def _size_for(target: float, cells: list[Cell]) -> tuple[float, float, float]:
    """The first crossing, and the sizes at which the power is within its 95% error of the target.

    A power is about Phi(a sqrt(size) - b), so its probit is interpolated in the root of the size.
    """
    from scipy.interpolate import CubicSpline
    from scipy.special import ndtri

    rows = [(c.power.size, c.power.value, c.power.se, c.power.replications) for c in cells]
    sizes, power, se, n = np.array(rows).T
    after = int(np.argmax(power >= target))
    if after == 0:  # the first size reaches the target, or none does
        return math.nan, math.nan, math.nan
    roots, probits = np.sqrt(sizes), ndtri(np.clip(power, 0.5 / n, 1 - 0.5 / n))
    goal, bracket = ndtri(target), [after - 1, after]
    used = n * np.minimum(power, 1 - power) >= _FEWEST_OUTCOMES
    if not used[bracket].all():  # so the interval runs between sizes that are clearly outside it
        low = sizes[:after][(power + Z_95 * se)[:after] < target].max(initial=0)
        high = sizes[after:][(power - Z_95 * se)[after:] > target].min(initial=math.inf)
        return float(np.interp(goal, probits[bracket], roots[bracket]) ** 2), low, high

    density = np.exp(-(probits[used] ** 2) / 2) / np.sqrt(2 * np.pi)
    of_probits = covariances(cells)[np.ix_(used, used)] / np.outer(density, density)
    grid = np.linspace(roots[0] / 2, roots[-1] * 2, _GRID)
    weights = CubicSpline(roots[used], np.eye(used.sum()))(grid)
    excess = weights @ probits[used] - goal
    crossing = int(np.argmax((excess >= 0) & (grid >= roots[after - 1])))
    outside = excess**2 > Z_95**2 * np.sum(weights @ of_probits * weights, axis=1)
    low = grid[:crossing][outside[:crossing]].max(initial=0)
    high = grid[crossing:][outside[crossing:]].min(initial=math.inf)
    return float(grid[crossing] ** 2), float(low**2), float(high**2)
