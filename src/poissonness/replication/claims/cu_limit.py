"""Our own claims: the CU test's distance and power have the limits that theory gives.

They check the simulation without any printed value.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import chdtrc

from poissonness.replication.claims.claim import RISK, THRESHOLD, Claim, rate_error, verdict
from poissonness.replication.printed import Printed, printed_values
from poissonness.stats.cu_limit import KOLMOGOROV_MEAN, KOLMOGOROV_SD, limiting_power
from poissonness.studies.processes.models import model_named
from poissonness.studies.summary import Summary

# The limit leaves out a term of order 1 / sqrt(n), which may have either sign for a c near 1.
_ABOVE_THE_LIMIT = 0.01
# That term falls by sqrt(10) from n = 200 to 2,000. A factor 2 leaves room for the next term.
_LEAST_FALL = 2


def stretch(case: str) -> float:
    """c, the root of the index of dispersion's limit."""
    return math.sqrt(model_named(case).long_run_dispersion())


def chi_square(means: Mapping[str, float], replications: int) -> float:
    """Of the cases' mean √t D about their limits, had they come from so many replications."""
    return replications * sum(
        ((mean / stretch(case) - KOLMOGOROV_MEAN) / KOLMOGOROV_SD) ** 2
        for case, mean in means.items()
    )


def printed_distances() -> dict[str, float]:
    return {p.key.case: float(p.value) for p in _printed("kim_whitt_2014", 12, "mean_scaled_d")}


def limit_of_distance(limits: Summary) -> Claim:
    rows = limits.estimates(experiment="long", test="cu", quantity="mean_scaled_d")
    ours = chi_square({row.case: row.value for row in rows}, limits.replications)
    printed = printed_distances()
    return Claim(
        "kim_whitt_2014",
        "cu-limit-distance",
        "Table 12",
        "Our limit: the mean of CU's √t D is 0.8687 c",
        f"χ² = {chi_square(printed, 100):.1f} on {len(printed)} cases",
        f"χ² = {ours:.1f} on {len(rows)} cases (p = {chdtrc(len(rows), ours):.2f})",
        verdict(chdtrc(len(rows), ours) > RISK),
    )


def limit_of_power(power: Summary) -> Claim:
    def shortfalls(experiment: str) -> list[float]:
        rows = power.estimates(experiment=experiment, test="cu", quantity="power")
        return [_shortfall(row.case, row.value) for row in rows]

    small, large = shortfalls("exp_200"), shortfalls("exp_2000")
    noise = THRESHOLD * rate_error(0.5, power.replications)
    from_below = min(large) > -_ABOVE_THE_LIMIT - noise
    closing = np.mean(large) < np.mean(small) / _LEAST_FALL + noise / math.sqrt(len(large))
    printed = [
        _shortfall(p.key.case, 1 - int(p.value) / p.out_of)
        for p in _printed("kim_whitt_2015", 6, "passed")
    ]
    return Claim(
        "kim_whitt_2015",
        "cu-limit-power",
        "Table VI",
        "Our limit: CU's power is at most a point above P(K > 1.358 / c), and its mean shortfall "
        "at n = 2,000 is under half of that at n = 200",
        f"short by {np.mean(printed):.3f} on average",
        f"short by {np.mean(large):.3f} on average and {max(large):.3f} at most, "
        f"and by {np.mean(small):.3f} on average at n = 200",
        verdict(from_below and closing),
    )


def _shortfall(case: str, power: float) -> float:
    return float(limiting_power(stretch(case) ** 2)) - power


def _printed(paper: str, table: int, quantity: str) -> list[Printed]:
    wanted = paper, table, "cu", quantity
    return [p for p in printed_values() if (p.paper, p.table, p.key.test, p.key.quantity) == wanted]
