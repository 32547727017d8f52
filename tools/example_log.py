"""The simulated call log that the README and the tutorials use.

    python tools/example_log.py > resources/examples/simulated_calls.csv

Four weeks of Monday to Friday, with a busy Monday and surges within the day. Calls last a lognormal
time with a mean of 5 minutes.
"""

import sys

import numpy as np
from centres import MINUTE, MONDAY, Centre, simulate, surges

MEAN_SERVICE, LOG_SD = 5 * MINUTE, 0.8


def busy_mondays_and_surges(day, hour, rng):
    return np.array([1.3, 1, 1, 1, 1, 0, 0])[day % 7] * surges(day, hour, rng, sd=0.25)


def example_log():
    rng = np.random.default_rng(1)
    times = simulate(Centre(busy_mondays_and_surges), rng, days=28, volume=150)
    stamps = np.char.replace((MONDAY + times.astype("timedelta64[s]")).astype(str), "T", " ")
    services = rng.lognormal(np.log(MEAN_SERVICE) - LOG_SD**2 / 2, LOG_SD, len(times))
    rows = (f"{stamp},{service:.0f}\n" for stamp, service in zip(stamps, services, strict=True))
    return "arrival,handle_seconds\n" + "".join(rows)


if __name__ == "__main__":
    sys.stdout.write(example_log())
