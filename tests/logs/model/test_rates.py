import numpy as np
import pandas as pd
import pytest
from centres import DAY, HOUR, MONDAY, simulate, two_peaks
from rate_estimators import simulated
from verdict_error_rates import from_table

from poissonness import fit_arrivals


@pytest.fixture
def rates_of(save_log, answer, tmp_path):
    def table(times, *options):
        answer("arrivals", save_log(times), "--rates", tmp_path / "rates.csv", *options)
        return pd.read_csv(tmp_path / "rates.csv")

    return table


def test_the_rates_are_the_true_ones_and_a_holiday_is_left_out(rates_of):
    rng = np.random.default_rng(1)
    times = simulate("poisson", rng, days=28, volume=100)
    table = rates_of(times[(times // DAY != 9) | (rng.random(len(times)) < 0.2)])
    assert list(table) == ["start", "arrivals_per_hour"] and table.start[17] == "08:30"
    hours = np.arange(48) / 2 + 0.25
    true = 100 * two_peaks(hours) * ((hours > 8) & (hours < 20))
    assert np.all(np.abs(table.arrivals_per_hour - true) <= 4 * np.sqrt(2 * true / 27))
    ordinary = np.sum(times // DAY != 9) / 27
    assert table.arrivals_per_hour.sum() / 2 == pytest.approx(ordinary, abs=0.01)


def test_weekdays_that_differ_get_their_own_rates_which_fresh_days_fit(
    rates_of, save_log, answer, tmp_path
):
    rng = np.random.default_rng(2)
    table = rates_of(simulate("weekly", rng, days=280, volume=20))
    table = (
        table.assign(days=table.days.str.split(",")).explode("days").set_index(["days", "start"])
    )
    totals = table.arrivals_per_hour.groupby("days").sum()
    assert "sun" not in totals and totals["mon"] / totals["wed"] == pytest.approx(1.3, rel=0.1)
    assert table.arrivals_per_hour["sat", "13:00"] == 0 < table.arrivals_per_hour["sat", "12:30"]
    fresh = save_log(simulate("weekly", rng, days=7, volume=20))
    assert answer("arrivals", fresh, "--against", tmp_path / "rates.csv")["pvalue"] > 0.001


def test_a_place_that_closes_within_a_slot(root, answer, tmp_path):
    answer("arrivals", root / "resources/bank/standard_arrivals.csv", "--rates", tmp_path / "r.csv")
    rates = pd.read_csv(tmp_path / "r.csv").set_index("start").arrivals_per_hour
    assert rates["16:30"] == pytest.approx(4 * 821 / 44, abs=1e-4) and rates["16:45"] == 0


def test_a_night_runs_into_the_next_weekday(rates_of):
    times = np.random.default_rng(3).uniform(0, 28 * DAY, 20_000)
    table = rates_of(times, "--hours", "22:00-02:00", "--weekdays", "sun")
    open_slots = table[table.arrivals_per_hour > 0].groupby("days").start
    assert open_slots.first().to_dict() == {"mon": "00:00", "sun": "22:00"}


def test_the_table_replaces_no_input_and_needs_a_clock(save, save_log, refusal, tmp_path):
    log = save_log(HOUR * np.arange(20) ** 1.1)
    stated = save("start,arrivals_per_hour\n0:00,1", "stated.csv")
    assert "is the input file" in refusal("arrivals", log, "--rates", log)
    assert "is the input file" in refusal("arrivals", log, "--against", stated, "--rates", stated)
    numbers = save("1.5\n4.2\n5.1\n9.9\n12.4\n20.3")
    assert "plain numbers" in refusal("arrivals", numbers, "--rates", tmp_path / "rates.csv")
    assert not (tmp_path / "rates.csv").exists()


def test_smoothing_follows_a_sharp_step_and_flattens_noise():
    rng, true = np.random.default_rng(5), np.repeat([5, 100, 5], [8, 12, 4])
    stepped = fit_arrivals(MONDAY + from_table(rng, true, 28).astype("m8[s]")).rates
    error = np.abs(stepped.arrivals_per_hour - np.repeat(true, 2))
    assert np.all(error <= 4 * np.sqrt(2 * np.repeat(true, 2) / 28))
    flat = fit_arrivals(MONDAY + from_table(rng, np.full(24, 20), 28).astype("m8[s]")).rates
    assert flat.arrivals_per_hour.std() < np.sqrt(2 * 20 / 28) * 3 / 4  # the plain means' sd


@pytest.mark.slow
def test_the_estimator_beats_its_rivals_on_fresh_days():
    *rivals, ours = simulated("weekly", 30, 10, np.random.default_rng(6))
    assert ours < min(rivals)
