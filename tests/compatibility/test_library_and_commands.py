"""What each release gave for a user's own data still works.

tests/data/COMMIT/interface.json is what that commit itself gave. To record a release, run this file
with an installation of it: python test_library_and_commands.py FOLDER

The tests use only the public interface. New names, keywords, keys and columns may be added.
"""

import csv
import inspect
import json
import re
import shutil
import sys
import tempfile
from contextlib import chdir
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

import poissonness
from poissonness.cli.main import main

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
RELEASES = ["c81a3de", "bb93ebc", "76a6867"]
CALLS = [
    "arrivals calls.csv --rates rates.csv",
    "arrivals calls.csv --against stated.csv",
    "arrivals calls.csv --where queue=a --hours 10:00-12:00 --subinterval 1h --alpha 0.01 --seed 3",
    "arrivals busy_day.csv",
    "arrivals slots.csv",
    "arrivals gaps.csv --gaps",
    "staff calls.csv --service handle_seconds --output plan.csv",
    "staff calls.csv --service 5min --patience 3min --abandon 3% --target 90/30 --slot 1h",
    "staff slots.csv --service 4min",
    "counts standard_counts.csv",
    "counts slots.csv --column calls --by time",
    "fit calls.csv --column handle_seconds --dist exponential",
    "fit standard_counts.csv --dist gamma --params a=14,scale=1.3 --resolution none",
]
# Those that 76a6867 added.
LATER_CALLS = [
    "simulate calls.csv --days 1 --seed 1 --output drawn.csv",
    "staff calls.csv --service 5min --forecast stated.csv --shrinkage 30%",
    "counts standard_counts.csv --mean 18",
]
# These keys say what was read or asked, so they keep their values. Of any other key only the type
# is held, since a better estimator may move it.
FACTS = {
    *("n", "alpha", "input", "seed", "file", "where", "time", "column", "frequency", "by", "dist"),
    *("fitted", "group", "day", "measure", "targets", "within_seconds", "patience_seconds"),
    "service_column",
}
# It showed "80/20", and passing that differed from leaving it out. Both calls do what they did.
NEW_DEFAULT = "plan_staff", "target"
WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def true_rate(hour):
    """Of the made-up centre, which is open from Monday to Friday."""
    return 120 if 9 <= hour < 12 else 60 if 12 <= hour < 15 else 0


def write_inputs(folder):
    """Three weeks of Poisson calls that last 5 minutes on average, in several shapes."""
    rng = np.random.default_rng(1)
    hours = pd.date_range("2024-04-01", "2024-04-20", freq="h")
    hours = hours[hours.day_of_week < len(WORKDAYS)]
    starts = hours.repeat(rng.poisson([true_rate(hour) for hour in hours.hour]))
    times = (starts + pd.to_timedelta(rng.integers(3600, size=len(starts)), "s")).sort_values()
    calls = pd.DataFrame({"arrival": times, "queue": rng.choice(["a", "b"], len(times))})
    calls["handle_seconds"] = np.ceil(rng.exponential(300, len(times))).astype(int)
    calls.to_csv(folder / "calls.csv", index=False)

    extra = times[times.day == 3] + pd.Timedelta(days=7)
    busy = pd.DataFrame({"arrival": times.append(extra).sort_values()})
    busy.to_csv(folder / "busy_day.csv", index=False)
    counts = times.floor("30min").value_counts().sort_index()
    slots = {"date": counts.index.date, "time": counts.index.strftime("%H:%M"), "calls": counts}
    pd.DataFrame(slots).to_csv(folder / "slots.csv", index=False)
    pd.DataFrame({"gap": rng.gamma(3, size=400)}).to_csv(folder / "gaps.csv", index=False)
    (folder / "stated.csv").write_text(
        "days,start,arrivals_per_hour\nmon-fri,09:00,120\n,12:00,60\n,15:00,0\n"
    )
    for name in ("standard_arrivals.csv", "standard_counts.csv"):
        shutil.copy(ROOT / "resources" / "bank" / name, folder)


def signatures():
    """Each public name's parameters, with their kind and default."""
    return {
        name: [
            [p.name, p.kind.name, repr(p.default)]
            for p in inspect.signature(getattr(poissonness, name)).parameters.values()
        ]
        for name in poissonness.__all__
    }


def attributes():
    """The public methods and properties of each public class."""
    classes = {
        name: getattr(poissonness, name) for name in poissonness.__all__ if name[0].isupper()
    }
    return {name: [a for a in dir(kind) if a[0] != "_"] for name, kind in classes.items()}


def flags():
    """Whether each flag of each command takes a value."""
    commands = {name: main.get_command(None, name) for name in main.list_commands(None)}
    return {
        name: {
            flag: not p.is_flag
            for p in command.params
            for flag in p.opts + p.secondary_opts
            if flag[0] == "-"
        }
        for name, command in commands.items()
    }


