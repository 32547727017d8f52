import numpy as np
import pytest
from scipy import stats

from poissonness import check_fit, iid_test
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
    assert stated.parameters["scale"] > 1.3 * guessed.parameters["scale"] and not stated.caveats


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
