"""Search the shares of the omnibus test's level, on the design of Kim and Whitt (2014), Table 3.

    python tools/tune_omnibus.py [REPLICATIONS]

Each candidate is scaled until it has the right size, and then scored by its mean power over the
table's 25 alternatives. The random streams are not those of the workflow.
"""

import itertools
import sys

import numpy as np

from poissonness.common.files import PROJECT
from poissonness.stats.gap_tests.omnibus import SHARES, Omnibus, part_tests
from poissonness.studies.spec import load_study
from poissonness.studies.streams import stream

LEVEL, LENGTH, BLOCK = 0.05, 200, 500
# The size is estimated from this many times the replications, as all candidates depend on it.
NULL_FACTOR = 10


def evidence(study, case, replications):
    """-log(1 - p) of each part, in columns. It rejects below its share of -log(1 - level)."""
    model, experiment, rows = study.cases[case], study.experiments["t200"], []
    for block in range(replications // BLOCK):
        rng = stream(0, "tuning", case, block)
        paths = model.paths(rng, BLOCK, 0, LENGTH)
        for samples in experiment.batches(paths.times(LENGTH), model, LENGTH):
            parts = part_tests(Omnibus().statistics(samples))
            rows.append(np.column_stack([parts[part][1] for part in SHARES]))
    return -np.log1p(-np.minimum(np.vstack(rows), 1 - 1e-12))


def smallest(values, shares):
    return (values / shares).min(axis=-1) / -np.log1p(-LEVEL)


def main(replications="2000"):
    study = load_study(PROJECT / "config/studies/kim_whitt_2014.yaml")
    null = evidence(study, "exp", NULL_FACTOR * int(replications))
    others = np.array([evidence(study, c, int(replications)) for c in study.cases if c != "exp"])

    def report(name, shares):
        size, power = (np.mean(smallest(values, shares) <= 1) for values in (null, others))
        listed = ", ".join(
            f"{part} {share:.2f}" for part, share in zip(SHARES, shares, strict=True)
        )
        print(f"{name}: {listed}; size {size:.4f}, mean power {power:.3f}")

    def calibrated(shares):
        return shares * np.quantile(smallest(null, shares), LEVEL)

    twentieths = (s for s in itertools.product(range(1, 19), repeat=3) if sum(s) == 20)
    candidates = [calibrated(np.array(shares) / 20) for shares in twentieths]
    in_use = np.array(list(SHARES.values()))
    report("In use", in_use)
    report("In use, at the exact size", calibrated(in_use))
    report("Best", max(candidates, key=lambda shares: np.mean(smallest(others, shares) <= 1)))


if __name__ == "__main__":
    main(*sys.argv[1:])
