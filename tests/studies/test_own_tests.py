"""A user's own tests, and grids of cases."""

import random
import re
from functools import partial

import numpy as np
import pytest
from scipy import stats
from tolerance import assert_rate, assert_uniform

from poissonness import power_study

FIXED = {"cases": ["exp"], "sampling": "fixed_n", "sizes": [30], "replications": 1000}
COUNTS = {"model": "counts", "n": 12, "mean": 0.8}


def greenwood(values, axis=-1):
    return np.square(values).sum(axis) / values.sum(axis) ** 2


def ks(values, axis=-1):
    return stats.ks_1samp(values, stats.expon.cdf, axis=axis, method="asymp")


def own(function, rejects=None, **arguments):
    keys = {"statistic": function, "rejects": rejects} if rejects else {"pvalue": function}
    return {"name": "mine", **keys, **arguments}


def pvalues(test, **keys):
    return power_study(**FIXED | keys, tests=[test]).pvalues.pvalue.to_numpy()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["statistic", "pvalue"])
def test_the_power_is_scipys(kind):
    rng, n, runs = np.random.default_rng(1), 60, 10_000
    null = np.sort(greenwood(rng.exponential(size=(200_000, n))))

    def by_greenwood(values, axis):
        return 1 - np.searchsorted(null, greenwood(values, axis)) / len(null)

    test, theirs = (own(greenwood, "large"), by_greenwood) if kind == "statistic" else (own(ks), ks)
    power = stats.power(
        theirs, lambda size: rng.gamma(0.7, 1 / 0.7, size), n, significance=0.05, n_resamples=runs
    ).power
    keys = {"cases": {"g": {"scipy": "gamma", "a": 0.7}}, "sizes": [n], "replications": runs}
    (ours,) = power_study(**FIXED | keys, tests=[test]).power.itertuples()
    assert abs(ours.power - power) < 4 * np.hypot(ours.se, np.sqrt(power * (1 - power) / runs))


@pytest.mark.parametrize("rejects", ["large", "small", "both"])
@pytest.mark.parametrize(
    ("function", "keys"),
    [
        (lambda values: 1, {}),
        (lambda values: np.inf if values[0] > 2 else values[1], {}),
        (np.var, {"cases": {"c": "h2_4"}, "hypothesis": "h2_4"}),
        (np.max, {"cases": {"c": COUNTS}, "sampling": "counts", "sizes": None}),
        (lambda times, length: len(set(times)), {"sampling": "interval", "rounding": 2}),
        (lambda times, length: times.mean(), {"sampling": "interval", "rate": {"slope": 3}}),
    ],
)
def test_a_statistic_holds_its_level_whatever_its_ties_and_settings(function, keys, rejects):
    keys = {key: value for key, value in (FIXED | keys).items() if value}
    assert_uniform(power_study(**keys, tests=[own(function, rejects)]).pvalues.pvalue)


def test_each_case_of_counts_is_calibrated_at_its_own_size_and_mean():
    cases = {"c": {"model": "counts", "vary": {"n": [5, 50], "mean": [2, 20]}}}
    result = power_study(cases=cases, tests=[own(np.var, "large")], replications=500)
    for _, cell in result.pvalues.groupby("case", observed=True):
        assert_uniform(cell.pvalue)


def test_the_tail_decides_what_is_rejected():
    keys = {"cases": ["e4"], "replications": 200}
    shares = {t: np.mean(pvalues(own(greenwood, t), **keys) <= 0.05) for t in ("large", "small")}
    assert shares["large"] < 0.05 < 0.9 < shares["small"]


def test_an_interval_gives_the_very_times_that_the_built_in_tests_see():
    def cu(times, length):
        return stats.kstest(times / length, "uniform")

    keys = {"rate": {"random_scv": 0.1}, "rounding": 0.5, "unround": True, "sizes": [40]}
    with pytest.warns(UserWarning, match="mine may reject"):
        found = power_study(cases=["e2"], tests=["cu", own(cu)], replications=50, **keys).pvalues
    theirs, mine = (cell for _, cell in found.groupby("test", sort=False, observed=True))
    np.testing.assert_allclose(mine.statistic, theirs.statistic)
    np.testing.assert_allclose(mine.pvalue, theirs.pvalue, atol=1e-5)


