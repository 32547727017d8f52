"""The library takes Python's own values, and its results behave as those of other libraries do."""

import inspect
import pickle
import re
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from centres import MONDAY, simulate
from matplotlib.figure import Figure
from scipy import stats

import poissonness
from poissonness import check_arrivals, check_counts, check_fit, fit_arrivals, plan_staff, read_log


@pytest.fixture(scope="module")
def calls():
    rng = np.random.default_rng(1)
    times = simulate("busy days", rng, days=28, volume=60)
    return pd.DataFrame(
        {
            "arrived": MONDAY + times.astype("timedelta64[s]"),
            "talk_seconds": np.ceil(rng.gamma(3, 100, len(times))),
            "queue=a,b": rng.choice(["x", "y"], len(times)),
        }
    )


@pytest.fixture(scope="module")
def day(calls):
    return calls[calls.arrived < "2024-04-02"]


@pytest.fixture(scope="module")
def results(calls):
    return {
        "ArrivalsResult": check_arrivals(calls, against=fit_arrivals(calls).rates),
        "ArrivalModel": fit_arrivals(calls),
        "StaffingResult": plan_staff(calls, service="5min"),
        "CountsResult": check_counts(
            {"site": [*"ab"] * 4, "n": [3, 9, 4, 7, 5, 8, 2, 6]}, by="site"
        ),
        "FitResult": check_fit(calls.talk_seconds[:60], "lognormal"),
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"weekdays": [0, np.int64(2)]}, {"weekdays": "mon,wed"}),
        ({"weekdays": 0}, {"weekdays": "mon"}),
        ({"weekdays": range(5)}, {"weekdays": "mon-fri"}),
        ({"hours": (time(10), time(16, 30))}, {"hours": "10:00-16:30"}),
        ({"hours": [(time(9), time(12)), (time(18), time(0))]}, {"hours": "9-12,18-24"}),
        (
            {"window": (date(2024, 4, 2), datetime(2024, 4, 9, 12))},
            {"window": "2024-04-02,2024-04-09 12:00"},
        ),
        (
            {"window": np.array(["2024-04-02", "2024-04-09"], "M8[ns]")},
            {"window": "2024-04-02,2024-04-09"},
        ),
        ({"subinterval": pd.Timedelta("20min")}, {"subinterval": "20min"}),
        ({"rng": 3}, {"seed": 3}),
    ],
)
def test_a_value_does_what_its_text_does(values, text, calls):
    assert check_arrivals(calls, **values).to_dict() == check_arrivals(calls, **text).to_dict()


def test_a_window_of_one_day_takes_times_of_day(day):
    assert read_log(day, window=(time(9), time(11))).n == day.arrived.dt.hour.isin([9, 10]).sum()


def test_a_column_s_name_is_not_parsed(calls):
    assert read_log(calls, where={"queue=a,b": ["x"]}).n == (calls["queue=a,b"] == "x").sum()


def test_a_generator_gives_a_seed_that_repeats_the_result(day):
    result = check_arrivals(day, rng=np.random.default_rng(1))
    assert check_arrivals(day, seed=result.to_dict()["settings"]["seed"]).pvalue == result.pvalue
    assert check_arrivals(day, rng=np.random.default_rng(2)).pvalue != result.pvalue


@pytest.mark.parametrize(
    "form",
    [
        lambda stamps: stamps.astype(str).tolist(),
        lambda stamps: [stamp.to_pydatetime() for stamp in stamps],
        lambda stamps: pa.array(stamps.astype(str).tolist(), pa.string_view()),
        lambda stamps: read_log(stamps),
        lambda stamps: read_log(stamps).to_frame(),
    ],
)
def test_stamps_in_any_form(form, day):
    assert check_arrivals(form(day.arrived)).pvalue == check_arrivals(day).pvalue


def test_rows_are_selected_from_arrow_s_string_view(day):
    texts = {name: pa.array(day[name].astype(str).tolist(), pa.string_view()) for name in day}
    where = {"queue=a,b": "x"}
    assert read_log(pa.table(texts), where=where).n == read_log(day, where=where).n


@pytest.mark.slow
def test_a_log_is_read_once_and_stays_as_it_was(day):
    log = pickle.loads(pickle.dumps(read_log(day, where={"queue=a,b": "x"})))
    before = log.notes
    planned = plan_staff(log, service="talk_seconds")
    assert planned.n == log.n and log.notes == before and len(planned.notes) > len(before)
    with pytest.raises(ValueError, match="read already: give time= to read_log"):
        check_arrivals(log, time="arrived")


def test_counts_by_slot_come_back_as_a_frame(calls):
    counts = pd.Series(1, calls.arrived).resample("1h").sum()
    frame = read_log(counts).to_frame()
    assert list(frame.start) == list(counts.index) and list(frame.arrivals) == list(counts)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("service", "unit"),
    [
        (lambda day: day.talk_seconds, None),
        (lambda day: pd.to_timedelta(day.talk_seconds, "s").rename(None), None),
        (lambda day: np.tile(day.talk_seconds / 60, 2), "min"),
        (lambda day: stats.gamma(3, scale=day.talk_seconds.mean() / 3), None),
        (lambda day: stats.expon(scale=day.talk_seconds.mean() / 60), "min"),
        (lambda day: stats.Uniform(a=0, b=2 * day.talk_seconds.mean()), None),
    ],
)
def test_service_times_in_any_form(service, unit, day):
    settings = plan_staff(day, service=service(day), service_unit=unit).to_dict()["settings"]
    assert settings["service_seconds"] == pytest.approx(day.talk_seconds.mean())


