"""Days whose totals stand out, such as holidays.

Several holidays would hide each other by inflating the spread. So the most extreme days are set
aside one by one, each is judged against the days that remain, and all up to the last that fails
stand out. This is the generalised extreme studentised deviate procedure, on a regression.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from poissonness.arrays import Floats, Ints
from poissonness.model.slot_means import Levels, SlotMeans, fit_levels
from poissonness.stats.anscombe import ANSCOMBE_OFFSET

_FALSE_ALARMS = 0.01  # about the chance that a log of ordinary days has one named
_MOST_SHARE, _MOST_DAYS = 0.3, 30  # of the days that could be compared; more are not unusual
# One wild day of three puts the other two half as far out. More shows a second wild one.
_CLOSE_RIVAL = 0.6
_LEAST_FREEDOM = 3  # that must remain, for a spread to judge by
# With less freedom the spread is so uncertain that even a day at a tenth passes. Such a log has a
# plainer rule: a day stands out if it is off by this factor, and by so many standard deviations.
_FREEDOM_TO_JUDGE_BY, _FAR_FACTOR, _FAR_DEVIATIONS = 6, 2, 4


@dataclass(frozen=True)
class OddDay:
    day: int  # counted from the slots' `first_day`
    arrivals: int
    expected: float  # from the ordinary days
    level: float  # the same for the whole day, where the log has only a part


def find_unusual_days(model: SlotMeans, clump: float) -> list[OddDay]:
    """`clump` is about how many arrivals come together."""
    if model.levels.freedom < _FREEDOM_TO_JUDGE_BY:
        return _far_from_all_others(model, clump)
    totals, whole = model.totals, model.levels
    most = min(int(np.ceil(_MOST_SHARE * whole.freedom)), whole.freedom - _LEAST_FREEDOM)
    kept, levels = np.arange(len(totals)), whole
    aside: list[int] = []
    found: list[OddDay] = []
    for _ in range(min(most, _MOST_DAYS)):
        aside.append(row := int(kept[_most_extreme(totals[kept], levels, model.weekdays[kept])]))
        kept = kept[kept != row]
        if not np.bincount(model.weekdays[kept], totals[kept])[model.weekdays[row]]:
            break  # its like weekdays are all empty, so nothing can be expected of it
        levels = fit_levels(totals[kept], whole.design[kept], whole.exposure[kept])
        ordinary = Levels(whole.design, levels.coefficients, whole.exposure)
        expected = ordinary.means
        # A quiet day is judged by its ratio, as it cannot fall far on the scale of roots.
        sd = _daily_sd(totals[kept], levels) if totals[row] < expected[row] else 0.0
        residuals = root_residuals(totals, expected, sd)
        spread = max(1.0, np.sum(residuals[kept] ** 2) / levels.freedom)
        fit_error = expected[row] * whole.design[row] @ levels.covariance @ whole.design[row]
        t = residuals[row] / np.sqrt(spread * (1 + fit_error))
        if 2 * stdtr(levels.freedom, -abs(t)) * len(totals) < _FALSE_ALARMS:
            found = [
                OddDay(
                    int(model.slots.days[at]),
                    int(totals[at]),
                    float(expected[at]),
                    float(ordinary.values[at]),
                )
                for at in sorted(aside)
            ]
    return found


def _far_from_all_others(model: SlotMeans, clump: float) -> list[OddDay]:
    """For about two weeks: the days that are far from their like weekdays and from the rest."""
    exposure, found = model.levels.exposure, []
    levels = model.totals / exposure
    for row, day in enumerate(model.slots.days):
        others = np.arange(len(levels)) != row
        alike = others & (model.weekdays == model.weekdays[row])
        if not alike.any():
            continue
        own, rest = float(np.median(levels[alike])), float(np.median(levels[others]))
        quiet = _FAR_FACTOR * levels[row] < min(own, rest)
        busy = levels[row] > _FAR_FACTOR * max(own, rest)
        if not (quiet or busy):
            continue
        expected = own * exposure[row]
        distance = abs(root_residuals(model.totals[[row]], np.array([expected]))[0])
        if distance > _FAR_DEVIATIONS * np.sqrt(2 * clump):  # both counts are noisy
            found.append(OddDay(int(day), int(model.totals[row]), float(expected), own))
    return found


def root_residuals(counts: Floats, means: Floats, sd: float = 0.0) -> Floats:
    """On the scale where a count has variance 1, if its rate varies with that relative `sd`.

    For a Poisson count this is Anscombe's root, whose mean is the root of m + 1/8. The integral of
    1 / sqrt(m + sd^2 m^2) bends it into an asinh, so that large counts are compared by their ratio.
    """
    roots = np.sqrt([counts + ANSCOMBE_OFFSET, means + 1 / 8])
    seen, expected = np.arcsinh(sd * roots) / sd if sd else roots
    return np.asarray(2 * (seen - expected))


def _daily_sd(totals: Floats, levels: Levels) -> float:
    return float(np.sqrt(max(levels.dispersion(totals) - 1, 0) / levels.effective_total))


def _most_extreme(totals: Floats, levels: Levels, weekdays: Ints) -> int:
    free = 1 - levels.leverages
    alone = free < 1e-6  # the only one of its weekday, which the fit meets exactly
    residuals = root_residuals(totals, levels.means, _daily_sd(totals, levels))
    scores = residuals / np.sqrt(np.where(alone, np.inf, free))
    row = int(np.abs(scores).argmax())
    alike = np.flatnonzero(weekdays == weekdays[row])
    rival = int(alike[(scores[alike] * np.sign(scores[row])).argmin()])
    if -scores[rival] / (scores[row] or 1) < _CLOSE_RIVAL:
        return row
    # Two busy Sundays, or two quiet ones? Blame the day that is less like the log's others.
    roots = np.sqrt(totals / levels.exposure)
    return max(row, rival, key=lambda day: abs(roots[day] - np.median(roots)))
