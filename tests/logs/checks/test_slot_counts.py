from dataclasses import replace

import numpy as np
import pytest
from centres import DAY, HOUR, MINUTE, MONDAY, as_counts, simulate

from poissonness.common.errors import InputError
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import analyse_slots
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.reading.times.schedule import in_one_day, parse_hours


def counts_of(name, days, width=30 * MINUTE):
    return as_counts(simulate(name, np.random.default_rng(1), days=days, volume=100), width)


def totals(values):
    days = np.arange(len(values))
    counts = np.array(values, float)[:, None]
    return SlotCounts(counts, np.zeros(1), DAY, days, MONDAY, days % 7, ["calls"])


@pytest.mark.parametrize(
    ("name", "days", "width", "rejected"),
    [
        ("weekly", 28, 30 * MINUTE, False),
        ("growing", 28, 5 * MINUTE, False),
        ("poisson", 3, HOUR, False),
        ("poisson", 1, 15 * MINUTE, False),
        ("busy days", 5, HOUR, True),
        ("follow-ups", 28, 15 * MINUTE, True),
        ("earma", 1, 15 * MINUTE, True),
        ("e2", 28, 30 * MINUTE, True),
    ],
)
def test_the_verdict(name, days, width, rejected):
    slots = counts_of(name, days, width)
    outcome = analyse_slots(slots, Choices())
    assert (outcome.pvalue < 0.001) == rejected and outcome.n == slots.counts.sum()
    assert (outcome.calendar.all_days is None) == (days == 1)


def test_for_half_hours_the_spread_s_test_is_that_of_predictability():
    outcome = analyse_slots(counts_of("weekly", 21), Choices())
    assert outcome.spread_pvalue == outcome.calendar.all_days.pvalue


def test_undated_rows_have_a_mean_for_each_slot():
    slots = replace(counts_of("poisson", 4), first_day=None, weekdays=None)
    assert sum(test.freedom for test in analyse_slots(slots, Choices()).tests) == 3 * 24 - 1


def test_daily_totals():
    weekly = np.random.default_rng(2).poisson(np.resize([300, 250, 250, 240, 200, 60, 0], 35))
    assert analyse_slots(totals(weekly), Choices()).pvalue > 0.001
    (test,) = analyse_slots(totals([22, 20, 9, 31, 17]), Choices()).tests
    assert (test.statistic, test.freedom) == (pytest.approx(254.8 / 19.8), 4)


def test_a_night_s_slots_belong_to_the_day_on_which_it_opens():
    times = simulate("emergency department", np.random.default_rng(3), days=21, volume=30)
    choices = Choices(hours=in_one_day(parse_hours("22:00-06:00")), weekdays=[1])
    outcome = analyse_slots(as_counts(times, HOUR, (0, 24)), choices)
    assert outcome.n == np.sum((times - DAY - 22 * HOUR) % (7 * DAY) < 8 * HOUR)
    assert outcome.calendar.arrivals.unchosen == len(times) - outcome.n


@pytest.mark.parametrize(
    ("slots", "choices", "cause"),
    [
        (totals([9, 8]), Choices(hours=in_one_day(parse_hours("9-10"))), "daily totals"),
        (
            counts_of("poisson", 2),
            Choices(hours=in_one_day(parse_hours("9:10-9:40"))),
            "lies wholly",
        ),
        (counts_of("poisson", 2), Choices(weekdays=[5]), "too few arrivals: 0"),
        (
            replace(totals([9, 8]), first_day=None, weekdays=None),
            Choices(weekdays=[0]),
            "needs dates",
        ),
        (totals([9]), Choices(), "one slot of one day"),
        (totals([0, 0]), Choices(), "too few arrivals"),
    ],
)
def test_what_cannot_be_tested_gets_its_cause(slots, choices, cause):
    with pytest.raises(InputError, match=cause):
        analyse_slots(slots, choices)
