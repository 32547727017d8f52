"""The right column, or an error. Never another column."""

import numpy as np
import pandas as pd
import pytest

from poissonness import check_counts, check_fit
from poissonness.common.errors import InputError

RNG = np.random.default_rng(1)
TALK = RNG.lognormal(5, 0.6, 60).round()


def later(stamps, minutes):
    return stamps + pd.to_timedelta(
        np.random.default_rng(minutes).integers(1, 60 * minutes, len(stamps)), "s"
    )


@pytest.mark.parametrize("name", ["when", "x"])
@pytest.mark.parametrize("form", ["%d Floréal %Y, %Hh", "%b %d %H:%M:%S", "%Y-W%W-%w %H:%M"])
def test_a_stamp_that_cannot_be_read_is_the_error(name, form, office, reading):
    columns = {"n": np.cumsum(RNG.integers(1, 9, len(office))), name: office.dt.strftime(form)}
    with pytest.raises(InputError, match=f"line 2, column '{name}'"):
        reading(columns)


@pytest.mark.parametrize(
    "columns",
    [
        lambda t: {"closed": later(t, 90), "opened": t},
        lambda t: {"Alarm DtTm": t, "Arrival DtTm": later(t, 9)},
        lambda t: {"scheduled": t.dt.floor("h"), "arrived": t},
        lambda t: {"born": t - pd.Timedelta(days=9000), "seen": t},
        lambda t: {"date": t.dt.date, "time": t.dt.strftime("%H:%M"), "stamp": t},
        lambda t: {"half hour": t.dt.floor("30min"), "at": t},
        lambda t: {
            "date": t.dt.date,
            "talk": "0:03:10",
            "start": t.dt.time,
            "end": later(t, 9).dt.time,
        },
        lambda t: {"date": t.dt.date, "time": t.dt.strftime("%H%M%S"), "exported": t.max()},
        lambda t: {
            part: getattr(t.dt, part)
            for part in ["year", "month", "day", "hour", "minute", "second"]
        },
        lambda t: {
            "id": range(len(t)),
            "phone": 2_125_550_100,
            "ts": t.astype("datetime64[s]").astype(int),
        },
    ],
)
def test_the_arrival_among_several_times(columns, office, reading):
    assert reading(columns(office)).stamps == list(office)


def test_passing_over_a_column_named_arrival_is_a_caveat(office, reading):
    assert (
        "not from 'on_scene_arrival'"
        in reading({"call": office, "on_scene_arrival": later(office, 9)}).caveats
    )


def test_an_empty_time_column_is_the_error(office, reading):
    with pytest.raises(InputError, match="'time' has no values"):
        reading({"date": office.dt.date, "time": None})


def test_split_evidence_asks(office, reading):
    with pytest.raises(InputError, match="'x', 'arrival'"):
        reading({"x": office, "arrival": later(office, 30)})


def test_plain_times_are_told_from_ids_gaps_and_durations(reading):
    gaps = RNG.exponential(3, 60).round(2)
    times = np.cumsum(gaps).round(2)
    columns = {
        "customer": range(1, 61),
        "gap": gaps,
        "t": times,
        "service": TALK,
        "done": times + TALK,
    }
    assert list(reading(columns).found.times) == list(times)
    del columns["t"], columns["done"]
    assert reading(columns).found.times == pytest.approx(times)


@pytest.mark.parametrize("gaps", [RNG.exponential(3, 200), RNG.gamma(8, 1, 200)])
@pytest.mark.parametrize("name", ["time", "x"])
def test_numbers_that_look_like_gaps_are_not_taken_for_times(gaps, name, reading):
    with pytest.raises(InputError, match="gaps=True"):
        reading({name: gaps})


def test_times_in_no_order_are_still_times(reading):
    read = reading({"time": RNG.uniform(0, 480, 200)})
    assert read.found.times.max() < 480 and "no order" in read.caveats


def test_a_running_number_is_never_data(reading):
    with pytest.raises(InputError, match="found no arrival times"):
        reading({"customer": range(1, 61), "queue": "a"})
    with pytest.raises(InputError, match="found no counts"):
        check_counts(pd.DataFrame({"n": range(1, 61), "queue": "a"}))


@pytest.mark.parametrize("other", ["agents", "account", "calls_answered", "discount"])
def test_the_counts_beside_other_numbers(other):
    frame = pd.DataFrame({other: RNG.poisson(8, 30), "calls_per_day": RNG.poisson(90, 30)})
    assert check_counts(frame).to_dict()["settings"]["column"] == "calls_per_day"


@pytest.mark.parametrize("name", ["covid", "waiting", "service_calls", "accidents_day"])
def test_a_file_s_only_numbers_are_its_counts(name):
    assert check_counts(pd.DataFrame({"site": "a", name: RNG.poisson(4, 30)})).n == 30


def test_a_log_has_no_counts(office):
    frame = pd.DataFrame({"at": office, "age": RNG.integers(90, size=len(office)), "ward": "a"})
    with pytest.raises(InputError, match="check_arrivals"):
        check_counts(frame)


@pytest.mark.parametrize("other", ["id", "service_code", "age", "agent no"])
def test_the_durations_beside_other_numbers(other):
    frame = pd.DataFrame({other: RNG.integers(1, 70, 60), "talk_time": TALK})
    assert (
        check_fit(frame, "lognormal", params="s=1").to_dict()["settings"]["column"] == "talk_time"
    )


def test_durations_that_cannot_be_read_are_the_error():
    frame = pd.DataFrame(
        {"age": RNG.integers(90, size=60), "duration": [f"{t} ticks" for t in TALK]}
    )
    with pytest.raises(InputError, match="row 1, column 'duration'"):
        check_fit(frame, "lognormal")


def test_plain_starts_and_ends_keep_their_resolution():
    start = np.cumsum(RNG.exponential(9, 60)).round(1)
    frame = pd.DataFrame({"a": start, "b": (start + TALK / 10).round(1)})
    settings = check_fit(frame, "exponential", start="a", end="b").to_dict()["settings"]
    assert settings["resolution"] == pytest.approx(0.1)


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%H:%M:%S"])
def test_durations_from_a_start_and_an_end(form):
    start = pd.Series(pd.date_range("2024-04-15 23:00", periods=60, freq="min"))
    end = start + pd.to_timedelta(TALK, "s")
    frame = pd.DataFrame({"from": start.dt.strftime(form), "to": end.dt.strftime(form)})
    expected = check_fit(TALK, "exponential").pvalue
    assert check_fit(frame, "exponential", start="from", end="to").pvalue == expected
    with pytest.raises(InputError, match="start='from' end='to'"):
        check_fit(frame, "exponential")
    with pytest.raises(InputError, match="comes before 'to'"):
        check_fit(frame, "exponential", start="to", end="from")


@pytest.mark.parametrize("command", [["arrivals"], ["counts"], ["fit", "--dist", "exponential"]])
def test_a_file_of_labels_alone_is_not_data(command, save, refusal):
    labels = save("call_id\n" + "\n".join(map(str, range(1, 61))))
    assert "'call_id' labels the rows" in refusal(command[0], labels, *command[1:])


def test_labels_are_taken_when_named_or_when_they_repeat(save, answer):
    labels = save("id\n" + "\n".join(map(str, range(1, 61))))
    assert answer("counts", labels, "--column", "id")["mean"] == 30.5
    assert answer("counts", save("fault number\n2\n0\n3\n2\n1\n4", "faults.csv"))["mean"] == 2
