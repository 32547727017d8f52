from dataclasses import replace

import numpy as np
import pytest
from centres import DAY, HOUR, MINUTE, Centre, as_counts, as_log, calendar_of, simulate
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats
from staffing_accuracy import FreshDays, Setting
from tolerance import assert_rate

from poissonness import erlang
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.staffing.causes import Cause
from poissonness.logs.staffing.days import Demand, days_to_plan
from poissonness.logs.staffing.outlook import VOLUMES
from poissonness.logs.staffing.planner import plan_days
from poissonness.logs.staffing.replay import Replay, Tally
from poissonness.logs.staffing.rule import offered_load
from poissonness.logs.staffing.service import Service
from poissonness.logs.staffing.terms import Target, Terms

TERMS = Setting().terms


def days_of(times):
    return days_to_plan(calendar_of(times), 30 * MINUTE)


def planned(centre, terms=TERMS, **size):
    return plan_days(days_of(simulate(centre, np.random.default_rng(1), **size)), terms, 0)


@pytest.mark.slow
@pytest.mark.parametrize("centre", ["earma", "e2", "weekly"])
def test_the_plan_meets_the_target_on_fresh_days(centre):
    """The interval reaches two standard errors either way, so its whole width is four."""
    result = planned(centre)
    fresh = FreshDays(centre, Setting(fresh_days=280), np.random.default_rng(2))
    low, high = result.plan.long_run["service_level"].interval
    assert abs(fresh.level(result.plan.agents, result.days.edges) - 0.8) < high - low < 0.1
    low, high = result.poisson.long_run["service_level"].interval
    usual = fresh.level(result.poisson.agents, result.days.edges)
    assert abs(usual - result.poisson.long_run["service_level"].value) < high - low


def test_the_poisson_plan_is_the_least_that_erlang_allows():
    result = planned("weekly")
    rates, agents = (
        a[result.days.is_open] for a in (result.days.demand.rates, result.poisson.agents)
    )
    assert (erlang(rates, 300, agents, within=20).service_level >= 0.8).all()
    assert (erlang(rates, 300, agents - 1, within=20).service_level < 0.8).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("centre", "cause"),
    [
        ("on the hour", Cause.WITHIN_SLOTS),
        ("busy days", Cause.BUSY_DAYS),
        ("surges", Cause.SURGES),
    ],
)
def test_the_cause_that_was_built_in_costs_most(centre, cause):
    changes = planned(centre).causes.changes
    assert min(changes, key=changes.get) == cause


