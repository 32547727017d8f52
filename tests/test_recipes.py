"""The recipes for a test and a format in docs/architecture.md, followed in a copy."""

import json
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from running import copy_project, poissonness, rows_of


@pytest.fixture(scope="module")
def env(root, tmp_path_factory):
    code = tmp_path_factory.mktemp("code")
    env = copy_project(code)
    page = (root / "docs/architecture.md").read_text(encoding="utf-8")
    files = re.findall(r"`((?:stats|logs/reading)/\w+/\w+\.py)`:\s+```python\n(.*?)```", page, re.S)
    assert len(files) == 2
    for name, source in files:
        (code / "src/poissonness" / name).write_text(source, encoding="utf-8")
    return env


def test_the_test_is_in_the_library_and_holds_its_level(env):
    code = """
import numpy as np, poissonness
from scipy import stats
rng = np.random.default_rng(1)
assert poissonness.arrival_test(rng.beta(3, 3, 200), window=(0, 1), method="folded").pvalue < 1e-4
pvalues = poissonness.iid_test(rng.exponential(size=(2000, 30)), "expon", method="folded").pvalue
assert stats.kstest(pvalues, "uniform").pvalue > 1e-4
"""
    subprocess.run([sys.executable, "-c", code], env=env, check=True)


pytestmark = pytest.mark.slow


def test_the_commands_read_the_format_and_show_the_test(env, stamps, tmp_path):
    pd.DataFrame({"at": stamps, "talk": stamps.dt.second + 1.5}).to_feather(tmp_path / "log")
    text = poissonness(
        "arrivals", "log", "--details", "--report", "page.html", cwd=tmp_path, env=env
    )
    assert text.count("Folded CU") == (tmp_path / "page.html").read_text().count("Folded CU") == 2
    fit = poissonness("fit", "log", "--dist", "exponential", "--json", cwd=tmp_path, env=env)
    assert "folded" in json.loads(fit)["tests"]
    (tmp_path / "image").write_bytes(bytes(range(256)))
    assert "Feather" in poissonness("counts", "image", cwd=tmp_path, env=env, status=2)


def test_the_suite_holds_the_test_to_its_literal_formula(root, env, tmp_path):
    def failures():
        command = [sys.executable, "-m", "pytest", "-k", "folded and (literal or pools)"]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert "8 " in done.stdout.splitlines()[-1]
        return done.stdout.count("\nFAILED ")

    for name in (
        "literal.py",
        "tolerance.py",
        "stats/test_arrival_test.py",
        "stats/test_iid_test.py",
    ):
        shutil.copy(root / "tests" / name, tmp_path)
    assert failures() == 8
    page = (root / "docs/architecture.md").read_text(encoding="utf-8")
    (formula,) = re.findall(r"`tests/literal.py`:\s+```python\n(.*?)```", page, re.S)
    with (tmp_path / "literal.py").open("a") as literal:
        literal.write(formula)
    assert failures() == 0


def test_a_study_can_ask_for_the_test(env, tmp_path):
    study = '{cases: [exp], tests: [folded, folded_ad, "simes:folded+cu"], replications: 20}'
    (tmp_path / "s.yaml").write_text(study)
    assert "Folded CU (AD)" in poissonness("power", "s.yaml", "-c", 1, cwd=tmp_path, env=env)
    assert "folded" in {row["test"] for row in rows_of(tmp_path / "tables/s/power.csv")}
    assert (tmp_path / "figures/s/average_ecdf.png").is_file()
