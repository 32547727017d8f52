"""How well several estimators of the rate predict days that they did not see.

    python tools/rate_estimators.py [--logs 100] [FILE ...]

Each estimator is fitted to four weeks, and scored by the Poisson deviance of the half-hour counts
on other days. A figure is the deviance over that of the project's estimator, so more than 1 is
worse. For a simulated centre, the counts are the means of 400 fresh weeks.
For a FILE, each of its four-week
stretches is held out a week at a time.
"""

import argparse
from pathlib import Path

import numpy as np
from centres import calendar_of, simulate
from scipy.special import kl_div

from poissonness import read_log
from poissonness.logs.model.rates import fit_rates

DAYS, FRESH_DAYS = 28, 2800
SETTINGS = [
    ("poisson", 30),
    ("poisson", 300),
    ("weekly", 30),
    ("weekly", 300),
    ("surges", 300),
    ("emergency department", 12),
]
RIVALS = "each weekday alone", "all weekdays together", "like weekdays together"


def estimates(calendar, cells, without=None):
    """Rates by weekday and cell: the rivals', and last the project's own."""
    hours, weekdays = calendar.open_time.hours, np.unique(cells.weekdays).tolist()
    families = calendar.families(without)
    together = {hours[day].edges.tobytes(): [] for day in weekdays}
    for day in weekdays:
        together[hours[day].edges.tobytes()].append(day)
    rivals = [
        [[(day,)] for day in weekdays],
        [[tuple(days)] for days in together.values()],
        families,
    ]
    unsmoothed = [fit_rates(cells, rival, hours, smooth=False) for rival in rivals]
    return [rates.per_second for rates in (*unsmoothed, fit_rates(cells, families, hours))]


def half_hours(calendar):
    return calendar.ordinary_counts(calendar.open_time.half_hours.edges)


def deviances(rates, cells):
    """Time that an estimate has as closed is left out: the calendar is the same for all."""
    means = [each[cells.weekdays] * cells.exposure for each in rates]
    known = np.all([mean > 0 for mean in means], axis=0)
    return np.array([kl_div(cells.counts, mean)[known].sum() for mean in means])


def simulated(name, volume, logs, rng):
    fresh = calendar_of(simulate(name, rng, days=FRESH_DAYS, volume=volume))
    truth, total = estimates(fresh, half_hours(fresh))[0], 0
    for _ in range(logs):
        calendar = calendar_of(simulate(name, rng, days=DAYS, volume=volume))
        rates = estimates(calendar, half_hours(calendar))
        known = np.all([each > 0 for each in (truth, *rates)], axis=0)
        total += np.array([kl_div(truth, each)[known].sum() for each in rates])
    return total


def real(path):
    frame, total = read_log(path).to_frame(), 0
    times = frame.iloc[:, 0]
    for _, rows in frame.groupby((times - times.min().normalize()).dt.days // DAYS):
        calendar = calendar_of(read_log(rows)._arrivals)
        cells = half_hours(calendar)
        if np.ptp(cells.days) < DAYS - 7:
            continue
        for week in np.unique(cells.days // 7):
            held_out = cells.days // 7 == week
            rates = estimates(calendar, cells.only(~held_out), cells.days[held_out])
            total += deviances(rates, cells.only(held_out))
    return total


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--logs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    print("| log |", " | ".join(RIVALS), "|\n| --- |" + " --: |" * len(RIVALS))

    def show(name, totals):
        print(f"| {name} |", " | ".join(f"{each:.2f}" for each in totals[:-1] / totals[-1]), "|")

    for name, volume in SETTINGS if options.logs else ():
        show(f"{name}, {volume} an hour", simulated(name, volume, options.logs, rng))
    for path in options.files:
        show(path.name, real(path))


if __name__ == "__main__":
    main()
