"""What the coming weeks may do to a plan: their own luck, and a workload that drifts."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, ndtri

from poissonness.common.arrays import Floats, Mask
from poissonness.logs.staffing.days import WEEKS_AHEAD, Days, LoggedDays
from poissonness.logs.staffing.forecast import SimulatedDays
from poissonness.logs.staffing.replay import Tally, critical_value
from poissonness.logs.staffing.service import Service
from poissonness.logs.staffing.terms import Measure, Target

VOLUMES = (0.9, 0.95, 1.0, 1.05, 1.1)
COVERAGE = 0.8
# A few quiet weeks do not show that a workload is steady, so it is taken to drift this much more.
_UNSEEN_DRIFT = 0.02
_LEAST = 1e-4  # share or wait, so that its logarithm is finite


def workload_drift(days: Days, service: Service) -> float:
    """The relative sd of the coming weeks' work about the plan's, beyond the luck of the calls.

    The coming weeks are taken to stray together as far as single weeks of the log have. A
    forecast's volume is taken at its word.
    """
    if isinstance(days, SimulatedDays) and days.expected.from_table:
        return service.weekly_drift
    return float(np.linalg.norm([_volume_drift(days.log), service.weekly_drift, _UNSEEN_DRIFT]))


def _volume_drift(log: LoggedDays) -> float:
    weeks_back = (log.numbers[-1] - log.numbers) // 7
    counts = np.bincount(weeks_back, log.counts.sum(axis=1))
    usual = np.bincount(weeks_back, (log.demand.rates @ log.widths)[log.kinds])
    # A long log's last weeks may already have left the level that the plan is for.
    lately = counts[:WEEKS_AHEAD].sum() / usual[:WEEKS_AHEAD].sum() - 1
    counts, usual = counts[usual > 0], usual[usual > 0]
    if len(counts) < 2:
        return 0.0
    excess = np.sum((counts - usual) ** 2 / usual) / (len(counts) - 1) - 1
    return float(np.sqrt(max(excess, 0) / usual.mean() + lately**2))


@dataclass(frozen=True)
class Outlook:
    """A plan's replays at each of the `VOLUMES`, over the days that count."""

    tallies: list[Tally]
    blocks: list[Mask]  # none if the log is too short

    @property
    def tally(self) -> Tally:
        return self.tallies[VOLUMES.index(1.0)]

    @property
    def rows(self) -> Mask | slice:
        return np.any(self.blocks, axis=0) if self.blocks else slice(None)

    def by_volume(self, measure: Measure) -> Floats:
        return np.array([tally.value(measure, self.rows) for tally in self.tallies])

    def bad_days(self, target: Target) -> float:
        """Their share of the days that have calls."""
        sums, calls = (each[:, self.rows] for each in self.tally.daily(target.measure))
        values = sums[calls > 0] / calls[calls > 0]
        return float(np.mean(target.sign * (values - target.bad_day) < 0))

    def next_weeks(
        self, measure: Measure, known: float, days_ahead: int, drift: float
    ) -> tuple[float, float]:
        """The range for the measure over the days ahead. `known` is its long-run value's variance.

        Luck and drift are independent, so they add in quadrature. That is done in log odds, or in
        the log of a wait, where more work moves the measure about evenly.
        """
        is_share = measure != "mean_wait"
        values = np.clip(self.by_volume(measure), _LEAST, 1 - _LEAST if is_share else np.inf)
        scaled = logit(values) if is_share else np.log(values)
        value, centre = values[VOLUMES.index(1.0)], scaled[VOLUMES.index(1.0)]

        luck = self.tally.variance(measure, self.blocks, of_one_run=True)
        luck *= np.sum(self.blocks) / days_ahead
        # By the delta method for a share, and as for a lognormal for a wait.
        spread = (known + luck) / (value * (1 - value) if is_share else value) ** 2
        spread = spread if is_share else np.log1p(spread)
        by_luck = critical_value(len(self.blocks), COVERAGE) * np.sqrt(spread)

        change = float(ndtri((1 + COVERAGE) / 2)) * drift
        # From the volume that lowers the measure, and from the one that raises it.
        by_drift = np.sort(scaled[[0, -1]] - centre) * change / (VOLUMES[-1] - 1)
        ends = centre + np.array([-1, 1]) * np.hypot(by_luck, by_drift)
        low, high = expit(ends) if is_share else np.exp(ends)
        exact = self.tally.value(measure, self.rows)
        return min(float(low), exact), max(float(high), exact)
