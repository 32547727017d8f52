"""Results that commit 76a6867 pickled still load, and still say what they said.

That commit made tests/data/76a6867/pickles by running this file: python test_pickles.py FOLDER
"""

import gzip
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import poissonness

STORED = Path(__file__).resolve().parents[1] / "data/76a6867/pickles"
NAMES = sorted(path.name.partition(".")[0] for path in STORED.glob("*.pickle.gz"))


def small_results():
    rng = np.random.default_rng(1)
    hours = pd.date_range("2024-04-01", "2024-04-15", freq="h")
    hours = hours[(hours.hour >= 9) & (hours.hour < 12) & (hours.day_of_week < 5)]
    starts = hours.repeat(rng.poisson(20 * rng.gamma(5, 1 / 5, len(hours))))
    times = (starts + pd.to_timedelta(rng.integers(3600, size=len(starts)), "s")).sort_values()
    calls = pd.DataFrame({"arrival": times, "talk": rng.gamma(2, 150, len(times)).round(3)})
    slots = times.floor("30min").value_counts().sort_index().rename_axis("slot").reset_index()
    model = poissonness.fit_arrivals(calls)
    return {
        "log": poissonness.read_log(calls),
        "model": model,
        "calendar": model.calendar,
        "arrivals": poissonness.check_arrivals(calls),
        "arrivals_against": poissonness.check_arrivals(calls, against=model.rates),
        "arrivals_in_slots": poissonness.check_arrivals(slots),
        "arrivals_as_gaps": poissonness.check_arrivals(rng.gamma(3, size=100), gaps=True),
        "counts": poissonness.check_counts([22, 20, 9, 31, 17, 12, 25, 14]),
        "fit": poissonness.check_fit(calls["talk"][:50], "exponential"),
        "fit_of_scipy": poissonness.check_fit(calls["talk"][:20], "gamma"),
        "staffing": poissonness.plan_staff(calls, service="talk", patience="5min"),
        "test": poissonness.arrival_test(np.sort(rng.random(50)), window=(0, 1), method="omnibus"),
        "erlang": poissonness.erlang(48, 1, 50),
    }


def numbers_of(result):
    """Those that any later version must still give, as JSON."""
    if isinstance(result, poissonness.ArrivalLog):
        return {"n": result.n, "rows": len(result.to_frame())}
    if isinstance(result, poissonness.TestResult):
        return {"statistic": result.statistic, "pvalue": result.pvalue, "n": result.n}
    if isinstance(result, poissonness.Calendar):
        return result.to_dict()
    if not hasattr(result, "tables"):
        return {"waited": float(result.waited), "mean_wait": float(result.mean_wait)}
    tables = {name: json.loads(table.to_json()) for name, table in result.tables.items()}
    return {"summary": list(result.summary), **tables}


def load(name):
    return pickle.loads(gzip.decompress((STORED / f"{name}.pickle.gz").read_bytes()))


def test_each_public_class_has_a_pickle():
    released = json.loads((STORED.parent / "interface.json").read_text())["signatures"]
    classes = {getattr(poissonness, name) for name in released if name[0].isupper()}
    assert classes <= {type(load(name)) for name in NAMES}


@pytest.mark.parametrize("name", NAMES)
def test_it_has_its_numbers(name):
    then = pd.json_normalize(json.loads((STORED / "numbers.json").read_text())[name])
    now = pd.json_normalize(json.loads(json.dumps(numbers_of(load(name)))))
    pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-6)


@pytest.mark.parametrize(
    "name", [n for n in NAMES if n not in ("log", "calendar", "test", "erlang")]
)
def test_a_result_prints_and_plots(name):
    result = load(name)
    assert str(result) == str(pickle.loads(pickle.dumps(result))) != ""
    assert json.dumps(result.to_dict(), allow_nan=False)
    assert result.plot(Figure().subplots()).has_data()


def test_a_model_draws_and_a_log_is_checked():
    assert len(load("model").simulate(days=5, rng=1)) > 100
    assert poissonness.check_arrivals(load("log")).pvalue == pytest.approx(load("arrivals").pvalue)


if __name__ == "__main__":
    folder, results = Path(sys.argv[1]), small_results()
    for name, result in results.items():
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(result), mtime=0))
    numbers = {name: numbers_of(result) for name, result in results.items()}
    (folder / "numbers.json").write_text(json.dumps(numbers) + "\n")
