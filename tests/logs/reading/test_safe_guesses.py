"""A guess that loses rows needs strong evidence, and a reading must be able to be arrivals."""

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

from poissonness.common.errors import InputError

RNG = np.random.default_rng(20)
MESSAGES = ["fan speed low", "link down on port 3, retrying now", "disk 2 is full; giving up on it"]


def lines(*parts):
    return "".join(f"{' '.join(map(str, line))}\n" for line in zip(*parts, strict=True))


def messages(times):
    return np.random.default_rng(1).choice(MESSAGES, len(times))


def lost_calls(t):
    lost = RNG.random(len(t)) < 0.15
    agents = pd.Series(RNG.integers(10, 30, len(t))).astype(str).mask(lost)
    return {"driver id": agents, "status": np.where(lost, "no cars", "completed")}


def logged_messages(t):
    codes = RNG.zipf(1.6, len(t)) % 40
    return {"EventId": [f"E{code}" for code in codes], "level": np.where(codes > 2, "info", "warn")}


@pytest.mark.parametrize(
    "others",
    [
        lost_calls,
        logged_messages,
        lambda t: {"hour of call": t.dt.hour},
        lambda t: {"total cost": RNG.integers(900, size=len(t))},
    ],
)
def test_labels_that_are_no_cases_leave_every_row(others, office, reading):
    read = reading({"at": office, **others(office)})
    assert read.stamps == list(office) and not read.caveats


def test_long_cases_with_many_steps_are_still_cases(office, reading):
    starts = office[:30]
    steps = ["open", *["review", "answer"] * 15]
    rows = [
        (f"c{n}", step, start + pd.Timedelta(hours=9 * at))
        for n, start in enumerate(starts)
        for at, step in enumerate(steps)
    ]
    assert reading(pd.DataFrame(rows, columns=["case", "activity", "at"])).stamps == list(starts)


def test_new_and_returning_customers_are_asked_about(office, reading):
    customers = pd.Series(RNG.integers(150, size=len(office)))
    status = np.where(customers.duplicated(), "returning", "new")
    with pytest.raises(InputError, match="case='none'"):
        reading({"at": office, "customer": customers, "status": status})


def test_numbered_tickets_of_two_queues_are_no_event_codes(office, reading):
    queue = pd.Series(RNG.choice(["A", "B"], len(office), p=[0.7, 0.3]))
    tickets = queue + queue.groupby(queue).cumcount().astype(str)
    assert reading({"at": office, "token": tickets}).stamps == list(office)


def test_ties_that_chance_explains_do_not_make_a_report(reading):
    minutes = np.sort(RNG.choice(60_000, 1000, replace=False))
    minutes[1:800:100] = minutes[0:800:100]
    times = pd.Timestamp("2024-04-15") + pd.to_timedelta(minutes, "min")
    assert len(reading({"at": times, "total": RNG.integers(1, 9, 1000)}).stamps) == 1000


@pytest.mark.parametrize("hours", [-5, 0, 2, 5.5])
def test_an_id_made_from_unix_time_is_not_the_arrival(hours, office, save, reading):
    unix = office.astype("datetime64[s]").astype(int) - int(3600 * hours)
    ids = [f"{second}.{n + 1}" for n, second in enumerate(unix)]
    frame = pd.DataFrame({"start": office, "end": office + pd.Timedelta(seconds=99), "id": ids})
    assert reading(save(frame.to_csv(index=False, header=False))).stamps == list(office)


def test_a_time_in_utc_is_not_the_earliest_for_that_alone(office, reading):
    unix = office.astype("datetime64[s]").astype(int) - 7200 + RNG.integers(5, 400, len(office))
    with pytest.raises(InputError, match="time='x'"):
        reading({"ts": unix, "x": office})


def test_unix_times_that_are_written_when_each_request_ends(save, reading):
    starts = 1_720_000_000_000 + RNG.integers(60_000, size=1200)
    frame = pd.DataFrame({"start": starts, "elapsed": RNG.integers(900, size=1200), "label": "GET"})
    frame = frame.iloc[np.argsort(frame.start + frame.elapsed)]
    read = reading(save(frame.to_csv(index=False, header=False)))
    assert read.stamps == list(pd.to_datetime(np.sort(starts), unit="ms"))


@pytest.mark.parametrize("for_each_row", [False, True])
def test_a_tick_that_is_read_slightly_off_is_the_resolution(for_each_row, reading):
    ticks = np.repeat(np.arange(300), RNG.poisson(4, 300) + 1)
    off = RNG.integers(-3, 4, len(ticks))
    times = 500 * ticks + (off if for_each_row else off[ticks])
    read = reading({"time": times})
    assert read.found.resolution == 500 and "resolution='none'" in read.caveats
    assert list(read.found.times - read.found.times[0]) == list(500 * ticks)
    assert list(reading({"time": times}, resolution="none").found.times) == sorted(times)


def test_a_schedule_and_a_poisson_log_have_no_tick(reading):
    schedule = 500 * np.arange(300) + RNG.integers(-3, 4, 300)
    for times in (schedule, np.sort(RNG.integers(2000, size=3000))):
        assert reading({"time": times}).found.resolution == 1


def test_thousands_of_rows_on_a_few_times_are_doubted(reading):
    exported = {"at": np.repeat(["2024-04-15 06:00:07", "2024-04-16 06:00:31"], 600)}
    with pytest.raises(InputError, match="only 2 different times"):
        reading(exported)
    assert "only 2 different times" in reading(exported, time="at").caveats


