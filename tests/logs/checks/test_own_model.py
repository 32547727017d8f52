"""`against` with a function, and with a table that has dates."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from centres import HOUR, MINUTE
from scipy import stats
from verdict_error_rates import from_table, hawkes, own_model_pvalue, wave

from poissonness import check_arrivals, read_log

START = pd.Timestamp("2024-04-01")


def evenly(rng, n=500, end=250):
    return np.sort(rng.uniform(0, end, n))


@pytest.mark.parametrize("process", [hawkes, wave])
def test_the_true_model_holds_the_level_and_one_a_third_too_high_fails(process):
    rng, logs = np.random.default_rng(1), 200
    drawn = [process(rng) for _ in range(logs)]
    true = sum(own_model_pvalue(times, model, end) <= 0.05 for times, model, end in drawn)
    assert 0 < true <= stats.binom.isf(0.001, logs, 0.05)
    high = [own_model_pvalue(t, lambda at, m=m: 4 / 3 * m(at), end) for t, m, end in drawn[:50]]
    assert np.mean(np.array(high) <= 0.05) >= 0.9


def test_twice_the_rate_is_refused_for_its_number():
    times = evenly(np.random.default_rng(2))
    result = check_arrivals(times, against=lambda t: 4 * t + 7, window=(0, 250))
    assert (result.answer, result.verdict) == ("no", "rejected")
    assert result.diagnosis[0].startswith("There are 50% too few arrivals")
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))["against"]
    assert (found["arrivals"], found["expected"]) == (500, pytest.approx(1000))
    assert str(pickle.loads(pickle.dumps(result))) == str(result)  # it keeps no lambda


def test_a_right_total_with_a_wrong_shape_or_wrong_gaps_gets_its_cause():
    rng = np.random.default_rng(3)
    times, model, end = wave(rng)
    flat = check_arrivals(times, against=lambda t: t * model(end) / end, window=(0, end))
    assert flat.answer == "no" and "wrong shape over time" in flat.diagnosis[0]
    regular = np.cumsum(rng.gamma(4, 1 / 4, 600))
    result = check_arrivals(regular, against=lambda t: t, window=(0, 500))
    assert "too regular" in result.diagnosis[0]


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda t: 2 + np.sin(t), "decreases, from"),
        (lambda t: 500, r"returned the shape \(\)"),
        (lambda t: np.diff(t), "one number for each time"),
        (lambda t: t[:, None], "one number for each time"),
        (lambda t: 0 * t + 2, "does not rise"),
        (lambda t: np.where(t > 9, np.nan, t), "gave nan at 9"),
        (lambda t: None, "where numbers are needed"),
        (math.exp, "numpy.vectorize"),
    ],
)
def test_a_function_that_is_no_expected_number_gets_its_cause(function, cause):
    with pytest.raises(ValueError, match=cause):
        check_arrivals(evenly(np.random.default_rng(4)), against=function, window=(0, 250))


@pytest.mark.parametrize("origin", [0, 45_000, 1.7e9])
def test_numbers_reach_the_function_as_numbers_though_they_look_like_dates(origin):
    times = origin + evenly(np.random.default_rng(5))
    result = check_arrivals(times, against=lambda t: 2 * t, window=(origin, origin + 250))
    assert result.to_dict()["against"]["expected"] == pytest.approx(500)


def test_an_arrival_where_the_rate_is_0_always_rejects():
    times = np.append(1.0, 5 + evenly(np.random.default_rng(2)))
    result = check_arrivals(times, against=lambda t: 2 * np.maximum(t - 5, 0), window=(0, 255))
    assert result.pvalue == 0 and "rate is 0 at 1 arrival, first at 1." in result.diagnosis[0]


def test_without_a_window_the_ends_are_the_first_and_last_arrival():
    times = evenly(np.random.default_rng(6))
    result = check_arrivals(times, against=lambda t: 2 * t)
    assert result.to_dict()["against"]["expected"] == pytest.approx(2 * np.ptp(times))
    assert "window=" in result.caveats[0]


def test_a_long_silence_counts_against_a_function_unless_it_is_said_to_be_closed():
    times = evenly(np.random.default_rng(7))
    times, asked = times[(times < 100) | (times > 160)], {"window": (0, 250)}
    assert check_arrivals(times, against=lambda t: 2 * t, **asked).pvalue < 1e-4
    assert check_arrivals(times, against=lambda t: 2 * t, closed=(100, 160), **asked).pvalue > 1e-3


@pytest.mark.parametrize("step", ["s", "h", "D"])
def test_dated_times_of_any_resolution_reach_it_as_dates(step):
    hourly = np.repeat([1.0, 9, 1], [8, 12, 4])
    times = START + pd.to_timedelta(from_table(np.random.default_rng(8), hourly, 21), "s")

    def expected(t):
        hours = (t - START.to_datetime64()) / np.timedelta64(1, "h")
        return np.interp(hours, range(24 * 21 + 1), np.cumsum([0, *np.tile(hourly, 21)]))

    result = check_arrivals(times.floor(step), against=expected, window="2024-04-01,2024-04-22")
    assert result.pvalue > 1e-3 and result.to_dict()["against"]["expected"] == 21 * hourly.sum()


@pytest.fixture(scope="module")
def campaign():
    """Hourly rates with a level for each of 10 days, and arrivals that follow them."""
    rng = np.random.default_rng(9)
    hourly = np.outer(rng.uniform(0.5, 2, 10), np.repeat([0, 12.0, 30, 0], [8, 4, 6, 6])).ravel()
    starts = pd.date_range("2024-04-03", periods=len(hourly), freq="h")
    times = starts.repeat(rng.poisson(hourly))
    times += pd.to_timedelta(rng.integers(3600, size=len(times)), "s")
    return pd.DataFrame({"start": starts, "arrivals_per_hour": hourly}), times.sort_values()


FORMS = {
    "as it is": lambda t: t,
    "shuffled": lambda t: t.sample(frac=1, random_state=1),
    "open hours": lambda t: t[t.arrivals_per_hour > 0],
    "changes only": lambda t: t[t.arrivals_per_hour.diff().ne(0)],
    "a series": lambda t: t.set_index("start").arrivals_per_hour.rename("predicted"),
    "two columns": lambda t: t.assign(date=t.start.dt.date, start=t.start.dt.strftime("%H:%M")),
    "beside the counts": lambda t: t.set_axis(["hour", "fitted"], axis=1).assign(calls=7),
    "by their ends": lambda t: t.assign(start=t.start + pd.Timedelta("1h")).rename(
        columns={"start": "end"}
    ),
    "prophet": lambda t: t.set_axis(["ds", "yhat"], axis=1).assign(trend=1.5, yhat_lower=0.5),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_ways_of_writing_dated_rates(form, campaign):
    rates, times = campaign
    result = check_arrivals(times, against=FORMS[form](rates), window="2024-04-03,2024-04-13")
    found = result.to_dict()["against"]
    assert result.pvalue > 1e-3 and found["arrivals"] == len(times)
    assert found["expected"] == pytest.approx(rates.arrivals_per_hour.sum())


def test_the_dates_matter(campaign):
    rates, times = campaign
    one_off = rates.assign(
        arrivals_per_hour=rates.arrivals_per_hour * (1 + (rates.start.dt.day == 8))
    )
    assert "is 2024-04-08" in " ".join(check_arrivals(times, against=one_off).diagnosis)
    assert "no rate" in check_arrivals(times, against=rates[:120]).caveats[0]
    assert "taken as closures" in check_arrivals(times[times.day != 4], against=rates).caveats[0]
    assert check_arrivals(times[times.day != 8], against=rates).rejected  # its only Monday
    with pytest.raises(ValueError, match="states no rate for the days"):
        check_arrivals(times - pd.Timedelta("365D"), against=rates)
    with pytest.raises(ValueError, match="has dates, but the arrivals are plain numbers"):
        check_arrivals(evenly(np.random.default_rng(1)), against=rates)


def test_daily_totals_on_either_side_compare_only_the_days(campaign):
    rates, times = campaign
    daily = rates.groupby(rates.start.dt.date).arrivals_per_hour.sum().rename("forecast")
    result = check_arrivals(times, against=daily, window="2024-04-03,2024-04-13")
    assert result.pvalue > 1e-3 and "only whole days' totals" in result.caveats[0]
    cut = check_arrivals(times, against=daily, window="2024-04-03T13:00,2024-04-13")
    assert cut.to_dict()["against"]["expected"] == pytest.approx(daily.iloc[1:].sum())
    with pytest.raises(ValueError, match="no day of the log is whole"):
        check_arrivals(times, against=daily, hours="10:00-12:00")
    counts = times.normalize().value_counts().rename_axis("date").rename("calls").sort_index()
    result = check_arrivals(counts, against=FORMS["open hours"](rates))
    assert result.to_dict()["against"]["expected"] == pytest.approx(daily.sum())


def test_both_tables_are_put_on_the_local_clock(campaign):
    rates, times = campaign
    in_utc = rates.assign(start=rates.start.dt.tz_localize("UTC"))
    result = check_arrivals(times.tz_localize("UTC"), against=in_utc, timezone="America/Chicago")
    assert result.pvalue > 1e-3 and result.to_dict()["against"]["arrivals"] == len(times)
    log = read_log(times.tz_localize("UTC"), timezone="America/Chicago")
    assert check_arrivals(log, against=in_utc).pvalue == result.pvalue
    with pytest.raises(ValueError, match="different UTC offsets"):
        check_arrivals(times.tz_localize("UTC").tz_convert("Asia/Tokyo"), against=in_utc)


@pytest.mark.parametrize(
    ("shift", "cause"), [(7 * MINUTE, "slots of one length"), (HOUR, "repeats the time")]
)
def test_a_mistyped_start_is_named(shift, cause, campaign):
    rates, times = campaign
    rates = rates.assign(start=rates.start + pd.to_timedelta(shift * (rates.index == 33), "s"))
    with pytest.raises(ValueError, match=f"row 35 .*{cause}"):
        check_arrivals(times, against=rates)
