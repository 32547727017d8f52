"""The stages, called in this process as the workflow's jobs call them."""

import literal
import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from running import rows_of
from scipy import stats
from stages import summarise, table_files
from tolerance import assert_uniform

from poissonness.studies.array_file import read_arrays, write_arrays
from poissonness.studies.design import Design
from poissonness.studies.exhibits import tabulate
from poissonness.studies.records import Kind, Record, Where
from poissonness.studies.records import Tested as Found
from poissonness.studies.runner.settings import Settings
from poissonness.studies.spec import load_study
from poissonness.studies.stages import aggregate, simulate, testing, transform
from poissonness.studies.stages.pvalue_file import read_pvalues, write_pvalues
from poissonness.studies.stages.simulate import read_blocks


@pytest.fixture
def load(tmp_path):
    def study_of(keys):
        (tmp_path / "s.yaml").write_text(yaml.safe_dump(keys, sort_keys=False))
        return load_study(tmp_path / "s.yaml")

    return study_of


@pytest.fixture
def run_study(load, tmp_path):
    def run(keys, **config):
        study = load(keys)
        summary = summarise(Settings(**config).design_of(study), tmp_path)
        files = table_files(tmp_path / "power")
        tabulate.run(study.tables["power"], estimates=[tmp_path / "summary.json"], output=files)
        return summary

    return run


def pvalues_in(folder):
    return {each.where.test: each.pvalues for each in read_pvalues(folder / "0-0.parquet")}


def test_in_memory_the_stages_give_what_they_give_through_files(load, run_study, tmp_path):
    keys = {"cases": ["e2", "earma_1"], "replications": 150, "record": ["statistic"]}
    design, found = Settings().design_of(load(keys)), []
    for case in design.cases:
        records = list(
            transform.transform(design, case, simulate.simulate(design, case, range(150)))
        )
        found += [*testing.test(design, records), *records]
    aggregate.aggregate(design, found).write(tmp_path / "in_memory.json")
    run_study(keys)
    assert (tmp_path / "in_memory.json").read_bytes() == (tmp_path / "summary.json").read_bytes()


@given(st.integers(2, 10**6), st.integers(1, 10**6), st.integers(1, 10**6), st.integers(1, 12))
def test_the_jobs_take_each_case_and_replication_once_in_whole_blocks(n, shard_size, size, count):
    cases = {str(k): "exp" for k in range(count)}
    main = {"sampling": "interval", "sizes": [size], "cases": list(cases)}
    design = Design(
        seed=0, replications=n, cases=cases, experiments={"m": main}, largest_shard=shard_size
    )
    assert [case for batch in design.batches for case in batch] == list(cases)
    first, last = design.shard(0), design.shard(len(design.shards) - 1)
    assert (first.start, last.stop) == (0, n)
    assert design.shards.step % design.block == 0
    assert len(first) < shard_size + design.block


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
    assert repr(more.estimates(case="mh2_2", setting="t=200")) == repr(alone)  # as NaN != NaN


@pytest.mark.slow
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
    found = pvalues_in(tmp_path).values()
    assert len(found) >= 2
    for pvalues in found:
        assert_uniform(pvalues)


def test_estimates_and_errors_are_those_of_the_pvalues(run_study, tmp_path):
    tests = ["cu", "lewis", "bonferroni:cu+lewis"]
    summary = run_study({"cases": ["h2_1.5"], "replications": 300, "tests": tests, "alpha": 0.1})
    p = pvalues_in(tmp_path)
    np.testing.assert_allclose(p[tests[2]], np.minimum(1, 2 * np.minimum(p["cu"], p["lewis"])))
    mean, power = (summary.estimate(test="cu", quantity=name) for name in ("mean_p", "power"))
    assert (mean.value, mean.se) == pytest.approx((p["cu"].mean(), p["cu"].std(ddof=1) / 300**0.5))
    rejected = p["cu"] <= 0.1
    assert (power.value, power.se) == pytest.approx((rejected.mean(), rejected.std() / 300**0.5))


def test_the_kurtosis_keeps_its_digits_where_the_mean_dwarfs_the_spread(load):
    design = Settings().design_of(load({"cases": ["exp"]}))
    values, where = np.random.default_rng(1).normal(80, 0.01, 100), Where("a", "", "exp", "")
    records = [Record(Kind.MEASURE, where, part, "size") for part in np.split(values, 2)]
    found = aggregate.aggregate(design, records).estimate()
    expected = values.mean(), stats.sem(values), stats.kurtosis(values, fisher=False)
    assert (found.value, found.se, found.kurtosis) == pytest.approx(expected, rel=1e-10)


def test_samples_too_small_to_test_are_counted(run_study, tmp_path):
    summary = run_study({"cases": ["exp"], "replications": 1000, "sizes": [1]})
    # P(N < 2) = 2 / e, to 4 standard errors.
    assert summary.estimate(test="lewis", quantity="power").too_small == pytest.approx(736, abs=56)
    assert "too few values" in (tmp_path / "power.md").read_text()


def test_a_case_name_stays_text(run_study, tmp_path):
    run_study({"cases": {"=1+1 <b>|$x_": "exp"}, "replications": 10, "tests": ["cu"]})
    assert rows_of(tmp_path / "power.csv")[0]["case"] == "'=1+1 <b>|$x_"
    assert r"=1+1 \<b\>\|\$x\_" in (tmp_path / "power.md").read_text()
    assert r"\textless{}b\textgreater{}\textbar{}\$x\_" in (tmp_path / "power.tex").read_text()


