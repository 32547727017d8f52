"""Times and numbers, as people write them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from poissonness.errors import InputError
from poissonness.reading.arrival_options import ArrivalOptions
from poissonness.reading.arrivals import read_arrivals
from poissonness.reading.load import read_table
from poissonness.reading.numbers import detect_resolution, read_numbers
from poissonness.reading.schedule import parse_hours, parse_length, parse_weekdays
from poissonness.reading.source import Source
from poissonness.units import show_hours


@pytest.fixture
def read(save):
    def log_of(columns, **given):
        table = read_table(Source(save(pd.DataFrame(columns).to_csv(index=False))))
        return read_arrivals(table, ArrivalOptions(**given))

    return log_of


def stamps_of(log):
    return list(pd.Timestamp(log.first_day) + pd.to_timedelta(log.times, unit="s"))


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%d %H:%M:%S,000",
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y/%m/%d %H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%d.%m.%y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y, %I:%M:%S\u202f%p",
        "%d-%b-%Y %H:%M:%S",
        "%d%b%Y:%H:%M:%S",
        "%B %d, %Y at %I:%M:%S %p",
        "%a, %d %b %Y %H:%M:%S -0400",
        "%a %b %d %H:%M:%S %Y",
        "%H:%M:%S %d/%m/%Y",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M%S",
    ],
)
def test_a_stamp_in_any_form(form, stamps, read):
    assert stamps_of(read({"queue": "a", "at": stamps.dt.strftime(form)})) == list(stamps)


@pytest.mark.parametrize(
    ("date", "time"),
    [("%Y%m%d", "%H%M%S"), ("%y%m%d", "%H:%M:%S"), ("%Y-%m-%d 00:00:00", "%I:%M:%S %p")],
)
def test_a_date_and_a_time_column(date, time, stamps, read):
    columns = {"TIME": stamps.dt.strftime(time), "DATE": stamps.dt.strftime(date)}
    assert stamps_of(read(columns)) == list(stamps)


@pytest.mark.parametrize(
    "convert",
    [lambda s: s, lambda s: s * 1000, lambda s: s * 10**9, lambda s: s / 86400 + 25569],
)
def test_numbers_that_stand_for_dates(convert, stamps, read):
    seconds = (stamps - pd.Timestamp(0)) // pd.Timedelta(seconds=1)
    assert stamps_of(read({"at": convert(seconds)})) == list(stamps)


def test_an_ambiguous_order_names_the_option_that_settles_it(stamps, read):
    early = stamps[stamps.dt.day <= 12]
    columns = {"at": early.dt.strftime("%d/%m/%Y %H:%M:%S")}
    with pytest.raises(InputError, match=r"10 Apr 2024 or 4 Oct 2024.*--date-order dmy"):
        read(columns)
    assert stamps_of(read(columns, date_order="dmy")) == list(early)


def test_two_time_columns_name_the_option_that_settles_it(stamps, read):
    columns = {"opened": stamps, "closed": stamps + pd.Timedelta(minutes=5)}
    with pytest.raises(InputError, match="'opened', 'closed'; choose one with --time"):
        read(columns)
    assert stamps_of(read(columns, time="OPENED")) == list(stamps)


def test_a_clock_change_keeps_local_time(stamps, read):
    utc = (stamps - pd.Timedelta(days=12)).dt.tz_localize("UTC")
    paris = utc.dt.tz_convert("Europe/Paris")
    for log in (read({"at": paris}), read({"at": utc}, timezone="Europe/Paris")):
        assert stamps_of(log) == list(paris.dt.tz_localize(None))
        assert len(log.clock_changes) == 1


def test_mixed_offsets_go_on_one_clock(stamps, read):
    zones = np.resize(["UTC", "UTC", "Asia/Tokyo"], len(stamps))
    written = [str(t.tz_localize("UTC").tz_convert(z)) for t, z in zip(stamps, zones, strict=True)]
    assert stamps_of(read({"at": written})) == list(stamps)


def test_a_placeholder_date_is_refused(stamps, read):
    with pytest.raises(InputError, match=r"line 302.*1900.*many years"):
        read({"at": [*stamps.astype(str), "1900-01-01 00:00:00"]})


def test_days_that_cannot_be_read_are_not_merged_into_one(stamps, read):
    with pytest.raises(InputError, match="column 'day'"):
        read({"day": stamps.dt.day_name(), "time": stamps.dt.time})


@pytest.mark.parametrize(("unit", "seconds"), [("min", 60), ("15min", 900), ("D", 86400)])
def test_the_resolution_of_stamps(unit, seconds, stamps, read):
    assert read({"at": stamps.dt.floor(unit)}).resolution == seconds


@given(st.sampled_from([0.001, 0.1, 0.25, 1, 5, 1 / 60, 1 / 365.25]), st.integers(0, 2000))
def test_the_resolution_of_numbers(step, offset):
    ticks = np.random.default_rng(offset).integers(2000, size=300)
    assert detect_resolution(offset + step * ticks) == pytest.approx(step)
    assert detect_resolution(offset + step * (ticks + np.sin(ticks))) is None


@pytest.mark.parametrize(
    ("text", "whole", "values"),
    [
        ("gap\n2,8\n14,5\n3\n", False, [2.8, 14.5, 3]),
        ("x;y\n1.234,5;a\n7,25;b\n", False, [1234.5, 7.25]),
        ('x,y\n"1,234.5",a\n7.25,b\n', False, [1234.5, 7.25]),
        ("x;y\n1,234;a\n7,250;b\n", False, [1.234, 7.25]),
        ("x;y\n1.234;a\n987;b\n", True, [1234, 987]),
        ("x,y\n3.000,a\n12.000,b\n", True, [3, 12]),
        ("x;y\n1.200;a\n2.000;b\n", True, [1200, 2000]),
        ("x\n0:02:41\n1:00:00\n", False, [161, 3600]),
    ],
)
def test_numbers(text, whole, values, save):
    assert list(read_numbers(read_table(Source(save(text))), 0, whole=whole)) == values


def test_an_ambiguous_number_names_the_option_that_settles_it(save):
    table = read_table(Source(save("x\ty\n1,234\ta\n987\tb\n")))
    with pytest.raises(InputError, match="--decimal"):
        read_numbers(table, 0)
    assert list(read_numbers(replace(table, decimal=","), 0)) == [1.234, 987]


def test_schedules():
    assert show_hours(parse_hours("9am-12, 13:30-5pm")) == "09:00-12:00,13:30-17:00"
    assert parse_hours("22:00-06:00").tolist() == [[22 * 3600, 30 * 3600]]
    assert parse_weekdays("Sun-Thu") == [0, 1, 2, 3, 6]
    assert parse_length("1.5 hours", "--subinterval", has_clock=True) == 5400
