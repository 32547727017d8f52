"""`ArrivalModel.save`, `load_model`, and `simulate` on a saved model."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from centres import DAY, simulate
from matplotlib.figure import Figure

from poissonness import fit_arrivals, load_example, load_model

VERSION_1 = Path(__file__).resolve().parents[2] / "data/logs/model_version_1.json"


def dated(seconds):
    return np.datetime64("2024-04-01", "s") + seconds.astype(int)


def month_end(rng):
    days = pd.bdate_range("2024-01-01", "2024-06-30").drop("2024-04-01")
    starts = days.repeat(rng.poisson(np.where(days.day <= 3, 160, 100)))
    return fit_arrivals(starts + pd.to_timedelta(rng.integers(32400, 61200, len(starts)), "s"))


MODELS = {
    "surges and bursts": lambda rng: fit_arrivals(
        load_example("simulated_calls"), closed="2024-04-09"
    ),
    "busy days": lambda rng: fit_arrivals(dated(simulate("busy days", rng, days=28, volume=60))),
    "regular": lambda rng: fit_arrivals(dated(simulate("e2", rng, days=7, volume=60))),
    "nights": lambda rng: fit_arrivals(dated(rng.uniform(0, 14 * DAY, 5000)), hours="22:00-06:00"),
    "no dates": lambda rng: fit_arrivals(
        pd.Series(dated(np.sort(rng.uniform(0, 9 * DAY, 900)))).dt.time
    ),
    "turn of the month": month_end,
}


@pytest.mark.parametrize("name", MODELS)
def test_a_loaded_model_is_the_saved_one(name, tmp_path):
    model, path = MODELS[name](np.random.default_rng(1)), tmp_path / "model.json"
    assert bool(model.calendar.month_patterns) == (name == "turn of the month")
    model.save(path)
    loaded, text = load_model(path), path.read_text()
    for asked in ({}, {"start": "2024-03-25", "volume": 1.3}, {"poisson": True}):
        np.testing.assert_array_equal(
            loaded.simulate(rng=3, **asked), model.simulate(rng=3, **asked)
        )
    assert (loaded.calendar, loaded.variability) == (model.calendar, model.variability)
    pd.testing.assert_frame_equal(loaded.rates, model.rates)
    assert str(loaded).split()[:9] == str(model).split()[:9]
    assert loaded.plot(Figure().subplots()).has_data()
    loaded.save(path)
    assert path.read_text() == text


def test_the_file_holds_no_row_of_the_log(tmp_path):
    calls = load_example("simulated_calls").astype(str)
    calls.loc[77, "arrival"] = "Jane Roe called"
    model = fit_arrivals(calls, skip_bad_rows=True)
    model.save(tmp_path / "model.json")
    text = (tmp_path / "model.json").read_text()
    assert "Jane Roe" in str(model) and "Jane Roe" not in text
    assert len(text) < len(calls)  # so not even a byte for each row


def test_the_command_saves_and_draws_again(run, refusal, save, tmp_path):
    log, model = save(load_example("simulated_calls").to_csv(index=False)), tmp_path / "m.json"
    first = run("simulate", log, "--days", 3, "--seed", 4, "--save", model).stdout
    assert run("simulate", model, "--days", 3, "--seed", 4).stdout == first != ""
    assert run("simulate", "-", "--days", 3, "--seed", 4, stdin=model.read_bytes()).stdout == first
    assert "--hours is for a log" in refusal("simulate", model, "--hours", "10-12")
    assert "is a saved model" in refusal("arrivals", model)
    with pytest.raises(ValueError, match="is the log itself"):
        fit_arrivals(log).save(log)


def test_version_1_still_opens():
    """Its own rates give the bound: four standard errors of a Poisson count."""
    model = load_model(VERSION_1)
    assert model.calendar.day_groups == [("mon",), ("tue", "wed", "thu", "fri")]
    rates = model.rates
    week = (rates.arrivals_per_hour / 2 * rates.days.str.split(",").str.len()).sum()
    assert len(model.simulate(7, poisson=True, rng=1)) == pytest.approx(week, abs=4 * week**0.5)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda m: m.update(version=2), "format version 2.*upgrade"),
        (lambda m: m.pop("format"), "no saved model"),
        (lambda m: m["process"].pop("next_day"), "process.next_day"),
        (lambda m: m["process"]["weekdays"].pop(), "a week has seven"),
        (lambda m: m["process"]["weekdays"][2]["edges"].reverse(), "weekdays.2.edges"),
        (lambda m: m["process"]["weekdays"][1]["per_second"].pop(), "weekdays.1"),
        (lambda m: m["process"].update(burst_excess=float("nan")), "process.burst_excess"),
        (lambda m: m["process"].update(burst_excess=-1), "each size and factor"),
    ],
)
def test_a_damaged_model_gets_its_cause(damage, cause, save):
    model = json.loads(VERSION_1.read_text())
    damage(model)
    with pytest.raises(ValueError, match=cause):
        load_model(save(json.dumps(model)))


def test_a_model_that_was_cut_short_is_refused(refusal, save):
    assert "no whole JSON" in refusal("simulate", save(VERSION_1.read_text()[:900]))
