"""Which weekdays are alike.

Weekdays share one shape over the day unless the counts show that they differ, and those of one
shape share one volume likewise. Both are judged against how much like weekdays differ anyway.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from scipy import special

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.logs.model.open_time import DayCounts
from poissonness.logs.model.spans import Spans

Group = tuple[int, ...]  # weekdays, with Monday as 0
Family = list[Group]  # groups that share a shape, and differ in volume

# Seven weekdays make 21 pairs, so like ones are kept apart by chance in about 1 log of 25.
_DIFFERENT_BELOW = 0.002
_BLOCKS = 8  # parts of the day, of equal volume, in which shapes are compared
_FEWEST_REPEATS = 3  # of weekdays, for measuring how much like days differ
_USUAL_VARIATION = 0.1  # between like days, assumed when it cannot be measured
# Arrivals that are added to both sides of a day's level, lest a few minutes of it set the rest.
_STEADYING_COUNT = 10


def find_families(cells: DayCounts, hours: list[Spans]) -> list[Family]:
    counts, weekdays = _filled(cells), cells.weekdays
    seen: list[Group] = [(int(weekday),) for weekday in np.unique(weekdays)]
    repeats = len(counts) - len(seen)
    blocks, totals = _in_blocks(counts), counts.sum(axis=1)

    @cache
    def rows(group: Group) -> Mask:
        return np.asarray(np.bincount(group, minlength=7)[weekdays] > 0)

    @cache
    def shapes_alike(a: Group, b: Group) -> float:
        if hours[a[0]] != hours[b[0]]:
            return 0.0
        statistic, df = _pearson(np.array([blocks[rows(group)].sum(axis=0) for group in (a, b)]))
        return shape_noise.pvalue(statistic, df)

    @cache
    def volumes_alike(a: Group, b: Group) -> float:
        sums, sizes = np.array([[totals[rows(g)].sum(), rows(g).sum()] for g in (a, b)]).T
        return volume_noise.pvalue(_against_equal_days(sums, sizes), 1)

    shape_misfit, shape_df = np.sum([_pearson(blocks[rows(day)]) for day in seen], axis=0)
    volume_misfit = sum(_against_equal_days(totals[rows(day)], 1) for day in seen)
    shape_noise = _Noise.measured(shape_misfit, shape_df, repeats, blocks.mean())
    volume_noise = _Noise.measured(volume_misfit, repeats, repeats, totals.mean())
    return [
        _merged([(day,) for day in family], volumes_alike) for family in _merged(seen, shapes_alike)
    ]


def _filled(cells: DayCounts) -> Floats:
    """The counts, with the open time that was not observed filled in at the day's own level."""
    rates = cells.pooled_rates
    seen, expected = cells.counts.sum(axis=1), cells.exposure @ rates
    level = (seen + _STEADYING_COUNT) / (expected + _STEADYING_COUNT)
    return np.asarray(cells.counts + level[:, None] * rates * (cells.opened - cells.exposure))


@dataclass(frozen=True)
class _Noise:
    """How many times larger Pearson's statistic is among like days than for Poisson counts."""

    factor: float
    df: float

    @classmethod
    def measured(cls, misfit: float, df: float, repeats: int, mean_count: float) -> "_Noise":
        if repeats < _FEWEST_REPEATS or df == 0:
            return cls(1 + _USUAL_VARIATION**2 * mean_count, np.inf)
        return cls(max(misfit / df, 1), df)

    def pvalue(self, statistic: float, df: float) -> float:
        if df == 0:
            return 1.0
        if np.isinf(self.df):
            return float(special.chdtrc(df, statistic / self.factor))
        return float(special.fdtrc(df, self.df, statistic / df / self.factor))


def _merged(groups: list[Group], alike: Callable[[Group, Group], float]) -> list[Group]:
    """Join the pair with the largest p-value, until every pair differs."""
    while len(groups) > 1:
        pvalue, a, b = max((alike(a, b), a, b) for a, b in combinations(groups, 2))
        if pvalue < _DIFFERENT_BELOW:
            break
        groups = [group for group in groups if group not in (a, b)] + [tuple(sorted(a + b))]
    return groups


def _in_blocks(counts: Floats) -> Floats:
    totals = counts.sum(axis=0)
    middles = (np.cumsum(totals) - totals / 2) / max(totals.sum(), 1)
    block: Ints = np.minimum(middles * _BLOCKS, _BLOCKS - 1).astype(np.int64)
    return np.add.reduceat(counts, np.flatnonzero(np.diff(block, prepend=-1)), axis=1)


def _pearson(table: Floats) -> tuple[float, int]:
    """Pearson's statistic for whether the rows are in proportion, and its degrees of freedom."""
    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if not table.size:
        return 0.0, 0
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return float(((table - expected) ** 2 / expected).sum()), (len(table) - 1) * (len(table.T) - 1)


def _against_equal_days(sums: Floats, days: Floats | int) -> float:
    """Pearson's statistic for whether sums over so many days have one daily mean."""
    sizes = np.broadcast_to(days, sums.shape)
    expected = sizes * sums.sum() / sizes.sum()
    return float(((sums - expected) ** 2 / expected).sum()) if sums.any() else 0.0
