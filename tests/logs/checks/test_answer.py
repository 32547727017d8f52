"""The one answer: its level, its words, and that no sentence outruns the numbers."""

import numpy as np
import pandas as pd
import pytest
from centres import DAY, HOUR, MONDAY, Centre, as_counts, busy_days, simulate
from scipy import stats
from verdict_error_rates import RIGHT_SCALE, answer_to

from poissonness import check_arrivals, read_log


def checked(times, **options):
    return check_arrivals(MONDAY + (1000 * np.asarray(times)).astype("timedelta64[ms]"), **options)


@pytest.fixture(scope="module")
def case(root):
    return lambda name: check_arrivals(root / "tests" / "data" / "logs" / f"{name}.csv.gz")


def said(result):
    return " ".join(str(result).split())


@pytest.mark.slow
def test_the_answer_holds_its_level_as_a_whole():
    rng, logs = np.random.default_rng(1), 300
    answers = [answer_to(simulate("poisson", rng, days=14, volume=10)) for _ in range(logs)]
    # Two tests at 5% each would pass this 4 times in 10. The docs' figures come from longer runs.
    assert answers.count("no") + answers.count("nearly") <= stats.binom.isf(0.001, logs, 0.05)


@pytest.mark.parametrize("name", RIGHT_SCALE)
def test_real_departures_are_caught_in_stamps_and_in_counts(name):
    times = simulate(name, np.random.default_rng(2), days=28)
    assert answer_to(times) == answer_to(as_counts(times)) == "no"


def test_one_test_that_only_just_rejects_leaves_it_unclear(root):
    result = check_arrivals(root / "resources" / "bank" / "standard_arrivals.csv")
    assert 0.025 < result.predictability.pvalue < 0.05 and result.verdict == "consistent"
    assert result.answer == result.to_dict()["answer"] == "unclear"
    assert "The rate may be unpredictable" in " ".join(result.diagnosis)


def test_a_slight_deviation_in_a_large_log_is_nearly_poisson():
    result = check_arrivals(np.random.default_rng(3).gamma(1 / 0.95, size=200_000), gaps=True)
    assert (result.verdict, result.answer) == ("rejected", "nearly")
    assert "Nearly. They differ" in said(result) and result.answer_pvalue < 0.001


def test_a_tiny_log_is_not_reassured():
    result = checked(np.random.default_rng(4).uniform(0, HOUR, 12), alpha=0.001)
    assert (result.answer, result.advice) == ("unclear", ["Test a longer log."])


@pytest.mark.parametrize(("volume", "words"), [(40, "a little more"), (800, "far more")])
def test_the_words_follow_the_size(volume, words):
    times = simulate(Centre(busy_days), np.random.default_rng(5), days=84, volume=volume)
    assert f"They vary {words} than" in said(checked(times))


def test_counts_by_slot_are_asked_one_question(case):
    text = said(case("regular_but_for_holidays"))
    assert text.count("?") == 1 and "variance of the half-hour counts is 1.30 times" in text


def test_regular_days_beside_holidays_are_not_called_poisson(case):
    result = case("regular_but_for_holidays")
    assert "too regular for Poisson, as the variance of half-hour counts is 0.83" in said(result)
    assert "suits" not in said(result)


