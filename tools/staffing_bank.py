"""Plans from the bank's September 1999, replayed on its October.

    python tools/staffing_bank.py FOLDER

FOLDER holds september.txt and october.txt, two months of the "Anonymous Bank" data. The calls are
all that asked for an agent from 07:00 to 24:00. Each keeps its logged service time; one that has
none, as the caller hung up, draws one from its month.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from poissonness import plan_staff
from poissonness.queueing.simulator import Schedule, simulate_queue

WITHIN, RUNS = 20, 20


def calls_in(path):
    rows = pd.read_csv(path, sep=r"\s+", dtype={"date": str})
    rows = rows[(rows.outcome == "AGENT") | ((rows.outcome == "HANG") & (rows.q_time > 0))]
    arrived = pd.to_datetime(rows.date, format="%y%m%d") + pd.to_timedelta(rows.vru_exit)
    calls = rows.assign(arrived=arrived, service_seconds=rows.ser_time)
    return calls[arrived.dt.hour >= 7].sort_values("arrived")


def schedule_of(slots, column, midnights):
    """In seconds from the first midnight."""
    starts, agents = [], []
    for midnight in midnights:
        for slot in slots:
            if midnight.day_name()[:3].lower() in slot.days:
                starts.append(midnight - midnights[0] + pd.Timedelta(f"{slot.start}:00"))
                agents.append(getattr(slot, column))
    return Schedule(pd.TimedeltaIndex(starts).total_seconds().to_numpy(), np.array(agents))


def replayed(calls, slots, column, patience):
    """The share of calls answered in time."""
    midnights = pd.date_range(calls.arrived.min().normalize(), calls.arrived.max())
    schedule, rng = schedule_of(slots, column, midnights), np.random.default_rng(0)
    stamps = (calls.arrived - midnights[0]).dt.total_seconds().to_numpy()
    logged, levels = calls.service_seconds.to_numpy(float), []
    for _ in range(RUNS):
        arrivals = np.sort(stamps + rng.random(len(calls)))
        services = np.where(logged > 0, logged, rng.choice(logged[logged > 0], len(calls)))
        patiences = rng.exponential(patience, len(calls)) if patience else None
        run = simulate_queue(arrivals, services, schedule, patiences)
        levels.append(np.mean(run.served & (run.waits <= WITHIN)))
    return np.mean(levels)


def main(folder):
    september, october = (calls_in(folder / f"{month}.txt") for month in ("september", "october"))
    for name, calls in [("September", september), ("October", october)]:
        served = calls.service_seconds[calls.service_seconds > 0]
        full_days = calls[~calls.arrived.dt.day_of_week.isin([4, 5])].groupby("date").size()
        print(
            f"{name}: {len(calls):,} calls, mean service {served.mean():.0f} s, "
            f"a median of {full_days.median():,.0f} calls from Sunday to Thursday"
        )
    # For an exponential patience, this is the maximum-likelihood mean.
    patience = round(september.q_time.sum() / (september.outcome == "HANG").sum())
    print("| patience | plan | agent-hours | on September | on October |")
    print("| --- | --- | --: | --: | --: |")
    for mean in (None, patience):
        result = plan_staff(
            september[["arrived", "service_seconds"]],
            service="service_seconds",
            hours="07:00-24:00",
            patience=mean and f"{mean}s",
        )
        plans = [("Erlang", "poisson_agents", result.poisson_plan), ("ours", "agents", result.plan)]
        for name, column, plan in plans:
            low, high = plan.service_level_interval
            print(
                f"| {mean} | {name} | {plan.agent_hours:.0f} "
                f"| {plan.service_level:.0%} ({100 * low:.0f} to {high:.0%}) "
                f"| {replayed(october, result.slots, column, mean):.1%} |"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
