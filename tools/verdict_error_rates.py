"""How often `poissonness arrivals` answers wrongly on logs whose truth is known.

    python tools/verdict_error_rates.py TABLE [--logs 1000] [--seed 1]

Each table is printed as Markdown. Where a rejection is right, a fifth as many logs are drawn.
"""

import argparse
from functools import partial

import numpy as np
from centres import DAY, HOUR, MINUTE, as_counts, as_log, calendar_of, simulate

from poissonness.logs.checks.against.comparison import compare_times
from poissonness.logs.checks.against.function import compare_function
from poissonness.logs.checks.answer import Answer, overall
from poissonness.logs.checks.arrivals import Outcome, analyse
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import analyse_slots
from poissonness.logs.model.selection import Selection, select
from poissonness.logs.reading.log import ArrivalTimes, SlotCounts
from poissonness.logs.reading.shapes.forecast import DatedRates
from poissonness.logs.reading.shapes.rate_table import RateTable

LEVEL = 0.05
VOLUMES = 30, 300, 1500
PREDICTABLE = "poisson", "weekly", "growing", "on the hour"
RIGHT_SCALE = {"busy days": "days", "surges": "surges", "follow-ups": "bursts"}


def variation(times):
    """The answer to whether the rate is predictable, from the times as a log holds them."""
    return calendar_of(times).all_days


def rejects(times):
    return analyse(as_log(times), Choices()).settled().omnibus.pvalue <= LEVEL


def answer_to(data, resolution=1):
    """The one answer, without the tests that the report only shows beside it."""
    if isinstance(data, SlotCounts):
        return overall(analyse_slots(data, Choices()), LEVEL).answer
    first_draw = analyse(as_log(data, resolution), Choices())
    analysis = first_draw.settled()
    near = analysis.omnibus.pvalue <= 5 * LEVEL  # beyond it, other noise can only add "unclear"
    by_draw = first_draw.pvalues_by_draw if near else [analysis.omnibus.pvalue]
    return overall(Outcome(analysis, {}, by_draw, None, None), LEVEL).answer


def sparse_log(rng, per_day, days, amplitude, peak_hour):
    """Poisson with a daily sine wave, by thinning."""
    times = np.sort(rng.uniform(0, days * DAY, rng.poisson(2 * per_day * days)))
    wave = 1 + amplitude * np.cos(2 * np.pi * (times - peak_hour * HOUR) / DAY)
    return times[rng.uniform(0, 2, len(times)) < wave]


def burst_log(rng, bursts, length, silence, size=100):
    """Poisson in bursts, between silences. Both have exponential lengths with these means."""
    lengths = rng.exponential(length, bursts)
    starts = np.cumsum(rng.exponential(silence, bursts) + lengths) - lengths
    sizes = rng.poisson(size * lengths / length)
    return np.sort(np.repeat(starts, sizes) + np.repeat(lengths, sizes) * rng.random(sizes.sum()))


def from_table(rng, hourly, days, *, lagging=False):
    """Arrivals with a rate for each hour. If `lagging`, each gap is drawn at its start's rate."""
    if not lagging:
        counts = rng.poisson(np.tile(hourly, days))
        return np.sort(np.repeat(np.arange(24 * days), counts) + rng.random(counts.sum())) * HOUR
    hours = [0.0]
    while hours[-1] < 24 * days:
        hours.append(hours[-1] + rng.exponential(1 / hourly[int(hours[-1]) % 24]))
    return np.array(hours[1:-1]) * HOUR


def hawkes(rng, branching=0.5, size=500):
    """Times, their compensator and the window's end. Each arrival has Poisson many followers,
    which come after exponential delays of mean 1. The base rate is 1."""
    end = size * (1 - branching)
    generations = [rng.uniform(0, end, rng.poisson(end))]
    while len(last := generations[-1]):
        parents = np.repeat(last, rng.poisson(branching, len(last)))
        followers = parents + rng.exponential(size=len(parents))
        generations.append(followers[followers < end])
    times = np.sort(np.concatenate(generations))

    def compensator(at):
        since = np.maximum(np.subtract.outer(at, times), 0)
        return at - branching * np.expm1(-since).sum(axis=-1)

    return times, compensator, end


