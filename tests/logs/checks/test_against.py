import numpy as np
import pandas as pd
import pytest
from centres import DAY, HOUR, MINUTE, as_counts, calendar_of, simulate
from scipy import stats
from verdict_error_rates import from_table

from poissonness import check_arrivals
from poissonness.logs.checks.against.comparison import compare, compare_times
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import analyse_slots
from poissonness.logs.reading.shapes.rate_table import RateTable

HOURLY = np.repeat([2.0, 20, 2], [8, 12, 4])
TABLE = RateTable.for_every_day(HOUR * np.array([8.0, 20]), np.array([20.0, 2]))


@pytest.fixture
def table(save):
    return save("start,arrivals_per_hour\n08:00,20\n20:00,2\n", "rates.csv")


@pytest.mark.slow
def test_a_right_generator_holds_the_level():
    rng, logs, rejected = np.random.default_rng(1), 300, 0
    for _ in range(logs):
        times = from_table(rng, HOURLY, 7)
        rejected += compare_times(calendar_of(times), times, TABLE).pvalue <= 0.05
    assert rejected <= stats.binom.isf(0.001, logs, 0.05)  # 15% would pass under 5 times in 1,000


def test_gaps_drawn_at_the_rate_of_their_start_are_caught_and_placed(table, save_log, answer):
    log = save_log(from_table(np.random.default_rng(2), HOURLY, 14, lagging=True))
    result = answer("arrivals", log, "--against", table)
    assert result["verdict"] == "rejected" and "rate of its start" in result["diagnosis"][0]
    assert "08:00" in [slot["start"] for slot in result["against"]["slots"] if slot["differs"]]
    assert "most clearly in 08:00-09:00" in result["diagnosis"][0]


@pytest.mark.parametrize(("name", "check"), [("e2", "gaps"), ("busy days", "spread")])
def test_right_means_are_not_enough(name, check, save_log, answer, tmp_path):
    log = save_log(simulate(name, np.random.default_rng(3), days=6, volume=200))
    answer("arrivals", log, "--weekdays", "mon-sat", "--rates", tmp_path / "rates.csv")
    rates = pd.read_csv(tmp_path / "rates.csv").groupby("start", as_index=False).arrivals_per_hour
    assert check_arrivals(log, against=rates.mean()).to_dict()["against"]["pvalues"][check] < 1e-4


def test_a_wrong_level_and_a_wrong_slot():
    rng, hourly = np.random.default_rng(4), HOURLY.copy()
    hourly[13] *= 1.6
    slots = analyse_slots(as_counts(from_table(rng, hourly, 28), HOUR, (0, 24)), Choices())
    off = [slot.start for slot in compare(slots, TABLE).slots if slot.pvalue < 0.001]
    assert off == [13 * HOUR]
    slots = analyse_slots(as_counts(from_table(rng, 1.1 * HOURLY, 28), HOUR, (0, 24)), Choices())
    assert compare(slots, TABLE).checks["total"] < 1e-6


def test_a_table_of_the_open_hours_alone_is_closed_with_a_caveat(save, save_log, answer):
    times = from_table(np.random.default_rng(5), np.repeat([0, 20.0, 0], [8, 3, 13]), 10)
    rows = "start,arrivals_per_hour\n08:00,20\n09:00,20\n10:00,20\n"
    result = answer("arrivals", save_log(times), "--against", save(rows, "rates.csv"))
    assert result["pvalue"] > 0.001 and "taken as 11:00" in result["caveats"][0]
    shut = answer("arrivals", save_log(times), "--against", save(rows + "10:30,0", "rates.csv"))
    assert shut["pvalue"] == 0 and "10:30-11:00" in " ".join(shut["diagnosis"])


def test_only_the_chosen_and_the_stated_days_and_hours_are_compared(save, save_log, answer):
    times = from_table(np.random.default_rng(6), HOURLY, 14)
    table = save("days,start,arrivals_per_hour\nmon-fri,0:00,2\n,8:00,20\n,20:00,2", "rates.csv")
    result = answer("arrivals", save_log(times), "--against", table, "--hours", "07:30-09:00")
    chosen = np.abs(times % DAY - 8.25 * HOUR) < 0.75 * HOUR
    assert result["against"]["arrivals"] == np.sum(chosen & (times // DAY % 7 < 5))
    assert result["against"]["expected"] == pytest.approx(10 * 21, abs=21)  # less a late start
    assert "for which it has no rate" in result["caveats"][0]


@pytest.mark.parametrize(("unit", "name"), [(MINUTE, "minutes"), (HOUR, "hours")])
def test_a_simulator_s_plain_numbers(unit, name, table):
    times = from_table(np.random.default_rng(7), HOURLY, 14)
    result = check_arrivals(times / unit, against=table)
    assert result.pvalue > 0.001 and f"taken as {name}" in result.caveats[0]
    with pytest.raises(ValueError, match="write them as dates and times"):
        check_arrivals(times / 7, against=table)


@pytest.mark.parametrize(("days", "weekdays"), [("mon-fri", [0, 1, 2, 3, 4]), ("sat", [5])])
def test_plain_numbers_are_compared_on_the_table_s_weekdays_alone(days, weekdays):
    times = from_table(np.random.default_rng(7), HOURLY, 14)
    starts = [f"{hour}:00" for hour in range(24)]
    table = pd.DataFrame({"days": days, "start": starts, "arrivals_per_hour": HOURLY})
    result = check_arrivals(times / MINUTE, against=table)
    assert result.pvalue > 0.001 and "taken as minutes" in result.caveats[0]
    compared = np.isin(times // DAY % 7, weekdays).sum()
    assert result.to_dict()["against"]["arrivals"] == compared
