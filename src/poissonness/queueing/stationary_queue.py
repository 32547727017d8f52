"""The first-come first-served G/G/s+G queue, by a recursion over its customers."""

import numpy as np

from poissonness.arrays import Floats, compiled

MEASURES = ("wait_all", "wait_served", "wait_abandoned", "pct_wait", "pct_abandon")


@compiled
def queue_measures(
    gaps: Floats, services: Floats, patiences: Floats, servers: int, warm_up: int
) -> Floats:
    """`MEASURES` of one run that starts empty, over the customers after the first `warm_up`.

    A customer's wait ends at service or abandonment. A mean over no customers is NaN.
    """
    # A heap of the times at which the servers fall free, padded so that each node has two children.
    size = 1
    while size <= servers:
        size *= 2
    free = np.full(size, np.inf)
    for server in range(1, servers + 1):
        free[server] = 0.0
    now = served_wait = abandoned_wait = 0.0
    waited = abandoned = 0
    for i in range(len(gaps)):
        if i == warm_up:
            served_wait = abandoned_wait = 0.0
            waited = abandoned = 0
        now += gaps[i]
        wait = max(free[1] - now, 0.0)
        waited += wait > 0
        if wait > patiences[i]:
            abandoned += 1
            abandoned_wait += patiences[i]
            continue
        served_wait += wait
        done = now + wait + services[i]
        # Sift down to the bottom every time: branches would be mispredicted.
        node = np.uint64(1)
        while 2 * np.int64(node) < size:
            child = node + node
            left, right = free[child], free[child + np.uint64(1)]
            smaller = min(left, right)
            free[node], done = min(smaller, done), max(smaller, done)
            node = child + np.uint64(right < left)
        free[node] = done
    count = float(len(gaps) - warm_up)
    measures = np.empty(5)
    measures[0] = (served_wait + abandoned_wait) / count
    measures[1] = served_wait / (count - abandoned)
    measures[2] = abandoned_wait / abandoned
    measures[3] = 100 * waited / count
    measures[4] = 100 * abandoned / count
    return measures
