"""The three tests on the columns of pandas, Polars and Arrow."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

from poissonness import arrival_test, count_test, iid_test

HOLDERS = {
    "pandas column": lambda frame: frame["x"],
    "pandas frame": lambda frame: frame,
    "pandas backed by Arrow": lambda frame: pa.table(frame).to_pandas(types_mapper=pd.ArrowDtype),
    "Polars column": lambda frame: pl.from_pandas(frame)["x"],
    "Polars frame": pl.from_pandas,
    "Arrow array": lambda frame: pa.array(frame["x"]),
    "Arrow column": lambda frame: pa.table(frame)["x"],
    "Arrow table": pa.table,
    "list": lambda frame: list(frame["x"]),
}
SECONDS = np.random.default_rng(1).integers(1, 5 * 3600, 200)


@pytest.fixture(params=HOLDERS)
def held(request):
    return lambda values: HOLDERS[request.param](pd.DataFrame({"x": values}))


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_date_times(held, zone):
    start = pd.Timestamp("2024-04-01 08:00", tz=zone)
    times = held(start + pd.to_timedelta(SECONDS, "s"))
    result = arrival_test(times, window=(start, start + pd.Timedelta("5h")), subinterval="1h")
    expected = arrival_test(SECONDS, window=(0, 5 * 3600), subinterval=3600)
    assert tuple(result) == pytest.approx(tuple(expected))


def test_durations_are_seconds(held):
    durations = held(pd.to_timedelta(SECONDS, "s"))
    result = arrival_test(durations, window=(0, "5h"), subinterval="1h")
    assert result == arrival_test(SECONDS, window=(0, 5 * 3600), subinterval=3600)
    assert iid_test(durations, stats.expon(0, 9000)) == iid_test(SECONDS, stats.expon(0, 9000))


def test_numbers(held):
    assert count_test(held(SECONDS % 7)) == count_test(SECONDS % 7)
    assert arrival_test(held(SECONDS)) == arrival_test(SECONDS)


def test_a_missing_value_is_named(held):
    with pytest.raises(ValueError, match=r"NaN|missing|real numbers"):
        iid_test(held(pd.to_timedelta([1, None, 3, 4], "s")), stats.expon())


def test_a_window_for_durations_needs_its_unit():
    with pytest.raises(ValueError, match="needs units"):
        arrival_test(pd.to_timedelta(SECONDS, "s"), window=(0, 300))


def test_a_histogram_is_a_fixed_distribution():
    histogram = stats.rv_histogram(([1, 1], [0, 9000, 18_000]), density=False)
    expected = tuple(iid_test(SECONDS, stats.uniform(0, 18_000)))
    for dist in (histogram, histogram()):
        assert tuple(iid_test(SECONDS, dist)) == pytest.approx(expected)


@pytest.mark.parametrize("dist", [stats.poisson, stats.poisson(3), stats.Binomial(n=9, p=0.4)])
def test_a_discrete_distribution_is_refused(dist):
    with pytest.raises(ValueError, match="discrete"):
        iid_test([1, 2, 3, 4, 5], dist)


def test_scipy_s_newer_continuous_distributions_are_taken():
    x = np.random.default_rng(2).normal(size=30)
    assert iid_test(x, stats.Normal()).pvalue == pytest.approx(iid_test(x, stats.norm()).pvalue)
