"""Forecasts, other targets and overtime, through `plan_staff`."""

import math

import numpy as np
import pandas as pd
import pytest
from centres import DAY, HOUR, MONDAY, Centre, simulate

from poissonness import fit_arrivals, plan_staff
from poissonness.common.errors import InputError
from poissonness.queueing.simulator import Schedule, simulate_queue

FLAT = Centre(shape=np.ones_like, hours=(9, 17))


def stamps_of(centre, **size):
    times = simulate(centre, np.random.default_rng(1), **{"days": 14, "volume": 120} | size)
    return MONDAY + times.astype("timedelta64[s]")


@pytest.fixture(scope="module")
def calls():
    return stamps_of(FLAT)


@pytest.fixture(scope="module")
def logs(root):
    return lambda name: root / "tests" / "data" / "logs" / f"{name}.csv.gz"


def half_hours(day, calls, first="09:00", last="16:30"):
    starts = pd.date_range(f"{day} {first}", f"{day} {last}", freq="30min")
    return pd.DataFrame({"start": starts, "forecast_calls": calls})


def erlang_c(load, agents):
    """The textbook's sums, for a mean service time of 300 s: level in 20 s, and mean wait."""
    top = load**agents / math.factorial(agents) * agents / (agents - load)
    waits = top / (sum(load**k / math.factorial(k) for k in range(agents)) + top)
    return 1 - waits * math.exp((load - agents) * 20 / 300), waits * 300 / (agents - load)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "enough"),
    [
        ({"volume": 1.3}, lambda load, n: erlang_c(load, n)[0] >= 0.8),
        ({"forecast": half_hours("2024-04-15", 77.7)}, lambda load, n: erlang_c(load, n)[0] >= 0.8),
        ({"mean_wait": "90s"}, lambda load, n: erlang_c(load, n)[1] <= 90),
        ({"max_occupancy": "60%"}, lambda load, n: load / n <= 0.6),
        ({"shrinkage": "30%"}, lambda load, n: erlang_c(load, n)[0] >= 0.8),
        (
            {"mean_wait": "2s", "target": "80/20"},
            lambda load, n: erlang_c(load, n)[0] >= 0.8 and erlang_c(load, n)[1] <= 2,
        ),
    ],
)
def test_erlangs_agents_follow_the_formula_under_each_option(calls, options, enough):
    for slot in plan_staff(calls, service="5min", **options).slots:
        load = slot.arrivals_per_hour / 12
        assert slot.poisson_agents == next(n for n in range(int(load) + 1, 99) if enough(load, n))


