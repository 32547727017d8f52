"""What commit c81a3de released for a user's own data still works.

tests/data/release/interface.json is what that commit itself gave. Run this file with an
installation of a release to write its record: python test_library_and_commands.py > FILE
"""

import inspect
import json
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import poissonness
from poissonness.cli.main import main

ROOT = Path(__file__).resolve().parents[2]
RECORD = ROOT / "tests" / "data" / "release" / "interface.json"
CALLS = [
    "arrivals standard_arrivals.csv",
    "arrivals standard_arrivals.csv --hours 16:30-16:45 --subinterval 15min --resolution none",
    "arrivals standard_arrivals.csv --where outcome=AGENT --weekdays sun-tue --seed 3 --alpha 0.01",
    "counts standard_counts.csv",
    "counts internet_counts_sep_oct.csv --column count",
    "counts standard_counts.csv --column count --by count",
    "fit standard_counts.csv --dist lognormal",
    "fit standard_counts.csv --dist gamma --params a=14,scale=1.3 --resolution none",
]


def signatures():
    """Each public name's parameters, with their kind and default."""
    return {
        name: [
            [p.name, p.kind.name, repr(p.default)]
            for p in inspect.signature(getattr(poissonness, name)).parameters.values()
        ]
        for name in poissonness.__all__
    }


def flags():
    """Whether each flag of each command takes a value."""
    commands = {name: main.get_command(None, name) for name in ("arrivals", "counts", "fit")}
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
    command, file, *options = call.split()
    path = str(ROOT / "resources" / "bank" / file)
    result = CliRunner().invoke(main, [command, path, *options, "--json"], catch_exceptions=False)
    assert result.exit_code == 0
    return json.loads(result.stdout.replace(json.dumps(path), json.dumps(file)))


def assert_holds(released, now, where):
    """Every released key is there with its value. Sentences may be reworded."""
    if isinstance(released, dict):
        for key, value in released.items():
            if key in ("diagnosis", "notes"):
                assert all(isinstance(sentence, str) for sentence in now[key])
            else:
                assert_holds(value, now[key], f"{where}.{key}")
    elif isinstance(released, list):
        for at, (then, item) in enumerate(zip(released, now, strict=True)):
            assert_holds(then, item, f"{where}[{at}]")
    else:  # processors differ in the last digits
        assert now == (
            pytest.approx(released, rel=1e-6) if isinstance(released, float) else released
        ), where


@pytest.fixture(scope="module")
def released():
    return json.loads(RECORD.read_text(encoding="utf-8"))


def test_public_names_keep_their_parameters(released):
    now = signatures()
    for name, parameters in released["signatures"].items():
        assert now[name][: len(parameters)] == parameters
        assert all(
            default != repr(inspect.Parameter.empty)
            for _, _, default in now[name][len(parameters) :]
        )


def test_commands_keep_their_flags(released):
    assert_holds(released["flags"], flags(), "flags")


@pytest.mark.parametrize("call", CALLS)
def test_the_json_keeps_its_keys_and_values(call, released):
    assert_holds(released["json"][call], output(call), call)


def test_a_result_unpacks_and_bad_input_is_a_value_error_or_status_2(refusal):
    statistic, pvalue = result = poissonness.count_test([3, 9, 4], calibration="nominal")
    assert (statistic, pvalue, result.n) == (result[0], result.pvalue, 3)
    with pytest.raises(ValueError, match="negative"):
        poissonness.count_test([3, -1])
    assert "cannot read" in refusal("arrivals", "absent.csv")


if __name__ == "__main__":
    record = {"signatures": signatures(), "flags": flags(), "json": {c: output(c) for c in CALLS}}
    json.dump(record, sys.stdout)
