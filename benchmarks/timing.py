"""Timing two pieces of work side by side."""

import time


def best_times(*works, rounds=5):
    """The least CPU time of each. They take turns, so that a busy spell hits them all."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.process_time()
            work()
            best[index] = min(best[index], time.process_time() - start)
    return best


def report(name, measured):
    print(f"{name:<62}{measured:>9.2f}", flush=True)
