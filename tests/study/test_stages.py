"""The stages, called in this process as the workflow's jobs call them."""

import numpy as np
import pytest
import yaml
from running import rows_of
from tolerance import assert_uniform

from poissonness.runner.plan import Plan
from poissonness.study import aggregate, simulate, tabulate, testing, transform
from poissonness.study.records import read_records, write_records
from poissonness.study.summary import Summary


@pytest.fixture
def run_study(root, tmp_path):
    def run(study, **settings):
        (tmp_path / "s.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
        config = yaml.safe_load((root / "config/config.yaml").read_text())
        plan = Plan(config | settings | {"studies": [str(tmp_path / "s.yaml")]})
        shards = []
        for shard in plan.shards("s"):
            statistics = [tmp_path / f"{case}.records" for case in plan.case_names("s")]
            for case, path in zip(plan.case_names("s"), statistics, strict=True):
                simulate.run(plan.simulate(plan.source("s", case), shard), [], [tmp_path / "paths"])
                transform.run(plan.transform("s", case, shard), [tmp_path / "paths"], [path])
            shards.append(tmp_path / f"{shard}.pvalues")
            testing.run(plan.test("s", shard), statistics, shards[-1:])
        aggregate.run(plan.aggregate("s"), shards, [tmp_path / "summary.json"])
        tables = [tmp_path / f"power.{suffix}" for suffix in ("csv", "md", "tex")]
        tabulate.run(plan.table("s", "power"), [tmp_path / "summary.json"], tables)
        return Summary(tmp_path / "summary.json")

    return run


def test_shards_do_not_change_a_byte(run_study, tmp_path):
    study = {"cases": ["earma_1"], "replications": 450, "rounding": 0.5, "unround": True}
    run_study(study)
    whole = (tmp_path / "summary.json").read_bytes()
    run_study(study, shard_size=130)
    assert (tmp_path / "summary.json").read_bytes() == whole
    run_study(study, seed=1)
    assert (tmp_path / "summary.json").read_bytes() != whole


def test_another_case_or_size_changes_no_number(run_study):
    alone = run_study({"cases": ["mh2_2"], "replications": 100}).estimates()
    more = run_study({"cases": ["e2", "mh2_2"], "replications": 100, "sizes": [200, 900]})
    assert more.estimates(case="mh2_2", setting="t=200") == alone


@pytest.mark.parametrize(
    "study",
    [
        {"cases": ["exp"], "rate": {"steps": [1, 5]}, "subintervals": 2, "tests": ["cu", "log"]},
        {"cases": ["exp"], "rounding": 1, "unround": True, "tests": ["lewis", "lewis_ad"]},
        {"cases": ["e2"], "hypothesis": "e2"},
        {"cases": ["h2_2"], "hypothesis": "h2_2"},
        {"cases": ["ln_4"], "hypothesis": "ln_4", "tests": ["lewis_logf", "sort_log_less"]},
        {"cases": ["normal"], "hypothesis": "normal"},
        {"cases": ["ln_1"], "hypothesis": {"fit": "lognormal"}, "tests": ["standard", "lewis"]},
        {
            "cases": {"w": {"scipy": "weibull_min", "c": 2}},
            "hypothesis": {"scipy": "weibull_min", "c": 2},
        },
    ],
)
def test_pvalues_are_uniform_under_each_null(run_study, tmp_path, study):
    run_study(study | {"replications": 1500, "sizes": [60]})
    found = [p for key, p in read_records(tmp_path / "0.pvalues") if key[0] == "pvalues"]
    assert len(found) >= 2
    for pvalues in found:
        assert_uniform(pvalues)


def test_estimates_and_errors_are_those_of_the_pvalues(run_study, tmp_path):
    tests = ["cu", "lewis", "bonferroni:cu+lewis"]
    summary = run_study({"cases": ["h2_1.5"], "replications": 300, "tests": tests, "alpha": 0.1})
    p = {key[4]: p for key, p in read_records(tmp_path / "0.pvalues") if key[0] == "pvalues"}
    np.testing.assert_allclose(p[tests[2]], np.minimum(1, 2 * np.minimum(p["cu"], p["lewis"])))
    mean, power = (summary.estimate(test="cu", quantity=name) for name in ("mean_p", "power"))
    assert (mean["value"], mean["se"]) == pytest.approx(
        (p["cu"].mean(), p["cu"].std(ddof=1) / 300**0.5)
    )
    rejected = p["cu"] <= 0.1
    assert (power["value"], power["se"]) == pytest.approx(
        (rejected.mean(), rejected.std() / 300**0.5)
    )


def test_samples_too_small_to_test_are_counted(run_study, tmp_path):
    summary = run_study({"cases": ["exp"], "replications": 1000, "sizes": [1]})
    # P(N < 2) = 2 / e, to 4 standard errors.
    assert summary.estimate(test="lewis", quantity="power")["too_small"] == pytest.approx(
        736, abs=56
    )
    assert "too few values" in (tmp_path / "power.md").read_text()


def test_a_case_name_stays_text(run_study, tmp_path):
    run_study({"cases": {"=1+1 <b>|$x_": "exp"}, "replications": 10, "tests": ["cu"]})
    assert rows_of(tmp_path / "power.csv")[0]["case"] == "'=1+1 <b>|$x_"
    assert r"=1+1 \<b\>\|$x\_" in (tmp_path / "power.md").read_text()
    assert r"\textless{}b\textgreater{}\textbar{}\$x\_" in (tmp_path / "power.tex").read_text()


def test_a_file_cut_at_any_byte_is_named(tmp_path):
    path = tmp_path / "cut.records"
    write_records(path, [(("a",), np.arange(3.0)), (("b",), np.ones((2, 2)))])
    whole = path.read_bytes()
    assert [key for key, _ in read_records(path)] == [("a",), ("b",)]
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match=r"cut\.records"):
            list(read_records(path))
