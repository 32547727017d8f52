"""How the real rate wanders about the usual one, and how the gaps differ from exponential ones."""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.rates import Rates
from poissonness.logs.model.sizes import Size, measure_sizes, normal_size
from poissonness.logs.model.spans import Spans
from poissonness.logs.model.variation import Variation
from poissonness.logs.units import DAY
from poissonness.stats.windows import unround

_LEVEL = 0.05  # that of `arrivals` by default, so that a log which it passes gets a Poisson model
# The gaps are a second chance to call a Poisson log something else, so they must show more.
_GAP_ERRORS = 3.0
_FEWEST_GAPS, _MOST_GAPS = 100, 500_000  # fewer give no usable error; more add nothing that matters
_BATCHES = 50  # of successive gaps, whose scatter gives the standard error
_COARSEST_TICK = 0.5  # of a typical gap; beyond it, the gaps are mostly rounding


@dataclass(frozen=True)
class Variability:
    """What a model adds to a Poisson process. Each is None unless the log shows it.

    Each has a `value`, and the `low` and `high` ends of its 95% interval.

    Attributes
    ----------
    days : Size or None
        Busy and quiet days: the standard deviation of a whole day's rate, over its mean. It
        includes any slow drift, so it can exceed the figure of `check_arrivals`.
    surges : Size or None
        The same for a half hour's rate, about its day's. A surge lasts about an hour.
    bursts : Size or None
        The same for what neighbouring half hours do not share. A burst lasts some minutes.
    gaps : Size or None
        The variance of the interarrival times over their squared mean. It is 1 for a Poisson
        process, less for regular arrivals, and more for arrivals that come in clusters.
    """

    days: Size | None = None
    surges: Size | None = None
    bursts: Size | None = None
    gaps: Size | None = None

    @property
    def is_poisson(self) -> bool:
        return not (self.days or self.surges or self.bursts or self.gaps)


def fit_variability(calendar: LogCalendar, rates: Rates) -> Variability:
    """Of the ordinary days. What the gaps explain is not counted again as bursts or busy days."""
    variation = calendar.ordinary_days
    gaps = _gap_scv(calendar, rates, variation)
    if not variation:
        return Variability(gaps=gaps)
    within, between = variation.within_days, variation.between_days
    scv = gaps.value if gaps else 1.0
    # The model has one level throughout, so slow drift is part of how its days vary about it.
    level = replace(variation.model, with_trend=False)
    sizes = measure_sizes(level, within_days=within is not None, gap_scv=scv)

    def shown(size: Size | None, rejects: bool) -> Size | None:
        # Regular gaps hide the rest from a test that expects Poisson counts.
        return size if size and size.value and (rejects or (scv < 1 and size.low)) else None

    within_rejects = variation.rejects(within, _LEVEL)
    return Variability(
        shown(sizes.days, variation.rejects(between, _LEVEL)),
        shown(sizes.surges, within_rejects),
        shown(sizes.bursts, within_rejects),
        gaps,
    )


def _gap_scv(calendar: LogCalendar, rates: Rates, variation: Variation | None) -> Size | None:
    arrivals = calendar.arrivals
    counts = rates.expected(rates.edges)
    typical_gap = 1 / np.average(rates.per_second, weights=counts)
    if not arrivals.from_counts and arrivals.tick <= _COARSEST_TICK * typical_gap:
        return _scv_of_neighbours(_rescaled_gaps(calendar, rates))
    # Counts show regular gaps all the same: in the long run, variance over mean is the gaps' scv.
    if variation and variation.regular_pvalue <= _LEVEL and variation.variance_to_mean.high < 1:
        return variation.variance_to_mean
    return None


def _rescaled_gaps(calendar: LogCalendar, rates: Rates) -> Floats:
    """Each gap of the ordinary days, as the count that the usual rate expects in it."""
    arrivals, cells = calendar.arrivals, calendar.ordinary_counts(rates.edges)
    days = Spans.of(np.add.outer(cells.days * DAY, cells.edges[[0, -1]]))
    watched = calendar.open_time.watched & days
    times = arrivals.times[watched.holds_sorted(arrivals.times)][-_MOST_GAPS:]
    times = unround(times, arrivals.tick, np.random.default_rng(0))
    means = rates.per_second[cells.weekdays] * cells.exposure
    exposure, expected = (np.append(0, np.cumsum(each)) for each in (cells.exposure, means))
    return np.asarray(np.diff(np.interp(watched.time_before(times), exposure, expected)))


def _scv_of_neighbours(gaps: Floats) -> Size | None:
    """The scv c, from E[X^2] / E[X X'] = 1 + c for successive gaps X and X'.

    A rate that is off by a factor scales both alike, so busy days and surges do not move it.
    """
    if len(gaps) < _FEWEST_GAPS:
        return None
    squares, products = (gaps[:-1] ** 2 + gaps[1:] ** 2) / 2, gaps[:-1] * gaps[1:]
    if not products.any():
        return None
    quotient = squares.sum() / products.sum()
    batches = np.array_split(squares - quotient * products, _BATCHES)
    error = float(np.linalg.norm([batch.sum() for batch in batches]) / products.sum())
    scv, plain = float(quotient - 1), gaps.var() / gaps.mean() ** 2
    # Dependent gaps move the quotient too, but not the plain scv. They count as bursts.
    if abs(scv - 1) <= _GAP_ERRORS * error or (scv - 1) * (plain - 1) <= abs(scv - 1) * error:
        return None
    return normal_size(scv, error)
