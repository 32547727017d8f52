import datetime
import inspect
import json
import logging

import numpy as np
import pandas as pd
import pytest
from centres import MONDAY, simulate
from example_log import example_log

from poissonness import check_arrivals, plan_staff
from poissonness.cli.staff import command
from poissonness.common.errors import InputError

EXAMPLE = "resources/examples/simulated_calls.csv"


def log_of(centre="surges", **size):
    """Simulated calls, which last 5 minutes on average."""
    rng = np.random.default_rng(1)
    times = simulate(centre, rng, **{"days": 8, "volume": 60} | size)
    arrived = MONDAY + times.astype("timedelta64[s]")
    return pd.DataFrame({"arrived": arrived, "talk": np.ceil(rng.exponential(300, len(times)))})


@pytest.fixture(scope="module")
def calls():
    return log_of()


@pytest.fixture
def path(calls, save):
    return save(calls.to_csv(index=False))


@pytest.mark.slow
def test_the_command_and_the_function_agree(calls, path, run, answer, tmp_path):
    result = plan_staff(path, service=datetime.timedelta(minutes=5), output=tmp_path / "plan.csv")
    assert answer("staff", path, "--service", "5min") == json.loads(json.dumps(result.to_dict()))
    assert run("staff", path, "--service", "5min").stdout.strip() == str(result)
    assert plan_staff(calls, service="300s").slots == result.slots

    written = pd.read_csv(tmp_path / "plan.csv")
    slots = pd.DataFrame(result.slots).assign(days=lambda slots: slots.days.str.join(","))
    pd.testing.assert_frame_equal(written, slots, check_dtype=False, rtol=1e-5)
    assert (written.start[0], written.end.iloc[-1]) == ("08:00", "20:00")
    assert written.agents.sum() / 2 == pytest.approx(result.plan.agent_hours)


def test_it_takes_the_options_by_which_arrivals_reads_and_selects():
    keywords = set(inspect.signature(plan_staff).parameters)
    testing = {"alpha", "subinterval", "rates", "against", "by"}
    assert set(inspect.signature(check_arrivals).parameters) - testing <= keywords
    assert {flag.name for flag in command.params} - {"files", "as_json", "details"} == keywords - {
        "data",
        "rng",
    }


def test_the_shipped_example_is_the_simulated_one_and_misleads_erlang(root):
    assert (root / EXAMPLE).read_text() == example_log()
    result = plan_staff(root / EXAMPLE, service="handle_seconds")
    assert {slot.days for slot in result.slots} == {("mon",), ("tue", "wed", "thu", "fri")}
    assert result.poisson_plan.service_level_interval[1] < 0.8
    safe, hours, expected, cause = result.diagnosis[:4]
    assert safe.startswith("Erlang C is not safe here") and "A single month" in expected
    assert "Most of Erlang C's shortfall is due to surges" in cause
    monday, others = result.summary.groupby("days").agents.sum() / 2
    assert hours.startswith(f"Schedule {monday:.0f} agent-hours on each Monday; {others:.0f} on")
    assert f"{monday + 4 * others:.0f} a week" in hours


def test_a_day_that_closes_early_adds_no_row_for_the_others():
    stamps = log_of("poisson", days=21, volume=300).arrived
    late = (stamps.dt.day_of_week == 4) & (stamps.dt.hour * 60 + stamps.dt.minute >= 14 * 60 + 5)
    result = plan_staff(stamps[~late], service="5min", shrinkage="30%")
    assert "14:05" in set(result.summary.end) and "\n14:05" not in str(result)
    first = result.slots[0]
    erlangs = -(-first.poisson_agents * 10 // 7)
    assert "To schedule (Erlang C's)" in str(result) and f"{first.scheduled} ({erlangs})" in str(
        result
    )


def test_regular_calls_need_fewer_agents_than_erlang_says():
    diagnosis = plan_staff(log_of("e2", volume=300), service="5min").diagnosis
    assert "Erlang C is safe here" in diagnosis[0] and "% less than Erlang C" in diagnosis[1]
    assert "more evenly" in diagnosis[3]


@pytest.mark.slow
def test_a_trend_is_told_as_arrivals_measures_it():
    growing, steady = (log_of(name, days=20, volume=300) for name in ("growing", "poisson"))
    trend = check_arrivals(growing).to_dict()["predictability"]["sizes"]["trend"]["value"]
    assert trend == pytest.approx(0.3, abs=4 * 0.02)  # its standard error
    assert f"rising trend, of {trend:+.0%}" in " ".join(plan_staff(growing, service="5min").caveats)
    assert not plan_staff(steady, service="5min").caveats


def test_chosen_hours_and_weekdays_bound_the_plan(calls):
    result = plan_staff(calls, service="5min", hours="10:15-12:00", weekdays="mon", slot="1h")
    assert [(slot.days, slot.start, slot.end) for slot in result.slots] == [
        (("mon",), "10:15", "11:15"),
        (("mon",), "11:15", "12:00"),
    ]
    assert "too short to tell" in result.caveats[0]
    assert result.to_dict()["plan"]["service_level_interval"] is None


def test_abandon_replaces_only_the_default_target(path, answer):
    asked = ("staff", path, "--service", "5min", "--patience", "3min", "--abandon", "20%")
    alone, both = answer(*asked), answer(*asked, "--target", "80/20")
    assert alone["settings"]["targets"] == {"abandoned": 0.2}
    assert both["settings"]["targets"] == {"service_level": 0.8, "abandoned": 0.2}
    assert alone["plan"]["service_level"] < both["plan"]["service_level_interval"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "scale", "unit"),
    [
        ("talk_seconds", 1, None),
        ("Talk time (min)", 60, None),
        ("durationMs", 1e-3, None),
        ("talk", 3600, "h"),
        ("min_talk", 1, None),
    ],
)
def test_a_column_is_read_in_its_unit(calls, name, scale, unit):
    day = calls[:300]
    data = pd.DataFrame({"arrived": day.arrived, name: day.talk / scale})
    result = plan_staff(data, service=name, service_unit=unit).to_dict()
    assert result["settings"]["service_seconds"] == pytest.approx(day.talk.mean())
    assert any("no unit" in caveat for caveat in result["caveats"]) == (name == "min_talk")


