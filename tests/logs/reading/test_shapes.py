"""Event logs, counts by slot, and logs without dates."""

import numpy as np
import pandas as pd
import pytest

from poissonness import check_counts
from poissonness.common.errors import InputError
from poissonness.logs.reading.log import ArrivalTimes

DAYS = pd.date_range("2024-04-15", periods=10)
SLOTS = ["08:00", "08:30", "09:00", "09:30", "10:00", "10:30"]
COUNTS = np.random.default_rng(1).poisson([10, 20, 40, 40, 30, 15], (10, 6))


def events(office, name, activity="activity"):
    steps = [("open", 0), ("assign", 70), ("close", 900)]
    rows = [
        (f"T{n}", step, t + pd.Timedelta(seconds=lag))
        for n, t in enumerate(office)
        for step, lag in steps
    ]
    return pd.DataFrame(rows, columns=[name, activity, "at"]).sort_values("at")


@pytest.mark.parametrize(
    ("name", "activity"), [("case_id", "x"), ("ticket", "status"), ("patient", "event")]
)
def test_an_event_log_has_one_arrival_to_a_case(name, activity, office, reading):
    log = events(office, name, activity)
    read = reading(log)
    assert read.stamps == list(office) and f"each '{name}' once" in read.caveats
    assert len(reading(log, case="none").stamps) == len(log)


def test_cases_that_no_name_gives_away_are_asked_about(office, reading):
    with pytest.raises(InputError, match=r"where='r=open', or case='q'"):
        reading(events(office, "q", "r"))


def test_a_case_column_of_any_name_can_be_given(office, reading):
    assert reading(events(office, "q", "r"), case="q").stamps == list(office)


@pytest.mark.parametrize("case", [None, "ticket"])
def test_rows_without_a_case_are_arrivals_and_a_caveat_says_so(case, office, reading):
    log = events(office, "ticket")
    assert "blank" not in reading(log, case=case).caveats
    log.loc[log["ticket"] == "T7", "ticket"] = None
    read = reading(log, case=case)
    assert len(read.stamps) == len(office) + 2
    assert "'ticket' is blank in 3 rows" in read.caveats


def test_callers_who_ring_again_are_arrivals(office, reading):
    rng = np.random.default_rng(2)
    columns = {"at": office, "customer_id": rng.integers(90, size=len(office))}
    columns |= {
        "call_id": office.groupby(office.dt.date).cumcount(),
        "status": rng.choice(["a", "b"], len(office)),
    }
    read = reading(columns)
    assert read.stamps == list(office) and not read.caveats


def test_arrivals_and_departures_in_one_column_are_refused(office, reading):
    with pytest.raises(InputError, match="where='kind=arrival'"):
        reading({"at": office, "kind": np.resize(["arrival", "departure"], len(office))})


def long(counts=COUNTS, slots=SLOTS):
    return pd.DataFrame({"date": np.repeat(DAYS, 6), "slot": slots * 10, "calls": counts.ravel()})


def stamped(frame):
    return pd.DataFrame(
        {"start": frame.date + pd.to_timedelta(frame.slot + ":00"), "calls": frame.calls}
    )


