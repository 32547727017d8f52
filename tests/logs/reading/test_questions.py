"""Days are never laid over each other, and a column that is no data is not tested unasked."""

import numpy as np
import pandas as pd
import pytest

from poissonness import check_counts, check_fit, read_log
from poissonness.common.errors import InputError

SWAHILI = ["Jumatatu", "Jumanne", "Jumatano", "Alhamisi", "Ijumaa"]


def undated(times, **columns):
    return pd.DataFrame({**columns, "time": times.dt.time})


def day_numbers(read):
    return list((read.found.times // 86400).astype(int))


@pytest.fixture
def week(office):
    return office[office < "2024-04-20"]


def test_a_clock_that_restarts_with_an_unknown_column_asks(week, reading):
    rows = undated(week, siku=[SWAHILI[day] for day in week.dt.day_of_week])
    with pytest.raises(InputError, match=r"time='siku,time'.*where='siku=Jumatatu'"):
        reading(rows)
    assert day_numbers(reading(rows, time="siku,time")) == list(week.dt.day_of_week)


def test_a_clock_that_restarts_with_each_counter_is_of_one_day(week, reading):
    read = reading(undated(week, counter=week.dt.day_of_week.map("ABCDE".__getitem__)))
    assert set(day_numbers(read)) == {0} and "'counter'" in read.caveats


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("label", [lambda day: day + 1, SWAHILI.__getitem__])
def test_days_that_come_round_again_are_kept_apart(label, way, office, reading):
    rows = undated(office, day=office.dt.day_of_week.map(label))[::way]
    read = reading(rows, time="day,time")
    per_day = np.unique(day_numbers(read), return_counts=True)[1]
    assert sorted(per_day) == sorted(office.dt.date.value_counts())
    assert "7 days in turn" in read.caveats


def test_numbered_days_that_restart_with_a_column(week, reading):
    twice = pd.concat([week, week + pd.Timedelta("1s")], ignore_index=True)
    rows = undated(twice, day=twice.dt.day_of_week, part=np.repeat(["a", "b"], len(week)))
    with pytest.raises(InputError, match="rename it 'week'"):
        reading(rows)
    assert max(day_numbers(reading(rows.rename(columns={"part": "week"})))) == 9
    assert max(day_numbers(reading(rows.rename(columns={"part": "queue"})))) == 4


@pytest.mark.parametrize("labels", [lambda t: t.dt.day_name(), lambda t: t.dt.day_of_week])
def test_weekdays_in_no_order_ask(labels, office, reading):
    with pytest.raises(InputError, match="one week from the next"):
        reading(undated(office, day_of_week=labels(office)).sample(frac=1, random_state=1))


def slots(days):
    starts = pd.Series(pd.date_range("2024-04-04", periods=days * 144, freq="10min"))
    starts = starts[starts.dt.hour.between(9, 12)]
    return starts, np.random.default_rng(2).poisson(12, len(starts))


def test_the_slots_of_one_week_may_come_in_any_order(reading):
    starts, calls = slots(7)
    rows = undated(starts, day=starts.dt.day_name(), calls=calls).sort_values("time")
    assert reading(rows).found.counts.shape == (7, 24)


def test_counts_by_weekday_number_hour_and_minute(reading):
    starts, calls = slots(21)
    parts = {"day_of_week": starts.dt.day_of_week + 1, "hour": starts.dt.hour}
    rows = pd.DataFrame({**parts, "minute": starts.dt.minute, "people_count": calls})
    assert reading(rows).found.counts.tolist() == calls.reshape(21, 24).tolist()
    assert check_counts(rows).n == check_counts(rows.sample(frac=1, random_state=1)).n == len(calls)


@pytest.mark.parametrize("check", [check_counts, lambda *a, **k: check_fit(*a, "gamma", **k)])
@pytest.mark.parametrize("step", [1, 120, -5])
def test_a_column_in_equal_steps_is_tested_only_if_named(check, step):
    rows = pd.DataFrame({"x": 100 + step * np.arange(13)})
    with pytest.raises(InputError, match=r"equal steps.*column="):
        check(rows)
    assert "equal steps" in check(rows, column="x").caveats[0]


def test_sorted_counts_are_data():
    assert check_counts(np.sort(np.random.default_rng(1).poisson(50, 30))).n == 30


@pytest.mark.parametrize(
    ("name", "offered"), [("Reply Count", False), ("count", True), ("visitor_count", True)]
)
def test_only_a_count_of_arrivals_is_offered_as_a_batch(name, offered, office, reading):
    sizes = np.random.default_rng(1).integers(1, 9, len(office))
    read = reading({"Ticket No": 700 + np.arange(len(office)), "created": office, name: sizes})
    assert ("count=" in read.caveats) == offered


@pytest.mark.parametrize(
    ("zone", "day"), [("Europe/Paris", "2024-10-27"), ("America/New_York", "2024-11-03")]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_doubled_hour_of_autumn_is_named(zone, day, seed):
    seconds = np.sort(np.random.default_rng(seed).integers(14 * 86400, size=14 * 24 * 60))
    utc = pd.Timestamp(day, tz="UTC") + pd.to_timedelta(seconds - 7 * 86400, "s")
    local = utc.tz_convert(zone).tz_localize(None)
    (caveat,) = read_log(local).caveats
    assert day in caveat and f"timezone='{zone}'" in caveat
    assert read_log(local, timezone=zone).caveats == read_log(utc.tz_localize(None)).caveats == []


@pytest.mark.parametrize(("page", "word"), [("cp932", "営業"), ("cp1255", "כן"), ("gbk", "销售")])
def test_a_condition_that_finds_nothing_names_a_guessed_code_page(page, word, week, save):
    path = save(pd.DataFrame({"at": week, "queue": word}).to_csv(index=False).encode(page))
    with pytest.raises(InputError, match=r"(?s)no row has.*encoding="):
        read_log(path, where={"queue": word})
    assert read_log(path, where={"queue": word}, encoding=page).n == len(week)


def test_a_frequency_table_that_has_lost_its_frequencies_is_no_sample():
    with pytest.raises(InputError, match="equal steps"):
        check_counts(pd.DataFrame({"count": [*range(10), 11], "frequency": None}))


def test_one_blank_in_a_long_frequency_table_is_a_caution():
    rows = pd.DataFrame({"count": [None, *range(1, 30)], "frequency": 40 - np.arange(30)})
    assert "no value in 'count'" in check_counts(rows).caveats[0]


def test_an_empty_column_of_counts_is_named():
    with pytest.raises(InputError, match="'calls' has no values"):
        check_counts(pd.DataFrame({"date": pd.date_range("2024-04-01", periods=9), "calls": None}))