def test_a_function_with_an_axis_gets_many_samples_and_the_same_numbers():
    shapes = set()

    def many(values, axis, scale):
        shapes.add(values.shape)
        return ks(values * scale, axis)

    together = pvalues(own(many, scale=2), replications=200)
    assert shapes == {(100, 30)}
    np.testing.assert_allclose(together, pvalues(own(lambda x: ks(2 * x)), replications=200))


def test_no_test_changes_the_numbers_of_another():
    def spoiler(values):
        values[:] = random.random()
        return values[0]

    tests = ["lewis", own(lambda values: round(values.max()), "both")]
    alone = power_study(**FIXED, tests=tests).pvalues
    state, drawn = random.getstate(), []
    for _ in range(2):
        found = power_study(**FIXED, tests=[{"name": "s", "pvalue": spoiler}, *tests]).pvalues
        assert found.query("test != 's'").pvalue.tolist() == alone.pvalue.tolist()
        drawn.append(found.query("test == 's'").pvalue.tolist())
    assert_uniform(drawn[0])
    assert (drawn[0], random.getstate()) == (drawn[1], state)


def fails_above(values, limit, how, axis=None):
    first = values[..., 0]
    if how == "raising" and np.any(first > limit):
        raise ZeroDivisionError("too long a gap")
    return np.where(first > limit, np.nan, 0.001)


@pytest.mark.parametrize("how", ["raising", "nan"])
@pytest.mark.parametrize("function", [fails_above, lambda values, **k: fails_above(values, **k)])
def test_a_rare_failure_is_counted_and_is_no_pass(function, how):
    with pytest.warns(UserWarning, match="mine failed on"):
        result = power_study(**FIXED, tests=[own(function, limit=3, how=how), "simes:mine+cu"])
    failed = result.pvalues.query("test == 'mine'").pvalue.isna()
    assert_rate(failed, np.exp(-3))
    assert result.power[["power", "failed"]].to_numpy().tolist() == [[1, failed.sum()]] * 2
    assert f"mine failed on up to {failed.sum()} samples" in result.notes[0]


@pytest.mark.parametrize("rejects", [None, "large"])
def test_a_common_failure_stops_the_run_with_its_own_error(rejects):
    with pytest.raises(ValueError, match="ZeroDivisionError: too long a gap") as caught:
        pvalues(own(fails_above, rejects, limit=1, how="raising"))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_sample_too_small_to_test_is_no_failure():
    test = own(lambda times, length: times[1] - times[0], "small")
    result = power_study(cases=["exp"], sizes=[1], tests=[test], replications=1000)
    assert not result.notes
    assert_rate(result.pvalues.statistic.isna(), 2 / np.e)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda values: None, "but it gave None"),
        (lambda values: "0.5", "but it gave '0.5'"),
        (lambda values: values.mean() > 1, "must give one number"),
        (lambda values: (1.0, 0.5), r"but it gave \(1.0, 0.5\)"),
        (lambda values, axis: 0.5, "must give one number for each sample"),
        (lambda values: values.sum(), "not from 0 to 1"),
    ],
)
def test_what_is_no_pvalue_is_refused(function, cause):
    with pytest.raises(ValueError, match=cause):
        pvalues(own(function))


def test_a_statistic_that_a_fitted_scale_would_move_gets_a_caution():
    keys = FIXED | {"hypothesis": {"fit": "exponential"}, "replications": 10}
    assert not power_study(**keys, tests=[own(greenwood, "both")]).notes
    with pytest.warns(UserWarning, match="changes with the parameters"):
        power_study(**keys, tests=[own(np.var, "both")])


def test_an_edit_to_the_file_or_beside_it_is_seen_by_the_next_call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for level, factor in [(0.5, 1), (0.25, 1), (0.25, 2)]:
        (tmp_path / "own_level.py").write_text(f"LEVEL = {level}")
        source = f"from own_level import LEVEL\ndef f(values): return {factor} * LEVEL"
        (tmp_path / "mine.py").write_text(source)
        assert set(pvalues(own("mine.py:f"), replications=2)) == {level * factor}