REPORTS = {
    "date and slot": long(),
    "spans": long(
        slots=[
            "8.00 - 8.30",
            "8.30 - 9.00",
            "9.00 - 9.30",
            "9.30 - 10.00",
            "10.00 - 10.30",
            "10.30 - 11.00",
        ]
    ),
    "stamps": stamped(long()),
    "no telling name": stamped(long()).set_axis(["ds", "y"], axis=1),
    "with other numbers": long().assign(answered=COUNTS.ravel() - 1, agents=7, aht=181.5),
    "by queue": pd.concat(
        [long(COUNTS // 2).assign(queue="a"), long(COUNTS - COUNTS // 2).assign(queue="b")]
    ),
    "a day to a row": pd.DataFrame(COUNTS, DAYS, SLOTS)
    .assign(Total=COUNTS.sum(axis=1))
    .reset_index(),
    "a day to a column": pd.DataFrame(COUNTS.T, SLOTS, DAYS.strftime("%d/%m/%Y")).reset_index(),
}


@pytest.mark.parametrize("form", REPORTS)
def test_a_report_by_slots(form, reading):
    slots = reading(REPORTS[form]).found
    np.testing.assert_array_equal(slots.counts, COUNTS)
    assert (slots.starts[0], slots.width, slots.first_day) == (
        8 * 3600,
        1800,
        np.datetime64("2024-04-15"),
    )


@pytest.mark.parametrize("form", REPORTS)
def test_counts_gives_each_slot_its_own_mean(form, save):
    result = check_counts(save(REPORTS[form].to_csv(index=False)))
    assert (result.n, result.pvalue) == (60, check_counts(long()).pvalue)
    assert result.pvalue > 0.001 > check_counts(COUNTS.ravel()).pvalue


def test_numbered_days_with_hours_or_numbered_slots(reading):
    frame = pd.DataFrame(
        {"day": np.repeat(range(1, 11), 6), "hour": [*range(9, 15)] * 10, "calls": COUNTS.ravel()}
    )
    np.testing.assert_array_equal(reading(frame).found.counts, COUNTS)
    periods = frame.rename(columns={"hour": "period"})
    with pytest.raises(InputError, match="check_counts"):
        reading(periods)
    assert check_counts(periods).pvalue == check_counts(periods, by="period").pvalue


def test_a_header_of_hours(reading):
    slots = reading(pd.DataFrame(COUNTS, range(1, 11), range(9, 15)).reset_index(names="day")).found
    np.testing.assert_array_equal(slots.counts, COUNTS)
    assert (slots.starts[0], slots.width, slots.first_day) == (9 * 3600, 3600, None)


def test_empty_slots_that_are_left_out_count_as_zero(reading):
    counts = np.random.default_rng(3).poisson(1, (10, 6))
    counts[[0, -1], [0, -1]] = 1
    read = reading(long(counts).query("calls > 0"))
    np.testing.assert_array_equal(read.found.counts, counts)
    assert "count as 0" in read.caveats


def test_a_busy_slot_that_is_left_out_was_closed(reading):
    assert np.isnan(reading(long().drop(index=8)).found.counts[1, 2])


def test_rows_that_are_copies_are_not_added_up(reading):
    read = reading(pd.concat([long(), long()]))
    np.testing.assert_array_equal(read.found.counts, COUNTS)
    assert "copies" in read.caveats
    daily = long().query("slot == '09:00'")[["date", "calls"]]
    assert "10 rows repeat" in check_counts(pd.concat([daily, daily])).caveats[0]


def test_a_till_s_items_are_one_arrival(office, reading):
    items = pd.DataFrame({"at": office, "Transaction": range(len(office))})
    read = reading(items.loc[items.index.repeat(np.resize([1, 2, 3], len(items)))])
    assert read.stamps == list(office)


def test_a_blank_count_is_not_a_zero(reading):
    frame = long(COUNTS // 20 + 1)
    counts = reading(frame.assign(calls=frame.calls.mask(frame.index == 8))).found.counts
    assert np.isnan(counts[1, 2]) and np.isfinite(counts).sum() == 59


def test_short_days_with_thousands_points_are_still_slots(reading):
    frame = long().query("slot < '09:30'")
    written = frame.assign(calls=frame.calls.map("1.{:03}".format))
    np.testing.assert_array_equal(reading(written).found.counts, 1000 + COUNTS[:, :3])
    with pytest.raises(InputError, match="'calls' has no values"):
        reading(frame.assign(calls=None))
    with pytest.raises(InputError, match=r"holds fractions, such as 1\.0"):
        reading(written.rename(columns={"calls": "forecast_calls"}))


def test_a_grid_of_times_beside_unexplained_numbers_asks(reading):
    frame = stamped(long()).set_axis(["at", "a"], axis=1).assign(b=COUNTS.ravel()[::-1])
    with pytest.raises(InputError, match=r"count='a'.*count='none'"):
        reading(frame)
    np.testing.assert_array_equal(reading(frame, count="a").found.counts, COUNTS)
    assert isinstance(reading(frame, count="none").found, ArrivalTimes)


def test_a_party_s_size_counts_only_when_asked(office, reading):
    columns = {"at": office, "people": np.resize([1, 2], len(office))}
    assert "'people' says how many" in reading(columns).caveats
    assert len(reading(columns, count="people").stamps) == columns["people"].sum()


@pytest.mark.parametrize(
    "day",
    [
        lambda t: t.dt.day_name(),
        lambda t: t.dt.strftime("%a"),
        lambda t: t.dt.day - 14,
        lambda t: "Day " + (t.dt.day - 14).astype(str),
    ],
)
def test_days_without_dates_stay_apart(day, office, reading):
    log = reading({"day": day(office), "time": office.dt.time}).found
    assert list(log.times) == list((office - office[0].normalize()).dt.total_seconds())


def test_a_system_s_log_without_years_keeps_its_days_apart(office, save, reading):
    log = reading(save("".join(office.dt.strftime("%b %d %H:%M:%S host sshd: accepted\n")))).found
    assert len(np.unique(log.times // 86400)) == 7


@pytest.mark.parametrize("form", ["%H.%M", "%H%M", "%H%M%S"])
def test_a_clock_without_colons_is_no_plain_number(form, office, reading):
    day = office[office.dt.day == 15].dt.floor("s" if "S" in form else "min")
    log = reading({"arrival": day.dt.strftime(form)}).found
    assert list(log.times) == list((day - pd.Timestamp("2024-04-15")).dt.total_seconds())


def test_a_clock_that_restarts_begins_a_new_day(office, reading):
    read = reading({"time": office.dt.time})
    assert len(np.unique(read.found.times // 86400)) == 7 and "7 days" in read.caveats
    by_counter = reading({"counter": office.dt.day.map(chr).map(ord) + 100, "time": office.dt.time})
    assert by_counter.found.times.max() < 86400 and "each 'counter'" in by_counter.caveats


def test_several_files_are_one_log(office, save, reading):
    files = [
        save(pd.DataFrame({"time": day.dt.time}).to_csv(index=False), f"calls_{date}.csv")
        for date, day in office.groupby(office.dt.date)
    ]
    assert reading(files).stamps == list(office)
    with pytest.raises(InputError, match="given twice"):
        reading([files[0], files[0]])
    with pytest.raises(InputError, match="not parts of one table"):
        reading([files[0], save("a,b\n1,2\n")])
    with pytest.raises(InputError, match=r"line 4 of \S*bad.csv"):
        reading([files[0], save("time\n10:00:01\n10:00:02\nsoon\n10:00:04\n", "bad.csv")])


def test_a_window_leaves_out_the_rest(office, reading):
    read = reading({"at": office}, window="2024-04-16,2024-04-18 12:00")
    assert read.stamps == [t for t in office if "2024-04-16" <= str(t) < "2024-04-18 12:00"]
    assert read.found.window == (0, 2.5 * 86400)
    for wrong in ("2024-04-18,2024-04-16", "1,2", "soon", ","):
        with pytest.raises(InputError, match="takes START,END"):
            reading({"at": office}, window=wrong)


@pytest.mark.parametrize("last", ["6+", ">=6", "6 or more"])
def test_an_open_class_is_explained(last):
    frame = pd.DataFrame({"calls": [*"012345", last], "frequency": [9, 20, 30, 20, 12, 6, 3]})
    assert "open class" in check_counts(frame).caveats[0]
    with pytest.raises(InputError, match="open class"):
        check_counts(frame.assign(frequency=10))
