"""Days whose totals stand out, such as holidays.

Several holidays would hide each other by inflating the spread. So the days that are off by a wide
margin are found first, by medians, which needs only two weeks. Of the rest, the most extreme are
set aside one by one, each is judged against the days that remain, and all up to the last that fails
stand out. That is the generalised extreme studentised deviate procedure, on a regression.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.logs.model.slot_means import Levels, SlotMeans, fit_levels
from poissonness.stats.anscombe import ANSCOMBE_OFFSET

_FALSE_ALARMS = 0.01  # about the chance that a log of ordinary days has one named
_MOST_SHARE, _MOST_DAYS = 0.3, 30  # of the days that could be compared; more are not unusual
# One wild day of three puts the other two half as far out. More shows a second wild one.
_CLOSE_RIVAL = 0.6
_LEAST_FREEDOM = 3  # that must remain, for a spread to judge by
# A wide margin is this factor, and so many standard deviations of both Poisson noise and like days.
_FAR_FACTOR, _FAR_DEVIATIONS = 2, 4
_HOLIDAY_DEVIATIONS = 3  # holidays are common, so a day at under half needs less evidence
_MEDIAN_DEVIATION = 0.6745  # of a normal variable, in standard deviations


@dataclass(frozen=True)
class OddDay:
    day: int  # counted from the slots' `first_day`
    arrivals: int
    expected: float  # from the ordinary days
    level: float  # the same for the whole day, where the log has only a part


def find_unusual_days(model: SlotMeans, clump: float) -> list[OddDay]:
    """`clump` is about how many arrivals come together."""
    ordinary = np.ones(len(model.totals), bool)
    while (row := _furthest_off(model, ordinary, clump)) is not None:
        ordinary[row] = False
    ordinary[_extreme_deviates(model, np.flatnonzero(ordinary), clump)] = False
    if ordinary.all():
        return []
    levels = _fitted_to(model, np.flatnonzero(ordinary))[1]
    return [
        OddDay(int(day), int(total), float(mean), float(level))
        for day, total, mean, level in np.column_stack(
            [model.slots.days, model.totals, levels.means, levels.values]
        )[~ordinary]
    ]


def _furthest_off(model: SlotMeans, among: Mask, clump: float) -> int | None:
    """Of the days that are far from their like weekdays, and from the other days too."""
    exposure = model.levels.exposure
    levels, like = model.totals / exposure, np.full(len(among), np.nan)
    for weekday in np.unique(model.weekdays):
        rows = np.flatnonzero(among & (model.weekdays == weekday))
        if len(rows) > 1:
            like[rows] = _median_of_others(levels[rows])
    rows = np.flatnonzero(like > 0)
    if np.count_nonzero(~among) >= min(_MOST_SHARE * len(among), _MOST_DAYS) or not len(rows):
        return None
    levels, like, overall = levels[rows], like[rows], np.median(levels[among])
    quiet = _FAR_FACTOR * levels < np.minimum(like, overall)
    busy = levels > _FAR_FACTOR * np.maximum(like, overall)
    totals, means = model.totals[rows], like * exposure[rows]
    logs = np.abs(np.log((totals + ANSCOMBE_OFFSET) / (means + ANSCOMBE_OFFSET)))
    far = (quiet | busy) & (logs > _FAR_DEVIATIONS * np.median(logs) / _MEDIAN_DEVIATION)
    far &= _is_beyond_noise(totals, means, clump)
    return int(rows[np.argmax(logs * far)]) if far.any() else None


def _is_beyond_noise(totals: Floats, means: Floats, clump: float) -> Mask:
    """The means are noisy too, which at most doubles the variance."""
    return np.asarray(np.abs(root_residuals(totals, means)) > _FAR_DEVIATIONS * np.sqrt(2 * clump))


def _median_of_others(values: Floats) -> Floats:
    """Leaving out a value moves each middle place up by one, if the value lies at or below it."""
    ascending, ranks = np.sort(values), np.argsort(np.argsort(values))
    middles = (len(values) - 2) // 2, (len(values) - 1) // 2
    return np.asarray(np.mean([ascending[at + (ranks <= at)] for at in middles], axis=0))


def _fitted_to(model: SlotMeans, rows: Ints) -> tuple[Levels, Levels]:
    """The fit to those days, and what it predicts for all."""
    whole = model.levels
    own = fit_levels(model.totals[rows], whole.design[rows], whole.exposure[rows])
    return own, Levels(whole.design, own.coefficients, whole.exposure)


def _extreme_deviates(model: SlotMeans, kept: Ints, clump: float) -> list[int]:
    totals, design, levels = model.totals, model.levels.design, _fitted_to(model, kept)[0]
    most = min(int(np.ceil(_MOST_SHARE * levels.freedom)), levels.freedom - _LEAST_FREEDOM)
    aside: list[int] = []
    found: list[int] = []
    for _ in range(min(most, _MOST_DAYS)):
        aside.append(row := int(kept[_most_extreme(totals[kept], levels, model.weekdays[kept])]))
        kept = kept[kept != row]
        if not np.bincount(model.weekdays[kept], totals[kept], 7)[model.weekdays[row]]:
            break  # its like weekdays are all empty, so nothing can be expected of it
        levels, predicted = _fitted_to(model, kept)
        expected = predicted.means
        # A quiet day is judged by its ratio, as it cannot fall far on the scale of roots.
        sd = _daily_sd(totals[kept], levels) if totals[row] < expected[row] else 0.0
        residuals = root_residuals(totals, expected, sd)
        spread = max(1.0, np.sum(residuals[kept] ** 2) / levels.freedom)
        fit_error = expected[row] * design[row] @ levels.covariance @ design[row]
        t = residuals[row] / np.sqrt(spread * (1 + fit_error))
        holiday = _FAR_FACTOR * totals[row] < predicted.values[row] and t < -_HOLIDAY_DEVIATIONS
        holiday &= _is_beyond_noise(totals, expected, clump)[row]
        if holiday or 2 * stdtr(levels.freedom, -abs(t)) * len(totals) < _FALSE_ALARMS:
            found = list(aside)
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