def test_a_varied_parameter_stays_text(run_study, tmp_path):
    (tmp_path / "g.py").write_text("def g(rng, size, **more): return rng.exponential(size=size)")
    run_study({"cases": {"g": {"generator": "g.py:g", "vary": {"=k": ["@x"]}}}, "replications": 10})
    assert rows_of(tmp_path / "power.csv")[0]["'=k"] == "'@x"


def test_moments_are_shown_for_each_size(run_study, tmp_path):
    keys = {"hypothesis": "exp", "moments": True, "sizes": [10, 20], "replications": 10}
    run_study({"cases": ["e2"], **keys})
    rows = rows_of(tmp_path / "power.csv")
    assert [row["setting"] for row in rows if row["quantity"] == "scv_before"] == ["n=10", "n=20"]


def test_numpy_opens_the_arrays_and_any_name_comes_back(tmp_path):
    names = ("a/b %2F", "", "λ\n")
    write_arrays(tmp_path / "a.npz", [(("e2", "0"), np.arange(3.0)), (names, np.ones((2, 2)))])
    assert list(np.load(tmp_path / "a.npz")["e2/0"]) == [0, 1, 2]
    assert [key for key, _ in read_arrays(tmp_path / "a.npz")] == [("e2", "0"), names]


@pytest.mark.parametrize("name", ["cut.npz", "cut.parquet"])
def test_a_file_that_is_cut_or_has_a_wrong_number_is_named(tmp_path, name):
    path, values = tmp_path / name, np.random.default_rng(1).random(20)
    read = read_arrays if name.endswith("npz") else read_pvalues
    if read is read_arrays:
        write_arrays(path, [(("a",), values)])
    else:
        write_pvalues(
            path, [Found(Where(*"abcd"), -values, values, values < 0, np.zeros(20, np.int8))], 0
        )
    whole, number = path.read_bytes(), values[7].tobytes()
    assert number in whole
    for content in [whole.replace(number, bytes(8)), *(whole[:n] for n in range(0, len(whole), 7))]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=name):
            list(read(path))


@pytest.mark.parametrize(
    ("large", "settings"),
    [
        ({"sizes": [400]}, ["t=50", "t=400"]),
        ({"sizes": [200, 400]}, ["t=50", "t=200", "t=400"]),
        ({"sizes": [50], "subintervals": 5}, ["small, t=50", "large, t=50"]),
    ],
)
def test_one_test_from_two_experiments_gives_a_row_for_each(run_study, tmp_path, large, settings):
    sources = {"small": ["lewis"], "large": ["lewis"]}
    summary = run_study(
        {
            "cases": ["h2_1.5"],
            "replications": 50,
            "experiments": {"small": {"sizes": [50]}, "large": large},
            "tables": {"power": {"title": "x", "from": sources, "quantities": ["mean_p"]}},
        }
    )
    rows, text = rows_of(tmp_path / "power.csv"), (tmp_path / "power.md").read_text()
    expected = [row.value for row in summary.estimates(test="lewis", quantity="mean_p")]
    assert [row["setting"] for row in rows] == settings
    assert [float(row["value"]) for row in rows] == pytest.approx(expected)
    assert all(f"| {value:.3f} (" in text for value in expected)


def test_a_sample_size_gets_a_column_of_its_own(run_study, tmp_path):
    case = {"model": "departures", "r": 0, "alpha": 0.3, "rate": 5, "runs": 1}
    table = {"title": "x", "from": "main", "rows": ["case", "quantity"]}
    table["quantities"] = ["sample_size", "mean_p", "passed"]
    run_study({"cases": {"c": case}, "replications": 10, "tables": {"power": table}})
    heading, _, *rows = (tmp_path / "power.md").read_text().splitlines()[2:]
    assert heading == "| Case | Quantity | Sample size | CU | Lewis |"
    assert [row.count("(") for row in rows] == [3, 2]


def test_the_queue_is_run_by_simulate(load, tmp_path):
    queue = {"servers": [2, 3], "arrival_rate": 1, "customers": 200, "warm_up": 0}
    design = Settings().design_of(load({"cases": ["exp"], "replications": 10, **queue}))
    simulate.run(design, batch=0, shard=0, output=tmp_path / "samples.npz")
    (block,) = read_blocks(tmp_path / "samples.npz")
    assert block.sample.size == 0
    assert {key: runs.shape for key, runs in block.outcomes.items()} == {
        ("main", "s=2"): (10, 5),
        ("main", "s=3"): (10, 5),
    }


def test_subsamples_are_transformed_one_by_one_and_then_pooled(run_study, tmp_path):
    study = {"cases": ["h2_2"], "replications": 3, "hypothesis": "exp", "sizes": [12]}
    run_study(study | {"subsamples": 3, "tests": ["lewis"]})
    (block,) = read_blocks(tmp_path / "samples.npz")
    for gaps, pvalue in zip(block.sample.fixed_n(12), pvalues_in(tmp_path)["lewis"], strict=True):
        runs = gaps.reshape(3, 4).cumsum(axis=1)
        pooled = [u for run in runs for u in literal.of_interval(run[:-1], run[-1], "lewis")]
        assert pvalue == pytest.approx(stats.kstest(pooled, "uniform").pvalue, rel=1e-4)
