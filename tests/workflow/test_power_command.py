import shutil

from running import poissonness, rows_of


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
