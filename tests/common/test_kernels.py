"""A loop gives the same bits compiled and as Python, and only a large input waits for Numba."""

import math
import os
import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from poissonness import ks_pvalue
from poissonness.common import kernels
from poissonness.logs.checks.gaps.deviation import measure_deviation
from poissonness.stats.distances import ALTERNATIVES, Distance, distance, ecdfs
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import Use
from poissonness.stats.nulls import Null
from poissonness.stats.samples import ArrivalSamples, IidSamples
from poissonness.stats.transforms import Spacings, Uniforms
from poissonness.stats.windows import cut

seeds = st.integers(0, 2**32)


def same_both_ways(compute):
    results = []
    for allowance in (math.inf, 0):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(kernels, "_microseconds_left", allowance)
            patch.setattr(kernels, "_trifles_left", 0)
            results.append(compute())
    np.testing.assert_equal(*results)


def spacings_of(seed, tick):
    rng = np.random.default_rng(seed)
    times = np.sort(rng.random((2, rng.integers(2, 200))))
    edges = np.linspace(0, 1, rng.integers(2, 12))
    return cut(np.floor(times / tick) * tick, edges[:-1], edges[1:])


def results(use, samples):
    found = {}
    for name, test in gap_tests(use).items():
        statistics = test.statistics(samples, Distance.TWO_SIDED)
        found[name] = statistics.values, statistics.n, test.pvalues(statistics, Distance.TWO_SIDED)
    uniforms = samples.cdf_values
    return found, ecdfs(uniforms.values, uniforms.n, np.linspace(0, 1, 7))


@pytest.mark.slow
@given(seeds, st.sampled_from([2**-50, 2**-6, 2**-2]))
def test_tests_of_arrivals_are_the_same_both_ways(seed, tick):
    same_both_ways(lambda: results(Use.ARRIVAL_STUDY, ArrivalSamples(spacings_of(seed, tick))))


@given(seeds, st.integers(3, 160), st.floats(0.2, 5))
def test_tests_of_a_sample_are_the_same_both_ways(seed, n, shape):
    x = np.random.default_rng(seed).gamma(shape, size=(2, n))
    same_both_ways(lambda: results(Use.SAMPLE, IidSamples(x, Null(lambda gaps: gaps))))


@given(st.floats(0, 1), st.integers(1, 160) | st.integers(1, 10**7), st.sampled_from(ALTERNATIVES))
def test_pvalues_are_the_same_both_ways(d, n, alternative):
    same_both_ways(lambda: ks_pvalue([d, d / n**0.5, 3 * d / n**0.5], n, alternative=alternative))


@given(seeds, st.sampled_from([2**-50, 2**-6]))
def test_pieces_are_sorted_and_ranked_as_by_scipy(seed, tick):
    spacings = spacings_of(seed, tick)
    for row in range(2):
        lengths = spacings.lengths[spacings.first[row] : spacings.first[row + 1]]
        for end, m in zip(np.cumsum(lengths), lengths, strict=True):
            piece = row, slice(end - m, end)
            np.testing.assert_equal(spacings.ascending[piece], np.sort(spacings.values[piece]))
            np.testing.assert_equal(
                spacings.midranks[piece], stats.rankdata(spacings.values[piece])
            )


def freshly_installed(code, cache, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


@pytest.mark.slow
def test_a_small_log_does_not_load_numba(root, tmp_path):
    code = (
        "import sys, poissonness; poissonness.check_arrivals(sys.argv[1]).to_dict();"
        "print('numba' in sys.modules)"
    )
    log = root / "resources" / "bank" / "standard_arrivals.csv"
    assert freshly_installed(code, tmp_path, log).stdout == "False\n"


@pytest.mark.slow
def test_a_command_says_when_it_compiles_and_only_then(save_log, tmp_path):
    log = save_log(np.sort(np.random.default_rng(1).integers(10 * 86400, size=20_000)))
    code = "from poissonness.cli.main import main; main()"
    first, second = (freshly_installed(code, tmp_path, "arrivals", log, "--json") for _ in range(2))
    assert first.stderr.count("Compiling") == 1
    assert (second.stderr, second.stdout) == ("", first.stdout)


@given(seeds)
def test_the_size_of_a_deviation_is_the_same_both_ways(seed):
    same_both_ways(lambda: astuple(measure_deviation(one_row(spacings_of(seed, 2**-50)))))


def one_row(spacings):
    return Spacings(spacings.values[:1], spacings.lengths[: spacings.first[1]], spacings.first[:2])


def test_a_long_sample_has_the_distances_that_scipy_gives():
    u = np.sort(np.random.default_rng(3).random(30_000))
    sample = Uniforms(np.append(u, np.inf)[None], np.array([len(u)]))
    for side in ALTERNATIVES:
        expected = stats.kstest(u, "uniform", alternative=side).statistic
        assert distance(sample, side) == pytest.approx(expected, abs=1e-14)
    known = {"loc": 0, "scale": 1}
    fit = stats.goodness_of_fit(stats.uniform, u, known_params=known, n_mc_samples=1, rng=0)
    assert distance(sample, Distance.ANDERSON_DARLING) == pytest.approx(fit.statistic, abs=1e-8)


FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0));"


@pytest.mark.slow
def test_a_full_disk_under_the_cache_is_ignored(tmp_path):
    code = FULL_DISK + "import poissonness; print(round(poissonness.erlang(48, 1, 50).waited, 4))"
    assert freshly_installed(code, tmp_path).stdout == "0.6945\n"


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--json"], ["--help"]])
def test_a_full_disk_under_standard_output_is_a_plain_error(options, save, tmp_path):
    code = FULL_DISK + "from poissonness.cli.main import main; main()"
    command = [sys.executable, "-c", code, "counts", save("3\n5\n2\n7\n4\n"), *options]
    with (tmp_path / "out").open("w") as out:
        done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr) == (2, "Error: cannot write the output: File too large\n")
