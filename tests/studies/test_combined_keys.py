"""Keys in combinations that the papers never ran."""

import random
import re
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from poissonness import power_study
from poissonness.studies.runner.cost import Cost
from poissonness.studies.runner.settings import Settings
from poissonness.studies.spec import study_from

# Bradley's (1978) liberal criterion for a test that holds its level.
MOST_SIZE = 1.5 * 0.05
GAP_TESTS = ["standard", "cu", "log", "lewis", "estimated_mean", "lilliefors", "omnibus"]
VARIANTS = ["lewis_ad", "cu_less", "log_greater", "standard_ad", "simes:cu+lewis"]
RATES = [
    {"steps": [1]},
    {"steps": [1, 3]},
    {"steps": [2, 0, 1, 1, 4]},
    {"slope": 0.5},
    {"amplitude": 0.4, "cycles": 2},
    {"random_scv": 0.3},
    {"random_scv": 0.1, "periods": 5},
]
NULLS = [
    *((name, name) for name in ["exp", "e4", "h2_4", "ln_1", "normal"]),
    *((case, case) for case in [{"scipy": "expon", "scale": 180}, {"scipy": "t", "df": 3}]),
    ({"scipy": "expon", "scale": 9}, {"fit": "exponential"}),
    ({"scipy": "norm", "loc": 5, "scale": 2}, {"fit": "normal"}),
    ("ln_4", {"fit": "lognormal"}),
]


def spread(values, *length):
    return np.std(np.diff(values) if length else values)


def random_keys(seed):
    """A study of one case, which satisfies its null hypothesis."""
    choose = (rng := random.Random(seed)).choice
    sampling = choose(["interval", "interval", "fixed_n", "fixed_n", "counts"])
    case, keys = "exp", {"sampling": sampling}
    if sampling == "counts":
        case = {"model": "counts", "n": choose([3, 10, 40, 400]), "mean": choose([0.5, 5, 12, 90])}
        tests, optional = ["anscombe", "likelihood_ratio", "dispersion", "neyman_scott"], {}
    elif sampling == "interval":
        keys["sizes"], tests = [choose([5, 20, 100, 333.3])], GAP_TESTS + VARIANTS
        optional = {"subintervals": [2, 5, 50], "rate": RATES, "rounding": [0.01, 0.7, 30]}
    else:
        case, keys["hypothesis"] = choose(NULLS)
        keys["sizes"], tests = [choose([6, 20, 100])], [*GAP_TESTS, *VARIANTS, "durbin", "sort_log"]
        optional = {"subintervals": [2, 10], "subsamples": [2], "moments": [True]}
    keys |= {key: choose(values) for key, values in optional.items() if rng.random() < 0.4}
    if "rounding" in keys:
        keys["unround"] = rng.random() < 0.7
    own = {"name": "spread", "statistic": spread, "rejects": choose(["large", "small", "both"])}
    keys |= {"null_case": "null", "compare_with": "spread"}
    return keys | {"cases": {"null": case}, "tests": [*rng.sample(tests, 2), own]}


