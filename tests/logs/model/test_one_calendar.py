"""Made-up logs with a known calendar, as `arrivals`, `staff` and `simulate` each report it."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from poissonness import check_arrivals, fit_arrivals, plan_staff, read_log

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
FIRST = pd.Timestamp("2024-03-11")  # a Monday; the clocks of Paris change on the third Sunday
ZONE, DAYS, TRICKLE = "Europe/Paris", 35, 3
HOUR = pd.Timedelta("1h")
FEATURES = ["outages", "closed day", "holiday", "busy day", "trickle", "shifts", "clock change"]


@dataclass
class Truth:
    frame: pd.DataFrame
    rates: pd.Series  # an hour, by weekday and hour
    exposure: pd.Series  # the ordinary hours that were observed, likewise
    hours: tuple[str, str]
    weekdays: list[str]
    closures: list[tuple[pd.Timestamp, pd.Timestamp]]
    unusual: list[str]


def made_up(features, rng):
    """Open from 08:00 to 18:00 with a peak before noon, and perhaps a trickle round the clock."""
    hours = pd.date_range(FIRST, periods=24 * DAYS, freq="h")
    day, in_office = np.arange(len(hours)) // 24, (hours.hour >= 8) & (hours.hour < 18)
    open_days = 7 if "clock change" in features else rng.choice([5, 7])
    usual = np.where(in_office, rng.uniform(60, 120) * (1 + (abs(hours.hour - 10) < 2) / 2), 0)
    usual = np.where(in_office | ("trickle" not in features), usual, TRICKLE)
    usual = usual * (hours.day_of_week < open_days)
    factor, closures, unusual = np.ones(len(hours)), [], []
    # Each on a weekday of its own, away from the log's ends and from the change of the clock.
    special = iter(7 * rng.permutation([0, 1, 2, 3, 3]) + rng.permutation(5))
    special = (number + 7 * (number == 0) for number in special)

    def close(start, end):
        factor[start:end] = 0
        closures.append((FIRST + start * HOUR, FIRST + end * HOUR))

    for _ in range(2 * ("outages" in features)):
        start = 24 * next(special) + rng.integers(9, 14)
        close(start, start + rng.integers(2, 4))
    if "closed day" in features:
        start = 24 * next(special)
        close(start + 8, start + 18)
        factor[start : start + 24] = 0
    for name, level in [("holiday", 0.25), ("busy day", 2.5)]:
        if name in features:
            factor[day == (number := next(special))] = level
            unusual.append(str(FIRST.date() + timedelta(int(number))))
    if "shifts" in features:  # each weekday is watched early in some weeks and late in others
        for number in np.flatnonzero(np.arange(DAYS) % 7 < open_days):
            start = 24 * number + (8, 14)[(number // 7 + number % 7) % 2]
            close(start, start + 4)
    factor[hours == "2024-03-31 02:00"] = "clock change" not in features

    times = hours.repeat(rng.poisson(usual * factor))
    times = (times + pd.to_timedelta(rng.integers(3600, size=len(times)), "s")).sort_values()
    if "clock change" in features:
        times = times.tz_localize(ZONE)
    cells = pd.DataFrame({"rates": usual, "exposure": factor == 1})
    cells = cells.groupby([np.take(WEEKDAYS, hours.day_of_week), hours.hour])
    return Truth(
        pd.DataFrame({"arrival": times}),
        cells.rates.mean(),
        cells.exposure.sum(),
        ("00:00", "24:00") if "trickle" in features else ("08:00", "18:00"),
        WEEKDAYS[:open_days],
        sorted(closures),
        sorted(unusual),
    )


def by_weekday(rows):
    table = pd.DataFrame(rows)
    days = table.get("days", pd.Series([WEEKDAYS] * len(table)))
    table["days"] = [own.split(",") if isinstance(own, str) else own for own in days]
    return table.explode("days").set_index(["days", "start"]).arrivals_per_hour


def some_features(seed):
    """The first seeds have one each. Someone who watches in shifts sees nothing else."""
    if seed < len(FEATURES):
        return [FEATURES[seed]]
    rng = np.random.default_rng(seed)
    return [name for name in FEATURES if name != "shifts" and rng.random() < 0.7]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_commands_report_one_calendar_and_it_is_near_the_truth(seed, save, answer, tmp_path):
    truth = made_up(some_features(seed), np.random.default_rng(seed))
    log, table = save(truth.frame.to_csv(index=False)), tmp_path / "rates.csv"
    checked = answer("arrivals", log, "--rates", table)
    planned = answer("staff", log, "--service", "1min")
    drawn = answer("simulate", log, "--days", 1, "--output", tmp_path / "new.csv")
    calendar = checked["calendar"]
    assert calendar == planned["calendar"] == drawn["calendar"]
    told = [note for note in drawn["notes"] if note.startswith(("Taken as", "Left out"))]
    assert set(told) <= set(checked["notes"]) & set(planned["notes"])

    rates, slots = by_weekday(drawn["rates"]), by_weekday(planned["slots"])
    np.testing.assert_allclose(by_weekday(pd.read_csv(table))[rates.index], rates, atol=1e-4)
    np.testing.assert_allclose(slots, rates[slots.index], rtol=1e-9)
    assert len(slots) == np.count_nonzero(rates)

    opens, closes = truth.hours
    assert calendar["open"] == [{"days": truth.weekdays, "start": opens, "end": closes}]
    assert [day["day"] for day in calendar["unusual_days"]] == truth.unusual
    found = [(pd.Timestamp(c["start"]), pd.Timestamp(c["end"])) for c in calendar["closures"]]
    assert len(told) >= bool(found) + bool(truth.unusual)
    assert_same_office_time(found, truth.closures)

    # Each hour's rate is within 4.5 standard errors of a plain mean of like days: of the 2,000
    # that are looked at here, one is further out once in 70 runs.
    hourly = rates.groupby(lambda key: (key[0], int(key[1][:2]))).mean()
    true, seen = (each[list(hourly.index)].to_numpy() for each in (truth.rates, truth.exposure))
    assert np.all(np.abs(hourly - true) <= 4.5 * np.sqrt(true / seen))
    # Over the week they are unbiased, to within four standard errors of the whole count.
    assert hourly.sum() == pytest.approx(true.sum(), abs=4 * np.sqrt(np.sum(true / seen)))


def assert_same_office_time(found, true):
    """To within eight mean gaps at each end, which a Poisson gap exceeds once in 3,000."""
    minutes = pd.date_range(FIRST, periods=DAYS * 24 * 60, freq="min")
    minutes = minutes[(minutes.hour >= 8) & (minutes.hour < 18)]
    marks = [np.zeros(len(minutes), bool) for _ in range(2)]
    for mark, closures in zip(marks, (found, true), strict=True):
        for start, end in closures:
            mark |= (minutes >= start) & (minutes < end)
    assert np.count_nonzero(marks[0] != marks[1]) <= 16 * len(true)


@pytest.fixture(scope="module")
def logs(root):
    return root / "tests" / "data" / "logs"


def test_outages_do_not_lower_the_plan_and_the_log_fits_its_own_table(logs):
    log = read_log(logs / "four_outages.csv.gz")
    plan = plan_staff(log, service="5min")
    # 60 an hour for 28 days gives a half hour's mean a standard error of 2.1.
    assert np.all(np.abs(plan.summary.arrivals_per_hour - 60) < 3 * 2.1)
    assert [closure.start.day for closure in plan.model.calendar.closures] == [6, 12, 20, 25]
    assert "2025-03-06 09:00-13:00" in " ".join(plan.notes)
    assert check_arrivals(log, against=plan.model.rates).verdict == "consistent"


def test_closed_none_counts_the_silences_as_zeros(logs):
    result = check_arrivals(logs / "four_outages.csv.gz", closed="none")
    assert result.model.calendar.closures == [] and result.predictability.pvalue < 1e-6
    assert result.rejected and any("Tested as open time" in note for note in result.notes)


def test_hours_that_nobody_watched_are_no_zeros(logs):
    result = check_arrivals(logs / "watched_in_different_shifts.csv.gz")
    assert (result.n, result.verdict, result.predictability.verdict) == (501, *["consistent"] * 2)
    rates = result.model.rates.arrivals_per_hour
    assert rates[rates > 0].mean() == pytest.approx(40, abs=4 * 40 / np.sqrt(501))
    assert "Taken as closures" in result.caveats[0]


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "days", "length"), [(40, 10, 3), (15, 28, 4), (120, 28, 2)])
def test_shifts_at_random_hours_keep_the_rate_and_the_level(rate, days, length):
    rng, logs, rejected, rates = np.random.default_rng(6), 15, 0, []
    for _ in range(logs):
        starts = 24 * np.arange(days) + rng.integers(8, 21 - length, days)
        hours = np.repeat(starts, rng.poisson(rate * length, days))
        times = FIRST + pd.to_timedelta(hours + rng.uniform(0, length, len(hours)), "h")
        result = check_arrivals(times.floor("s"))
        rejected += result.answer in ("no", "nearly")
        rates.append(result.model.rates.query("arrivals_per_hour > 0").arrivals_per_hour.mean())
    assert rejected <= stats.binom.isf(0.001, logs, 0.05)
    assert np.median(rates) == pytest.approx(
        rate, rel=0.05
    )  # as zeros, they cost a quarter or more


def test_the_start_of_each_month_is_named_and_simulated(logs):
    result = check_arrivals(logs / "start_of_month.csv.gz")
    (pattern,) = result.model.calendar.month_patterns
    assert (pattern.side, pattern.working_days, result.verdict) == ("start", 3, "consistent")
    assert not result.model.calendar.unusual_days
    assert "the first three working days of each month (+15%)" in " ".join(result.diagnosis)
    days = pd.Series(1, result.model.simulate(28, "2025-11-01", rng=1)).resample("D").sum()
    assert list(days.index.day[days > 1.07 * days[days > 0].median()]) == [3, 4, 5]


def daily_totals(rng, factor):
    days = pd.bdate_range("2024-01-01", "2024-06-30")
    return pd.DataFrame({"date": days, "calls": rng.poisson(500 * factor(days))})


def test_the_end_of_each_month_is_found_among_busy_days():
    rng = np.random.default_rng(1)

    def factor(days):
        last_two = (days + pd.offsets.BDay(2)).month != days.month
        return np.where(last_two, 1.4, 1) * rng.gamma(100, 0.01, len(days))

    (pattern,) = fit_arrivals(daily_totals(rng, factor)).calendar.month_patterns
    assert (pattern.side, pattern.working_days) == ("end", 2)
    assert pattern.factor == pytest.approx(1.4, rel=4 * 0.11 / np.sqrt(12))


@pytest.mark.slow
def test_luck_and_one_wild_day_seldom_pass_for_a_month_pattern():
    """The design is under 1 log in 100, at which more than 3 of 60 has a chance of 3 in 1,000."""
    rng = np.random.default_rng(2)

    def factor(days):
        return np.where(days == "2024-03-01", 5, 1) * rng.gamma(100, 0.01, len(days))

    found = [fit_arrivals(daily_totals(rng, factor)).calendar.month_patterns for _ in range(60)]
    assert sum(map(bool, found)) <= 3


def test_a_holiday_stands_out_in_a_log_of_two_weeks():
    frame = made_up([], np.random.default_rng(3)).frame
    frame = frame[(frame.arrival < "2024-03-23") & (frame.arrival.dt.day_of_week < 5)]
    frame = frame[(frame.arrival.dt.day != 13) | (np.arange(len(frame)) % 5 == 0)]
    assert [day.day for day in fit_arrivals(frame).calendar.unusual_days] == [date(2024, 3, 13)]


@pytest.fixture(scope="module")
def plain():
    return read_log(made_up([], np.random.default_rng(4)).frame)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("closed", "start", "end"),
    [
        ("2024-03-13", "2024-03-13", "2024-03-14"),
        (date(2024, 3, 13), "2024-03-13", "2024-03-14"),
        ([pd.Timestamp("2024-03-13"), np.datetime64("2024-03-14")], "2024-03-13", "2024-03-15"),
        ("2024-03-13,2024-03-15", "2024-03-13", "2024-03-16"),
        (["none", "2024-03-13T10:00,2024-03-13T12:10"], "2024-03-13 10:00", "2024-03-13 12:10"),
        ("2024-03-13 10:00,12:10", "2024-03-13 10:00", "2024-03-13 12:10"),
        (
            (datetime(2024, 3, 13, 15), datetime(2024, 3, 14, 9)),
            "2024-03-13 15:00",
            "2024-03-14 09:00",
        ),
        ([(datetime(2024, 3, 13, 15), time(16))], "2024-03-13 15:00", "2024-03-13 16:00"),
    ],
)
def test_a_stated_closure_is_left_out(closed, start, end, plain):
    result = check_arrivals(plain, closed=closed)
    (closure,) = result.model.calendar.closures
    assert (closure.start, closure.end) == (pd.Timestamp(start), pd.Timestamp(end))
    assert result.n == (~plain.to_frame().arrival.between(start, end, "left")).sum()
    assert min(result.pvalue, result.predictability.pvalue) > 0.001


@pytest.mark.parametrize(
    ("closed", "cause"),
    [
        ("tomorrow", "closed= takes a date"),
        ("03/04/2024", "closed= takes a date"),
        ("2024-03-13 10:00", "closed= takes a date"),
        ("10:00,12:00", "closed= takes a date"),
        (7, "closed= takes a date"),
        ("2024-03-15,2024-03-13", "is not after"),
        ("2024-01-01,2025-01-01", "too few arrivals: 0 outside closed="),
    ],
)
def test_a_bad_closure_gets_its_cause(closed, cause, plain):
    with pytest.raises(ValueError, match=cause):
        fit_arrivals(plain, closed=closed)


def test_a_closure_that_the_log_does_not_reach_gets_a_caution(plain):
    model = fit_arrivals(plain, closed="2023-03-13")
    assert model.calendar.closures == [] and "does not reach 1 closure" in model.caveats[0]


def test_plain_numbers_take_closures_in_their_own_unit():
    times = np.sort(np.random.default_rng(5).uniform(0, 1000, 3000))
    result = check_arrivals(times, closed=(200, 300), subinterval="none")
    assert result.n == np.sum((times < 200) | (times >= 300)) and result.pvalue > 0.001
    assert result.to_dict()["calendar"]["closures"] == [{"start": 200, "end": 300}]


def test_a_log_with_stray_calls_at_night_fits_its_own_table(plain):
    strays = pd.to_datetime(["2024-03-13 03:10", "2024-03-20 21:45", "2024-04-02 05:30"])
    frame = pd.concat([plain.to_frame(), pd.DataFrame({"arrival": strays})], ignore_index=True)
    model = fit_arrivals(frame)
    assert [(hours.start, hours.end) for hours in model.calendar.open] == [("08:00", "18:00")]
    assert "3 stray arrivals came outside the opening hours." in model.notes
    assert check_arrivals(frame, against=model.rates).pvalue > 0.001
