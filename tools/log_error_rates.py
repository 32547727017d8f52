"""How often `poissonness arrivals`, with no options, rejects simulated logs.

    python tools/log_error_rates.py [--logs 1000] [--seed 1] [--only NAME]

Arrivals are N(t) = A(Lambda(t)) for a renewal process A of rate 1, floored to the resolution.
"""

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from poissonness.logs.checks.arrivals import analyse
from poissonness.logs.checks.choices import Choices
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.units import show_length

H2_WEIGHT = (1 + np.sqrt(1 / 3)) / 2  # scv 2, with balanced means
GAPS = {
    "Poisson": lambda rng, n: rng.exponential(size=n),
    "H2": lambda rng, n: (
        rng.exponential(size=n) / np.where(rng.random(n) < H2_WEIGHT, H2_WEIGHT, 1 - H2_WEIGHT) / 2
    ),
    "E2": lambda rng, n: rng.gamma(2, 0.5, size=n),
}


def between(hour, start, end):
    return (hour >= start) & (hour < end)


def calls(hour, day):
    return between(hour, 7.5, 21) * (50 + 1450 * np.sin(np.pi * (hour - 7.5) / 13.5) ** 2)


def patients(hour, day):
    return 7 - 5 * np.cos(2 * np.pi * (hour - 4) / 24)


def two_peaks(hour, day):
    peaks = 1450 * np.exp(-(((hour - 10) / 1.6) ** 2)) + 900 * np.exp(-(((hour - 15.5) / 2.5) ** 2))
    return between(hour, 7.5, 21) * (50 + peaks)


def steps(hour, day):
    edges = [7.5, 8.33, 9.1, 12.75, 14.2, 17.4, 21]
    return np.array([0, 50, 400, 1500, 700, 1200, 200, 0])[np.searchsorted(edges, hour, "right")]


def rising(hour, day):
    return between(hour, 7.5, 21) * (50 + 1450 * (hour - 7.5) / 13.5)


def spike(hour, day):
    return between(hour, 7.5, 21) * (100 + 1400 * np.exp(-(((hour - 9.2) / 0.2) ** 2)))


def lunch_and_strays(hour, day):
    return 1 + calls(hour, day) / 5 * ~between(hour, 12.33, 13.17)


def short_week(hour, day):
    return calls(hour, day) / 5 * ((day % 7 < 5) | ((day % 7 == 5) & between(hour, 9.25, 13.17)))


def cut_short(hour, day):
    return calls(hour, day) * between(24 * day + hour, 11.62, 24 * 2 + 15.21)


def stepped_patients(hour, day):
    return np.where(between(hour, 7.33, 22.5), 12, 2)


def office(hour, day):
    return 8 * between(hour, 7.5, 17.25) * (day % 7 < 5)


@dataclass(frozen=True)
class Setting:
    hourly_rate: Callable
    resolution: int = 1
    days: int = 14


SETTINGS = {
    "call centre": Setting(calls),
    "emergency department": Setting(patients, resolution=60),
    "calls, two peaks": Setting(two_peaks),
    "calls, steps at odd times": Setting(steps),
    "calls, rising all day": Setting(rising),
    "calls, a 20-minute spike": Setting(spike),
    "calls, lunch closure and stray night calls": Setting(lunch_and_strays),
    "calls, short Saturday and closed Sunday": Setting(short_week),
    "calls, log starts and ends mid-day": Setting(cut_short, days=3),
    "calls, one day": Setting(calls, days=1),
    "calls, one day with steps": Setting(steps, days=1),
    "calls, one day with a spike": Setting(spike, days=1),
    "patients, day and night rates": Setting(stepped_patients, resolution=60),
    "a small office, weekdays": Setting(office, resolution=60),
    "patients, one year": Setting(patients, resolution=60, days=364),
}


@lru_cache(maxsize=1)
def cumulative_rate(setting):
    """The rate is held constant for 10 seconds at a time."""
    grid = np.arange(0, setting.days * 86400 + 1, 10.0)
    day, hour = np.divmod((grid[:-1] + 5) / 3600, 24)
    return grid, np.concatenate([[0], np.cumsum(setting.hourly_rate(hour, day) / 360)])


def simulate(setting, gaps, rng):
    """Seconds from the first midnight."""
    grid, expected = cumulative_rate(setting)
    points = np.cumsum(GAPS[gaps](rng, int(1.1 * expected[-1]) + 500))
    times = np.interp(points[points < expected[-1]], expected, grid)
    return times // setting.resolution * setting.resolution


def rejections(setting, gaps, logs, rng):
    """The share of logs rejected at 5%, their mean size, and the usual subinterval."""
    rejected, sizes, lengths = 0, [], Counter()
    for seed in range(logs):
        times = simulate(setting, gaps, rng)
        monday = np.datetime64("2024-04-01")
        log = ArrivalTimes(times, ["time"], setting.resolution, has_clock=True, first_day=monday)
        analysis = analyse(log, Choices(seed=seed)).settled()
        rejected += analysis.omnibus.pvalue <= 0.05
        sizes.append(len(times))
        lengths[analysis.length] += 1
    return rejected / logs, np.mean(sizes), lengths.most_common(1)[0][0]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--logs", type=int, default=1000, help="Poisson logs; a fifth for H2, E2")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="the settings whose name holds this text")
    options = parser.parse_args()
    print("| log | arrivals | usual subinterval | Poisson | H2 | E2 |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for number, (name, setting) in enumerate(SETTINGS.items()):
        if options.only not in name:
            continue
        rng = np.random.default_rng([options.seed, number])
        size, n, length = rejections(setting, "Poisson", options.logs, rng)
        powers = [rejections(setting, g, max(1, options.logs // 5), rng)[0] for g in ("H2", "E2")]
        cells = [name, f"{n:,.0f}", show_length(length, has_clock=True), f"{size:.1%}"]
        print("|", " | ".join(cells + [f"{power:.1%}" for power in powers]), "|", flush=True)


if __name__ == "__main__":
    main()