@pytest.mark.parametrize("counts", [RNG.poisson(0.2, 500), np.sort(RNG.poisson(4, 200))])
def test_counts_are_not_taken_for_times(counts, reading):
    with pytest.raises(InputError, match="check_counts"):
        reading({"x": counts})


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S.000Z", "%m/%d/%Y %H:%M:%S"])
def test_a_few_times_among_dates_cost_no_row(form, office, reading):
    cells = office.dt.strftime("%m/%d/%Y").mask(office.index % 150 == 9, office.dt.strftime(form))
    read = reading({"date": cells})
    assert read.stamps == list(office.dt.normalize()) and "line 11" in read.caveats


def test_the_odd_rows_are_named_and_not_the_rest(office, reading):
    cells = office.astype(str).mask(office.index == 9, office.astype(str) + "+02:00")
    with pytest.raises(InputError, match=r"line 11.*has a UTC offset.*skip_bad_rows"):
        reading({"at": cells})


@pytest.mark.parametrize(
    ("good", "bad"),
    [("{},a", "soon,a"), ("{},a", "{},a,b"), ('{{"at": "{}"}}', '{{"at": "{}')],
    ids=["cells", "rows", "json"],
)
@pytest.mark.parametrize(("every", "offered"), [(50, True), (3, False)])
def test_skipping_is_offered_for_a_few_rows_only(good, bad, every, offered, office, save, reading):
    rows = [(bad if n % every == 2 else good).format(t) for n, t in enumerate(office)]
    with pytest.raises(InputError) as error:
        reading(save("at,queue\n" * ("," in good) + "\n".join(rows)))
    assert ("skip_bad_rows" in str(error.value)) == offered


def test_most_rows_are_not_skipped_even_in_two_steps(office, reading):
    dates = office.dt.date.astype(str).mask(office.index % 10 >= 7, "2024-13-45")
    clocks = office.dt.time.astype(str).mask((office.index % 10).isin([1, 3, 5]), "25:99")
    with pytest.raises(InputError, match="too many to leave out"):
        reading({"date": dates, "time": clocks}, skip_bad_rows=True)


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S,000 - INFO", "%d/%m/%Y %H:%M:%S", "%F %T,"])
def test_free_text_after_a_time_is_read(form, office, save, reading):
    assert reading(save(lines(office.dt.strftime(form), messages(office)))).stamps == list(office)


def test_a_system_s_log_keeps_its_empty_days_past_new_year(office, save, reading):
    times = office + (pd.Timestamp("2024-12-28") - office[0].normalize())
    read = reading(save(lines(times.dt.strftime("%b %e %H:%M:%S box"), messages(office))))
    assert list(read.found.times) == list((office - office[0].normalize()).dt.total_seconds())
    assert "no year" in read.notes


def test_a_request_whose_line_was_cut_still_counts(office, save, reading):
    form = '192.0.2.1 - - [%d/%b/%Y:%H:%M:%S +0000] "GET /a HTTP/1.1" 200 5 "-" "x y"'
    rows = list(office.dt.strftime(form))
    read = reading(save("\n".join([*rows[:30], rows[30][:-3], rows[31][:50], *rows[32:]])))
    assert read.stamps == list(office) and "2 lines" in read.notes
    with pytest.raises(InputError, match="line 31"):  # two requests, of which one would be lost
        reading(save("\n".join([*rows[:30], rows[30][:50] + rows[31], *rows[32:]])))


def test_a_line_within_a_cell_is_no_comment(office, save, reading):
    text = pd.DataFrame({"at": office, "steps": 'Say "hi":\n# open it\nthen save'}).to_csv()
    assert "comment" not in reading(save(text)).notes
    assert "1 comment line" in reading(save(text + "# the end\n")).notes


def trials(separator, mean, padded=False):
    runs = [np.sort(RNG.random(size)).round(5).astype(str) for size in 1 + RNG.poisson(mean, 90)]
    width = max(map(len, runs)) * padded
    return "\n".join(separator.join([*run, *[""] * (width - len(run))]) for run in runs)


@pytest.mark.parametrize(
    "text",
    [
        trials(",", 1),
        trials(",", 30),
        trials(" ", 8),
        trials(",", 4, padded=True),
        lines(["rack-1 hw"] * 99, 1_728_260_658 + 61 * np.arange(99), messages(range(99))),
        lines(
            ["[10.30 16:49:07] up", *["[10.30 16:49:07] a.exe"] * 98],
            ["up", "on", *messages(range(97))],
        ),
    ],
    ids=["short trials", "long trials", "spaced trials", "padded trials", "free text", "no year"],
)
def test_what_is_out_of_scope_gets_the_one_message(text, save, reading):
    with pytest.raises(InputError, match=r"is not read.*check_arrivals\(times\)$"):
        reading(save(text))


@pytest.mark.parametrize("language", ["de", "cs", "fr", "nl"])
def test_weekdays_are_read_in_the_column_s_one_language(language, stamps, reading):
    days = [format_date(day, "EEE", language) for day in stamps.dt.date]
    log = reading({"weekday": days, "time": stamps.dt.time}).found
    assert log.weekdays_only and log.when(log.times[0], dates_only=True) == "Wednesday"
    assert list(np.diff(log.times)) == list(stamps.diff().dt.total_seconds()[1:])


def test_a_date_may_begin_with_a_weekday_that_two_languages_share(stamps, reading):
    dates = [format_date(day, "EEE, d. MMM y", "de") for day in stamps.dt.date]
    assert reading({"Datum": dates, "Zeit": stamps.dt.time}).stamps == list(stamps)


def test_months_are_read_in_the_column_s_one_language(reading):
    finnish = reading({"date": ["30 lok 2024", "2 mar 2024", "1 jou 2024"]})
    english = reading({"date": ["28 Feb 2024", "2 Mar 2024", "1 Apr 2024"]})
    assert (finnish.stamps[1].month, english.stamps[1].month) == (11, 3)
