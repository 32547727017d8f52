import numpy as np
import pytest
from scipy import stats

from poissonness import check_fit, compare_fits, iid_test
from poissonness.stats.gap_tests import gap_test


@pytest.fixture
def column(save):
    return lambda values: save("seconds\n" + "\n".join(map(str, values)))


def test_the_command_gives_the_library_s_calibrated_result(column, answer):
    values = np.random.default_rng(1).lognormal(5, 0.8, 60)
    result = answer("fit", column(values), "--dist", "lognormal")
    assert result["pvalue"] == iid_test(values, "lognormal", rng=0).pvalue
    assert result["tests"]["standard"]["pvalue"] < result["tests"]["standard"]["nominal_pvalue"]
    assert result["parameters"]["s"] == pytest.approx(np.log(values).std())


def test_given_parameters_are_not_fitted(column, answer):
    values = np.random.default_rng(2).gamma(2, 50, 300)
    result = answer("fit", column(values), "--dist", "gamma", "--params", "a=2,scale=50")
    expected = stats.kstest(values, stats.gamma(2, scale=50).cdf).pvalue
    assert result["tests"]["standard"]["pvalue"] == pytest.approx(expected, rel=1e-3)
    wrong = answer("fit", column(values), "--dist", "exponential", "--params", "scale=100")
    assert wrong["verdict"] == "rejected"


@pytest.mark.parametrize("scale", [1, 2.5, 4, 365])
@pytest.mark.parametrize("keyword", ["params", "hold"])
def test_a_stated_scale_is_tested(keyword, scale):
    values = np.random.default_rng(8).exponential(3.2, 1000)
    wrong, right = (
        check_fit(values, "exponential", **{keyword: {"scale": s}}) for s in (scale, 3.2)
    )
    assert wrong.rejected and right.pvalue > 0.01


@pytest.mark.slow
def test_a_stated_distribution_holds_its_level():
    rng, samples, dist = np.random.default_rng(9), 400, stats.gamma(2, scale=50)
    rejected = sum(check_fit(dist.rvs(40, random_state=rng), dist).rejected for _ in range(samples))
    low, high = stats.binom.interval(0.999, samples, 0.05)
    assert low <= rejected <= high


def test_it_says_what_was_held_fitted_and_assumed():
    values = np.random.default_rng(10).lognormal(5, 0.5, 200)
    held = check_fit(values, "lognormal", hold="s=0.5,loc=0")
    assert held.parameters == pytest.approx({"s": 0.5, "loc": 0, "scale": stats.gmean(values)})
    assert "Held, as you stated: s=0.5, loc=0. Fitted: scale=" in held.diagnosis[1]
    assert held.pvalue > 0.01 and check_fit(values, "lognormal", hold="s=0.7,loc=0").rejected
    stated = check_fit(values, "lognormal", params={"s": 0.5})
    assert stated.rejected and "Assumed: loc=0, scale=1" in stated.diagnosis[1]
    assert "scale was taken as 1" in stated.caveats[0] and "hold=" in stated.caveats[0]


def test_a_table_s_frequencies_are_not_taken_for_its_values(save, refusal):
    table = save("calls,frequency\n0,4\n1,15\n2,22\n3,19\n4,9\n5,3\n")
    assert "how often each value" in refusal("fit", table, "--dist", "gamma")


def test_a_location_is_fitted_on_request():
    values = 100 + np.random.default_rng(11).lognormal(3, 0.8, 300)
    default, free = check_fit(values, "lognormal"), check_fit(values, "lognormal", hold={})
    assert default.rejected and "hold='none'" in default.caveats[0]
    assert "Held, by default: loc=0" in default.diagnosis[1]
    assert free.pvalue > 0.01 and free.parameters["loc"] == pytest.approx(100, abs=2)


@pytest.mark.slow
def test_a_floor_of_the_simulation_is_shown_as_one():
    values = np.random.default_rng(12).lognormal(0, 1.5, 2000)
    assert "p ≤ 0.002" in str(check_fit(values, "gamma"))
    assert "nothing could be rejected" in check_fit(values, "gamma", alpha=0.001).caveats[0]


