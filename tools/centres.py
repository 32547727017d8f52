"""Simulated call centres with a known truth, for judging `arrivals` and `staff`.

    python tools/centres.py surges [--days 28] [--volume 300] [--seed 1] > calls.csv

A centre is open 08:00-20:00, with a morning and an afternoon peak. `volume` is about the number of
calls an hour at the morning peak. Every log starts on a Monday.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from poissonness.logs.model.calendar import find_calendar
from poissonness.logs.model.selection import Selection
from poissonness.logs.reading.log import ArrivalTimes, SlotCounts
from poissonness.studies.processes.models import model_named

MINUTE, HOUR, DAY = 60, 3600, 86400
MONDAY = np.datetime64("2024-04-01")
STEP = 20  # seconds for which the rate is held constant
FOLLOW_UP_DELAY = 4 * MINUTE
POISSON_GAPS = model_named("exp").draw


def two_peaks(hour):
    morning, afternoon = (
        np.exp(-(((hour - 10.5) / 1.8) ** 2)),
        np.exp(-(((hour - 15.5) / 2.5) ** 2)),
    )
    return 0.25 + 0.75 * morning + 0.55 * afternoon


def day_and_night(hour):
    """Six times as busy at 16:00 as at 04:00."""
    return (7 - 5 * np.cos(2 * np.pi * (hour - 4) / 24)) / 12


# A factor multiplies the rate. It is given a column of day numbers and a row of hours.


def steady(day, hour, rng):
    return np.ones(day.shape)


def on_the_hour(day, hour, rng):
    return steady(day, hour, rng) * (0.85 + 1.8 * np.exp(-60 * (hour % 1) / 5))


def weekly(day, hour, rng):
    """A busy Monday, a Saturday that closes at 13:00, and no Sunday."""
    level = np.array([1.3, 1.1, 1.0, 0.95, 0.85, 0.5, 0.0])[day % 7]
    return level * ((day % 7 != 5) | (hour < 13))


def growing(day, hour, rng):
    """30% more on the last day than on the first."""
    return 1 + 0.3 * day / max(day.max(), 1)


def busy_days(day, hour, rng, sd=0.15):
    return rng.gamma(1 / sd**2, sd**2, day.shape)


def surges(day, hour, rng, sd=0.2, memory=20 * MINUTE):
    """The log of the factor is a stationary Ornstein-Uhlenbeck process. Its mean is 1."""
    kept = np.exp(-STEP / memory)
    shocks = sd * rng.standard_normal((len(day), hour.size))
    shocks[:, 1:] *= np.sqrt(1 - kept**2)
    return np.exp(lfilter([1], [1, -kept], shocks) - sd**2 / 2)


def earma_gaps(rng, size):
    """EARMA(5.25) of Kim and Whitt (2014): exponential gaps whose correlations sum to 5.25."""
    return next(model_named("earma_5.25").chunks_of(rng, (1, *size)))[0]


@dataclass(frozen=True)
class Centre:
    factor: Callable = steady
    gaps: Callable = POISSON_GAPS
    follow_ups: float = 0.0  # further calls that each call brings, a follow-up included
    shape: Callable = two_peaks
    hours: tuple[int, int] = (8, 20)


CENTRES = {
    "poisson": Centre(),
    "on the hour": Centre(on_the_hour),
    "weekly": Centre(weekly),
    "growing": Centre(growing),
    "busy days": Centre(busy_days),
    "surges": Centre(surges),
    "follow-ups": Centre(follow_ups=0.35),
    "earma": Centre(gaps=earma_gaps),
    "h2": Centre(gaps=model_named("h2_2").draw),
    "e2": Centre(gaps=model_named("e2").draw),
    "emergency department": Centre(shape=day_and_night, hours=(0, 24)),  # try a volume of 12
}


def simulate(centre, rng, *, days=20, volume=300):
    """Sorted seconds from the first midnight, for a `Centre` or the name of one.

    Arrivals are A(Lambda(t)), for a process A of rate 1 and the cumulative rate Lambda.
    """
    centre = CENTRES[centre] if isinstance(centre, str) else centre
    opens, closes = (HOUR * hour for hour in centre.hours)
    starts = np.arange(opens, closes, STEP)
    hour = (starts + STEP / 2) / HOUR
    rates = volume * centre.shape(hour) * centre.factor(np.arange(days)[:, None], hour, rng)
    # Follow-ups are part of the volume, so first calls are fewer.
    expected = np.append(0, np.cumsum(rates * (1 - centre.follow_ups) * STEP / HOUR))
    total = expected[-1]
    points = np.cumsum(centre.gaps(rng, (int(total + 40 * np.sqrt(total)) + 500,)))
    steps = np.interp(points[points < total], expected, np.arange(len(expected)))
    day, step = np.divmod(steps, len(starts))
    generations = [day * DAY + opens + step * STEP]
    while centre.follow_ups and len(generations[-1]):
        parents = np.repeat(generations[-1], rng.poisson(centre.follow_ups, len(generations[-1])))
        calls = parents + rng.exponential(FOLLOW_UP_DELAY, len(parents))
        generations.append(calls[(calls % DAY >= opens) & (calls % DAY < closes)])
    return np.sort(np.concatenate(generations))


def as_log(times, resolution=1):
    """The times as a log would hold them, rounded down to `resolution` seconds."""
    stamps = times // resolution * resolution
    return ArrivalTimes(stamps, ["time"], resolution, has_clock=True, first_day=MONDAY)


def calendar_of(data, **selection):
    """Of a log, or of the times for one."""
    log = as_log(np.sort(data)) if isinstance(data, np.ndarray) else data
    return find_calendar(log, Selection(**selection))


def as_counts(times, width=30 * MINUTE, hours=(8, 20)):
    """The times as an interval report would hold them, with a row for each day that has any."""
    days, row = np.unique((times // DAY).astype(np.int64), return_inverse=True)
    starts = np.arange(hours[0] * HOUR, hours[1] * HOUR, width, dtype=float)
    counts = np.zeros((len(days), len(starts)))
    np.add.at(counts, (row, np.searchsorted(starts, times % DAY, side="right") - 1), 1)
    return SlotCounts(counts, starts, width, days - days[0], MONDAY + days[0], days % 7, ["calls"])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("centre", choices=CENTRES)
    parser.add_argument("--days", type=int, default=28)
    parser.add_argument("--volume", type=float, default=300)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    times = simulate(options.centre, rng, days=options.days, volume=options.volume)
    stamps = MONDAY + times.astype("timedelta64[s]")
    sys.stdout.write("\n".join(["time", *stamps.astype(str), ""]))


if __name__ == "__main__":
    main()
