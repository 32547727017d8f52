import os
import re
import shutil

import nbformat
import pandas as pd
import pytest
from running import jupyter_execute, poissonness, rows_of, snakemake

from poissonness import power_study, read_study
from poissonness.studies.exhibits.drawing import read_numbers

pytestmark = pytest.mark.slow


def power_of(folder, study):
    rows = rows_of(folder / "tables" / study / "power.csv")
    return {
        (r["case"], r["setting"], r["test"]): float(r["value"])
        for r in rows
        if r["quantity"] == "power"
    }


def test_the_weibull_example_runs_from_outside_the_checkout(root, tmp_path):
    shutil.copy(root / "config/studies/examples/weibull.yaml", tmp_path / "my study.yaml")
    output = poissonness("power", "my study.yaml", "--cores", 1, cwd=tmp_path)
    assert "| regular | t = 800 |" in output
    small, medium, large = (
        power_of(tmp_path, "my_study")["bursty", f"t={t}", "lewis"] for t in (50, 200, 800)
    )
    assert small < medium < 0.9 < large
    assert len(list(tmp_path.glob("figures/my_study/*.png"))) == 3


def test_the_call_centre_example_runs(root, tmp_path):
    poissonness("power", root / "config/studies/examples/call_centre.yaml", "-c", 1, cwd=tmp_path)
    power = power_of(tmp_path, "call_centre")
    assert abs(power["poisson", "t=600", "lewis"] - 0.05) < 0.028  # 4 standard errors
    assert power["redials", "t=2400", "lewis"] > 0.9


def test_a_mistake_is_bad_usage(tmp_path):
    (tmp_path / "s.yaml").write_text("cases: [exp]\nsize: [5]\n")
    output = poissonness("power", "s.yaml", cwd=tmp_path, status=2)
    assert "size: unknown key; did you mean sizes?" in output
    assert "Traceback" not in output


def test_odd_names_stay_text_in_a_folder_that_is_in_the_way(root, tmp_path):
    """A module, a profile and a long temporary folder of the user's must not reach the workflow."""
    (tmp_path / "queue.py").write_text("raise SystemExit('the wrong queue')")
    for profile in ("default", "profiles/default"):
        (tmp_path / profile).mkdir(parents=True)
        (tmp_path / profile / "config.yaml").write_text("dry-run: true")
    long = tmp_path / ("x" * 120)
    long.mkdir()
    study, env = (
        root / "tests/data/studies/study_odd_names.yaml",
        os.environ | {"TMPDIR": str(long)},
    )
    output = poissonness("power", study, "-c", 1, cwd=tmp_path, env=env)
    assert "\x1b" not in output
    assert "x1b[31m" in output
    assert "font lacks 京 東" in output
    cases = read_numbers(tmp_path / "figures/study_odd_names/power_curve.csv")["case"]
    assert {"=1+1", "NA", "001"} <= set(cases)


def test_a_study_that_is_too_large_is_costed_and_refused(root, tmp_path):
    study = root / "tests/data/studies/largest_allowed_study.yaml"
    output = poissonness("power", study, cwd=tmp_path, status=2)
    assert re.search(r"takes [\d,]+ jobs, and roughly \d+ days", output)
    assert "The most is 500,000 jobs" in output


def test_a_study_can_name_its_own_notebook_whose_copy_runs_again(tmp_path):
    cells = [
        nbformat.v4.new_code_cell("colour = 'k'", metadata={"tags": ["parameters"]}),
        nbformat.v4.new_code_cell(
            # By the names that a copy of a released notebook has.
            "from poissonness.display.style import new_figure\n"
            "from poissonness.runner.figures import publish, read_numbers\n"
            "assert colour == 'red'\n"
            "figure = new_figure(3, 2)\n"
            "figure.subplots().plot(read_numbers(data)['value'], color=colour)\n"
            "publish(figure, stem, heading, title, reading)"
        ),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "mine.ipynb")
    figure = "{title: x, notebook: mine.ipynb, options: {colour: red}}"
    (tmp_path / "s.yaml").write_text(f"{{cases: [e2], replications: 10, figures: {{f: {figure}}}}}")
    poissonness("power", "s.yaml", "-c", 1, "-d", "out", cwd=tmp_path)
    png = tmp_path / "out/figures/s/f.png"
    before = png.read_bytes()
    png.unlink()
    jupyter_execute(tmp_path / "out/results/notebooks/s/f.ipynb")
    assert png.read_bytes() == before


