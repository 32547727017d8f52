"""The standard, Durbin, CU and Lewis tests with p-values, beside SciPy and plain NumPy."""

from functools import partial

import numpy as np
from scipy import special, stats
from timing import best_times, report

from poissonness.common.files import PROJECT
from poissonness.stats import nulls
from poissonness.stats.distances import Distance, distance
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.pvalues import distance_pvalue
from poissonness.stats.samples import IidSamples, cache_blocks
from poissonness.studies.spec import load_study

METHODS = ("standard", "durbin", "cu", "lewis")


def ours(x):
    """As the workflow runs them: from the raw batch to the p-values."""
    d, n = np.empty((4, len(x))), np.empty((4, len(x)), np.int64)
    for rows in cache_blocks(*x.shape):
        samples = IidSamples(x[rows], nulls.exponential())
        for index, method in enumerate(METHODS):
            uniforms = gap_test(method).uniforms(samples)
            d[index, rows], n[index, rows] = distance(uniforms, Distance.TWO_SIDED), uniforms.n
    return distance_pvalue(d, n, Distance.TWO_SIDED)


def durbin(u):
    n = u.shape[1]
    spacings = np.sort(np.diff(np.sort(u), prepend=0, append=1))
    return np.cumsum((n + 1 - np.arange(n + 1)) * np.diff(spacings, prepend=0), axis=1)[:, :n]


def transformed(x):
    u, times = -np.expm1(-x), np.cumsum(x, axis=1)
    positions = times[:, :-1] / times[:, -1:]
    return u, durbin(u), positions, durbin(positions)


def plain_numpy(x):
    p = []
    for sample in transformed(x):
        n, u = sample.shape[1], np.sort(sample)
        d = np.maximum((np.arange(1, n + 1) / n - u).max(1), (u - np.arange(n) / n).max(1))
        p.append(special.kolmogorov((np.sqrt(n) + 0.12 + 0.11 / np.sqrt(n)) * d))
    return np.array(p)


def with_scipy(samples):
    return np.array([stats.ks_1samp(u, stats.uniform.cdf, axis=1).pvalue for u in samples])


def batches(n, rows):
    """SciPy's p-value is far slower in the tail, so its time depends on the data."""
    rng = np.random.default_rng(n)
    study = load_study(PROJECT / "config" / "studies" / "kim_whitt_2015.yaml")
    models = [study.cases[case] for case in study.experiments["exp_200"].cases]
    paths = [model.paths(rng, rows // len(models), n, 0).fixed_n(n) for model in models]
    yield "the paper's cases", rng.permutation(np.vstack(paths))
    yield "null data", rng.standard_exponential((rows, n))


if __name__ == "__main__":
    for n, rows in [(200, 10_000), (2000, 1500)]:
        for name, x in batches(n, rows):
            few = len(x) // 15  # SciPy's time is linear in the rows, and long
            samples = transformed(x[:few])
            np.testing.assert_allclose(ours(x[:few]), with_scipy(samples), atol=1e-5)
            works = (ours, x), (plain_numpy, x), (with_scipy, samples), (np.sort, x)
            fast, plain, slow, sort = best_times(*(partial(*work) for work in works), rounds=3)
            name = f"n = {n}, {name}"
            report(f"{name}: times faster than ks_1samp", slow * len(x) / few / fast)
            report(f"{name}: times faster than NumPy", plain / fast)
            if n == 2000:
                report(f"{name}: time over one np.sort's", fast / sort)
