import os
import re
import shutil

import nbformat
from running import jupyter_execute, poissonness, rows_of

from poissonness.studies.exhibits.drawing import read_numbers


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
            "from poissonness.common.display.style import new_figure\n"
            "from poissonness.studies.exhibits.drawing import publish, read_numbers\n"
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
    assert "no study declares" in poissonness("replicate", "tables/a/b.csv", cwd=tmp_path, status=2)
    assert "nothing" in poissonness("replicate", "nothing", cwd=tmp_path, status=2)
