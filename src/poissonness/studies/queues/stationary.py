"""The measures of the G/G/s+G queue in Kim and Whitt (2014), Table 1."""

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.kernels import compiled
from poissonness.queueing.simulator import Schedule, simulate_queue

MEASURES = ("wait_all", "wait_served", "wait_abandoned", "pct_wait", "pct_abandon")


def queue_measures(
    gaps: Floats, services: Floats, patiences: Floats, servers: int, warm_up: int
) -> Floats:
    """`MEASURES` of one run that starts empty, over the customers after the first `warm_up`.

    A customer's wait ends at service or abandonment. A mean over no customers is NaN.
    """
    customers = simulate_queue(np.cumsum(gaps), services, Schedule.constant(servers), patiences)
    return _measures(customers.waits[warm_up:], customers.departures[warm_up:])


@compiled
def _measures(waits: Floats, departures: Floats) -> Floats:
    served_wait = abandoned_wait = 0.0
    waited = abandoned = 0
    for customer, wait in enumerate(waits):
        waited += wait > 0
        if departures[customer] < np.inf:
            served_wait += wait
        else:
            abandoned += 1
            abandoned_wait += wait
    count = float(len(waits))
    measures = np.empty(5)
    measures[0] = (served_wait + abandoned_wait) / count
    measures[1] = served_wait / (count - abandoned)
    measures[2] = abandoned_wait / abandoned
    measures[3] = 100 * waited / count
    measures[4] = 100 * abandoned / count
    return measures