def test_poisson_days_beside_holidays_are():
    rng = np.random.default_rng(6)
    times = simulate("poisson", rng, days=28, volume=60)
    result = checked(times[(times // DAY != 9) | (rng.random(len(times)) < 0.2)], alpha=0.001)
    assert result.answer == "no" and "A Poisson model suits the others" in result.advice[0]


def test_nothing_is_claimed_of_erlang_c_but_how_to_find_out(case):
    advice = " ".join(case("told_understaffed_but_overstaffed").advice)
    assert "To see whether Erlang C is safe" in advice and "understaff" not in advice
    assert "needs handle times that are short" in " ".join(case("ward_long_stays").advice)


def test_arrivals_in_one_minute_of_each_hour_are_placed_and_not_reassured(case):
    result = case("all_in_one_minute_of_each_hour")
    assert result.answer == "unclear" and "between 7 and 8 minutes past the hour" in said(result)
    assert "suits" not in said(result)


def test_a_log_that_passes_only_with_most_of_its_time_left_out_is_unclear():
    rng = np.random.default_rng(7)
    starts = DAY * np.arange(20) + HOUR * rng.permutation(np.arange(8, 18, 0.5))
    times = np.repeat(starts, rng.poisson(100, 20))
    times += rng.uniform(0, HOUR / 2, len(times))
    result = checked(times, alpha=0.001)
    assert result.answer == "unclear" and "closed='none'" in result.advice[0]
    assert checked(times, closed="none").answer == "no"


def test_a_load_test_is_bursty_and_nobody_is_told_to_staff_it(case):
    result = case("one_minute_load_test")
    assert result.answer == "no" and "burstier" in said(result)
    assert "staff" not in said(result) and "too regular" not in said(result)


@pytest.mark.parametrize("at", [0, 200])
@pytest.mark.parametrize("size", [8, 40])
def test_a_batch_does_not_hide_regular_gaps(at, size):
    times = np.cumsum(np.random.default_rng(8).integers(0, 5, 250))
    assert check_arrivals(np.sort(np.append(times, [at] * size)), time=1).rejected


def test_nor_does_it_in_the_file_that_showed_it(case):
    assert "too regular" in case("start_up_batch_hides_regular_gaps").diagnosis[0]


def test_the_days_spread_is_at_most_the_raw_one(case, root):
    totals = read_log(root / "tests/data/logs/campaign_gives_impossible_sd.csv.gz").to_frame()
    result = case("campaign_gives_impossible_sd")
    spread = result.tables["variability"].set_index("kind").value["days"]
    assert 0.5 < spread <= totals.arrivals.std() / totals.arrivals.mean()
    assert not result.model.calendar.closures  # its empty days lie in a season of three a day


def test_against_a_table_the_answer_is_about_the_table():
    times = simulate("poisson", np.random.default_rng(9), days=7, volume=30)
    result = checked(times, against=pd.DataFrame({"start": ["00:00"], "arrivals_per_hour": [9]}))
    assert (result.answer, result.advice) == ("no", [])


def test_times_that_a_nightly_import_wrote_are_doubted_and_not_staffed():
    days = np.repeat(np.arange(200), np.random.default_rng(11).poisson(3, 200))
    result = checked(days * DAY + HOUR + 7.5 * np.sin(days))
    assert "when a job ran" in " ".join(result.caveats) and "plan_staff" not in said(result)


def test_one_week_cannot_tell_a_weekly_pattern_from_a_trend(case):
    result = case("decay_taken_as_weekdays")
    for caveats in (result.caveats, result.model.caveats):
        assert "to 405 arrivals. One week cannot tell a weekly pattern from a trend" in caveats[0]


def test_a_late_shift_after_empty_weeks_is_no_surge(case):
    result = case("four_watched_shifts")
    assert result.answer != "no" and result.predictability.variance_to_mean < 1.5


def test_the_years_between_seasons_are_closed_and_make_no_trend(case):
    result = case("seasons_years_apart")
    years = [c for c in result.model.calendar.closures if (c.end - c.start).days > 365]
    # The 22 seasons grow from about 90 arrivals to about 180.
    assert len(years) == 21 and result.tables["variability"].set_index("kind").value["trend"] < 2


@pytest.mark.slow
def test_stamps_to_the_hour_hold_the_level():
    rng, logs = np.random.default_rng(13), 60
    drawn = (simulate("emergency department", rng, days=365, volume=2) for _ in range(logs))
    answers = [answer_to(times, HOUR) for times in drawn]
    assert answers.count("no") + answers.count("nearly") <= stats.binom.isf(0.001, logs, 0.05)


def test_slot_counts_of_the_wrong_shape_are_not_poisson():
    counts = np.random.default_rng(14).choice([20, 30], 28 * 48)  # the variance equals the mean
    slots = pd.date_range("2024-04-01", periods=len(counts), freq="30min")
    result = check_arrivals(pd.DataFrame({"slot": slots, "calls": counts}))
    assert result.answer == "no" and "do not have the shape" in said(result)


def test_too_few_arrivals_are_named_before_any_other_fault():
    times = simulate("poisson", np.random.default_rng(9), days=7, volume=300)
    rates = checked(times).model.rates
    result = checked(times, against=rates.assign(arrivals_per_hour=rates.arrivals_per_hour / 0.87))
    assert result.diagnosis[0].startswith("There are 13% too few arrivals")


def test_a_change_of_the_clock_is_no_closure():
    seconds = np.sort(np.random.default_rng(15).uniform(0, 14 * DAY, 20_000))
    stamps = pd.Timestamp("2024-03-25", tz="UTC") + pd.to_timedelta(seconds.round(), "s")
    assert "closures" not in " ".join(check_arrivals(stamps, timezone="Europe/Paris").notes)


def test_two_days_that_differ_are_no_weekly_pattern():
    rng = np.random.default_rng(12)
    result = checked(np.append(rng.uniform(0, DAY, 900), rng.uniform(DAY, 2 * DAY, 3000)))
    assert len(result.model.calendar.day_groups) == 2 and "weekly pattern" not in said(result)


def test_a_size_of_zero_still_has_an_upper_bound():
    rng = np.random.default_rng(13)
    even_days = np.repeat(np.arange(28), 500) * DAY + rng.uniform(0, DAY, 28 * 500)
    days = checked(even_days).to_dict()["predictability"]["sizes"]["days"]
    assert days["value"] == 0 < days["high"]


@pytest.mark.slow
def test_a_rush_on_the_hour_is_poisson_in_a_small_log_too():
    rng, logs = np.random.default_rng(14), 60
    answers = [answer_to(simulate("on the hour", rng, days=28, volume=30)) for _ in range(logs)]
    assert answers.count("no") + answers.count("nearly") <= stats.binom.isf(0.001, logs, 0.05)
