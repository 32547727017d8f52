"""The public functions for studies."""

import pickle
import shutil

import literal
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from running import rows_of
from scipy import stats
from tolerance import assert_mean, assert_uniform

from poissonness import draw_gaps, iid_test, power_study, read_study, to_uniforms
from poissonness.studies.library import power_study as in_memory

GRID = {
    "cases": {"exp": "exp", "$h$": {"model": "hyperexponential", "vary": {"scv": [1.5, 3]}}},
    "sizes": [20, 80],
    "tests": ["cu", "lewis"],
    "null_case": "exp",
    "replications": 300,
}


@pytest.fixture(scope="module")
def result():
    return power_study(**GRID)


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "table"), [("kim_whitt_2014", "03"), ("kim_whitt_2015", "02")])
def test_a_papers_cases_give_the_lewis_column_of_its_table(root, paper, table):
    rows = rows_of(root / f"tables/{paper}/table_{table}.csv")
    passed = {
        r["case"]: float(r["value"])
        for r in rows
        if (r["test"], r["quantity"]) == ("lewis", "passed")
    }
    power = power_study(cases=paper, tests=["lewis"], progress=False).power
    assert dict(zip(power.case, 10_000 * (1 - power.power), strict=True)) == pytest.approx(passed)


def test_an_unknown_paper_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"cases: .* one of brown_zhao_2002, kim_whitt_2014"):
        power_study(cases="kim_whitt")


def test_keys_take_the_place_of_a_files(tmp_path):
    (tmp_path / "s.yaml").write_text("cases: [e2]\nsizes: [30]\nreplications: 100000")
    ours = power_study(tmp_path / "s.yaml", replications=np.int64(20), seed=3)
    assert ours.pvalues.equals(
        power_study(cases=("e2",), sizes=[30], replications=20, seed=3).pvalues
    )


def test_pvalues_beyond_the_limit_go_to_files_and_still_to_a_pickle(result, monkeypatch):
    monkeypatch.setattr(in_memory, "_PVALUES_IN_MEMORY", 1500)
    spilled = power_study(**GRID)
    copy = pickle.loads(pickle.dumps(spilled))
    pd.testing.assert_frame_equal(spilled.power, result.power)
    del spilled
    pd.testing.assert_frame_equal(copy.pvalues, result.pvalues)


@pytest.mark.parametrize(
    ("kind", "lines"), [("power", 6), ("parameter", 4), ("size_power", 8), ("pvalues", 12)]
)
def test_each_plot_draws_a_line_for_each_case_and_test(result, kind, lines):
    axes = Figure().subplots()
    assert result.plot(axes, kind) is axes
    axes.figure.canvas.draw()
    assert sum(line.get_label()[0] != "_" for line in axes.lines) == lines


def test_a_plot_shows_the_frames_numbers_for_what_is_chosen(result):
    axes = result.plot(Figure().subplots(), "parameter", case="$h$", test="lewis", size=80)
    rows = result.power.query("test == 'lewis' and size == 80").dropna()
    assert axes.lines[0].get_xydata().tolist() == rows[["scv", "power"]].to_numpy().tolist()
    with pytest.raises(ValueError, match="test must be among cu, lewis"):
        result.plot(axes, test="log")


@pytest.mark.parametrize("commit", ["c81a3de", "bb93ebc", "76a6867"])
def test_an_earlier_releases_folder_opens_whole(root, commit):
    folder = root / "tests/data" / commit / "run"
    stored, fresh = read_study(folder, "small"), power_study(folder / "small.yaml")
    for frame in (lambda r: r.power, lambda r: r.pvalues, lambda r: r.compare("cu", "omnibus")):
        pd.testing.assert_frame_equal(frame(stored), frame(fresh), rtol=1e-5)
    assert "wait_all" in set(stored.estimates.quantity)


def test_what_is_missing_from_a_folder_is_named(root, tmp_path):
    shutil.copytree(root / "tests/data/76a6867/run", tmp_path, dirs_exist_ok=True)
    with pytest.raises(ValueError, match=r"no results of a study 'smal'.*: small$"):
        read_study(tmp_path, "smal")
    shutil.rmtree(tmp_path / "results/small/pvalues")
    result = read_study(tmp_path, "small")
    assert len(result.power) == 8
    with pytest.raises(ValueError, match="p-values of exp were deleted"):
        result.compare("cu", "omnibus")


@pytest.mark.parametrize("method", ["standard", "sort_log", "durbin", "cu", "log", "lewis"])
def test_the_uniforms_are_those_of_the_test_of_that_name(method):
    gaps = np.random.default_rng(1).exponential(size=(40, 3, 2))
    uniforms = to_uniforms(gaps, method, axis=0)
    expected = iid_test(gaps, stats.expon(), method=method, axis=0).statistic
    np.testing.assert_allclose(stats.kstest(uniforms, "uniform", axis=0).statistic, expected)


def test_the_uniforms_of_an_interval_are_the_papers():
    times = np.sort(np.random.default_rng(1).uniform(0, 9, 20))
    ours = to_uniforms(np.diff(times, prepend=0, append=9), "lewis")
    np.testing.assert_allclose(ours, sorted(literal.of_interval(times, 9, "lewis")))


def test_gaps_are_drawn_from_any_form_of_a_case():
    gaps = draw_gaps("earma_1", (1500, 2), rng=1)
    assert_uniform(stats.expon.cdf(gaps[:, 0]))
    assert_mean(np.prod(gaps - 1, axis=1), 0.25)  # the correlation at lag 1
    same = draw_gaps({"model": "earma", "beta": 0.5, "rho": 0.75}, (1500, 2), rng=1)
    assert (gaps == same).all()
    assert_mean(draw_gaps({"scipy": "gamma", "a": 2}, 1000, np.random.default_rng(1)), 1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: to_uniforms([1, -1]), "negative"),
        (lambda: to_uniforms([1, np.nan]), "NaN"),
        (lambda: to_uniforms([1]), "too small"),
        (lambda: to_uniforms([1, 2], "omnibus"), "no one transformation"),
        (lambda: draw_gaps("h3", 5), "names no model"),
        (lambda: draw_gaps("exp", 2.5), "size must be"),
        (lambda: draw_gaps({"model": "counts", "n": 2, "mean": 1}, 5), "not a model of inter"),
        (lambda: power_study(cases=["exp"], size=[5]), "did you mean sizes"),
        (lambda: power_study(cases=["exp"], seed=-1), "seed"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
