from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from poissonness import erlang
from poissonness.common.errors import InputError
from poissonness.queueing.erlang import agents_needed


def by_states(load, agents, patience, within):
    """Erlang A from the probability of each number present, with a mean service time of 1."""
    crowd = load * max(1, patience)
    present = np.arange(agents + int(crowd + 12 * crowd**0.5) + 60)
    queued = np.maximum(present - agents, 0)
    leaving = np.minimum(present, agents) + queued / patience
    shares = special.softmax(np.append(0, np.cumsum(np.log(load / leaving[1:]))))
    x, ahead = agents * patience, queued[agents:]
    in_time = x / (x + ahead + 1) * special.betainc(ahead + 1, x + 1, -np.expm1(-within / patience))
    level = shares[:agents].sum() + shares[agents:] @ in_time
    wait = shares @ queued / load
    busy = shares @ np.minimum(present, agents)
    return shares[agents:].sum(), wait / patience, level, wait, busy / agents


def test_reference_values():
    c, a = erlang(48, 1, 50), erlang(48, 1, 50, patience=2)
    assert (c.waited, c.mean_wait) == pytest.approx((0.694456, 0.347228), abs=5e-7)
    assert (a.abandoned, a.waited, a.mean_wait) == pytest.approx(
        (0.030912, 0.467774, 0.061824), abs=5e-7
    )
    small = erlang(100 / 30, 3, 13, patience=5)
    assert (small.abandoned, small.waited, small.occupancy) == pytest.approx(
        (0.024963, 0.225797, 0.750028), abs=5e-7
    )


def test_one_agent_is_the_textbook_queue():
    result = erlang(0.25, 2, 1, within=3)
    assert astuple(result) == pytest.approx((0.5, 0, 1 - 0.5 * np.exp(-0.75), 2, 0.5))


@given(
    agents=st.sampled_from([1, 2, 7, 50, 1000, 10_000]),
    pressure=st.sampled_from([0.01, 0.5, 0.9, 0.99, 1, 1.01, 1.2, 3]),
    patience=st.sampled_from([0.001, 0.3, 1, 10]),
    within=st.sampled_from([0, 0.001, 0.07, 2]),
)
def test_erlang_a_is_the_sum_over_its_states(agents, pressure, patience, within):
    result = erlang(agents * pressure, 1, agents, patience=patience, within=within)
    expected = by_states(agents * pressure, agents, patience, within)
    assert astuple(result) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("load", "agents"), [(0.7, 1), (48, 50), (9950, 10_000)])
def test_endless_patience_is_erlang_c(load, agents):
    patient = erlang(load, 1, agents, patience=1e7, within=0.02)
    assert astuple(patient) == pytest.approx(
        astuple(erlang(load, 1, agents, within=0.02)), abs=1e-4
    )


def test_overload_and_empty_cases():
    assert astuple(erlang(60, 1, 50, within=5)) == (1, 0, 0, np.inf, 1)
    assert astuple(erlang(0, 1, 5, patience=1)) == (0, 0, 1, 0, 0)
    assert astuple(erlang(3, 1, 0, patience=2, within=1)) == (1, 1, 0, 2, 0)
    assert erlang(1e6, 1, 10_000, patience=50).abandoned == pytest.approx(0.99)
    everyone = erlang(48, 1, 50, patience=2, within=np.inf)
    assert everyone.service_level == pytest.approx(1 - everyone.abandoned)


def test_arguments_broadcast_and_the_unit_of_time_is_free():
    table = erlang([[40], [48]], 1, [50, 55, 60], patience=[2, np.inf, 2], within=1 / 3)
    assert table.service_level.shape == (2, 3)
    in_seconds = erlang(48 / 60, 60, 55, within=20)
    assert isinstance(in_seconds.service_level, float)
    assert table.service_level[1, 1] == pytest.approx(in_seconds.service_level)
    assert 60 * table.mean_wait[1, 1] == pytest.approx(in_seconds.mean_wait)


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"arrival_rate": -1}, "arrival_rate must be 0 or more"),
        ({"arrival_rate": np.nan}, "arrival_rate must be"),
        ({"service_time": 0}, "service_time must be above 0"),
        ({"service_time": "5min"}, "plain numbers"),
        ({"agents": 2.5}, "whole number"),
        ({"patience": 0}, "patience must be above 0"),
        ({"agents": [1, 2], "within": [1, 2, 3]}, "do not match"),
    ],
)
def test_bad_arguments_are_named(changed, message):
    with pytest.raises(InputError, match=message):
        erlang(**{"arrival_rate": 1, "service_time": 1, "agents": 2} | changed)


def test_the_agents_needed_are_the_least_that_are_enough():
    load = np.array([0, 0.01, 0.9, 17, 9000])

    def slack(agents):
        return erlang(load, 1, agents, within=0.05).service_level - 0.8

    least = np.ceil(agents_needed(slack, load))
    assert least[0] == 0
    assert (slack(least) >= 0).all()
    assert (slack(np.maximum(least - 1, 0))[1:] < 0).all()


@pytest.mark.parametrize("patience", [1e9, 1e18, 1e200])
def test_a_huge_patience_gives_erlang_c(patience):
    patient = erlang(48, 1, 50, patience=patience, within=0.3)
    assert astuple(patient) == pytest.approx(astuple(erlang(48, 1, 50, within=0.3)), abs=1e-7)
    assert patient.mean_wait == pytest.approx(0.3472, abs=5e-5)


def test_a_huge_patience_with_no_spare_agents():
    # At full load the wait is half-normal. Beyond it, the excess of the calls hang up.
    full, over = (erlang(load, 1, 50, patience=1e9) for load in (50, 60))
    assert full.mean_wait == pytest.approx(np.sqrt(2e9 / (50 * np.pi)), rel=1e-4)
    assert astuple(over) == pytest.approx((1, 1 / 6, 0, 1e9 / 6, 1))


@pytest.mark.parametrize("load", [0.5, 48, 49.95, 50, 50.05, 51])
@pytest.mark.parametrize("within", [0.3, 20])
def test_a_long_patience_agrees_with_the_states(load, within):
    found = erlang(load, 1, 50, patience=21_000, within=within)
    assert astuple(found) == pytest.approx(by_states(load, 50, 21_000, within), rel=1e-6, abs=1e-9)