def wave(rng, size=500):
    """The same for Poisson arrivals whose rate swings five times between 0.5 and 1.5."""
    speed = 10 * np.pi / size
    times = np.sort(rng.uniform(0, size, rng.poisson(1.5 * size)))
    times = times[rng.uniform(0, 1.5, len(times)) < 1 + np.sin(speed * times) / 2]
    return times, lambda at: at + (1 - np.cos(speed * at)) / (2 * speed), size


def own_model_pvalue(times, model, end):
    log = ArrivalTimes(times, ["time"], None, window=(0, end))
    return compare_function(select(log, Selection()), model, 0).pvalue


def answers(logs, rng):
    yield ["centre", *Answer]
    for name, volume, form in [
        *((name, 30, np.asarray) for name in PREDICTABLE),
        ("weekly", 300, np.asarray),
        ("weekly", 300, as_counts),
        ("emergency department", 12, np.asarray),
        *((name, 300, np.asarray) for name in RIGHT_SCALE),
    ]:
        found = [
            answer_to(form(simulate(name, rng, days=28, volume=volume)))
            for _ in range(logs // 5 if name in RIGHT_SCALE else logs)
        ]
        label = f"{name}, {volume} an hour" + ", as counts" * (form is as_counts)
        yield [label, *(f"{found.count(answer) / len(found):.1%}" for answer in Answer)]


def coarse(logs, rng):
    yield ["centre, days, step of the stamps", *Answer]
    for name, volume, days, minutes in [
        ("emergency department", 2, 365, 60),
        ("emergency department", 12, 28, 60),
        ("emergency department", 12, 7, 60),
        ("weekly", 30, 28, 60),
        ("weekly", 300, 14, 15),
    ]:
        drawn = (simulate(name, rng, days=days, volume=volume) for _ in range(logs))
        found = [answer_to(times, minutes * MINUTE) for times in drawn]
        label = f"{name}, {volume} an hour, {days} days, {minutes} minutes"
        yield [label, *(f"{found.count(answer) / logs:.1%}" for answer in Answer)]


def centres(logs, rng):
    yield ["centre", *(f"{volume:,} an hour" for volume in VOLUMES)]
    for name in (*PREDICTABLE, *RIGHT_SCALE):
        cells = [name]
        for volume in VOLUMES:
            scales = [
                variation(simulate(name, rng, days=28, volume=volume)).time_scale(LEVEL)
                for _ in range(logs if name in PREDICTABLE else logs // 5)
            ]
            cell = f"{np.mean([scale is not None for scale in scales]):.1%}"
            if name in RIGHT_SCALE:
                cell += f" ({np.mean([scale == RIGHT_SCALE[name] for scale in scales]):.0%})"
            cells.append(cell)
        yield cells


def small(logs, rng):
    lengths = 3, 7, 10, 14, 28
    yield ["weekly centre", *(f"{days} days" for days in lengths)]
    for volume in (1, 5, 300):
        cells = [f"{volume} an hour"]
        for days in lengths:
            answers = [
                variation(simulate("weekly", rng, days=days, volume=volume)) for _ in range(logs)
            ]
            cells.append(f"{np.mean([answer.pvalue <= LEVEL for answer in answers if answer]):.1%}")
        yield cells


def agreement(logs, rng):
    yield ["centre", "largest difference of the p-values, as stamps and as counts"]
    for name in (*PREDICTABLE, *RIGHT_SCALE):
        differences = []
        for number in range(max(1, logs // 10)):
            times = simulate(name, rng, days=28, volume=VOLUMES[number % 2])
            counted = calendar_of(as_counts(times)).all_days
            differences.append(abs(counted.pvalue - variation(times).pvalue))
        yield [name, f"{max(differences):.0e}"]


def sparse(logs, rng):
    peaks = 0, 6, 12, 18
    yield ["arrivals a day, days, amplitude", *(f"peak at {hour:02}:00" for hour in peaks)]
    for setting in [(2, 40, 0.6), (3, 60, 0.6), (2, 40, 0.85), (3, 60, 0.85)]:
        shares = [
            np.mean([rejects(sparse_log(rng, *setting, hour)) for _ in range(logs)])
            for hour in peaks
        ]
        yield [", ".join(map(str, setting)), *(f"{share:.1%}" for share in shares)]


def bursts(logs, rng):
    yield ["bursts", "raw scv", "rejected"]
    for name, setting in {
        "15 of a minute, 2 hours apart": (15, MINUTE, 2 * HOUR),
        "40 of 10 minutes, 6 hours apart": (40, 10 * MINUTE, 6 * HOUR),
        "30 of 30 minutes, 2 hours apart": (30, 30 * MINUTE, 2 * HOUR),
        "15 of 10 minutes, a day apart": (15, 10 * MINUTE, DAY),
    }.items():
        drawn = [burst_log(rng, *setting) for _ in range(logs // 5)]
        scv = np.mean([np.diff(times).var() / np.diff(times).mean() ** 2 for times in drawn])
        yield [name, f"{scv:.0f}", f"{np.mean([rejects(times) for times in drawn]):.1%}"]


def against(logs, rng):
    yield ["arrivals an hour, for 28 days", "right generator", "each gap at its start's rate"]
    hour = np.arange(24)
    for name, hourly in {
        "2 by night, 20 by day": np.where((hour >= 8) & (hour < 20), 20.0, 2.0),
        "60 by night, 120 by day": np.where((hour >= 8) & (hour < 20), 120.0, 60.0),
        "2 to 12, in 24 steps": 7 - 5 * np.cos(2 * np.pi * (hour - 4) / 24),
    }.items():
        table, cells = RateTable.for_every_day(HOUR * hour.astype(float), hourly), [name]
        for lagging, count in [(False, logs), (True, logs // 5)]:
            pvalues = []
            for _ in range(count):
                times = from_table(rng, hourly, 28, lagging=lagging)
                pvalues.append(compare_times(calendar_of(times), times, table).pvalue)
            cells.append(f"{np.mean(np.array(pvalues) <= LEVEL):.1%}")
        yield cells


def models(logs, rng):
    def with_function(process):
        times, model, end = process(rng)
        rivals = model, lambda at: 4 / 3 * model(at), lambda at: at * model(end) / end
        return [own_model_pvalue(times, rival, end) for rival in rivals]

    def with_dated_rates():
        hourly = np.outer(
            rng.uniform(0.5, 1.5, 7), 3 - 2 * np.cos(np.arange(24) * np.pi / 12)
        ).ravel()
        counts, hours = rng.poisson(hourly), np.arange(len(hourly))
        times = np.sort(np.repeat(hours, counts) + rng.random(counts.sum())) * HOUR
        calendar, pvalues = calendar_of(times), []
        for rates in (hourly, 4 / 3 * hourly, np.full_like(hourly, hourly.mean())):
            table = DatedRates(
                calendar.arrivals.log.first_day, HOUR * hours, HOUR * (hours + 1), rates
            )
            pvalues.append(compare_times(calendar, times, table).pvalue)
        return pvalues

    yield ["about 500 arrivals", "true model", "rate a third too high", "constant rate"]
    for name, pvalues in {
        "Hawkes, 0.5 followers to an arrival": lambda: with_function(hawkes),
        "Hawkes, 0.8 followers to an arrival": lambda: with_function(
            partial(hawkes, branching=0.8)
        ),
        "Poisson, with a sine wave": lambda: with_function(wave),
        "Poisson, with a table for 7 dates": with_dated_rates,
    }.items():
        shares = np.mean(np.array([pvalues() for _ in range(logs)]) <= LEVEL, axis=0)
        yield [name, *(f"{share:.1%}" for share in shares)]


def print_chosen_table(tables, usage, flag, size):
    named = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser(description=usage.splitlines()[0])
    parser.add_argument("table", choices=named)
    parser.add_argument(flag, dest="size", type=int, default=size)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rows = named[options.table](options.size, np.random.default_rng(options.seed))
    for number, cells in enumerate(rows):
        print("|", " | ".join(cells), "|", flush=True)
        if not number:
            print("| --- |" + " ---: |" * (len(cells) - 1))


if __name__ == "__main__":
    tables = [answers, coarse, centres, small, agreement, sparse, bursts, against, models]
    print_chosen_table(tables, __doc__, "--logs", 1000)
