"""`check_arrivals`, `check_counts` and `check_fit`: the commands, from Python."""

import datetime
import inspect
import subprocess
import sys
from importlib import import_module

import matplotlib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import poissonness
from poissonness import check_arrivals, check_counts, check_fit

HOLDERS = {
    "pandas": lambda frame: frame,
    "Polars": pl.from_pandas,
    "lazy Polars": lambda frame: pl.from_pandas(frame).lazy(),
    "Arrow": pa.table,
    "mapping": lambda frame: frame.to_dict("list"),
}


@pytest.fixture(scope="module")
def bank(root):
    return root / "resources" / "bank" / "standard_arrivals.csv"


def without_origin(result):
    return result | {"settings": result["settings"] | {"file": None}}


def test_a_path_gives_the_command_s_json_and_text(bank, answer, run):
    result = check_arrivals(
        bank, where={"outcome": "AGENT"}, subinterval=datetime.timedelta(minutes=5)
    )
    flags = ["--where", "outcome=AGENT", "--subinterval", "5min"]
    assert result.to_dict() == answer("arrivals", bank, *flags)
    assert f"{result}\n" == run("arrivals", bank, *flags).stdout


@pytest.mark.parametrize("holder", HOLDERS)
def test_a_frame_gives_the_command_s_result(holder, bank, answer):
    result = check_arrivals(HOLDERS[holder](pd.read_csv(bank)))
    assert result.to_dict() == without_origin(answer("arrivals", bank))


@pytest.mark.slow
@pytest.mark.parametrize(
    "form",
    [
        lambda t: t,
        lambda t: t.to_numpy(),
        lambda t: list(t),
        lambda t: pd.DatetimeIndex(t),
        lambda t: t.astype(str),
        lambda t: t.dt.tz_localize("Asia/Tokyo"),
        lambda t: t.astype("category"),
        pl.from_pandas,
        pa.array,
        lambda t: pd.DataFrame({"queue": "a", "mixed": [1, "b"] * 150}, index=t),
    ],
)
def test_a_column_of_times(form, stamps, save, answer):
    expected = answer("arrivals", save(stamps.to_csv(index=False, header=["at"])))
    assert check_arrivals(form(stamps)).pvalue == expected["pvalue"]


@pytest.mark.slow
@pytest.mark.parametrize("day", [lambda t: t.dt.day, lambda t: t.dt.day_name()])
def test_days_without_dates_get_the_dated_log_s_verdict(day, stamps):
    result = check_arrivals(pd.DataFrame({"day": day(stamps), "time": stamps.dt.time}))
    assert result.pvalue == check_arrivals(stamps).pvalue
    assert "1970" not in str(result) and "<img" in result.to_html()


def test_a_sparse_log_of_numbered_days_gets_the_dated_log_s_verdict():
    seconds = np.sort(np.random.default_rng(4).uniform(0, 60 * 86_400, 120)).round()
    stamps = pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(seconds, "s"))  # a Monday
    numbered = pd.DataFrame({"day": stamps.dt.day_of_year, "time": stamps.dt.time})
    assert check_arrivals(numbered).pvalue == check_arrivals(stamps).pvalue


def test_a_resampled_series_is_counts_by_slot(stamps):
    result = check_arrivals(pd.Series(1, stamps).resample("1h").sum()).to_dict()
    assert (result["input"], result["n"]) == ("counts", 300)


@pytest.mark.slow
def test_durations_are_seconds():
    seconds = np.random.default_rng(1).lognormal(5, 0.6, 80).round()
    durations = pd.Series(pd.to_timedelta(seconds, "s"), name="x")
    for data in (durations, pl.from_pandas(durations), durations.to_frame().assign(id=range(80))):
        assert check_fit(data, "exponential").pvalue == check_fit(seconds, "exponential").pvalue
    assert check_arrivals(durations, gaps=True).pvalue == check_arrivals(seconds, gaps=True).pvalue


def test_a_frozen_distribution_is_not_fitted():
    values = np.random.default_rng(2).gamma(2, 50, 100)
    frozen = check_fit(values, stats.gamma(2, scale=50))
    assert frozen.pvalue == check_fit(values, "gamma", params={"a": 2, "scale": 50}).pvalue
    assert frozen.parameters == {"a": 2, "loc": 0, "scale": 50}


@pytest.mark.slow
def test_a_notebook_gets_the_page_and_keeps_its_own_style(stamps):
    before = dict(matplotlib.rcParams)
    page = check_arrivals(stamps.rename("<b>$x$"))._repr_html_()
    assert page.lstrip().startswith('<div class="poissonness') and "data:image/png" in page
    assert "&lt;b&gt;$x$" in page and "<b>" not in page
    rules = page.partition("<style>")[2].partition("</style>")[0].strip().splitlines()
    assert all(rule.startswith(".poissonness") for rule in rules)
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: check_counts(pd.DataFrame({"a": [3, 9, 1], "b": [7, 2, 1]})), "with column='a'"),
        (lambda: check_counts([3, 4], alpha=2), "alpha= must be"),
        (lambda: check_counts([3, 4], seed=-1), "seed= must be"),
        (lambda: check_counts([]), "no rows"),
        (lambda: check_counts(7), "got int"),
        (lambda: check_counts([3, -4, 5]), "row 2"),
        (lambda: check_arrivals([1, 2, 4, 8, 9], date_order="ydm"), "date_order= takes"),
        (lambda: check_fit([1, 2, 4, 8, 9], stats.poisson(3)), "not a continuous"),
    ],
)
def test_an_error_names_the_keyword(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("arrivals", "check_arrivals"),
        ("counts", "check_counts"),
        ("fit", "check_fit"),
        ("staff", "plan_staff"),
    ],
)
def test_the_keywords_are_the_flags(command, function):
    flags = {flag.name for flag in import_module(f"poissonness.cli.{command}").command.params}
    keywords = set(inspect.signature(getattr(poissonness, function)).parameters)
    assert flags - {"files", "as_json", "details"} == keywords - {"data", "rng"}


@pytest.mark.slow
def test_other_libraries_are_left_as_they_are():
    code = """
import gc, os, sys
import numpy as np
before = dict(os.environ), gc.get_threshold()
import poissonness
poissonness.check_arrivals(np.cumsum(np.random.default_rng(1).exponential(size=50)))
assert (dict(os.environ), gc.get_threshold()) == before
assert None not in sys.modules.values()
assert not [finder for finder in sys.meta_path if "poissonness" in type(finder).__module__]
import numba
assert numba.njit(lambda x: np.correlate(x, x) @ np.ones(1))(np.ones(3)) == 3
assert sys.modules["numba.np.arraymath"]._HAVE_BLAS
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("hours", [range(1, 61), ["morning", "noon", "night"] * 20])
def test_hours_that_are_no_times_of_day_do_not_stop_counts(hours):
    calls = np.random.default_rng(2).poisson(8, 60)
    result = check_counts(pd.DataFrame({"hour": hours, "calls": calls}), column="calls")
    assert result.pvalue == check_counts(calls).pvalue


def test_slots_without_days_each_get_their_own_mean():
    calls = np.random.default_rng(2).poisson([5, 20, 60] * 20)
    frame = pd.DataFrame({"time": ["08:00", "09:00", "10:00"] * 20, "calls": calls})
    result = check_counts(frame)
    assert result.pvalue == check_counts(frame, by="time").pvalue
    assert result.caveats == ["Gave each 'time' its own mean."]
