"""Fixtures that save made-up files and run the commands on them, in this process."""

import importlib.util
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from poissonness.cli.main import main


@pytest.fixture
def save(tmp_path):
    def path_of(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return path_of


@pytest.fixture(scope="session")
def run():
    def invoke(*arguments, stdin=None):
        return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)

    return invoke


@pytest.fixture(scope="session")
def answer(run):
    def as_json(*arguments, stdin=None):
        result = run(*arguments, "--json", stdin=stdin)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return as_json


@pytest.fixture(scope="session")
def refusal(run):
    def message(*arguments):
        result = run(*arguments)
        assert (result.exit_code, result.stdout) == (2, "")
        return result.stderr

    return message


@pytest.fixture(scope="session")
def stamps():
    """Made-up arrivals in whole seconds, around the clock from 10 to 15 April 2024."""
    seconds = np.sort(np.random.default_rng(5).integers(6 * 86400, size=300))
    return pd.Series(pd.Timestamp("2024-04-10") + pd.to_timedelta(seconds, unit="s"))


@pytest.fixture(scope="session")
def simulation(root):
    """The simulated logs behind the error rates in the docs."""
    spec = importlib.util.spec_from_file_location("rates", root / "tools" / "log_error_rates.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def save_log(save):
    def path_of(seconds):
        times = np.datetime64("2024-04-01", "s") + np.asarray(seconds).astype(int)
        return save("arrived\n" + "\n".join(times.astype(str)))

    return path_of
