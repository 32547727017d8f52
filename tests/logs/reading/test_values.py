"""Times and numbers, as people write them."""

import zoneinfo
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st

from poissonness.common.errors import InputError
from poissonness.logs.library.log import Reading
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.arrivals import read_arrivals
from poissonness.logs.reading.source import Source
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.times.resolution import detect_resolution
from poissonness.logs.reading.times.schedule import (
    in_one_day,
    parse_hours,
    parse_length,
    parse_weekdays,
)
from poissonness.logs.units import show_hours


@pytest.fixture
def read(save):
    def log_of(columns, **given):
        table = read_table(Source(save(pd.DataFrame(columns).to_csv(index=False))))
        return read_arrivals(table, Reading(**given).options)

    return log_of


def stamps_of(log):
    return list(pd.Timestamp(log.first_day) + pd.to_timedelta(log.times, unit="s"))


@pytest.mark.slow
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
        "%d.%m.%Y %H.%M.%S",
        "%d-%b-%y %I.%M.%S.000000 %p",
        "%Y-%m-%d-%H.%M.%S.000000",
        "%Y-%m-%d %H:%M:%S Europe/Paris",
        "%Y-%m-%d %H:%M:%S America/New_York",
        "%Y-%m-%dT%H:%M:%S+02:00[Europe/Paris]",
        "%Y-%m-%d %H:%M:%S CST",
        "%a %b %d %Y %H:%M:%S GMT+0200 (Central European Summer Time)",
        "%d.%m.%Y %H:%M:%S Uhr",
    ],
)
def test_a_stamp_in_any_form(form, stamps, read):
    assert stamps_of(read({"queue": "a", "at": stamps.dt.strftime(form)})) == list(stamps)


@pytest.mark.parametrize(
    "language", ["de", "fr", "es", "it", "pt", "nl", "sv", "da", "fi", "pl", "cs", "hu", "ru"]
)
@pytest.mark.parametrize("style", ["long", "full", "d MMM y"])
def test_month_names_in_other_languages(language, style, read):
    days = pd.date_range("2024-01-15 09:30:05", periods=12, freq="30D")
    written = [f"{format_date(day, style, language)} {day:%H:%M:%S}" for day in days]
    assert stamps_of(read({"id": range(12), "at": written})) == list(days)


@pytest.mark.parametrize(
    ("date", "time"),
    [
        ("%Y%m%d", "%H%M%S"),
        ("%y%m%d", "%H:%M:%S"),
        ("%Y-%m-%d 00:00:00", "%I:%M:%S %p"),
        ("%d %B %Y", "%H.%M.%S"),
    ],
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
    with pytest.raises(InputError, match=r"10 Apr 2024 or 4 Oct 2024.*date_order='dmy'"):
        read(columns)
    assert stamps_of(read(columns, date_order="dmy")) == list(early)


def test_two_time_columns_name_the_option_that_settles_it(stamps, read):
    columns = {"north": stamps, "south": stamps.sample(frac=1, random_state=1).to_numpy()}
    with pytest.raises(InputError, match="'north', 'south'; choose one with time="):
        read(columns)
    assert stamps_of(read(columns, time="NORTH")) == list(stamps)


def test_hours_past_24_are_of_the_next_day(stamps, read):
    evening_before = (stamps - pd.Timedelta(hours=5)).dt.normalize()
    hours = (stamps - evening_before) // pd.Timedelta(hours=1)
    clocks = hours.astype(str) + stamps.dt.strftime(":%M:%S")
    assert stamps_of(read({"date": evening_before, "time": clocks})) == list(stamps)


@pytest.mark.parametrize(
    ("name", "zone", "hours"),
    [("CST", "Asia/Shanghai", 0), ("CST", "America/New_York", 2), ("IST", "Asia/Kolkata", 0)],
)
def test_a_zone_s_short_name_is_settled_by_the_user_s_zone(name, zone, hours, stamps, read):
    log = read({"at": stamps.astype(str) + f" {name}"}, timezone=zone)
    assert stamps_of(log) == list(stamps + pd.Timedelta(hours=hours))


def test_a_short_name_that_nothing_settles_is_refused(stamps, read):
    with pytest.raises(InputError, match=r"CST may be UTC-6 or UTC\+8"):
        read({"at": stamps.astype(str) + " CST"}, timezone="Europe/Paris")


def test_zones_need_no_database_of_the_system(stamps, read):
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache()
    try:
        log = read({"at": stamps.dt.strftime("%Y-%m-%dT%H:%M:%SZ")}, timezone="asia/kathmandu")
    finally:
        zoneinfo.reset_tzpath()
    assert stamps_of(log) == list(stamps + pd.Timedelta("5h 45min"))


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


def test_days_that_cannot_be_read_are_not_merged_into_one(stamps, read):
    with pytest.raises(InputError, match="column 'on'"):
        read({"on": stamps.dt.strftime("%d Germinal %Y"), "time": stamps.dt.time})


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
        ("x\n5m 30s\n45s\n1h 2min\n2.5 min\n", False, [330, 45, 3720, 150]),
        ("x\n0 days 00:05:26\n2 days 01:00:00.5\n", False, [326, 176400.5]),
        ("x\nPT5M30S\nP1DT1H\n", False, [330, 90000]),
        ("talk\n3:44\n16:22\n", False, [224, 982]),
        ("stay (hh:mm)\n3:44\n16:22\n", False, [13440, 58920]),
        ("talk (hh:mm:ss)\n3:44\n1:16:22\n", False, [224, 4582]),
    ],
)
def test_numbers(text, whole, values, save):
    assert list(read_numbers(read_table(Source(save(text))), 0, whole=whole)) == values


def test_an_ambiguous_number_names_the_option_that_settles_it(save):
    table = read_table(Source(save("x\ty\n1,234\ta\n987\tb\n")))
    with pytest.raises(InputError, match="decimal=','"):
        read_numbers(table, 0)
    assert list(read_numbers(replace(table, decimal=","), 0)) == [1.234, 987]


def test_schedules():
    assert show_hours(in_one_day(parse_hours("9am-12, 13:30-5pm"))) == "09:00-12:00,13:30-17:00"
    assert in_one_day(parse_hours("22:00-06:00")).tolist() == [[22 * 3600, 30 * 3600]]
    assert parse_weekdays("Sun-Thu") == [0, 1, 2, 3, 6]
    assert parse_length("1.5 hours", "--subinterval", has_clock=True) == 5400
