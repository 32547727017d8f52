"""The p-value of Lilliefors's (1969) test: KS against an exponential with the sample's own mean.

lilliefors.csv holds simulated quantiles of sqrt(n) D, made by tools/lilliefors_table.py. They are
interpolated in 1 / sqrt(n), and the tail probability on the logit scale.
"""

from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats, Ints


def lilliefors_pvalue(d: Floats, n: Ints) -> Floats:
    header, *lines = Path(__file__).with_suffix(".csv").read_text().splitlines()
    table = np.loadtxt(lines, delimiter=",")
    position = -1 / np.sqrt(np.array(header.split(",")[1:], float))
    logits = np.log(table[:, 0] / (1 - table[:, 0]))
    p = np.ones(len(d))
    for size in np.unique(n[n >= 2]):
        column = np.interp(-1 / np.sqrt(size), position, np.arange(len(position)))
        left = min(int(column), len(position) - 2)
        weight = column - left
        quantiles = (1 - weight) * table[:, left + 1] + weight * table[:, left + 2]
        scaled = np.sqrt(size) * d[n == size]
        # Past the table, the tail goes on falling as exp(-c n D^2).
        logit = np.interp(scaled, quantiles, logits) * np.maximum(scaled / quantiles[-1], 1) ** 2
        p[n == size] = np.exp(logit) / (1 + np.exp(logit))
    return p