def test_an_unknown_target_is_bad_usage(tmp_path):
    for target in ("tables/a/b.csv", "tables/extended/b.csv", "nothing"):
        assert target[:15] in poissonness("replicate", target, cwd=tmp_path, status=2)


def test_it_works_in_odd_folders_with_no_cache_and_names_a_profile(tmp_path):
    """The study also has a name that the workflow uses for itself."""
    (folder := tmp_path / "📞 {x}").mkdir()
    (folder / "paths.yaml").write_text("{cases: [e2], replications: 10, tests: [omnibus]}")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/config.yaml").write_text("retries: 0")
    (tmp_path / "file").touch()
    env = os.environ | {"HOME": str(tmp_path / "file"), "XDG_CACHE_HOME": ""}
    env["SNAKEMAKE_PROFILE"] = str(tmp_path / "mine")
    output = poissonness("power", "paths.yaml", "-d", "out {y}", cwd=folder, env=env)
    assert f"takes the profile {tmp_path / 'mine'}" in output
    assert (folder / "out {y}/figures/paths/pvalue_ecdf.png").is_file()


@pytest.mark.parametrize(("least_size", "status"), [(0, 2), (101, 1)], ids=["checked", "in a job"])
def test_a_generator_that_exits_is_an_error(tmp_path, least_size, status):
    source = f"lambda rng, size: exit(0) if size >= {least_size} else rng.exponential(size=size)"
    (tmp_path / "g.py").write_text(f"from sys import exit\ngaps = {source}")
    (tmp_path / "s.yaml").write_text("{cases: {g: {generator: 'g.py:gaps'}}, replications: 10}")
    output = poissonness("power", "s.yaml", cwd=tmp_path, status=status)
    assert "g.py:gaps failed: SystemExit" in output


def test_windows_is_told_that_the_workflow_does_not_run_there(refusal, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.platform", "win32")
    assert "Windows" in refusal("replicate", "nothing", "--directory", tmp_path)


COMPARING = """
sampling: fixed_n
replications: 500
cases:
  poisson: exp
  gamma: {scipy: gamma, vary: {a: [0.5, 1.2]}}
sizes: [25, 50, 100]
tests:
  - lewis
  - {name: greenwood, statistic: "mine.py:greenwood", rejects: both}
  - {name: ks, pvalue: "mine.py:ks"}
null_case: poisson
compare_with: lewis
target_power: 0.8
"""
MINE = """
from scipy import stats

def greenwood(values):
    return (values**2).sum() / values.sum() ** 2 if values[0] < 4 else float("nan")

def ks(values, axis):
    return stats.kstest(values, "expon", axis=axis, method="asymp")
"""


@pytest.mark.filterwarnings("ignore:the test greenwood failed")
def test_a_study_of_ones_own_tests_gives_the_numbers_of_power_study_and_sees_an_edit(tmp_path):
    (tmp_path / "study.yaml").write_text(COMPARING)
    (tmp_path / "mine.py").write_text(MINE)
    targets = ["studies", "results/study/pvalues.parquet"]
    snakemake(tmp_path, *targets, "--config", "studies=study.yaml", "seed=7", "shard_size=300")
    stored, fresh = read_study(tmp_path, "study"), power_study(tmp_path / "study.yaml", seed=7)
    for frame in (lambda r: r.power, lambda r: r.pvalues, lambda r: r.size_for(0.8)):
        pd.testing.assert_frame_equal(frame(stored), frame(fresh), check_exact=True)
    joined = pd.read_parquet(tmp_path / "results/study/pvalues.parquet")
    assert joined.dtypes.astype(str).equals(fresh.pvalues.dtypes.astype(str))

    tables = tmp_path / "tables/study"
    differences = pd.read_csv(tables / "differences.csv").query("test == 'ks'")
    assert differences.se.tolist() == pytest.approx(fresh.compare("ks", "lewis").se.tolist())
    assert differences.a.dropna().unique().tolist() == [0.5, 1.2]
    sizes = pd.read_csv(tables / "sizes.csv").query("quantity == 'low'").value.dropna().tolist()
    assert sizes == pytest.approx(fresh.size_for(0.8).low.dropna().tolist()) != []
    assert "greenwood failed on up to" in (tables / "power.md").read_text()
    assert len(list(tables.glob("*.tex"))) == 3
    assert len(list(tmp_path.glob("figures/study/*.png"))) == 5

    (tmp_path / "mine.py").write_text(MINE.replace('"expon"', '"exponn"'))
    output = poissonness("power", "study.yaml", "--seed", 7, cwd=tmp_path, status=1)
    assert re.search("the test ks failed on .*AttributeError: .*exponn", output)
