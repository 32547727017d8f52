"""A frame gives what its CSV file gives, whatever the types of its columns."""

import datetime
import decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poissonness import read_log
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.counts import CountOptions, read_counts
from poissonness.logs.reading.shapes.values import ValueOptions, read_values
from poissonness.logs.reading.source import Source

ROWS = 60
RNG = np.random.default_rng(8)
# Across the start of summer time in Europe, in the hours from 08:00 to 17:00.
SECONDS = 86400 * RNG.integers(5, size=ROWS) + RNG.integers(8 * 3600, 17 * 3600, ROWS)
TIMES = pd.Series(pd.Timestamp("2024-03-29") + pd.to_timedelta(np.sort(SECONDS), "s"))
DATES = TIMES.dt.normalize()
PARIS = TIMES.dt.tz_localize("Europe/Paris")
COUNTS = pd.Series(RNG.poisson(6, ROWS))
LENGTHS = pd.Series(RNG.integers(1, 10**6, ROWS) / 100)
CHOSEN = pd.Series(RNG.random(ROWS) < 0.7)


def as_decimals(values):
    return values.map(lambda value: decimal.Decimal(str(value)))


def digits(form):
    return TIMES.dt.strftime(form).astype("int64")


def numeric(values):
    nullable = ["Int64", "int64[pyarrow]"] if values.dtype.kind == "i" else []
    types = [values.dtype, float, "Float64", str, *nullable]
    return [*map(values.astype, types), as_decimals(values)]


STAMPS = [
    *(TIMES.dt.as_unit(unit) for unit in ("s", "ns")),
    TIMES.astype(str),
    TIMES.dt.to_period("s"),
    TIMES.astype("timestamp[us][pyarrow]"),
    PARIS,
    PARIS.dt.tz_convert("UTC"),
    PARIS.map(lambda time: datetime.datetime.fromisoformat(time.isoformat())),
    *numeric(digits("%Y%m%d%H%M%S")),
    *numeric(TIMES.dt.as_unit("ms").astype("int64")),
    *numeric(TIMES.dt.as_unit("s").astype("int64") + 0.25),
]
DAYS = [
    DATES,
    DATES.dt.date,
    DATES.dt.to_period("D"),
    DATES.dt.tz_localize("Europe/Paris"),
    *numeric(digits("%Y%m%d")),
    *numeric(digits("%y%m%d")),
]
CLOCKS = [
    TIMES.dt.time,
    TIMES - DATES,
    (TIMES - DATES).dt.as_unit("ns") + pd.Timedelta("1us"),
    TIMES.dt.strftime("%H:%M:%S"),
    *numeric(digits("%H%M%S")),
    *numeric(digits("%H%M")),
]
DURATIONS = [*numeric(LENGTHS), LENGTHS.astype("float32"), pd.to_timedelta(LENGTHS, "s")]
FLAGS = [
    CHOSEN,
    CHOSEN.astype("boolean"),
    CHOSEN.map({True: "a", False: "b"}),
    CHOSEN.map({True: datetime.date(2020, 5, 17), False: datetime.date(2020, 6, 17)}),
    CHOSEN.map({True: datetime.time(7, 30), False: datetime.time(9)}),
    CHOSEN.map({True: pd.Timedelta("90min"), False: pd.Timedelta("2h")}),
    *numeric(CHOSEN + 20240401080006),
    *numeric(CHOSEN + 0.5),
]


@st.composite
def columns(draw, choices):
    """One of the choices, perhaps with blanks, and perhaps held as objects or as categories."""
    column = choices[draw(st.integers(0, len(choices) - 1))]
    column = column.mask(column.index.isin(draw(st.sampled_from([[], [7, 31]]))))
    return column.astype(draw(st.sampled_from([column.dtype, object, "category"])))


def forms(frame, folder):
    """The CSV file, the frame, and the frame as Arrow and Polars hold it."""
    frame.to_csv(path := folder.getbasetemp() / "frame.csv", index=False)
    found = [path, frame]
    if not any(isinstance(cell, pd.Period) for cell in frame.iloc[0]):  # a type of pandas alone
        table = pa.Table.from_pandas(frame)
        if not any(map(has_fixed_offset, frame.iloc[0])):  # Arrow keeps one offset to a column
            found += [table, pl.from_arrow(table)]
    return found


def has_fixed_offset(cell):
    return str(getattr(cell, "tzinfo", "")).startswith("UTC+")


@settings(max_examples=100)
@given(
    st.fixed_dictionaries({"arrival": columns(STAMPS)})
    | st.fixed_dictionaries({"date": columns(DAYS), "time": columns(CLOCKS)}),
    st.booleans(),
)
def test_arrivals(tmp_path_factory, times, named):
    frame = pd.DataFrame({**times, "handle": LENGTHS})
    options = {"time": sorted(times)} if named else {}
    logs = [read_log(data, **options).to_frame() for data in forms(frame, tmp_path_factory)]
    assert logs[0].arrival.iloc[0].floor("min") in (
        TIMES[0].floor("min") - pd.Timedelta(hours=hours) for hours in (0, 1)
    )
    for log in logs[1:]:
        pd.testing.assert_frame_equal(log, logs[0])


@given(columns(FLAGS))
def test_conditions(tmp_path_factory, flags):
    frame = pd.DataFrame({"arrival": TIMES, "flag": flags})
    for data in forms(frame, tmp_path_factory):
        log = read_log(data, time="arrival", case="none", where={"flag": flags[0]})
        assert list(log.to_frame().arrival) == list(TIMES[(CHOSEN[0] == CHOSEN) & flags.notna()])


@given(columns(numeric(COUNTS)))
def test_counts(tmp_path_factory, counts):
    frame = pd.DataFrame({"date": pd.date_range("2024-04-01", periods=ROWS), "calls": counts})
    for data in forms(frame, tmp_path_factory):
        found = read_counts(read_table(Source(data)), CountOptions())
        assert list(found.values) == list(COUNTS[counts.notna()])


@given(columns(DURATIONS), st.sampled_from(["handle", "time"]))
def test_values(tmp_path_factory, lengths, name):
    for data in forms(pd.DataFrame({"date": DATES, name: lengths}), tmp_path_factory):
        found = read_values(read_table(Source(data)), ValueOptions(), (0, np.inf))
        assert found.values == pytest.approx(LENGTHS[lengths.notna()].to_numpy(), rel=1e-6)


def test_digits_of_a_time_that_a_blank_made_floats():
    frame = pd.DataFrame({"arrival": digits("%Y%m%d%H%M%S").mask(TIMES.index == 3)})
    assert list(read_log(frame).to_frame().arrival) == list(TIMES.drop(3))


@pytest.mark.parametrize("time", [None, ("date", "time"), "time"])
def test_a_date_beside_a_timedelta(time):
    frame = pd.DataFrame({"date": DATES.dt.date, "time": TIMES - DATES})
    assert list(read_log(frame, time=time).to_frame().arrival) == list(TIMES)


@pytest.mark.parametrize(("name", "unit"), [("time", "s"), ("repair time", "min")])
def test_a_duration_beside_a_date_is_no_time_of_day(name, unit):
    frame = pd.DataFrame({"date": DATES, name: pd.to_timedelta(100 + COUNTS, unit)})
    assert list(read_log(frame).to_frame().arrival) == list(DATES)
