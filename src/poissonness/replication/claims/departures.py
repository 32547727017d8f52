"""What Section 6 of Kim and Whitt (2014) says of the departures, besides its Table 11."""

import math
from functools import cache

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.replication.claims.claim import THRESHOLD, Claim, near, verdict, z_from
from poissonness.studies.queues.varying import Runs
from poissonness.studies.sampling.departures import CentreDepartures
from poissonness.studies.streams import stream

_AMPLITUDES, _TARGETS = (0, 0.2, 0.6), (0.3, 0.01)
_EDGES = np.arange(6.0, 21.0)  # of the units of time in the paper's window
# A count in a unit of time is then known to 0.6%, and the index of dispersion to 4%.
_RUNS = 500
_VERY_ACCURATE = 0.05  # our reading of those words


def departure_claims(seed: int) -> list[Claim]:
    return [_rate(seed), _dispersion(seed)]


def _rate(seed: int) -> Claim:
    errors, holds = [], True
    for case in (CentreDepartures(r=r, alpha=alpha) for r in _AMPLITUDES for alpha in _TARGETS):
        counts, expected = (
            departure_counts(case, seed),
            np.diff(case.centre().departures_by(_EDGES)),
        )
        error = np.abs(counts.mean(axis=0) / expected - 1)
        noise = THRESHOLD * counts.std(axis=0, ddof=1) / math.sqrt(_RUNS) / expected
        errors.append(error)
        holds &= bool((error < _VERY_ACCURATE + noise).all())
    return Claim(
        "kim_whitt_2014",
        "departure-rate",
        "Section 6",
        "The departure rate is (1 − α) E λ(t − w − S), to within 5% in each unit of time",
        "",
        f"off by {np.mean(errors):.1%} on average and {np.max(errors):.1%} at most",
        verdict(holds),
    )


def _dispersion(seed: int) -> Claim:
    """The paper names no amplitude and no start, so we take all three from the window's start."""
    counts = [departure_counts(CentreDepartures(r=r, alpha=0.3), seed) for r in _AMPLITUDES]

    def index(units: slice) -> float:
        totals = [each[:, units].sum(axis=1) for each in counts]
        return float(np.mean([total.var(ddof=1) / total.mean() for total in totals]))

    at_1, at_4, late = index(slice(1)), index(slice(4)), index(slice(-4, None))
    se = 2.1 * math.sqrt(2 / (_RUNS * len(counts)))  # of a normal sample's variance
    return Claim(
        "kim_whitt_2014",
        "departure-dispersion",
        "Section 6",
        "For α = 0.3, the departures' index of dispersion rises, to this at time 4",
        "2.1",
        f"{at_1:.2f} on [6, 7], {at_4:.2f} on [6, 10] and {late:.2f} on [16, 20]",
        verdict(at_1 < at_4 and near("2.1", at_4, se)),
        z=z_from("2.1", at_4, se),
    )


@cache
def departure_counts(case: CentreDepartures, seed: int) -> Floats:
    """By run and unit of time."""
    runs = Runs(case.centre(), _EDGES[-1], case.staffing, case.leaving)
    rng = stream(seed, "claims", f"r={case.r};alpha={case.alpha}")
    times = (np.sort(runs.run(rng)[1]) for _ in range(_RUNS))
    return np.array([np.diff(np.searchsorted(each, _EDGES)) for each in times], float)
