"""How plans from 20 simulated days fare on fresh days from the same centre.

    python tools/staffing_accuracy.py [--logs 100] [--first-seed 1000] [CENTRE ...]

The best plan is the smaller of two that are fitted to the fresh days themselves, and just meet the
target on them: one by the planner's rule, and one by the square-root rule m + b sqrt(m).
"""

import argparse
from dataclasses import dataclass, replace

import numpy as np
from centres import CENTRES, DAY, HOUR, MINUTE, calendar_of, simulate

from poissonness.logs.staffing.days import days_to_plan
from poissonness.logs.staffing.planner import plan_days
from poissonness.logs.staffing.rule import Rule, offered_load
from poissonness.logs.staffing.service import Service, logged_service
from poissonness.logs.staffing.terms import Target, Terms
from poissonness.queueing.simulator import Schedule, simulate_queue

TARGET, SLOT, DAYS = 0.8, 30 * MINUTE, 20


@dataclass(frozen=True)
class Setting:
    volume: float = 300
    service: float = 5 * MINUTE
    within: float = 20
    fresh_days: int = 700
    after_noon: float | None = None  # how many times as long the calls are from 12:00

    @property
    def terms(self):
        """With the true service times."""
        by_hour = self.after_noon and np.repeat([1, self.after_noon], 12)
        service = Service(self.service, by_hour=by_hour)
        return Terms(service, (Target("service_level", TARGET),), self.within)

    def terms_from_log(self, times, rng):
        """Where the handle times vary, the planner has to learn that from logged ones."""
        if not self.after_noon:
            return self.terms
        lengths = self.terms.service.draw(rng, times)
        return replace(self.terms, service=logged_service(lengths, times, "handle time"))


SETTINGS = {name: Setting() for name in CENTRES if name != "growing"} | {
    "busy days": Setting(fresh_days=2800),  # its days differ most
    "emergency department": Setting(12, 2 * HOUR, 30 * MINUTE, 7000),
    "longer after noon": Setting(service=200, after_noon=2),
}
ARRIVALS = CENTRES | {"longer after noon": CENTRES["poisson"]}


class FreshDays:
    """Days that no plan has seen. They are replayed here, and not by the planner's own code."""

    def __init__(self, centre, setting, rng):
        self.setting = setting
        self.times = simulate(ARRIVALS[centre], rng, days=setting.fresh_days, volume=setting.volume)
        self.services = rng.exponential(setting.service, len(self.times))
        self.services[self.times % DAY >= 12 * HOUR] *= setting.after_noon or 1

    def level(self, agents, edges):
        """`agents` is by weekday and slot."""
        days = np.arange(self.setting.fresh_days)
        starts, staff = np.add.outer(days * DAY, edges[:-1]), agents[days % 7]
        schedule = Schedule(starts[staff > 0], staff[staff > 0])
        waits = simulate_queue(self.times, self.services, schedule).waits
        return np.mean(waits <= self.setting.within)

    def best_weekly_hours(self):
        terms = self.setting.terms
        days = days_to_plan(calendar_of(self.times), SLOT)
        demand = days.demand
        load = offered_load(days, demand, terms.service)[None]
        least = np.inf
        for rule in (
            Rule.of(days, [demand], terms),
            Rule(days, load, load, np.sqrt(load), np.ones_like(load)),
        ):
            low, high = -2.0, 6.0
            for _ in range(12):
                middle = (low + high) / 2
                met = self.level(rule.with_margin(middle)[0], days.edges) >= TARGET
                low, high = (low, middle) if met else (middle, high)
            least = min(least, weekly_hours(rule.with_margin(high)[0], days.edges))
        return least


def weekly_hours(agents, edges):
    return (agents @ np.diff(edges)).sum() / HOUR


def judge(centre, setting, seeds):
    """For each log: Erlang's level, the plan's, its hours over the best, and if it was covered."""
    fresh = FreshDays(centre, setting, np.random.default_rng([seeds[0], 1]))
    best, rows = fresh.best_weekly_hours(), []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        times = simulate(ARRIVALS[centre], rng, days=DAYS, volume=setting.volume)
        days = days_to_plan(calendar_of(times), SLOT)
        result = plan_days(days, setting.terms_from_log(times, rng), seed=seed + 10**6)
        level = fresh.level(result.plan.agents, days.edges)
        low, high = result.plan.long_run["service_level"].interval
        hours = weekly_hours(result.plan.agents, days.edges)
        usual = fresh.level(result.poisson.agents, days.edges)
        rows.append([usual, level, hours / best, low <= level <= high, high - low])
    return np.transpose(rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("centres", nargs="*", default=list(SETTINGS), metavar="CENTRE")
    parser.add_argument("--logs", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.logs)
    print("| centre | Erlang C | plan (sd) | hours over best | covered | interval's width |")
    print("| --- | --: | --: | --: | --: | --: |")
    for centre in options.centres:
        usual, level, hours, covered, width = judge(centre, SETTINGS[centre], seeds)
        print(
            f"| {centre} | {usual.mean():.1%} | {level.mean():.1%} ({100 * level.std():.1f}) "
            f"| {hours.mean():.3f} | {covered.sum():.0f} | {100 * width.mean():.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
