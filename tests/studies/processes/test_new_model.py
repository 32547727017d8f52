"""The recipe in docs/architecture.md, followed to the letter in a copy of the project."""

import re
import subprocess
import sys

import pytest
from running import copy_project, poissonness, rows_of

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def env(root, tmp_path_factory):
    code = tmp_path_factory.mktemp("code")
    env = copy_project(code)
    page = (root / "docs/architecture.md").read_text(encoding="utf-8")
    name, source = re.search(
        r"`(studies/processes/models/\w+\.py)`:\s+```python\n(.*?)```", page, re.S
    ).groups()
    (code / "src/poissonness" / name).write_text(source, encoding="utf-8")
    return env


def test_it_is_a_case_by_either_name_with_its_label(env, tmp_path):
    cases = "{uniform_0.5: uniform_0.5, full: {model: uniform, spread: 1}}"
    (tmp_path / "s.yaml").write_text(f"{{cases: {cases}, replications: 20, figures: {{}}}}")
    assert "| Uniform, ±0.5 |" in poissonness("power", "s.yaml", "-c", 1, cwd=tmp_path, env=env)
    rows = rows_of(tmp_path / "tables/s/power.csv")
    assert [r["value"] for r in rows if (r["test"], r["quantity"]) == ("lewis", "power")] == [
        "1"
    ] * 2


@pytest.mark.parametrize(
    ("case", "message"), [("uniform_2", "cases.uniform_2.spread"), ("none", "uniform_{spread}")]
)
def test_its_limits_and_its_name_are_in_the_errors(env, tmp_path, case, message):
    (tmp_path / "s.yaml").write_text(f"cases: [{case}]")
    assert message in poissonness("power", "s.yaml", cwd=tmp_path, env=env, status=2)


def test_it_is_in_the_schema(env):
    code = "from poissonness.studies.schema import study_schema as s; print(s()['$defs']['Model'])"
    assert "Uniform" in subprocess.check_output([sys.executable, "-c", code], env=env, text=True)
