import heapq

import numpy as np
import pytest
from scipy import integrate
from tolerance import assert_mean

from poissonness.queueing.staffing import Centre, erlang_a
from poissonness.queueing.stationary_queue import queue_measures
from poissonness.queueing.varying_queue import LEAVING_RULES, Runs, _departures

# P(wait) and P(abandon) at rate 25, from an independent computation.
ERLANG_A = {28: (0.299814, 0.034823), 30: (0.182104, 0.018075), 35: (0.033842, 0.002401)}


def literal_departures(arrivals, services, patiences, servers):
    free, departures = [0.0] * servers, []
    for arrival, service, patience in zip(arrivals, services, patiences, strict=True):
        start = max(arrival, free[0])
        departures.append(start + service if start - arrival <= patience else np.inf)
        if start - arrival <= patience:
            heapq.heapreplace(free, start + service)
    return np.array(departures)


@pytest.mark.parametrize("servers", ERLANG_A)
def test_the_queue_matches_erlang_a(servers):
    waits, abandons = ERLANG_A[servers]
    assert erlang_a(25, servers, 1) == pytest.approx((waits, abandons), abs=5e-7)
    draws = np.random.default_rng(servers).standard_exponential((30, 3, 40_000))
    runs = np.array([queue_measures(g / 25, s, p, servers, 1000) for g, s, p in draws])
    assert_mean(runs[:, 3], 100 * waits)
    assert_mean(runs[:, 4], 100 * abandons)
    assert_mean(runs[:, 0], abandons)  # the mean wait of all is P(abandon) times mean patience


@pytest.mark.parametrize("servers", [1, 2, 3, 7, 8, 9])
def test_both_queues_match_a_plain_heap(servers):
    gaps, services, patiences = np.random.default_rng(1).standard_exponential((3, 2000))
    arrivals = np.cumsum(gaps / servers)
    departures = literal_departures(arrivals, services, patiences, servers)
    served = np.isfinite(departures)
    waits = np.where(served, departures - services - arrivals, patiences)
    means = [waits.mean(), waits[served].mean(), waits[~served].mean()]
    shares = [100 * np.mean(waits > 1e-9), 100 * np.mean(~served)]
    ours = queue_measures(gaps / servers, services, patiences, servers, 0)
    np.testing.assert_allclose(ours, means + shares)
    staffing = np.array([0, np.inf]), np.array([servers])
    varying = _departures(arrivals, services, arrivals + patiences, *staffing, 0, np.zeros(1))
    np.testing.assert_allclose(varying, departures)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("next_free", [5, 3, 6]), ("own_call", [5, 3, 4]), ("preempt", [7, 3, 8])],
)
def test_who_leaves_when_staffing_falls(rule, expected):
    """Two servers become one at time 1, while both are busy and a third customer waits."""
    customers = np.zeros(3), np.array([5.0, 3, 1]), np.full(3, np.inf)
    staffing = np.array([0, 1, np.inf]), np.array([2, 1])
    assert (
        _departures(*customers, *staffing, LEAVING_RULES.index(rule), np.zeros(1)).tolist()
        == expected
    )


def test_the_offered_load_is_its_integral():
    p, u = (1 + 0.6**0.5) / 2, 7 + 2 * np.log(0.7)

    def busy(x):
        survival = p * np.exp(-2 * p * x) + (1 - p) * np.exp(-2 * (1 - p) * x)
        return 100 * (1 + 0.6 * np.sin(u - x)) * survival

    load = Centre(100, 0.6, 0.3, 4, 2).offered_load(np.array([7.0]))
    assert load[0] == pytest.approx(0.7 * integrate.quad(busy, 0, u)[0])


def hourly_abandonment(alpha, staffing):
    runs = Runs(Centre(100, 0.6, alpha, 4, 2), 22, staffing, "next_free")
    rng = np.random.default_rng(2)
    arrivals, departures = np.hstack([runs.run(rng) for _ in range(400)])
    hour = arrivals.astype(int)
    return np.array([np.isinf(departures[hour == h]).mean() for h in range(6, 20)])


def test_staffing_holds_abandonment_near_its_target_over_time():
    """DIS-MOL is an approximation, and the rate swings fourfold, so a low target is passed in the
    troughs. Staffing at the offered load alone, which is cruder, must fail these bounds."""
    np.testing.assert_allclose(hourly_abandonment(0.3, "nearest"), 0.3, rtol=0.1)
    light = hourly_abandonment(0.01, "nearest")
    np.testing.assert_allclose(light, 0.01, atol=0.015)
    assert np.median(light) == pytest.approx(0.01, abs=0.003)
    assert np.median(hourly_abandonment(0.01, "dis")) > 0.025
