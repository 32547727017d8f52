"""Size-adjusted powers, paired differences, and the size for a power."""

import numpy as np
import pytest
from scipy import optimize, stats
from study_errors import error_ratios, runs
from tolerance import assert_rate

from poissonness import power_study

SLOW = {"scipy": "expon", "scale": 1.25}


def of_the_mean(values, axis, times=1):
    """The p-value of a mean of 1 against a larger one, times a factor."""
    return np.minimum(times * stats.gamma.sf(values.sum(axis), values.shape[axis]), 1)


def exact_power(n):
    return stats.gamma.sf(stats.gamma.isf(0.05, n), n, scale=SLOW["scale"])


def study(sizes, *others, **keys):
    tests = [{"name": "mean", "pvalue": of_the_mean}, *others]
    keys = {"cases": {"slow": SLOW}, "replications": 2000} | keys
    return power_study(sampling="fixed_n", sizes=sizes, tests=tests, **keys)


def test_adjusting_takes_away_what_a_liberal_test_gained():
    liberal = {"name": "liberal", "pvalue": of_the_mean, "times": 0.2}
    power = study([40], liberal, cases={"exp": "exp", "slow": SLOW}, null_case="exp").power
    null, _, fair, unfair = power.itertuples()
    assert (null.adjusted_power, null.adjusted_se) == (0.05, 0)
    assert unfair.power > fair.power + 0.2
    assert unfair.adjusted_power == fair.adjusted_power
    assert abs(fair.adjusted_power - exact_power(40)) < 4 * fair.adjusted_se


def test_a_test_that_says_nothing_has_its_level_as_its_adjusted_power():
    blind = {"name": "blind", "pvalue": lambda values: 0.0}
    power = study([10], blind, cases=["exp", "e2"], null_case="exp", replications=50).power
    assert power.query("test == 'blind'").adjusted_power.tolist() == pytest.approx([0.05, 0.05])


def test_a_difference_has_the_error_of_its_pairs():
    result = study([40], "standard", nominal_levels={"standard": 0.2}, compare_with="standard")
    mean, standard = result.pvalues.pvalue.to_numpy().reshape(2, -1)
    pairs = (mean <= 0.05).astype(int) - (standard <= 0.2)
    ((case, size, *found),) = result.compare("mean", "standard").to_numpy().tolist()
    assert (case, size) == ("slow", 40)
    assert found == pytest.approx([pairs.mean(), pairs.std() / np.sqrt(len(pairs))])
    assert result.estimates.query("quantity == 'difference'").se.tolist() == found[1:]


@pytest.mark.slow
def test_the_standard_errors_are_the_spread_over_seeds():
    ratios = error_ratios(result.estimates for result in runs(300, [60], 1000))
    assert len(ratios) == 19
    assert ratios.between(0.85, 1.15).all(), ratios  # 3.7 standard errors of such a ratio


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [[50, 100, 200, 400], [20, 80, 320]])
def test_the_interval_for_a_size_covers_at_its_level(sizes):
    truth = optimize.brentq(lambda n: exact_power(n) - 0.8, 10, 1000)
    found = [study(sizes, seed=seed, replications=500).size_for(0.8) for seed in range(200)]
    covers = [rows.low[0] <= truth <= rows.high[0] for rows in found]
    if len(sizes) == 4:
        assert_rate(covers, 0.95)
    else:  # the last power is nearly 1, so the interval is mostly the whole bracket
        assert np.mean(covers) > 0.95 - 4 * np.sqrt(0.95 * 0.05 / 200)


def test_a_power_that_the_sizes_do_not_bracket_has_no_size():
    result = study([100, 20, 50])
    for power in (0.1, 0.99):
        assert result.size_for(power)[["size", "low", "high"]].isna().all(axis=None)
    (row,) = result.size_for(0.4).itertuples()
    assert 20 < row.low < row.size < row.high < 50
    with pytest.raises(ValueError, match="between 0 and 1"):
        result.size_for(80)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"null_case": "poisson"}, "null_case: must be one of the cases exp"),
        ({"compare_with": "durbin"}, "compare_with: must be one of several tests"),
        ({"target_power": 0.8}, "target_power: needs two sizes"),
        ({"target_power": 80, "sizes": [1, 2]}, "target_power: must be less than 1"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_refused(keys, cause):
    with pytest.raises(ValueError, match=cause):
        power_study(cases=["exp"], **keys)