def test_rows_without_service_still_arrive(calls):
    day = calls[:300]
    clock = [f"0:{seconds // 60:02.0f}:{seconds % 60:02.0f}" for seconds in day.talk]
    result = plan_staff(day.assign(talk=["", "0:00:00", "NA", *clock[3:]]), service="talk")
    assert result.n == 300
    assert result.to_dict()["settings"]["service_seconds"] == pytest.approx(day.talk[3:].mean())
    assert any(note.startswith("Left 3 rows") for note in result.notes)


def test_durations_keep_their_own_unit_whatever_the_name(calls):
    day = calls[:300]
    words = [f"{seconds // 60:.0f}m {seconds % 60:.0f}s" for seconds in day.talk]
    for durations in (pd.to_timedelta(day.talk, unit="s"), words):
        data = pd.DataFrame({"arrived": day.arrived, "talk_minutes": durations})
        settings = plan_staff(data, service="talk_minutes").to_dict()["settings"]
        assert settings["service_seconds"] == pytest.approx(day.talk.mean())


@pytest.mark.slow
def test_an_interval_report_gives_the_rates_and_mean_service_of_its_calls(calls):
    slots = calls.groupby(calls.arrived.dt.floor("30min")).talk
    report = slots.agg(calls="size", aht_seconds="mean").reset_index()
    counted, stamped = plan_staff(report, service="aht_seconds"), plan_staff(calls, service="talk")
    assert counted.to_dict()["input"] == "counts"
    assert counted.to_dict()["settings"]["service_seconds"] == pytest.approx(calls.talk.mean())
    assert [s.poisson_agents for s in counted.slots] == [s.poisson_agents for s in stamped.slots]
    assert any("hides any bursts" in caveat for caveat in counted.caveats)


def test_a_column_that_may_be_in_minutes_is_refused(calls):
    stays = log_of("emergency department", volume=12).assign(talk=lambda rows: rows.talk / 2)
    for data in (stays, calls.assign(talk=calls.talk / 60)):
        with pytest.raises(InputError, match=r"has no unit.*service_unit='s'"):
            plan_staff(data, service="talk")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--service 5", "--service needs a unit"),
        ("--service 0min", "--service takes a positive length"),
        ("--service 3d", "check the unit"),
        ("--service handle", "no column is named 'handle'"),
        ("--service arrived", "does not hold lengths"),
        ("--service 5min --service-unit s", "is for a column"),
        ("--service talk --service-unit fortnights", "takes ms, s, min or h"),
        ("--service 5min --target 100/20", "impossible"),
        ("--service 5min --target 0.8/20", "takes a percentage and a wait"),
        ("--service 5min --target 80", "takes a percentage and a wait"),
        ("--service 5min --abandon 3%", "--patience 3min"),
        ("--service 5min --patience 3min --abandon 0%", "impossible"),
        ("--service 5min --patience 3min --abandon 3", "such as 3%"),
        ("--service 5min --patience 3", "--patience needs a unit"),
        ("--service 5min --shrinkage 100%", "nobody would take calls"),
        ("--service 5min --shrinkage 30", "such as 30%"),
        ("--service 5min --max-occupancy 0%", "such as 85%"),
        ("--service 5min --max-occupancy 0.001%", "takes more than the limit"),
        ("--service 5min --mean-wait 0s", "--mean-wait"),
        ("--service 5min --volume 0", "--volume"),
        ("--service 5min --volume 1e6", "limit"),
        ("--service 5min --forecast nowhere.csv", "nowhere.csv"),
        ("--service 5min --slot 10s", "whole minutes"),
        ("--service 5min --output plan.xlsx", "ends in .csv"),
    ],
)
def test_bad_options_are_refused_with_the_cause(path, refusal, flags, message):
    assert message in refusal("staff", path, *flags.split())


def test_the_plan_never_replaces_the_log(path, refusal):
    assert "is the input file" in refusal("staff", path, "--service", "5min", "--output", path)


def test_it_says_what_it_is_doing(calls, caplog):
    with caplog.at_level(logging.DEBUG, "poissonness.progress"):
        plan_staff(calls[:300], service="5min")
    assert sum(message.startswith("Replaying plan") for message in caplog.messages) > 3


def test_the_page_has_its_plots_and_keeps_a_name_as_text(calls):
    name = "<script>talk</script> seconds"
    page = plan_staff(calls.rename(columns={"talk": name}), service=name).to_html()
    assert page.count("<img") == 4
    assert "<script" not in page
    assert "&lt;script&gt;talk" in page
