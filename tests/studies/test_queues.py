from dataclasses import dataclass

import numpy as np
import pytest
from scipy import integrate
from tolerance import assert_mean

from poissonness.queueing.erlang import erlang
from poissonness.studies.queues.staffing import Centre
from poissonness.studies.queues.stationary import queue_measures
from poissonness.studies.queues.varying import Runs

# P(wait) and P(abandon) at rate 25, from an independent computation.
ERLANG_A = {28: (0.299814, 0.034823), 30: (0.182104, 0.018075), 35: (0.033842, 0.002401)}


@pytest.mark.parametrize("servers", ERLANG_A)
def test_the_queue_matches_erlang_a(servers):
    waits, abandons = ERLANG_A[servers]
    exact = erlang(25, 1, servers, patience=1)
    assert (exact.waited, exact.abandoned) == pytest.approx((waits, abandons), abs=5e-7)
    draws = np.random.default_rng(servers).standard_exponential((30, 3, 40_000))
    runs = np.array([queue_measures(g / 25, s, p, servers, 1000) for g, s, p in draws])
    assert_mean(runs[:, 3], 100 * waits)
    assert_mean(runs[:, 4], 100 * abandons)
    assert_mean(runs[:, 0], abandons)  # the mean wait of all is P(abandon) times mean patience


def test_the_measures_of_a_queue_worked_on_paper():
    """After one left out as warm-up: one is served after 3, one leaves after 1, one never waits."""
    gaps, services = np.array([0.0, 1, 1, 8]), np.array([4.0, 2, 2, 2])
    measures = queue_measures(gaps, services, np.array([9.0, 9, 1, 9]), 1, 1)
    np.testing.assert_allclose(measures, [4 / 3, 3 / 2, 1, 200 / 3, 100 / 3])


def test_the_offered_load_is_its_integral():
    p, u = (1 + 0.6**0.5) / 2, 7 + 2 * np.log(0.7)

    def busy(x):
        survival = p * np.exp(-2 * p * x) + (1 - p) * np.exp(-2 * (1 - p) * x)
        return 100 * (1 + 0.6 * np.sin(u - x)) * survival

    load = Centre(100, 0.6, 0.3, 4, 2).offered_load(np.array([7.0]))
    assert load[0] == pytest.approx(0.7 * integrate.quad(busy, 0, u)[0])


@pytest.mark.parametrize("alpha", [0.01, 0.3])
def test_each_reading_of_dis_mol_picks_the_servers_that_it_names(alpha):
    centre, times = Centre(100, 0.6, alpha, 4, 2), np.linspace(2, 20, 50)
    rates, servers = centre.offered_load(times) / (1 - alpha), np.arange(250)[:, None]
    excess = erlang(rates, 1, servers, patience=2).abandoned - alpha
    least = (excess <= 0).argmax(axis=0)
    np.testing.assert_array_equal(centre.staffing(times, "least"), least)
    np.testing.assert_array_equal(centre.staffing(times, "below"), least - 1)
    np.testing.assert_array_equal(centre.staffing(times, "nearest"), np.abs(excess).argmin(axis=0))


@dataclass(frozen=True)
class Shifted(Centre):
    """A centre with `margin` times the root of the load in further servers."""

    margin: float

    def staffing(self, t, rule):
        further = np.round(self.margin * np.sqrt(self.offered_load(t))).astype(np.int64)
        return np.maximum(super().staffing(t, rule) + further, 0)


def hourly_abandonment(alpha, rule, margin):
    runs = Runs(Shifted(100, 0.6, alpha, 4, 2, margin), 22, rule, "next_free")
    rng = np.random.default_rng(2)
    arrivals, departures = np.hstack([runs.run(rng) for _ in range(1000)])
    hour = arrivals.astype(int)
    return np.array([np.isinf(departures[hour == h]).mean() for h in range(6, 20)])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("alpha", "rule", "holds"),
    [(0.3, "nearest", True), (0.01, "nearest", True), (0.01, "dis", False)],
)
def test_staffing_is_right_to_half_the_root_of_the_load_at_all_times(alpha, rule, holds):
    """The number of busy servers has the root of the load as its standard deviation, and DIS-MOL
    exists to get the margin right in that unit. So it must be right to the nearest unit: half a
    unit more passes the target in every hour, and half a unit less misses it. DIS has no margin."""
    more, fewer = (hourly_abandonment(alpha, rule, margin) for margin in (0.5, -0.5))
    assert ((more < alpha) & (alpha < fewer)).all() == holds
