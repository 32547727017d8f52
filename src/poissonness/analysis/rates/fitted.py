"""The table of mean rates that a log gives, for a simulation model."""

import numpy as np
from scipy.special import chdtrc

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.predictability.model import CalendarModel, ratio
from poissonness.analysis.predictability.open_time import open_time
from poissonness.analysis.predictability.slots import only_days
from poissonness.analysis.predictability.verdict import Variation
from poissonness.analysis.slot_arrivals import SlotOutcome
from poissonness.arrays import Floats, Ints
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.shapes.rate_table import DayRates, RateTable
from poissonness.stats.fitted_counts import pooled_starts
from poissonness.units import DAY, HOUR, MINUTE

_WEEKDAYS_DIFFER = 0.01  # the level at which weekdays get rates of their own
_LEAST_MEAN = 5.0  # of a cell in that test
_SURELY_CLOSED = 10  # arrivals that the empty end of a slot would have had
_OPENING_STEP = 5 * MINUTE


def fit_rate_table(outcome: Outcome | SlotOutcome) -> RateTable:
    """Each slot's mean over the ordinary days, by weekday if they differ. 0 where nothing came."""
    if outcome.slots is None:
        raise InputError(f"{option('rates')} needs times of day, and the times are plain numbers")
    slots = open_time(outcome.slots).slots
    if not len(slots.days):
        raise InputError(f"{option('rates')}: the window holds no whole slot with arrivals")
    if outcome.predictability:
        unusual = [day.day for day in outcome.predictability.unusual_days]
        slots = only_days(slots, ~np.isin(slots.days, unusual))
    times = outcome.analysis.cycles.times if isinstance(outcome, Outcome) else None
    return _table(CalendarModel(slots), times)


def _table(model: CalendarModel, times: Floats | None) -> RateTable:
    """`times`, if they are known, show where a place opens or closes within a slot."""
    weekdays = np.unique(model.weekdays)
    groups: list[tuple[tuple[int, ...], Ints]]
    if _weekdays_differ(model):
        groups = [((int(day),), np.flatnonzero(model.weekdays == day)) for day in weekdays]
    else:
        whole_week = model.slots.weekdays is not None and np.ptp(model.slots.days) >= 7
        named = tuple(map(int, weekdays)) if whole_week else tuple(range(7))
        groups = [(named, np.arange(len(model.totals)))]

    width = model.slots.width
    spans: dict[int, list[tuple[float, float, float]]] = {}  # by weekday: start, end and rate
    for named, rows in groups:
        totals = model.counts[rows].sum(axis=0)
        means = ratio(totals, model.observed[rows].sum(axis=0).astype(float))
        opens, closes = model.slots.starts, model.slots.starts + width
        if times is not None and width < DAY:
            opens, closes = _open_parts(model, rows, times)
        for start, end, mean in zip(
            opens[means > 0], closes[means > 0], means[means > 0], strict=True
        ):
            later = int(start // DAY)  # a night's slots run on into the next day
            for day in named:
                span = start - later * DAY, end - later * DAY, mean * HOUR / (end - start)
                spans.setdefault((day + later) % 7, []).append(span)
    alike: dict[tuple[tuple[float, float, float], ...], list[int]] = {}
    for day in sorted(spans):
        alike.setdefault(tuple(spans[day]), []).append(day)
    grid = np.arange(model.slots.starts[0] % width, DAY, width)
    return RateTable([_whole_day(days, np.array(span), grid) for span, days in alike.items()])


def _whole_day(weekdays: list[int], spans: Floats, grid: Floats) -> DayRates:
    """A row for every slot from midnight on, since simulators want a whole cycle."""
    starts = np.unique(np.concatenate([[0], grid, spans[:, :2].ravel()]))
    starts = starts[starts < DAY]
    within = (starts[:, None] >= spans[:, 0]) & (starts[:, None] < spans[:, 1])
    return DayRates(tuple(weekdays), starts, within @ spans[:, 2])


def _weekdays_differ(model: CalendarModel) -> bool:
    """In level, or by Pearson's test of their totals by slot, allowing for extra variation."""
    weekdays = model.weekdays == np.unique(model.weekdays)[:, None]
    if len(weekdays) < 2:
        return False
    extra, variation = 1.0, Variation(model)
    if model.weekdays_repeat and variation.tests:
        if (weekly := variation.sizes.weekly) and weekly.low > 0:
            return True
        extra = max(extra, variation.dispersion_index)
    counts, days = weekdays @ model.counts, weekdays @ model.observed.astype(float)
    means = days * ratio(counts.sum(axis=0), days.sum(axis=0))
    if model.weekdays_repeat:  # the levels are judged, and busy days would pass for a pattern
        means *= ratio(counts.sum(axis=1), means.sum(axis=1))[:, None]
    starts = pooled_starts(means.mean(axis=0), _LEAST_MEAN)
    counts, means = (np.add.reduceat(cells, starts, axis=1) for cells in (counts, means))
    freedom = (len(weekdays) - 1) * (len(starts) - model.weekdays_repeat)
    statistic = np.sum(ratio((counts - means) ** 2, means)) / extra
    return bool(freedom and chdtrc(freedom, statistic) < _WEEKDAYS_DIFFER)


def _open_parts(model: CalendarModel, rows: Ints, times: Floats) -> tuple[Floats, Floats]:
    """Each slot's start and end, moved in to round times if all its arrivals keep far from them."""
    starts, width = model.slots.starts, model.slots.width
    begins = DAY * model.slots.days[rows, None] + starts
    firsts, lasts = np.searchsorted(times, begins), np.searchsorted(times, begins + width) - 1
    seen = model.counts[rows] > 0
    earliest = np.min(times[firsts * seen] - begins, axis=0, where=seen, initial=width)
    latest = np.max(times[lasts * seen] - begins, axis=0, where=seen, initial=0)
    late = earliest // _OPENING_STEP * _OPENING_STEP
    early = np.maximum(width - (latest // _OPENING_STEP + 1) * _OPENING_STEP, 0)
    density = model.counts[rows].sum(axis=0) / width
    late, early = (np.where(density * blank >= _SURELY_CLOSED, blank, 0) for blank in (late, early))
    return starts + late, starts + width - early
