"""The G/M/s+M queue by our recursion, beside the same customers in SimPy."""

import numpy as np
import simpy
from timing import best_times, report

from poissonness.studies.queues.stationary import queue_measures

CUSTOMERS, RATE, SERVERS = 50_000, 25, 28


def draw():
    gaps, services, patiences = np.random.default_rng(1).standard_exponential((3, CUSTOMERS))
    return gaps / RATE, services, patiences


def ours():
    return queue_measures(*draw(), SERVERS, 0)[-1]


def with_simpy():
    env = simpy.Environment()
    servers, abandoned = simpy.Resource(env, SERVERS), []

    def customer(service, patience):
        with servers.request() as request:
            if request in (yield request | env.timeout(patience)):
                yield env.timeout(service)
            else:
                abandoned.append(env.now)

    def source():
        for gap, service, patience in zip(*(column.tolist() for column in draw()), strict=True):
            yield env.timeout(gap)
            env.process(customer(service, patience))

    env.process(source())
    env.run()
    return 100 * len(abandoned) / CUSTOMERS


if __name__ == "__main__":
    np.testing.assert_allclose(ours(), with_simpy())
    fast, slow = best_times(ours, with_simpy, rounds=3)
    report("G/M/s+M queue: times faster than SimPy", slow / fast)