def test_a_day_has_no_part_in_the_rates_that_it_is_tried_against():
    times = simulate("weekly", np.random.default_rng(1))
    days, changed = days_of(times), days_of(np.append(times, times[times // DAY == 8][::50]))
    pairs = zip(days.folds, changed.folds, strict=True)
    same = [np.array_equal(before.demand.rates, after.demand.rates) for before, after in pairs]
    assert same == [days.numbers[fold.days].tolist() == [8] for fold in days.folds]


def test_the_interval_covers_the_mean_of_days_that_differ():
    rng, blocks = np.random.default_rng(1), list(np.eye(20, dtype=bool))
    covered = []
    for _ in range(500):
        calls = np.full((20, 1), 1000.0)
        sums = np.array([calls, rng.binomial(1000, rng.beta(16, 4, (20, 1))), 0 * calls, 0 * calls])
        tally = Tally(sums, sums.transpose(0, 2, 1))
        variance = tally.variance("service_level", blocks)
        low, high = tally.estimate("service_level", blocks, variance).interval
        covered.append(low <= 0.8 <= high)
    assert_rate(covered, 0.95)


@pytest.mark.slow
def test_few_service_times_widen_the_interval():
    logged = np.random.default_rng(1).exponential(300, 100)
    few, many = (
        planned("poisson", replace(TERMS, service=Service.resampling(times)), volume=100)
        for times in (logged, np.tile(logged, 1000))
    )
    # A mean that is uncertain by 10% outweighs the luck of 20 days, whose volume is within 1%.
    assert np.ptp(few.plan.long_run["service_level"].interval) > 2 * np.ptp(
        many.plan.long_run["service_level"].interval
    )


def test_a_short_log_gets_no_promise_and_no_saving():
    result = planned("e2", days=3)
    assert (result.unseen_days, result.plan.long_run["service_level"].interval) == (0, None)
    assert result.plan.agent_hours.value >= result.poisson.agent_hours.value


@pytest.mark.slow
def test_the_stricter_of_two_targets_sets_the_size():
    def plan_for(abandon):
        targets = (*TERMS.targets, Target("abandoned", abandon))
        return planned("surges", replace(TERMS, targets=targets, patience=180), volume=100)

    strict, loose = plan_for(0.01), plan_for(0.3)
    assert (strict.binding.measure, loose.binding.measure) == ("abandoned", "service_level")
    low, high = strict.plan.long_run["abandoned"].interval
    assert low < 0.01 < high
    assert strict.plan.long_run["service_level"].interval[0] > 0.8


@pytest.mark.parametrize("service", [Service(2 * HOUR), Service.resampling(np.array([600, 2e4]))])
def test_the_load_lags_the_rate_and_crosses_midnight(service):
    days = days_of(simulate("emergency department", np.random.default_rng(1), volume=12))
    rates = np.zeros((7, 48))
    rates[:, 44:] = 0.01  # from 22:00 to midnight

    def lasts(x):
        return np.exp(-x / service.mean) if service.logged is None else np.mean(service.logged > x)

    def load(t):
        return 0.01 * integrate.quad(lasts, t, t + 2 * HOUR, limit=200)[0]

    ours = offered_load(days, Demand([tuple(range(7))], rates, 0), service)
    assert ours[0, 2] == pytest.approx(np.mean([load(HOUR + t) for t in range(30, 1800, 60)]), 1e-3)
    assert ours.mean() == pytest.approx(rates.mean() * service.mean)


def test_the_queue_is_served_after_closing_and_carried_over_midnight():
    """One agent, and ten calls of an hour each at 23:45; then one more at 00:15."""
    times = np.append(np.full(10, 23.75 * HOUR), 24.25 * HOUR)
    days = days_of(simulate("emergency department", np.random.default_rng(1), days=2))
    terms = Terms(Service.resampling(np.array([float(HOUR)])), TERMS.targets, 9.2 * HOUR)
    replay = Replay.of(days, terms, np.random.default_rng(1), lambda: times)
    agents = np.ones((2, 48), np.int64)
    tally = replay.tally(agents)
    in_time = tally.summed("service_level")
    assert (in_time[0, 47], tally.calls[1, 0], in_time[1, 0]) == (10, 1, 0)
    assert replay.tally_and_overtime(agents)[1] == 0
    agents[1] = 0
    assert replay.tally(agents).summed("service_level")[0, 47] == 10
    # Of eleven hours of work, a quarter of an hour is done before closing. There are two days.
    assert replay.tally_and_overtime(agents)[1] == pytest.approx(10.75 / 2)


@pytest.mark.slow
@settings(max_examples=20)
@given(
    seed=st.integers(0, 10**6),
    hours=st.sampled_from([(8, 20), (0, 24), (9, 11)]),
    days=st.sampled_from([1, 2, 7, 12]),
    volume=st.sampled_from([1, 8, 60]),
    form=st.sampled_from(["seconds", "minutes", "counts", "no dates"]),
    slot=st.sampled_from([15 * MINUTE, 50 * MINUTE, 8 * HOUR]),
    service=st.sampled_from([5, 300, 3 * HOUR]),
    patience=st.sampled_from([None, 120]),
)
def test_any_log_gets_a_whole_plan(seed, hours, days, volume, form, slot, service, patience):
    rng = np.random.default_rng(seed)
    times = simulate(Centre(hours=hours), rng, days=days, volume=volume)
    times = np.sort(np.append(times, rng.uniform(*hours, 12) * HOUR))
    data = {
        "seconds": as_log(times),
        "minutes": as_log(times, 60),
        "counts": as_counts(times, hours=hours),
        "no dates": ArrivalTimes(times[times < DAY], ["time"], None, has_clock=True),
    }[form]
    terms = Terms(Service(service), TERMS.targets, 20, patience)
    result = plan_days(days_to_plan(calendar_of(data), slot), terms, seed)
    for plan in (result.poisson, result.plan):
        np.testing.assert_array_equal(plan.agents > 0, result.days.is_open)
        assert plan.outlook.tally.calls.sum() == pytest.approx(len(result.days.stamps))
        for figure in (plan.agent_hours, *plan.long_run.values()):
            low, high = figure.interval or (0, np.inf)
            assert low - 1e-9 <= figure.value <= high + 1e-9
        for measure, (low, high) in plan.next_weeks.items():
            assert 0 <= low <= plan.long_run[measure].value <= high
        for group in result.days.demand.groups:
            assert (plan.agents[list(group)] == plan.agents[group[0]]).all()
    size = result.plan.agent_hours.value
    (share,) = (point.achieved.value for point in result.curve if point.agent_hours == size)
    assert round(share, 12) >= 0.8


@pytest.mark.slow
@settings(max_examples=12)
@given(
    seed=st.integers(0, 10**6),
    hours=st.sampled_from([(9, 17), (0, 24), (9, 11)]),
    days=st.sampled_from([2, 10]),
    service=st.sampled_from([5 * MINUTE, 20 * MINUTE, 3 * HOUR]),
    within=st.sampled_from([20, 4 * HOUR, 2 * DAY]),
)
def test_hours_and_overtime_are_never_less_than_the_work(seed, hours, days, service, within):
    """Every call is as long, so that the work is known exactly."""
    times = simulate(Centre(hours=hours), np.random.default_rng(seed), days=days, volume=30)
    terms = Terms(Service.resampling(np.array([float(service)])), TERMS.targets, within)
    result = plan_days(days_of(times), terms, seed)
    work = len(result.days.stamps) * service / HOUR / len(result.days.numbers)
    assert min(result.plan.paid_hours, result.poisson.paid_hours) >= work - 1 / HOUR


@pytest.mark.slow
def test_the_range_ahead_holds_four_fresh_weeks_that_differ_by_luck():
    """It also allows for drift, which this centre lacks, so it holds at least 8 times in 10."""
    held = []
    for seed in range(12):
        rng = np.random.default_rng([seed, 3])
        result = plan_days(days_of(simulate("busy days", rng, days=28, volume=100)), TERMS, seed)
        low, high = result.plan.next_weeks["service_level"]
        assert high - low < 0.3
        fresh = FreshDays("busy days", Setting(volume=100, fresh_days=28), rng)
        held.append(low <= fresh.level(result.plan.agents, result.days.edges) <= high)
    assert sum(held) >= stats.binom.ppf(0.001, len(held), 0.8)


def test_more_calls_do_what_a_busier_centre_does():
    result = planned("poisson")
    told = result.plan.outlook.by_volume("service_level")
    for volume, level in zip(VOLUMES, told, strict=True):
        setting = Setting(volume=300 * volume, fresh_days=140)
        fresh = FreshDays("poisson", setting, np.random.default_rng(2))
        # Twenty days fix a level to about a point, and 5% more calls cost six.
        assert fresh.level(result.plan.agents, result.days.edges) == pytest.approx(level, abs=0.04)
