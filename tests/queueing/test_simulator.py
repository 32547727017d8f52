import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st
from tolerance import assert_mean

from poissonness import erlang
from poissonness.queueing.simulator import Schedule, simulate_queue


def waits_in_simpy(arrivals, services, patiences, schedule):
    """Each customer's wait, and whether they were served.

    An agent who is off duty is a request that goes ahead of every customer, and holds a place.
    """
    env, most = simpy.Environment(), int(schedule.agents.max())
    desks = simpy.PriorityResource(env, most)
    waits, served = np.empty(len(arrivals)), np.zeros(len(arrivals), bool)

    def manager():
        off_duty = []
        for start, agents in zip(schedule.starts, schedule.agents, strict=True):
            yield env.timeout(start - env.now)
            while len(off_duty) < most - agents:
                off_duty.append(desks.request(priority=0))
            while len(off_duty) > most - agents:
                request = off_duty.pop()
                request.cancel()
                desks.release(request)

    def customer(index):
        yield env.timeout(arrivals[index])
        with desks.request(priority=1) as request:
            served[index] = request in (yield request | env.timeout(patiences[index]))
            waits[index] = env.now - arrivals[index]
            if served[index]:
                yield env.timeout(services[index])

    env.process(manager())
    for index in range(len(arrivals)):
        env.process(customer(index))
    env.run()
    return waits, served


@given(
    seed=st.integers(0, 10**6),
    most=st.sampled_from([1, 2, 3, 7, 8, 9, 33]),
    patience=st.sampled_from([0.5, 5, 1e9]),
    shift=st.sampled_from([0.2, 3]),
)
def test_every_customer_fares_as_in_simpy_under_a_changing_schedule(seed, most, patience, shift):
    rng = np.random.default_rng(seed)
    arrivals = np.cumsum(rng.exponential(2 / most, 200))
    services, patiences = rng.lognormal(-0.5, 1, 200), rng.exponential(patience, 200)
    starts = np.arange(0, arrivals[-1], shift)
    schedule = Schedule(starts, np.append(rng.integers(0, most + 1, len(starts) - 1), most))
    ours = simulate_queue(arrivals, services, schedule, patiences)
    waits, served = waits_in_simpy(arrivals, services, patiences, schedule)
    np.testing.assert_array_equal(ours.served, served)
    np.testing.assert_allclose(ours.waits, waits, atol=1e-9)
    np.testing.assert_allclose(ours.departures[served], (arrivals + waits + services)[served])


@pytest.mark.parametrize(
    ("load", "agents", "patience"), [(0.7, 1, None), (20, 24, None), (48, 50, 2), (600, 500, 0.5)]
)
def test_a_steady_queue_agrees_with_erlang(load, agents, patience):
    rng, within, runs = np.random.default_rng(agents), 0.1, []
    for _ in range(30):
        gaps, services, patiences = rng.standard_exponential((3, 40_000))
        patiences = patience * patiences if patience else None
        run = simulate_queue(np.cumsum(gaps / load), services, Schedule.constant(agents), patiences)
        waits, served = run.waits[10_000:], run.served[10_000:]
        runs.append([np.mean(served & (waits <= within)), waits.mean()])
    exact = erlang(load, 1, agents, patience=patience, within=within)
    levels, mean_waits = np.transpose(runs)
    assert_mean(levels, exact.service_level)
    assert_mean(mean_waits, exact.mean_wait)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("next_free", [5, 3, 6]), ("own_call", [5, 3, 4]), ("preempt", [7, 3, 8])],
)
def test_who_leaves_when_staffing_falls(rule, expected):
    """Two servers become one at time 1, while both are busy and a third customer waits."""
    services, schedule = np.array([5.0, 3, 1]), Schedule(np.array([0.0, 1]), np.array([2, 1]))
    run = simulate_queue(np.zeros(3), services, schedule, leaving=rule)
    assert run.departures.tolist() == expected
    assert services.tolist() == [5, 3, 1]


def test_with_no_agents_left_nobody_more_is_served():
    run = simulate_queue(np.array([0.0, 2]), np.ones(2), Schedule(np.arange(2.0), np.array([1, 0])))
    assert run.waits.tolist() == [0, np.inf]
    assert run.served.tolist() == [True, False]