def too_large(keys, replications, seed):
    """The tests whose size is too large, though no caution names them. None if it is refused."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            result = power_study(**keys, replications=replications, seed=seed, progress=False)
    except ValueError as error:
        assert re.match(r"(tests|subintervals|subsamples|moments): ", str(error))
        return None
    named = set(re.findall(r"\w+", " ".join(result.notes)))
    rows = result.power.query("power - 3 * se > @MOST_SIZE")
    return [
        (r.test, r.power) for r in rows.itertuples() if not named & set(re.split("[:+]", r.test))
    ]


@pytest.mark.slow
def test_the_null_holds_its_level_or_gets_a_caution():
    found = {seed: too_large(random_keys(seed), 2000, seed) for seed in range(120)}
    assert sum(tests is not None for tests in found.values()) > 80
    assert not [(random_keys(seed), tests) for seed, tests in found.items() if tests]


def load(**keys):
    return study_from(keys, Path("s"), [])


def estimate(result, **where):
    (row,) = (r for r in result.estimates.itertuples() if where.items() <= r._asdict().items())
    return row


def scaled_gaps(rng, size):
    return rng.gamma(2, 90, size)


def near_one(rng, size, mean):
    return rng.normal(mean, 0.1, size)


@pytest.mark.filterwarnings("ignore:Caution")
@pytest.mark.parametrize(
    ("case", "scv"),
    [
        ({"scipy": "expon", "scale": 180}, 1),
        ({"scipy": "gamma", "a": 2, "scale": 3}, 0.5),
        ({"scipy": "expon", "loc": 1}, 0.25),
        ({"generator": scaled_gaps}, 0.5),
    ],
)
def test_the_scv_is_about_the_cases_own_mean(case, scv):
    result = power_study(cases={"c": case}, sampling="fixed_n", moments=True, replications=500)
    row = estimate(result, quantity="scv_before")
    assert abs(row.value - scv) < 4 * row.se < 0.05


@pytest.mark.parametrize(
    ("keys", "quantity"),
    [
        ({"sampling": "fixed_n", "moments": True}, "scv_after"),
        ({"other_levels": [0.01]}, "size_0.01"),
        ({"deviation_at": 0.5}, "mean_scaled_deviation"),
        ({"null_case": "exp"}, "adjusted_power"),
    ],
)
def test_what_a_key_asks_for_is_in_the_default_table(keys, quantity):
    assert quantity in load(cases=["exp"], **keys).tables["power"].quantities


@pytest.mark.parametrize(
    ("case", "keys", "cause"),
    [
        ({"scipy": "cauchy"}, {"centre": True, "hypothesis": {"fit": "normal"}}, "has no mean"),
        ({"scipy": "lomax", "c": 1, "scale": 1}, {"moments": True, "hypothesis": "exp"}, "no mean"),
        ({"generator": near_one, "mean": 1.08}, {"centre": True, "hypothesis": "normal"}, "1.08"),
    ],
)
def test_a_key_that_needs_the_mean_refuses_a_case_without_one(case, keys, cause):
    with pytest.raises(ValueError, match=rf"cases\.c: .*{cause}"):
        load(cases={"c": case}, **keys)


@pytest.mark.parametrize(
    ("mean", "hypothesis"), [(1, {"scipy": "norm", "scale": 0.1}), (1.08, {"fit": "normal"})]
)
def test_a_generator_is_centred_where_its_mean_is_1_or_is_fitted(mean, hypothesis):
    keys = {"centre": True, "hypothesis": hypothesis, "tests": ["standard"]}
    cases = {"c": {"generator": near_one, "mean": mean}}
    (row,) = power_study(cases=cases, replications=1000, **keys).power.itertuples()
    assert abs(row.power - 0.05) < 4 * row.se


@pytest.mark.parametrize(("size", "step"), [(100, 30), (1000, 900)])
@pytest.mark.parametrize("rate", [None, {"steps": [1]}])
def test_a_last_step_that_is_cut_short_is_not_thinned(size, step, rate):
    keys = {"rounding": step, "unround": True, "rate": rate, "tests": ["cu", "log"]}
    result = power_study(cases=["exp"], sizes=[size], replications=2000, **keys)
    for _, cell in result.pvalues.groupby("test", observed=True):
        assert stats.kstest(cell.pvalue, "uniform").pvalue > 1 / 16_000


def test_only_the_tests_that_subintervals_bias_get_a_caution():
    (note,) = load(cases=["exp"], subintervals=50, tests=GAP_TESTS).notes
    assert "standard, estimated_mean, lilliefors may reject a true null" in note
    assert not load(cases=["exp"], tests=GAP_TESTS).notes
    assert not load(cases=["exp"], subintervals=4, rate={"steps": [1, 2]}).notes


def test_a_nominal_level_takes_the_calibration_of_its_own_test_alone():
    keys = {"hypothesis": {"fit": "exponential"}, "nominal_levels": {"durbin": 0.05}}
    row = estimate(
        power_study(cases=["exp"], sizes=[30], replications=2000, **keys),
        test="standard",
        quantity="power",
    )
    assert abs(row.value - 0.05) < 4 * row.se


def test_a_joined_test_of_a_fitted_hypothesis_can_be_adjusted():
    keys = {"hypothesis": {"fit": "normal"}, "tests": ["simes:cu+lewis"], "null_case": "normal"}
    power = power_study(cases=["normal", "exp"], sizes=[30], replications=200, **keys).power
    assert power.adjusted_power[0] == 0.05 < power.adjusted_power[1]


def test_a_test_with_a_nominal_level_still_has_its_size_at_alpha():
    result = power_study(cases=["exp"], tests=["cu"], nominal_levels={"cu": 0.2}, replications=500)
    for quantity, level in {"power": 0.2, "size_0.05": 0.05}.items():
        assert estimate(result, quantity=quantity).value == (result.pvalues.pvalue <= level).mean()


def test_few_replications_are_run_as_asked():
    assert power_study(cases=["exp"], replications=4).replications == 4
    assert Settings(replications=20).scaled(100) == 10


def test_a_users_name_for_a_case_is_shown_as_typed():
    assert load(cases={"e2": "exp", "E2": "h2_4"}).labels.cases == {"e2": "e2", "E2": "E2"}
    labels = load(cases={"e2": "e2", "E2": "h2_4", "e4": "e4", "h2_0": "exp"}).labels
    assert list(labels.cases.values()) == ["e2", "E2", "E4", "h2_0"]


@pytest.mark.slow
def test_a_random_rate_in_a_long_interval_takes_under_1_gb():
    tracemalloc.start()
    with pytest.warns(UserWarning, match="rate"):
        keys = {"rate": {"random_scv": 2}, "tests": ["standard", "omnibus"]}
        power_study(cases=["exp"], sizes=[1_000_000], replications=3, **keys)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.8e9  # the interpreter and its libraries take 0.2 GB


def test_the_forecast_knows_that_merging_many_streams_is_slow():
    study = load(cases=["mh2_100000"], replications=500)
    assert Cost.of(study, Settings().design_of(study)).seconds > 60
