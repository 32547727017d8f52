"""Hold a study's standard errors and intervals against the spread of its estimates over seeds.

Usage: python tools/study_errors.py [SEEDS]
"""

import sys

import numpy as np
import pandas as pd

from poissonness import power_study

TARGET = 0.8


def greenwood(values, axis):
    return np.square(values).sum(axis) / values.sum(axis) ** 2


def short_gaps(values, axis):
    """A statistic with many ties."""
    return (values < 0.1).sum(axis)


KEYS = {
    "cases": ["exp", "h2_2"],
    "sampling": "fixed_n",
    "tests": [
        "lewis",
        {"name": "greenwood", "statistic": greenwood, "rejects": "both"},
        {"name": "short_gaps", "statistic": short_gaps, "rejects": "large"},
    ],
    "null_case": "exp",
    "compare_with": "lewis",
    "progress": False,
}
QUANTITIES = ["power", "mean_p", "adjusted_power", "difference"]


def runs(seeds, sizes, replications):
    keys = KEYS | {"sizes": sizes, "replications": replications}
    return (power_study(**keys, seed=seed) for seed in range(seeds))


def error_ratios(estimates):
    """For each estimate of these runs, its typical standard error over its spread."""
    rows = pd.concat(estimates).query("quantity in @QUANTITIES and se > 0")
    cells = rows.groupby(["quantity", "case", "test", "setting"])
    return cells.se.apply(lambda se: np.sqrt(np.mean(se**2))) / cells.value.std()


def main(seeds="400"):
    estimates, sizes = [], []
    for result in runs(int(seeds), [25, 50, 100, 200], 2000):
        estimates.append(result.estimates)
        sizes.append(result.size_for(TARGET).dropna())
    ratios = error_ratios(estimates)
    print(ratios.unstack().round(2), ratios.groupby("quantity").agg(["min", "max"]), sep="\n")

    # From close sizes, and 500 times the replications. Each run has a calibration of its own.
    keys = KEYS | {"cases": ["h2_2"], "null_case": None, "sizes": [90, 105, 120, 135]}
    large = (power_study(**keys, replications=100_000, seed=10**6 + run) for run in range(10))
    found = pd.concat(result.size_for(TARGET).dropna() for result in large)
    truth = found.groupby(["case", "test"], as_index=False).mean()
    both = pd.concat(sizes).merge(truth, on=["case", "test"], suffixes=("", "_true"))
    both["covers"] = (both.low <= both.size_true) & (both.size_true <= both.high)
    print(both.groupby("test")[["size", "size_true", "covers"]].mean())


if __name__ == "__main__":
    main(*sys.argv[1:])