def output(call):
    result = CliRunner().invoke(main, [*call.split(), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def record(folder):
    """Write what the installed release gives, with the rate table and the plan that it stores."""
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write_inputs(Path())
        answers = {call: output(call) for call in CALLS + LATER_CALLS}
        for name in ("rates.csv", "plan.csv"):
            shutil.copy(name, folder)
    interface = {"signatures": signatures(), "flags": flags(), "json": answers}
    interface["attributes"] = attributes()
    (folder / "interface.json").write_text(json.dumps(interface) + "\n", encoding="utf-8")


def released(commit):
    return json.loads((DATA / commit / "interface.json").read_text(encoding="utf-8"))


def assert_same_values(then, now, where):
    """Every released key is there with its value. Sentences may be reworded."""
    if isinstance(then, dict):
        for key, value in then.items():
            if key in ("diagnosis", "notes"):
                assert all(isinstance(sentence, str) for sentence in now[key])
            else:
                assert_same_values(value, now[key], f"{where}.{key}")
    elif isinstance(then, list):
        for at, (old, new) in enumerate(zip(then, now, strict=True)):
            assert_same_values(old, new, f"{where}[{at}]")
    else:  # processors differ in the last digits
        assert now == (pytest.approx(then, rel=1e-6) if isinstance(then, float) else then), where


def assert_same_types(then, now, where):
    """Every released key is there with its type. One that was null may have gained a value."""
    if isinstance(then, dict):
        assert isinstance(now, dict), where
        assert then.keys() <= now.keys(), where
        for key, value in then.items():
            check = assert_same_values if key in FACTS else assert_same_types
            check(value, now[key], f"{where}.{key}")
    elif isinstance(then, list):
        assert isinstance(now, list), where
        assert now or not then or where.endswith(("notes", "caveats")), where
        if then and now:
            assert_same_types(then[0], now[0], f"{where}[0]")
    elif then is not None:
        assert type(now) is type(then), where


def without_commands(text):
    """The next step is shown as a call in Python, and as a command in a terminal."""
    return re.sub(r"(poissonness (staff|simulate)|plan_staff\(|fit_arrivals\().*", "", text).split()


def rows_in(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


@pytest.fixture(scope="module", autouse=True)
def among_the_inputs(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("inputs")):
        write_inputs(Path())
        yield


@pytest.mark.parametrize("commit", RELEASES)
def test_public_names_keep_their_parameters(commit):
    def positional(parameters):
        return [parameter for parameter in parameters if parameter[1] != "KEYWORD_ONLY"]

    for name, then in released(commit)["signatures"].items():
        now = signatures()[name]
        assert positional(now)[: len(positional(then))] == positional(then), name
        changed = [parameter for parameter in then if parameter not in now]
        assert [p for p in changed if (name, p[0]) != NEW_DEFAULT] == [], name
        added = [default for *rest, default in now if [*rest, default] not in then]
        assert repr(inspect.Parameter.empty) not in added, name


def test_public_classes_keep_their_methods():
    for name, then in released("76a6867")["attributes"].items():
        assert set(then) <= set(attributes()[name]), name


@pytest.mark.parametrize("commit", RELEASES)
def test_commands_keep_their_flags(commit):
    assert_same_values(released(commit)["flags"], flags(), "flags")


@pytest.mark.parametrize("call", released("c81a3de")["json"])
def test_the_json_of_c81a3de_keeps_its_keys_and_values(call):
    command, file, *options = call.split()
    with chdir(ROOT / "resources" / "bank"):
        now = output(" ".join([command, file, *options]))
    # A corrected result: the bank's quarter of an hour was said to end at its last call.
    then = json.dumps(released("c81a3de")["json"][call]).replace("16:44:57", "16:45")
    then = json.loads(then)
    if command == "counts" or "--params" in options:
        # Corrected too: these verdicts claimed a shape and a scale that they had not tested.
        papers = now["parts"]["spread"] if command == "counts" else now["tests"]["lewis"]["pvalue"]
        assert papers == pytest.approx(then.pop("pvalue"), rel=1e-6)
        if "--by" in options:  # grouped by their own value, the counts do not vary at all
            assert (then.pop("verdict"), now["verdict"]) == ("consistent", "rejected")
    assert_same_values(then, now, call)


@pytest.mark.slow
@pytest.mark.parametrize("call", CALLS + LATER_CALLS)
def test_the_json_of_later_releases_keeps_its_keys_and_types(call):
    now = output(call)
    for commit in RELEASES[1:] if call in CALLS else RELEASES[2:]:
        assert_same_types(released(commit)["json"][call], now, call)
    if "verdict" in now:
        assert now["verdict"] == ("rejected" if now["pvalue"] <= now["alpha"] else "consistent")
    assert set(now["caveats"]) <= set(now["notes"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "keywords", "call"),
    [
        (
            "check_arrivals",
            {"where": {"queue": "a"}, "hours": ["10:00-12:00"], "weekdays": ["mon", "tue"]},
            "arrivals calls.csv --where queue=a --hours 10:00-12:00 --weekdays mon,tue",
        ),
        (
            "check_arrivals",
            {"window": ("2024-04-01", "2024-04-13"), "subinterval": timedelta(minutes=15)},
            "arrivals calls.csv --window 2024-04-01,2024-04-13 --subinterval 15min",
        ),
        (
            "check_arrivals",
            {"time": ("date", "time"), "alpha": 0.1, "seed": 2},
            "arrivals standard_arrivals.csv --time date,time --alpha 0.1 --seed 2",
        ),
        ("check_counts", {"column": "count"}, "counts standard_counts.csv --column count"),
        (
            "check_fit",
            {"dist": "gamma", "params": {"a": 14, "scale": 1.3}},
            "fit standard_counts.csv --dist gamma --params a=14,scale=1.3",
        ),
        (
            "plan_staff",
            {"service": timedelta(minutes=5), "patience": "3min", "abandon": 0.03},
            "staff calls.csv --service 5min --patience 3min --abandon 3%",
        ),
    ],
)
def test_a_function_answers_as_its_command_does(function, keywords, call, run):
    file = call.split()[1]
    result = getattr(poissonness, function)(file, **keywords)
    answer = output(call)
    assert result.to_dict() == answer
    assert (result.notes, result.caveats) == (answer["notes"], answer["caveats"])
    assert answer["diagnosis"][0].split()[:3] == result.diagnosis[0].split()[:3]
    assert without_commands(str(result)) == without_commands(run(*call.split()).stdout)
    in_memory = getattr(poissonness, function)(pd.read_csv(file), **keywords).to_dict()
    assert (in_memory["n"], in_memory["settings"]["file"]) == (answer["n"], None)


@pytest.mark.slow
def test_the_three_checks_have_their_attributes():
    arrivals = poissonness.check_arrivals("busy_day.csv")
    counts = poissonness.check_counts([22, 20, 9, 31, 17, 12, 25, 14])
    fit = poissonness.check_fit("calls.csv", stats.expon, column="handle_seconds")
    for result in (arrivals, counts, fit):
        answer = result.to_dict()
        for name in ("n", "pvalue", "verdict", "diagnosis"):
            assert getattr(result, name) == answer[name]
        assert result.rejected == (answer["verdict"] == "rejected")
        assert result.tests.keys() == answer["tests"].keys()
        for name, test in result.tests.items():
            assert isinstance(test, poissonness.TestResult)
            assert test.statistic == answer["tests"][name]["statistic"]
    for name in ("pvalue", "verdict", "variance_to_mean"):
        assert getattr(arrivals.predictability, name) == arrivals.to_dict()["predictability"][name]
    assert (arrivals.predictability.verdict, counts.verdict) == ("rejected", "rejected")
    assert fit.parameters == fit.to_dict()["parameters"]
    # The mean of 8,000 exponential values has a relative standard error of 1.1%.
    assert fit.distribution.mean() == pytest.approx(300, rel=0.05)
    regular = poissonness.check_arrivals(pd.read_csv("gaps.csv")["gap"].to_numpy(), gaps=True)
    assert (regular.verdict, regular.predictability) == ("rejected", None)


@pytest.mark.slow
def test_a_plan_has_its_attributes():
    result = poissonness.plan_staff("calls.csv", service="5min")
    answer = result.to_dict()
    slots = pd.DataFrame(result.slots)
    for column in rows_in(DATA / "bb93ebc/plan.csv")[0].keys() - {"days"}:
        assert list(slots[column]) == [slot[column] for slot in answer["slots"]]
    assert {day for days in slots["days"] for day in days} == set(WORKDAYS)
    for name in ("poisson_plan", "plan"):
        for measure in ("agent_hours", "service_level", "abandoned"):
            plan = getattr(result, name)
            low, high = getattr(plan, f"{measure}_interval")
            assert getattr(plan, measure) == answer[name][measure]
            assert [low, high] == answer[name][f"{measure}_interval"]
    # A share, not a percentage; and hours a day, of which the calls alone fill 45.
    assert 0.7 < result.plan.service_level < 0.9
    assert 45 < result.plan.agent_hours < 90


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "keywords", "call"),
    [
        ("check_arrivals", {}, "arrivals standard_arrivals.csv"),
        ("check_counts", {}, "counts standard_counts.csv"),
        ("check_fit", {"dist": "normal"}, "fit standard_counts.csv --dist normal"),
        ("plan_staff", {"service": "5min"}, "staff slots.csv --service 5min"),
    ],
)
def test_a_result_has_its_page(function, keywords, call, run, tmp_path):
    assert run(*call.split(), "--report", tmp_path / "page.html").exit_code == 0
    result = getattr(poissonness, function)(call.split()[1], **keywords)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert without_commands(result.to_html()) == without_commands(page)
    assert "<h1>" in result._repr_html_()


def test_a_rate_table_keeps_its_columns_and_meaning(tmp_path):
    """Over 15 days, a half hour's mean has a relative standard error of 5% at most."""
    poissonness.check_arrivals("calls.csv", rates=tmp_path / "rates.csv")
    rows = rows_in(tmp_path / "rates.csv")
    columns = list(rows_in(DATA / "bb93ebc/rates.csv")[0])
    assert list(rows[0])[: len(columns)] == columns
    assert (rows[0]["days"], rows[0]["start"]) == (",".join(WORKDAYS), "00:00")
    rates = {row["start"]: float(row["arrivals_per_hour"]) for row in rows[:48]}
    for hour in (3, 10, 13, 20):
        assert rates[f"{hour:02d}:30"] == pytest.approx(true_rate(hour), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("commit", RELEASES[1:])
def test_a_plan_file_keeps_its_columns_and_meaning(commit, tmp_path):
    poissonness.plan_staff("calls.csv", service="handle_seconds", output=tmp_path / "plan.csv")
    stored = rows_in(DATA / commit / "plan.csv")
    for then, now in zip(stored, rows_in(tmp_path / "plan.csv"), strict=True):
        assert list(now)[: len(then)] == list(then)
        assert all(now[column] == then[column] for column in ("days", "start", "end"))
        # Each is within 20% of the true rate, as above, and an agent takes 12 calls an hour.
        rate = true_rate(int(now["start"][:2]))
        assert float(now["arrivals_per_hour"]) == pytest.approx(rate, rel=0.2)
        for column in ("poisson_agents", "agents"):
            assert abs(int(now[column]) - int(then[column])) <= 0.2 * rate / 12 + 1


@pytest.mark.slow
@pytest.mark.parametrize("commit", RELEASES[1:])
@pytest.mark.parametrize("name", ["rates.csv", "plan.csv"])
def test_a_stored_table_opens_as_a_file_and_as_a_frame(name, commit):
    """Both were fitted to this log, so they expect as many calls as it has."""
    stored = DATA / commit / name
    for table in (stored, pd.read_csv(stored)):
        against = poissonness.check_arrivals("calls.csv", against=table).to_dict()["against"]
        assert against["expected"] == pytest.approx(against["arrivals"], rel=0.01)
    busy = poissonness.check_arrivals("busy_day.csv", against=stored)
    assert busy.verdict == "rejected"


def test_single_tests_and_formulas_have_their_attributes():
    statistic, pvalue = result = poissonness.count_test([3, 9, 4], calibration="nominal")
    assert (statistic, pvalue, result.n) == (result[0], result.pvalue, 3)
    assert poissonness.count_test([3, 9, 4], rng=1).details["nominal_pvalue"] == pvalue
    gaps = pd.read_csv("gaps.csv")["gap"]
    omnibus = poissonness.arrival_test(gaps.cumsum(), window=(0, 900), method="omnibus").details
    assert (omnibus["fired"], omnibus["outside"]) == ("shape", (gaps.cumsum() > 900).sum())
    assert omnibus["parts"].keys() == {"shape", "serial", "trend"}
    fitted = poissonness.iid_test(gaps, "exponential", rng=1).details
    assert fitted["fitted"].mean() == pytest.approx(gaps.mean())
    assert fitted["nominal_pvalue"] < 0.001
    queue = poissonness.erlang(1, 0.5, 1, within=0)  # M/M/1, busy for half of the time
    found = [queue.waited, queue.abandoned, queue.service_level, queue.mean_wait, queue.occupancy]
    assert found == pytest.approx([0.5, 0, 0.5, 0.5, 0.5])


@pytest.mark.parametrize(
    ("function", "keywords", "call"),
    [
        ("check_arrivals", {}, "arrivals"),
        ("check_counts", {}, "counts"),
        ("check_fit", {"dist": "normal"}, "fit --dist normal"),
        ("plan_staff", {"service": "5min"}, "staff --service 5min"),
    ],
)
def test_bad_input_is_a_value_error_or_status_2(function, keywords, call, refusal):
    with pytest.raises(ValueError, match=r"absent\.csv"):
        getattr(poissonness, function)("absent.csv", **keywords)
    assert "absent.csv" in refusal(*call.split(), "absent.csv")


def test_a_single_test_refuses_bad_input_with_a_value_error():
    with pytest.raises(ValueError, match="negative"):
        poissonness.count_test([3, -1])


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
