import numpy as np
import pytest
from scipy import stats
from tolerance import assert_mean

from poissonness.studies.processes.catalogue import model_from
from poissonness.studies.processes.rates import Rate

SCV = {
    **{"exp": 1, "mixture": 1, "rri_0.1": 1, "rri_0.9": 1, "earma_1": 1, "earma_3": 1},
    **{f"e{k}": 1 / k for k in (2, 4, 6, 12)},
    **{f"h2_{scv}": scv for scv in (1.25, 1.5, 2, 4, 10)},
    **{f"ln_{variance}": variance for variance in (0.25, 1)},
    **{"rrih2_0.1": 4, "rrih2_0.5": 4, "mh2_1": 4},
}
EARMA = {0.25: (0.75, 0.5), 0.5: (0.5, 0.5), 1: (0.5, 0.75), 3: (0, 0.75), 5.25: (0.25, 0.9)}


def paths(case, count=1000, horizon=0, rows=300):
    return model_from(case).paths(np.random.default_rng(1), rows, count, horizon)


def gaps(case):
    return paths(case).fixed_n(1000)


@pytest.mark.parametrize("case", SCV)
def test_mean_and_scv(case):
    x = gaps(case)
    assert_mean(x.mean(axis=1), 1)
    assert_mean(((x - 1) ** 2).mean(axis=1), SCV[case])


@pytest.mark.parametrize("variance", [4, 10])
def test_long_tailed_lognormals_by_their_logs(variance):
    logs = np.log(gaps(f"ln_{variance}")).ravel()
    assert_mean(logs, -np.log1p(variance) / 2)
    assert_mean((logs - logs.mean()) ** 2, np.log1p(variance))


@pytest.mark.parametrize("k", [None, 2, 4, 6])
def test_the_normal_cases_differ_in_their_third_moment(k):
    x = gaps(f"e{k}_normal" if k else "normal").ravel()
    for power, expected in enumerate([0, 1, 2 / k**2 if k else 0], 1):
        assert_mean(x**power, expected)


@pytest.mark.parametrize("lag", [1, 3])
@pytest.mark.parametrize("total", EARMA)
def test_earma_autocorrelations(total, lag):
    beta, rho = EARMA[total]
    first = beta * (1 - beta) * (1 - rho) + (1 - beta) ** 2 * rho
    assert first / (1 - rho) == pytest.approx(total)
    x = gaps(f"earma_{total}") - 1
    assert_mean((x[:, lag:] * x[:, :-lag]).mean(axis=1), first * rho ** (lag - 1))
    assert stats.kstest(x[:, 0] + 1, "expon").pvalue > 1e-4


@pytest.mark.parametrize("case", ["rri_0.1", "rri_0.5", "rri_0.9", "rrih2_0.9"])
def test_rri_repeats_with_its_probability(case):
    x = gaps(case)
    assert_mean((x[:, 1:] == x[:, :-1]).mean(axis=1), float(case.split("_")[1]))


@pytest.mark.parametrize("m", [2, 5, 10, 20])
def test_a_superposition_has_the_count_variance_of_its_parts(m):
    times = paths(f"mh2_{m}", 0, 50, rows=3000).times(50)
    counts = ((times >= 0) & (times < 50)).sum(axis=1)
    # For a stationary rate-1 H2 process with scv c and balanced means, Var N(t) is
    # c t - (c - 1)(1 - exp(-g t)) / g, where g = 2 / (c + 1).
    t = 50 / m
    assert_mean(counts, 50)
    assert_mean((counts - 50) ** 2, m * (4 * t - 3 * (1 - np.exp(-0.4 * t)) / 0.4))


@pytest.mark.parametrize("case", ["exp", "rrih2_0.9", "earma_5.25", "mh2_5"])
def test_a_path_covers_its_window_and_begins_with_any_shorter_one(case):
    short, long = paths(case, 200, 200, rows=50), paths(case, 2000, 2000, rows=50)
    for horizon in (200, 2000):
        times = long.times(horizon)
        assert (times[:, -1] > horizon).all()
        assert (long.origin <= 0).all()
    np.testing.assert_array_equal(short.fixed_n(200), long.fixed_n(200))


def test_scipy_gaps_have_mean_1_unless_scaled():
    assert model_from({"scipy": "weibull_min", "c": 0.5}).mean == pytest.approx(1)
    assert model_from({"scipy": "weibull_min", "c": 0.5, "scale": 1}).mean == pytest.approx(2)


@pytest.mark.parametrize(
    ("rate", "first_half"),
    [({"steps": [1, 0, 0, 3]}, 25), ({"slope": 2}, 37.5), ({"amplitude": 0.5}, 50 + 50 / np.pi)],
)
def test_a_varying_rate_moves_the_arrivals(rate, first_half):
    times = Rate(**rate).warp(paths("exp", 0, 100).times(100), 100, np.random.default_rng(2))
    assert_mean(((times >= 0) & (times < 50)).sum(axis=1), first_half)
    assert_mean(np.isfinite(times).sum(axis=1), 100)


def test_a_random_rate_overdisperses_the_count():
    rate = Rate(random_scv=0.2)
    horizon = 100 * rate.stretch()
    base = paths("exp", 0, horizon, rows=1500).times(horizon)
    counts = np.isfinite(rate.warp(base, 100, np.random.default_rng(3))).sum(axis=1)
    assert_mean((counts - 100) ** 2, 100 + 0.2 * 100**2)
