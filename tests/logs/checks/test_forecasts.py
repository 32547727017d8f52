"""`counts --mean COL`."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from value_error_rates import forecast_pvalue

from poissonness import check_counts


def weeks(rng, factor=1.0, n=80):
    means = rng.uniform(2, 40, n).round(2)
    return pd.DataFrame(
        {"week": range(1, n + 1), "forecast": means, "seen": rng.poisson(factor * means)}
    )


@pytest.mark.parametrize(("n", "mean", "spread"), [(40, 5, 1), (1000, 0.02, 2)])
def test_true_forecasts_hold_the_level(n, mean, spread):
    rng, samples, rejected = np.random.default_rng(1), 400, 0
    for _ in range(samples):
        means = mean * rng.lognormal(-(spread**2) / 2, spread, n)
        rejected += forecast_pvalue(rng.poisson(means), means) <= 0.05
    assert 0 < rejected <= stats.binom.isf(0.001, samples, 0.05)


def test_a_name_and_values_agree_and_the_counts_are_found(answer, save):
    frame = weeks(np.random.default_rng(2))
    result = check_counts(frame, column="seen", mean="forecast")
    assert result.pvalue > 1e-3 > check_counts(frame.seen).pvalue
    assert check_counts(frame.seen.to_numpy(), mean=list(frame.forecast)).pvalue == result.pvalue
    found = answer("counts", save(frame.to_csv(index=False)), "--mean", "forecast")
    assert (found["pvalue"], found["settings"]["column"]) == (result.pvalue, "seen")
    assert found["forecasts"]["expected"] == pytest.approx(frame.forecast.sum())


def test_each_fault_is_named():
    rng = np.random.default_rng(3)
    exact = weeks(rng).assign(seen=lambda frame: frame.forecast.round())
    for frame, cause in [
        (weeks(rng, 1.2), "above the forecasts"),
        (weeks(rng, rng.gamma(4, 1 / 4, 80)), "stray too far"),
        (exact, "too close"),
        (weeks(rng).assign(forecast=lambda f: f.forecast.mask(f.seen == f.seen.max(), 0)), "is 0"),
    ]:
        result = check_counts(frame, column="seen", mean="forecast")
        assert result.rejected and cause in " ".join(result.diagnosis)


def test_groups_that_cancel_are_caught():
    frame = weeks(np.random.default_rng(4), np.repeat([0.8, 1.2], 40))
    result = check_counts(
        frame.assign(shop=np.repeat(["a", "b"], 40)), column="seen", mean="forecast", by="shop"
    )
    assert list(result.tables["groups"].verdict) == ["rejected"] * 2 and "furthest group" in str(
        result
    )


@pytest.mark.parametrize(
    ("counts", "means", "verdict"),
    [
        ([0, 0, 0], [0, 0, 0], "consistent"),
        ([0, 0, 0], [5, 9, 4], "rejected"),
        ([0, 7], [0, 6.5], "consistent"),
    ],
)
def test_counts_with_no_form_to_test(counts, means, verdict):
    result = check_counts(counts, mean=means)
    assert result.verdict == verdict and json.dumps(result.to_dict(), allow_nan=False)
    assert len(result.summary) and result.to_html()


@pytest.mark.parametrize(
    ("mean", "cause"),
    [
        ("plan", "a positive number or a column: no column is named 'plan'"),
        ("seen", "name the same column"),
        ([1.0, 2], "2 values for 80 rows"),
        (np.r_[-1.0, np.ones(79)], "row 1.* is not a mean"),
    ],
)
def test_bad_means_get_their_cause(mean, cause):
    with pytest.raises(ValueError, match=cause):
        check_counts(weeks(np.random.default_rng(5)), column="seen", mean=mean)


def test_a_row_without_a_forecast_is_left_out_with_a_caution():
    frame = weeks(np.random.default_rng(6))
    result = check_counts(
        frame.assign(forecast=frame.forecast.mask(frame.week == 9)), mean="forecast"
    )
    assert result.n == 79 and "no value in 'forecast'" in result.caveats[0]
