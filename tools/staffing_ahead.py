"""Plans from four weeks of a real log, each replayed on the four weeks that came next.

    python tools/staffing_ahead.py FILE --service 240 --within 20 --span 2003-03-03,2003-10-27

FILE is a CSV whose first column is a time. It has a row for each call, perhaps with the call's
`service_seconds`, or a row for each slot with its `calls`. The target is 80%, and nobody hangs up.
The third plan is Erlang C's for whichever target gives it the nearest hours to our plan's.
"""

import argparse

import numpy as np
import pandas as pd

from poissonness import erlang, plan_staff
from poissonness.queueing.simulator import Schedule, simulate_queue

DAY, FOUR_WEEKS = 86400, pd.Timedelta("28D")
BAD_DAY, CALLS_TO_REPLAY, MOST_RUNS = 0.6, 200_000, 30


def slots_ahead(result, origin):
    """A row for each slot of the four weeks, with its ends in seconds from the origin."""
    slots = result.summary.assign(days=lambda slots: slots.days.str.split(",")).explode("days")
    names = pd.date_range(origin, periods=28).strftime("%a").str.lower()
    slots = slots.merge(pd.DataFrame({"days": names, "midnight": DAY * np.arange(28)}))
    start, end = (pd.to_timedelta(slots[c] + ":00").dt.total_seconds() for c in ("start", "end"))
    return slots.assign(start=slots.midnight + start, end=slots.midnight + end).sort_values("start")


def erlang_at_equal_hours(slots, service, within):
    rates, which = np.unique(slots.arrivals_per_hour / 3600, return_inverse=True)
    agents = np.arange(1, 2 * slots.agents.max() + 10)
    levels = erlang(rates[:, None], service, agents, within=within).service_level
    targets = np.linspace(0.01, 0.999, 990)
    plans = np.array([agents[np.argmax(levels >= target, axis=1)][which] for target in targets])
    surplus = (plans - slots.agents.to_numpy()) @ (slots.end - slots.start).to_numpy()
    return plans[np.argmin(np.abs(surplus))]


def replayed(rows, origin, slots, plans, options):
    """For each plan, its level and its share of bad days. Calls in closed slots are set aside."""
    stamps, tick = (rows.iloc[:, 0] - origin).dt.total_seconds().to_numpy(), 1
    if "calls" in rows:
        stamps, tick = np.repeat(stamps, rows.calls), np.diff(stamps).min()
    slot = np.searchsorted(slots.start, stamps, side="right") - 1
    kept = (slot >= 0) & (stamps < slots.end.to_numpy()[slot])
    stamps, rng, runs = stamps[kept], np.random.default_rng(0), []
    for _ in range(min(-(-CALLS_TO_REPLAY // len(stamps)), MOST_RUNS)):
        times = np.sort(stamps + tick * rng.random(len(stamps)))
        services = rng.exponential(options.service, len(times))
        if "service_seconds" in rows:  # a caller who hung up gets another's length
            own = rows.service_seconds.to_numpy(float)[kept]
            services = np.where(own > 0, own, rng.choice(own[own > 0], len(own)))
        for agents in plans:
            schedule = Schedule(slots.start.to_numpy(float), np.asarray(agents))
            in_time = pd.Series(simulate_queue(times, services, schedule).waits <= options.within)
            runs.append([in_time.mean(), (in_time.groupby(times // DAY).mean() < BAD_DAY).mean()])
    return np.reshape(runs, (-1, len(plans), 2)).mean(axis=0)


def window(log, origin, options):
    past, ahead = (
        log[log.iloc[:, 0].between(start, start + FOUR_WEEKS, inclusive="left")]
        for start in (origin - FOUR_WEEKS, origin)
    )
    result = plan_staff(
        past,
        service="service_seconds" if "service_seconds" in log else f"{options.service}s",
        target=f"80/{options.within}",
        slot=options.slot,
        hours=options.hours,
    )
    slots, service = slots_ahead(result, origin), result.to_dict()["settings"]["service_seconds"]
    plans = (
        slots.agents,
        slots.poisson_agents,
        erlang_at_equal_hours(slots, service, options.within),
    )
    ours, usual, equal = replayed(ahead, origin, slots, plans, options)
    low, high = result.plan.next_weeks_interval
    return {
        "plan": ours[0],
        "Erlang C": usual[0],
        "at equal hours": equal[0],
        "more hours": result.plan.agent_hours / result.poisson_plan.agent_hours - 1,
        "range held": low <= ours[0] <= high,
        "its width": high - low,
        "bad days foretold": result.plan.bad_days,
        "bad days": ours[1],
        "Erlang C's": usual[1],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--span", action="append", required=True, help="unbroken days: START,END")
    parser.add_argument("--step", type=int, default=2, help="weeks between plans")
    parser.add_argument("--service", type=int, default=300, help="seconds, unless logged")
    parser.add_argument("--within", type=int, default=20, help="seconds")
    parser.add_argument("--slot", default="30min")
    parser.add_argument("--hours")
    parser.add_argument("--shift", default="0h", help="added to the times, as in --shift=-7h")
    options = parser.parse_args()
    log = pd.read_csv(options.file, parse_dates=[0])
    log.iloc[:, 0] += pd.Timedelta(options.shift)
    windows = pd.DataFrame(
        window(log, origin, options)
        for start, end in (map(pd.Timestamp, span.split(",")) for span in options.span)
        for origin in pd.date_range(
            start + FOUR_WEEKS, end - FOUR_WEEKS, freq=f"{7 * options.step}D"
        )
    )
    print(f"{len(windows)} windows")
    print(windows.astype(float).agg(["mean", "std", "min"]).T.round(3))


if __name__ == "__main__":
    main()
