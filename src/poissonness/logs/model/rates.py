"""The arrival rate by weekday and time of day: the one estimator behind every command.

Like weekdays share their rates, and a family of them shares one shape over the day. The shape is
smoothed only as far as that should predict other days better. `tools/rate_estimators.py` holds this
against its rivals on days that they did not see.
"""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, ratio
from poissonness.logs.model.day_groups import Family, Group
from poissonness.logs.model.open_time import DayCounts
from poissonness.logs.model.slot_means import freedom_of_table
from poissonness.logs.model.spans import Spans

_ROUNDS = 5  # of fitting shape and volumes in turn; one is exact unless some time was unobserved
# From no smoothing to a straight line, in steps that each widen the smoother by about a third.
_PENALTIES = np.append(0, np.logspace(-2, 7, 19))
_FEWEST_TO_SMOOTH = 4  # cells
# No open time gets a rate of 0, under which one arrival would be impossible. The least is the rate
# of half an arrival in all that time, but no more than this share of the mean rate.
_LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Rates:
    edges: Floats  # of the cells, in seconds from midnight
    per_second: Floats  # by weekday and cell, while it is open; 0 on a weekday that was not seen
    groups: list[Group]
    hours: list[Spans]  # of each weekday

    def expected(self, edges: Floats) -> Floats:
        """By weekday, the mean count in the opening hours between these times of day."""
        counts = np.zeros((7, len(edges) - 1))
        for weekday, hours in enumerate(self.hours):
            open_by = hours.time_before(self.edges)
            cumulative = np.append(0, np.cumsum(self.per_second[weekday] * np.diff(open_by)))
            counts[weekday] = np.diff(np.interp(hours.time_before(edges), open_by, cumulative))
        return counts


def fit_rates(
    cells: DayCounts, families: list[Family], hours: list[Spans], *, smooth: bool = True
) -> Rates:
    per_second = np.zeros((7, len(cells.edges) - 1))
    for family in families:
        own = cells.only(np.isin(cells.weekdays, np.concatenate(family)))
        shape, volumes = _shape_and_volumes(own, family)
        exposure, is_open = volumes[own.weekdays] @ own.exposure, own.opened[0] > 0
        if smooth:
            shape = _smoothed(shape, exposure, _dispersion(own, shape))
        shape = _with_least_rate(shape, exposure)
        # Open time that these days never observed takes its shape from the other days.
        usual = cells.pooled_rates
        elsewhere = usual * ratio(own.counts.sum(), usual @ exposure)
        shape = np.where(exposure > 0, shape, elsewhere) * is_open
        per_second += np.outer(volumes, shape)
    groups = sorted(group for family in families for group in family)
    return Rates(cells.edges, per_second, groups, hours)


def _shape_and_volumes(cells: DayCounts, family: Family) -> tuple[Floats, Floats]:
    """Poisson maximum likelihood for a rate that is a cell's shape times a weekday's volume."""
    volumes = np.isin(np.arange(7), np.concatenate(family)).astype(float)
    for _ in range(_ROUNDS if len(family) > 1 else 0):
        shape = ratio(cells.counts.sum(axis=0), volumes[cells.weekdays] @ cells.exposure)
        for group in family:
            rows = np.isin(cells.weekdays, group)
            volumes[list(group)] = ratio(
                cells.counts[rows].sum(), np.sum(cells.exposure[rows] @ shape)
            )
    return ratio(cells.counts.sum(axis=0), volumes[cells.weekdays] @ cells.exposure), volumes


def _dispersion(cells: DayCounts, shape: Floats) -> float:
    """How much more than Poisson counts the cells vary, about the shape at each day's own level."""
    means = shape * cells.exposure
    means *= ratio(cells.counts.sum(axis=1), means.sum(axis=1))[:, None]
    used = means > 0
    freedom = freedom_of_table(used) if used.any() else 0
    pearson = np.sum((cells.counts - means)[used] ** 2 / means[used])
    return max(1.0, float(pearson / freedom)) if freedom > 0 else 1.0


def _smoothed(rates: Floats, exposure: Floats, dispersion: float) -> Floats:
    """Whittaker's smoother: weighted least squares, with a penalty on second differences.

    It keeps the total count. The penalty is the one with the least quasi-AIC, which estimates the
    error on new days. So a smooth day gets a large one, and a day with sharp steps gets none.
    """
    known = np.flatnonzero(exposure > 0)
    # No difference reaches across closed hours.
    bends = np.diff(np.eye(len(known)), 2, axis=0)[known[2:] - known[:-2] == 2]
    if len(known) < _FEWEST_TO_SMOOTH or not len(bends) or not rates.any():
        return rates
    seen, roots = rates[known], np.sqrt(exposure[known] / exposure[known].mean())
    roughness, basis = np.linalg.eigh((bends / roots).T @ (bends / roots))
    kept = 1 / (1 + np.outer(_PENALTIES, np.maximum(roughness, 0)))
    fits = (kept * (roots * seen @ basis)) @ basis.T / roots
    fits = np.array([_with_least_rate(fit, exposure[known]) for fit in fits])
    counts, means = seen * exposure[known], fits * exposure[known]
    deviance = 2 * np.sum(counts * np.log(np.where(counts > 0, counts, means) / means), axis=1)
    smoothed = rates.copy()
    smoothed[known] = fits[np.argmin(deviance / dispersion + 2 * kept.sum(axis=1))]
    return smoothed


def _with_least_rate(rates: Floats, exposure: Floats) -> Floats:
    """With the same total count."""
    total = rates @ exposure
    least = np.minimum(
        ratio(np.full(len(rates), 0.5), exposure), _LEAST_SHARE * total / exposure.sum()
    )
    raised = np.maximum(rates, least)
    return np.asarray(raised * ratio(total, raised @ exposure))