@pytest.mark.slow
def test_several_distributions_are_compared(column, answer):
    values = np.random.default_rng(13).gamma(2, 50, 400)
    fits = answer("fit", column(values), "--dist", "exponential", "--dist", "lognormal,gamma")[
        "fits"
    ]
    frame = compare_fits(values, ["exponential", "lognormal", "gamma"])
    assert frame.to_dict("records") == fits and frame.aic.is_monotonic_increasing
    best = stats.gamma(*stats.gamma.fit(values, floc=0))
    assert fits[0] == pytest.approx(
        {
            "distribution": "gamma",
            "aic": 4 - 2 * best.logpdf(values).sum(),
            "distance": stats.kstest(values, best.cdf).statistic,
            "mean": values.mean(),
            "pvalue": iid_test(values, "gamma", rng=0).pvalue,
        }
    )
    assert "resample" in check_fit(values, ["exponential", "normal"]).advice[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rounded", "name"), [(np.round, "nearest"), (np.floor, "down"), (np.ceil, "up")]
)
def test_coarse_rounding_does_not_cause_rejection(rounded, name, monkeypatch):
    # The result needs only these three, and calibrating the others would take most of the time.
    needed = {method: gap_test(method) for method in ("standard", "cu", "lewis")}
    monkeypatch.setattr("poissonness.logs.checks.fit.gap_tests", lambda use: needed)
    rng, pvalues = np.random.default_rng(3), []
    for seed in range(15):
        fit = check_fit(rounded(rng.exponential(4, 2000)), "exponential", seed=seed)
        assert (fit.to_dict()["settings"]["rounding"], fit.n) == (name, 2000)
        pvalues.append(fit.pvalue)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


def test_a_guess_about_rounding_that_moves_the_mean_stands_beside_the_verdict():
    minutes = np.ceil(np.random.default_rng(5).exponential(1, 300))
    guessed = check_fit(minutes, "exponential")
    assert (
        f"from {minutes.mean():.4g} to" in guessed.caveats[0] and "rounding=" in guessed.caveats[0]
    )
    stated = check_fit(minutes, "exponential", rounding="nearest")
    assert stated.parameters["scale"] > 1.3 * guessed.parameters["scale"]
    assert "rounding=" not in " ".join(stated.caveats)


@pytest.mark.slow
def test_zeros_that_rounding_does_not_explain_are_left_out_and_named(column):
    values = np.round(np.random.default_rng(4).lognormal(5, 0.8, 400))
    values[::10] = 0
    fit = check_fit(column(values), "lognormal")
    assert fit.n == 360
    assert "40 rows of zero" in fit.notes[0] and "lines 2, 12" in fit.notes[0]
    assert check_fit(values, "lognormal", keep_zeros=True).n == 400


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([1, 2, -3, 4, 5], "lognormal", "line 4, column 'seconds': '-3' is outside"),
        ([7] * 9, "normal", "are equal"),
        ([1, 2], "normal", "too few"),
        (range(9), "bell", "'bell' is not a continuous distribution"),
        (range(9), "gamma --params k=2", "a, loc, scale"),
        (range(9), "gamma --params a=-2", "not valid"),
        (range(9), "gamma --params scale=2", "lacks a"),
        (range(9), "gamma --hold k=2", "a, loc, scale"),
        (range(9), "gamma --hold scale=0", "not valid"),
        (range(9), "gamma --hold a=2 --params a=2", "not both"),
        ([3, 4.5, 1.2, 7, 5], "genpareto --hold loc=2", "'1.2' is outside"),
    ],
)
def test_bad_input_gets_its_cause(values, options, cause, column, refusal):
    assert cause in refusal("fit", column(values), "--dist", *options.split())


@pytest.mark.slow
def test_humped_values_are_not_uniform():
    assert check_fit(10 + 50 * np.random.default_rng(6).beta(1.3, 1.3, 2000), "uniform").rejected


@pytest.mark.parametrize("order", [1, -1])
def test_sorted_values_are_not_said_to_drift(order):
    values = np.sort(np.random.default_rng(7).exponential(90, 60))[::order]
    said = " ".join(check_fit(values, "exponential").diagnosis)
    assert "are sorted" in said and "drift" not in said
