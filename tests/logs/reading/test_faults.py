"""Times that are wrong as written are put right and named, and sound ones are left alone."""

import numpy as np
import pandas as pd
import pytest

from poissonness.common.errors import InputError


@pytest.mark.parametrize("placeholder", ["1900-01-01", "1970-01-01", "0001-01-01", "9999-12-31"])
@pytest.mark.parametrize("rows", [1, 200])
def test_placeholder_dates_are_left_out(placeholder, rows, stamps, reading):
    read = reading({"at": [*stamps.astype(str), *[f"{placeholder} 00:00:00"] * rows]})
    assert read.stamps == list(stamps) and placeholder in read.caveats


def test_a_log_that_does_begin_in_1970_is_whole(stamps, reading):
    early = stamps - (stamps[0].normalize() - pd.Timestamp(0))
    assert reading({"at": early}).stamps == list(early)


@pytest.mark.parametrize("year", ["2023", "2042", "0204"])
def test_a_mistyped_year_is_left_out(year, stamps, reading):
    read = reading({"at": [*stamps.astype(str), f"{year}-04-12 10:11:12"]})
    assert read.stamps == list(stamps) and "line 302" in read.caveats


def test_the_long_gaps_of_a_sparse_log_are_no_fault(reading):
    days = np.cumsum(np.random.default_rng(1).exponential(120, 200)).astype(int)
    read = reading({"on": pd.Timestamp("1950-01-01") + pd.to_timedelta(days, "D")})
    assert len(read.stamps) == 200 and not read.caveats


@pytest.mark.parametrize("log", ["stamps", "office"])
def test_a_pile_at_midnight_is_left_out(log, request, reading):
    sound = request.getfixturevalue(log)
    read = reading({"at": pd.concat([sound, sound[::12].dt.normalize()])})
    assert read.stamps == list(sound) and "midnight" in read.caveats


@pytest.mark.parametrize("step", ["s", "min", "15min", "h"])
def test_poisson_logs_get_no_caveat(step, reading):
    for seed in range(10):
        seconds = np.sort(np.random.default_rng(seed).uniform(0, 20 * 86400, 30 * 2**seed))
        times = pd.Series(pd.Timestamp("2024-04-01") + pd.to_timedelta(seconds, "s")).dt.floor(step)
        read = reading({"at": times})
        assert (len(read.found.times), read.caveats) == (len(times), "")


@pytest.mark.parametrize(
    ("log", "shuffled"), [("stamps", False), ("office", False), ("office", True)]
)
def test_a_12_hour_clock_is_put_right(log, shuffled, request, reading):
    sound = request.getfixturevalue(log)
    rows = sound.sample(frac=1, random_state=1) if shuffled else sound
    read = reading({"at": rows.dt.strftime("%Y-%m-%d %I:%M:%S")})
    assert read.stamps == list(sound) and "12-hour" in read.caveats


def test_a_12_hour_clock_with_two_readings_is_refused(stamps, reading):
    with pytest.raises(InputError, match="12-hour"):
        reading({"at": stamps.sample(frac=1, random_state=1).dt.strftime("%Y-%m-%d %I:%M:%S")})


def test_heaps_on_five_minutes_set_the_resolution(office, reading):
    written = office.dt.floor("min").where(np.arange(len(office)) % 2 == 0, office.dt.floor("5min"))
    read = reading({"at": written})
    assert read.stamps == list(office.dt.floor("5min")) and "5min" in read.caveats
    assert reading({"at": written}, resolution="1min").found.resolution == 60


@pytest.mark.parametrize("coarse_rows", [20, 200])
def test_a_resolution_that_changes_is_taken_at_its_coarsest(coarse_rows, office, reading):
    read = reading({"at": [*office[:coarse_rows].dt.floor("min"), *office[coarse_rows:]]})
    assert read.stamps == list(office.dt.floor("min")) and "1min" in read.caveats


@pytest.mark.parametrize("decimals", [4, 5, 6])
def test_whole_minutes_come_back_from_short_serial_dates(decimals, office, reading):
    minutes = office.dt.floor("min")
    serials = ((minutes - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).round(decimals)
    assert reading({"date": serials}).stamps == list(minutes)


def test_many_rows_left_out_are_a_caveat_and_few_a_note(office, reading):
    for blanks, is_caveat in [(2, False), (60, True)]:
        read = reading({"queue": "a", "at": office.mask(office.index < blanks)})
        assert f"{blanks} rows with no value" in read.notes and bool(read.caveats) == is_caveat


def test_bad_rows_are_skipped_only_when_asked(office, save, reading):
    lines = ["queue,at", *(f"a,{t}" for t in office)]
    path = save("\n".join([*lines[:9], "a,soon", "a,b,c", *lines[9:]]))
    with pytest.raises(InputError, match="skip_bad_rows=True"):
        reading(path)
    read = reading(path, skip_bad_rows=True)
    assert read.stamps == list(office) and "(line 10)" in read.notes and "(line 11)" in read.notes


def test_a_window_with_no_real_end_is_refused(stamps, save, refusal):
    path = save(stamps.to_csv(index=False, header=["at"]))
    message = refusal("arrivals", path, "--window", "2024-04-10,9999-12-31")
    assert "--window" in message and "from 2024-04-10 to 2024-04-15" in message