def test_a_distribution_s_spread_reaches_the_plan(day):
    assert "scv 0.33" in " ".join(
        plan_staff(day, service=stats.gamma(3, scale=100)).to_text().split()
    )


class Ramp(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x

    def _cdf(self, x):
        return x**2

    def _ppf(self, q):
        return np.sqrt(q)


@pytest.mark.parametrize(
    "dist",
    [
        stats.rv_histogram((np.arange(1, 200, 2), np.linspace(0, 1, 101)), density=False),
        Ramp(a=0, b=1)(),
        stats.make_distribution(stats.powerlaw)(a=2),
    ],
)
def test_any_continuous_distribution_is_a_null(dist):
    values = np.sqrt(np.random.default_rng(1).random(300))
    result = check_fit(values, dist)
    assert result.pvalue == pytest.approx(check_fit(values, stats.powerlaw(2)).pvalue, abs=0.05)
    assert check_fit(values**2, dist).rejected and "<img" in result.to_html()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"service": stats.expon}, "family of distributions"),
        ({"service": stats.norm(300, 300)}, "negative lengths"),
        ({"service": stats.pareto(0.9, scale=60)}, "no finite mean"),
        ({"service": 300}, "service= needs a unit"),
        ({"service": "5min", "weekdays": [7]}, "0 for Monday to 6"),
        ({"service": "5min", "hours": (9, 17)}, "hours= takes ranges"),
        ({"service": "5min", "slot": timedelta(0)}, "slot= takes a positive"),
        ({"service": "5min", "seed": 1, "rng": 2}, "and not both"),
    ],
)
def test_a_bad_value_gets_its_cause(keywords, cause, day):
    with pytest.raises(ValueError, match=cause):
        plan_staff(day, **keywords)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "needed"),
    [
        (check_arrivals, {}),
        (fit_arrivals, {}),
        (check_fit, {"dist": "exponential"}),
        (plan_staff, {"service": "5min", "patience": "3min", "abandon": 0.2}),
    ],
)
def test_passing_every_default_changes_nothing(function, needed, day):
    parameters = inspect.signature(function).parameters.values()
    # Through `repr`, as a reader of the signature would type them.
    shown = {p.name: eval(repr(p.default)) for p in parameters if p.default is not p.empty}
    assert function(day, **shown | needed).to_dict() == function(day, **needed).to_dict()


def test_python_is_told_keywords_and_a_terminal_flags(root, run):
    path = root / "tests/data/logs/watched_in_different_shifts.csv.gz"
    result = check_arrivals(path)
    assert "closed='none'" in result.caveats[0]
    assert not re.search(r"--[a-z]{3}|poissonness [a-z]", f"{result} {result.to_dict()}")
    assert "--closed none" in " ".join(run("arrivals", path).stdout.split())


def test_the_suggested_call_runs_as_it_is_shown(calls):
    result = check_arrivals(calls, where={"queue=a,b": ["x", "y"]}, weekdays=[0, 1, 2, 3])
    (call,) = re.findall(r"plan_staff\(.*", str(result))
    assert eval(call, {"plan_staff": plan_staff, "data": calls}).n == result.n


CLASSES = ["ArrivalsResult", "ArrivalModel", "StaffingResult", "CountsResult", "FitResult"]


@pytest.mark.slow
@pytest.mark.parametrize("name", CLASSES)
def test_a_result_is_public_and_pickles(name, results):
    result = results[name]
    assert type(result) is getattr(poissonness, name) and "Attributes" in type(result).__doc__
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), str(copy)) == (result.to_dict(), str(result))


@pytest.mark.slow
@pytest.mark.parametrize("dist", ["gamma", stats.weibull_min(2, scale=300)])
def test_a_fit_of_any_family_pickles(dist, day):
    result = check_fit(day.talk_seconds[:20], dist)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.slow
@pytest.mark.parametrize("name", CLASSES)
def test_its_tables_hold_numbers_and_its_plots_draw_on_given_axes(name, results):
    result = results[name]
    assert result.summary.equals(next(iter(result.tables.values())))
    assert all(len(table.select_dtypes("number").columns) for table in result.tables.values())
    for kind in result.plot_kinds:
        axes, other = Figure().subplots(2)
        assert result.plot(axes, kind=kind) is axes and axes.has_data() and not other.has_data()
    with pytest.raises(ValueError, match="kind= takes one of"):
        result.plot(Figure().subplots(), kind="pie")


def test_the_index_of_dispersion_has_the_model_s_curve(results):
    axes = results["ArrivalModel"].plot(Figure().subplots(), kind="index")
    curves = {line.get_label(): line.get_ydata() for line in axes.lines}
    # At four hours, busy days lift both to about 4. Four weeks fix that to within a factor of 2.
    assert curves["all days"][-2] > 1.5
    assert 1 / 2 < curves["the model"][-2] / curves["all days"][-2] < 2
