"""`power_study` beside `scipy.stats.power`, and the time that a test of a user adds."""

import resource
import subprocess
import sys
import time
from functools import partial

import numpy as np
from timing import best_times, report

SHAPES, SIZES, REPLICATIONS = [0.7, 0.85, 1.2], [50, 200, 800], 10_000
GAMMAS = {"gamma": {"scipy": "gamma", "vary": {"a": SHAPES}}}
# These are quick to draw, so that the noise in their time does not hide what a test adds.
QUICK = dict.fromkeys("abc", "exp")


def ours(tests=("standard", "cu", "lewis"), cases=GAMMAS):
    from poissonness import power_study

    keys = {"sampling": "fixed_n", "sizes": SIZES, "replications": REPLICATIONS}
    return power_study(cases=cases, tests=tests, progress=False, **keys).power


def scipys():
    from scipy import stats

    def standard(x, axis):
        return stats.ks_1samp(x, stats.expon.cdf, axis=axis)

    def cu(x, axis):
        times = np.cumsum(x, axis)
        return stats.ks_1samp(times[..., :-1] / times[..., -1:], stats.uniform.cdf, axis=axis)

    def lewis(x, axis):
        return cu(np.diff(np.sort(x), prepend=0) * np.arange(x.shape[axis], 0, -1), axis)

    rng = np.random.default_rng(1)
    for a in SHAPES:
        for test in (standard, cu, lewis):
            draw = partial(rng.gamma, a, 1 / a)
            stats.power(test, draw, [SIZES], significance=0.05, n_resamples=REPLICATIONS)


def in_a_fresh_process(name):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, __file__, name], check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def greenwood(values):
    return np.sum(values**2) / np.sum(values) ** 2


def gini(values):
    n = len(values)
    return np.sum((2 * np.arange(1, n + 1) - n - 1) * np.sort(values)) / np.sum(values) / (n - 1)


def added_over_calls(function):
    """The whole time that the test adds to a study, over the time spent inside its function."""
    inside = []

    def timed(values):
        start = time.perf_counter()
        found = function(values)
        inside[-1] += time.perf_counter() - start
        return found

    def study(statistic):
        inside.append(0)
        ours(["cu", {"name": "mine", "statistic": statistic, "rejects": "both"}], QUICK)

    without, with_it = best_times(partial(ours, ["cu"], QUICK), partial(study, function), rounds=15)
    inside.clear()
    best_times(lambda: study(timed), rounds=10)
    return (with_it - without) / min(inside)


def main():
    in_a_fresh_process("ours")  # which compiles the loops, if that is still to do
    mine, theirs = in_a_fresh_process("ours"), in_a_fresh_process("scipys")
    report("power_study, CPU seconds", mine)
    report("scipy.stats.power, times as long", theirs / mine)
    for function in (greenwood, gini):
        report(
            f"{function.__name__}: time added, over that of its calls", added_over_calls(function)
        )


if __name__ == "__main__":
    globals()[sys.argv[1] if sys.argv[1:] else "main"]()