def test_each_slot_has_its_level_wait_occupancy_and_schedule(calls):
    result = plan_staff(calls, service="5min", shrinkage="30%", max_occupancy=0.7)
    slots = result.summary
    assert list(slots.scheduled) == [-(-10 * agents // 7) for agents in slots.agents]
    assert slots.occupancy.min() > 0.63 and slots.occupancy.max() <= 0.7
    # The slots are equally busy, so their mean is the day's. The plan's own figure is from days
    # that it did not see, which costs it up to a point.
    assert slots.service_level.mean() == pytest.approx(result.plan.service_level, abs=0.02)
    assert slots.mean_wait.mean() == pytest.approx(result.plan.mean_wait, rel=0.3)
    assert "set by the occupancy" in str(result)
    assert f"Schedule {slots.scheduled.sum() / 2:.0f} agent-hours" in str(result)


def test_a_mean_wait_is_met_and_replaces_the_default_target(calls):
    result = plan_staff(calls, service="5min", mean_wait="2min")
    low, high = result.plan.mean_wait_interval
    assert low < 120 < high
    assert result.plan.service_level < 0.8
    assert "a mean wait of" in result.diagnosis[0]


@pytest.mark.slow
def test_a_volume_scales_the_rates_and_keeps_the_surges():
    calls = stamps_of("surges", days=20, volume=300)
    usual, busier = (plan_staff(calls, service="5min", volume=v) for v in (1, 1.1))
    rates = [plan.summary.arrivals_per_hour for plan in (usual, busier)]
    np.testing.assert_allclose(rates[1], 1.1 * rates[0])
    assert busier.poisson_plan.service_level_interval[1] < 0.8
    assert 1.06 < busier.plan.agent_hours / usual.plan.agent_hours < 1.13
    assert busier.n == usual.n


@pytest.mark.slow
def test_the_projects_own_rate_table_is_a_forecast_of_the_same_rates(tmp_path, run):
    log, table = tmp_path / "calls.csv", tmp_path / "rates.csv"
    pd.DataFrame({"time": stamps_of("weekly")}).to_csv(log, index=False)
    assert run("arrivals", log, "--rates", table).exit_code == 0

    def rates(**options):
        slots = plan_staff(log, service="5min", **options).slots
        return {(day, slot.start): slot.arrivals_per_hour for slot in slots for day in slot.days}

    assert rates(forecast=table) == pytest.approx(rates(), rel=1e-4)
    assert rates(forecast=fit_arrivals(log).rates) == pytest.approx(rates(), rel=1e-4)


@pytest.mark.slow
def test_a_dated_forecast_gets_a_plan_for_each_date(calls, tmp_path):
    forecast = pd.concat([half_hours("2024-04-15", 60.5), half_hours("2024-04-22", 90.25)])
    result = plan_staff(calls, service="5min", forecast=forecast, output=tmp_path / "plan.csv")
    plan = pd.read_csv(tmp_path / "plan.csv")
    assert set(zip(plan.date, plan.days, plan.arrivals_per_hour, strict=True)) == {
        ("2024-04-15", "mon", 121),
        ("2024-04-22", "mon", 180.5),
    }
    assert "in all" in result.diagnosis[1] and "The forecast's 2 days" in result.diagnosis[2]
    assert "own error is not included" in result.caveats[0]
    assert result.to_html().count("<img") == 3


@pytest.mark.slow
def test_daily_totals_are_spread_as_the_logs_days_are():
    calls = stamps_of("poisson")
    totals = pd.DataFrame({"date": ["2024-04-15", "2024-04-16"], "calls": [1000, 1500.5]})
    plan = plan_staff(calls, service="5min", forecast=totals).summary
    rates = plan.pivot_table("arrivals_per_hour", "start", "date")
    np.testing.assert_allclose(rates.sum() / 2, totals.calls)
    usual = plan_staff(calls, service="5min").summary.arrivals_per_hour
    np.testing.assert_allclose(rates["2024-04-15"], 2000 * usual / usual.sum())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("forecast", "caution"),
    [
        (
            half_hours("2024-04-15", 60, last="18:30"),
            "20% of its calls in hours that the log never",
        ),
        (half_hours("2024-04-15", 60, last="12:30"), "at times of day for which the forecast has"),
        (half_hours("2024-04-15", 600), "10 times the log's calls"),
    ],
)
def test_a_forecast_unlike_the_log_gets_a_caution(calls, forecast, caution):
    assert caution in " ".join(plan_staff(calls, service="5min", forecast=forecast).caveats)


@pytest.mark.parametrize(
    ("forecast", "message"),
    [
        (half_hours("2024-04-15", [-1] + 15 * [5]), "negative"),
        (half_hours("2024-04-15", 0), "every rate in the table is 0"),
        (pd.concat([half_hours("2024-04-15", 5)] * 2), "repeats the time"),
        (half_hours("2024-04-15", 5).rename(columns={"forecast_calls": "rate"}), "hour or for a"),
        (pd.DataFrame({"calls": [3, 4]}), "no times of day or dates"),
    ],
)
def test_a_bad_forecast_is_refused_with_the_cause(calls, forecast, message):
    with pytest.raises(InputError, match=message) as refusal:
        plan_staff(calls, service="5min", forecast=forecast)
    assert "skip_bad_rows" not in str(refusal.value)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rate_table", "forecast"])
def test_a_forecast_is_not_taken_for_a_log(logs, calls, refusal, name):
    message = refusal("staff", logs(name), "--service", "3min")
    assert "--forecast" in message and "--skip-bad-rows" not in message
    slots = plan_staff(calls, service="3min", forecast=logs(name)).summary
    np.testing.assert_allclose(slots.arrivals_per_hour, 200, atol=1)


def test_work_that_is_left_for_after_closing_is_counted(logs):
    result = plan_staff(logs("tickets_unpaid_overtime"), service="20min", target="80/4h")
    ours, usual = (p.agent_hours + p.overtime_hours for p in (result.plan, result.poisson_plan))
    assert ours >= result.n / 20 / 3
    assert "hours of overtime" in result.diagnosis[1]
    assert (
        f"{1 - ours / usual:.0%} less than Erlang C asks for, overtime included"
        in result.diagnosis[1]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("longer_calls_after_lunch", "handle_seconds"),
        ("longer_calls_after_lunch_report", "aht_seconds"),
    ],
)
def test_longer_calls_after_lunch_get_more_agents(logs, name, column):
    """The plan is replayed with each call's own logged length."""
    slots = plan_staff(logs(name), service=column).summary
    rows = pd.read_csv(logs("longer_calls_after_lunch"), parse_dates=["arrived"])
    times = (rows.arrived - rows.arrived[0].normalize()).dt.total_seconds().to_numpy()
    starts = np.add.outer(
        DAY * np.arange(26), pd.to_timedelta(slots.start + ":00").dt.seconds.values
    )
    schedule = Schedule(starts.ravel().astype(float), np.tile(slots.agents, 26))
    in_time = simulate_queue(times, rows.handle_seconds.to_numpy(float), schedule).waits <= 20
    after = times % DAY >= 13 * HOUR
    # Half of 20 days' calls fix a level to about 2.5 points.
    assert min(in_time[after].mean(), in_time[~after].mean()) > 0.7


def test_handle_times_that_do_not_vary_are_pooled(calls):
    lengths = np.random.default_rng(1).lognormal(5, 1, len(calls))
    result = plan_staff(pd.DataFrame({"time": calls, "seconds": lengths}), service="seconds")
    assert "follows the hour" not in str(result)


def test_a_large_centre_is_told_what_a_few_percent_more_work_does(logs):
    result = plan_staff(logs("season_first_4_weeks"), service="1h", target="80/2min", slot="1h")
    levels = {row["volume"]: row["service_level"] for row in result.to_dict()["sensitivity"]}
    assert list(levels) == [0.9, 0.95, 1, 1.05, 1.1]
    assert levels[1] == result.plan.service_level
    assert levels[1.1] < 0.3 < levels[1.05] < 0.6
    assert f"With 5% more calls, about {levels[1.05]:.0%} would be answered" in result.diagnosis[-2]
    assert np.ptp(result.plan.next_weeks_interval) > 2 * np.ptp(result.plan.service_level_interval)
