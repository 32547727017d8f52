import json
import re
import shlex
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from centres import DAY, HOUR, MINUTE, MONDAY, as_counts, simulate

from poissonness import check_arrivals
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import analyse_slots
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.arrivals.diagnosis import _serial
from poissonness.logs.reports.arrivals.result import ArrivalsResult


def stamps_of(times):
    return MONDAY + times.astype("timedelta64[s]")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("weekly", "Yes", "A Poisson model that follows the usual rate suits"),
        ("on the hour", "Yes", "swings within each half hour"),
        ("busy days", "No", "whole busy and quiet days"),
        ("surges", "No", "surges within the day"),
        ("h2", "No", "Expect higher peaks"),
        ("e2", "No", "Expect lower peaks"),
    ],
)
def test_one_question_gets_one_answer_and_the_next_step(name, answer, words, save_log, run):
    log = save_log(simulate(name, np.random.default_rng(1), days=21, volume=200))
    short, whole = (run("arrivals", log, "--alpha", 0.001, *more) for more in ([], ["--details"]))
    top = " ".join(short.stdout.partition("\n\n")[0].split())
    assert top.startswith(f"Are the arrivals Poisson? {answer} (") and words in top
    assert whole.stdout.startswith(short.stdout.partition("\n\n")[0]) and "Omnibus" in whole.stdout
    assert len(re.findall(r"\b(Yes|No|Nearly)\b|\?", whole.stdout)) == 2
    assert "--details" in short.stderr and "--details" not in whole.stderr
    assert "--service 5min --target 80/20" in top and ("simulate" in top) == (answer == "No")
    assert not re.search("scv|mnibus|understaff|overstaff", top)


def test_the_next_commands_can_be_run_as_they_are_shown(save, run, tmp_path):
    times = stamps_of(simulate("busy days", np.random.default_rng(2), days=14, volume=60))
    frame = pd.DataFrame({"came; $at": times, "left": times + 60, "type": "it's"})
    log = save(frame.to_csv(index=False), "my calls.csv")
    options = ["--time", "came; $at", "--where", "type=it's", "--hours", "9-12"]
    lines = run("arrivals", log, *options).stdout.splitlines()
    words = shlex.split(next(line for line in lines if "poissonness staff" in line))
    assert words[2:] == [log, "--service", "5min", "--target", "80/20", *options]
    assert run(*words[1:]).exit_code == 0
    words = shlex.split(next(line for line in lines if "poissonness simulate" in line))
    with chdir(tmp_path):
        assert run(*words[1:]).exit_code == 0 and Path("new_arrivals.csv").is_file()
    assert "plan_staff(data, service='5min'" in str(check_arrivals(frame, time="came; $at"))


@pytest.mark.parametrize(
    ("columns", "service"),
    [
        (["wait_seconds", "talk_seconds"], "talk_seconds"),
        (["talk time", "Handle Time", "duration"], "'Handle Time'"),
        (["queue_duration", "service_code"], "5min"),
    ],
)
def test_the_advice_names_the_log_s_own_handle_times(columns, service, save, run):
    rng = np.random.default_rng(2)
    frame = pd.DataFrame({"arrival": stamps_of(simulate("poisson", rng, days=3, volume=60))})
    frame[columns] = rng.integers(1, 900, (len(frame), len(columns)))
    assert f"--service {service} " in run("arrivals", save(frame.to_csv(index=False))).stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "most"),
    [
        ("arrivals", 20),
        ("counts --column handle_seconds", 20),
        ("fit --dist exponential", 20),
        ("staff --service handle_seconds --shrinkage 30%", 15 + 27),  # and the plan's 27 lines
    ],
)
def test_the_shipped_example_is_answered_in_a_few_lines(call, most, root, run):
    printed = run(*call.split(), root / "resources" / "examples" / "simulated_calls.csv")
    assert 3 < len(printed.output.splitlines()) <= most


def test_the_json(save_log, answer):
    times = simulate("busy days", np.random.default_rng(3), days=21, volume=100)
    result = answer("arrivals", save_log(times))
    found = result["predictability"]
    assert (result["input"], found["verdict"], found["time_scale"]) == ("times", "rejected", "days")
    assert found["sizes"]["days"]["low"] > 0.05 and found["variance_to_mean"] > 1.2
    assert vars(check_arrivals(stamps_of(times)).predictability).items() <= found.items()
    assert result["answer"] == "no" and result["answer_pvalue"] <= 0.05 < result["pvalue"]
    assert answer("arrivals", save_log(times[times < DAY]))["predictability"] is None


def test_no_verdict_stands_against_most_other_seeds():
    rng, moved = np.random.default_rng(4), 0
    stamps = stamps_of(rng.uniform(0, HOUR, 1500) // MINUTE * MINUTE)  # the noise is nearly all
    for seed in range(12):
        result = check_arrivals(stamps, seed=seed, alpha=0.25)
        flips = re.search(r"(\d+) of 19 other seeds", " ".join(result.notes))
        assert not flips or int(flips[1]) <= 10
        assert result.pvalue == result.tests["omnibus"].pvalue
        moved += any("in the minority" in note for note in result.notes)
    assert moved


@pytest.mark.parametrize(
    ("ranks", "correlation", "words"),
    [(-3, -0.07, "alternate"), (-3, 0.07, "does not show"), (3, -0.07, "does not show")],
)
def test_dependence_is_worded_by_the_correlation_beside_it(ranks, correlation, words):
    assert words in _serial(ranks, correlation)


def test_shorter_subintervals_are_mentioned_only_if_listed():
    rng = np.random.default_rng(5)
    minutes = 5 * rng.integers(300, size=6000) + np.floor(5 * rng.random(6000) ** 0.7)
    result = check_arrivals(stamps_of(minutes * MINUTE), subinterval="5min").to_dict()
    assert result["subintervals"][0]["subinterval"] == "5min"
    assert "changes within" in " ".join(result["diagnosis"])
    assert not re.search("(If|the) shorter ones", json.dumps(result))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("days", "width", "dated"),
    [(15, 15 * MINUTE, True), (1, HOUR, True), (5, HOUR, False), (30, DAY, True)],
)
def test_slot_counts_are_reported_in_every_form(days, width, dated):
    times = simulate("surges", np.random.default_rng(6), days=days)
    slots = as_counts(times, width, (0, 24))
    slots = slots if dated else replace(slots, first_day=None, weekdays=None)
    outcome = analyse_slots(slots, Choices())
    result = ArrivalsResult(Origin(("calls.csv",)), Notes(), Choices(), outcome, None, {})
    as_json = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (as_json["input"], as_json["n"]) == ("counts", len(times))
    assert "Next:" in str(result) and "<img" in result.to_html()


def test_one_week_of_counts_is_not_told_to_staff_up_for_its_weekly_pattern():
    outcome = analyse_slots(
        as_counts(simulate("weekly", np.random.default_rng(7), days=7)), Choices()
    )
    result = ArrivalsResult(
        Origin(("calls.csv",)), Notes(), Choices(alpha=0.001), outcome, None, {}
    )
    assert "weekly pattern" in result.caveats[0] and "Next: Test two weeks" in str(result)
    assert result.answer == "unclear"