def never(*arguments, **keywords):
    pytest.fail("a sample was tested")


@pytest.mark.parametrize(
    ("tests", "key"),
    [
        ("lewis", "tests: must be a list"),
        ([], "tests: must be a list"),
        (["luis"], "tests: 'luis' is no test"),
        (["cu", 3], "tests.1: must be a test's name"),
        ([never], "tests.0: must be a test's name"),
        ([{"pvalue": never}], "tests.0.name: is missing"),
        ([{"name": "a", "function": "a.py:f"}], "tests.0: give one of the keys"),
        ([own(never, "both", pvalue=never)], "tests.0: give one of the keys"),
        ([{"name": "a", "statistic": never}], "tests.0.rejects: is missing"),
        ([own(never, "upper")], "tests.0.rejects: must be 'large', 'small' or 'both'"),
        ([own(never) | {"rejects": "large"}], "tests.0.rejects: has no meaning"),
        ([own("mine.py")], "tests.0.pvalue: must be"),
        ([own("absent.py:f")], "tests.0.pvalue: cannot load"),
        ([own(lambda times, length: 0)], "tests.0.pvalue: cannot be called as f(values)"),
        ([own(lambda values: 0, lag=2)], "cannot be called as f(values, lag=...)"),
        ([own(never, name="Lewis")], "tests.0.name: Lewis is a built-in test"),
        ([own(never, name="a:b")], "tests.0.name: may have no colon"),
        ([own(never), own(partial(never))], "tests: 'mine' repeats"),
    ],
)
def test_a_wrong_test_is_refused_with_its_key_and_an_example(tests, key):
    with pytest.raises(ValueError, match=rf"{re.escape(key)}.*For example, tests: \[lewis, "):
        power_study(**FIXED, tests=tests)


@pytest.mark.parametrize(
    ("vary", "key"),
    [
        ([1, 2], "vary: must be a mapping"),
        ({}, "vary: must name a parameter"),
        ({"a": 0.7}, "vary.a: must be a list"),
        ({"a": []}, "vary.a: must have at least one value"),
        ({"a": [2, 2.0]}, "vary.a: '2' repeats"),
        ({"a": [1], "scale": [2]}, "vary.scale: also has a fixed value"),
        ({"shape": [1]}, "vary: with shape=1, scipy: a is missing"),
        ({"a": [1, -1]}, "vary: with a=-1, scipy: "),
        ({"a": range(1, 50), "loc": range(50)}, "vary: gives 2,450 cases"),
    ],
)
def test_a_wrong_grid_is_refused_with_its_key_and_an_example(vary, key):
    with pytest.raises(ValueError, match=rf"cases\.g\.{re.escape(key)}.*For example, gamma: "):
        power_study(cases={"g": {"scipy": "gamma", "scale": 1, "vary": vary}}, tests=[own(never)])


def test_a_case_of_a_grid_has_its_name_and_samples_whatever_the_others():
    def rows(vary):
        cases = {"exp": "exp", "r": {"model": "rrih2", "vary": vary}}
        return power_study(cases=cases, tests=["cu"], replications=100).power.set_index("case")

    few, many = (
        rows({"p": [0.3], "scv": [2]}),
        rows({"scv": [2.0, 3], "p": np.array([0.1 + 0.2, 0])}),
    )
    assert list(few.index) == ["exp", "r(p=0.3, scv=2)"]
    assert list(few.columns) == ["experiment", "p", "scv", "size", "test", "power", "se"]
    assert (len(many), many.scv.isna().sum()) == (5, 1)
    assert many.power[few.index].tolist() == few.power.tolist()


def test_a_parameter_never_takes_the_place_of_a_column():
    def gaps(rng, size, power):
        return rng.exponential(size=size)

    cases = {"g": {"generator": gaps, "vary": {"power": [7]}}}
    (row,) = power_study(cases=cases, tests=["cu"], replications=10).power.itertuples()
    assert (row.power_parameter, row.power <= 1) == (7, True)
