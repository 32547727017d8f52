import numpy as np
import pytest
from scipy import stats
from value_error_rates import pvalues_of

from poissonness import check_counts, count_test
from poissonness.logs.checks.counts import HEADLINE


def test_the_bank_s_reference_values(root, answer):
    result = answer("counts", root / "resources" / "bank" / "standard_counts.csv")
    found = {
        m: (round(t["statistic"], 4), round(t["pvalue"], 4)) for m, t in result["tests"].items()
    }
    assert found == {
        "anscombe": (63.7882, 0.0214),
        "likelihood_ratio": (62.9334, 0.0253),
        "dispersion": (59.8039, 0.0457),
        "neyman_scott": (1.8120, 0.0350),
    }
    assert (result["n"], result["verdict"], result["notes"]) == (44, "rejected", [])
    anscombe = result["tests"][HEADLINE.name]["calibrated_pvalue"]
    assert result["parts"]["spread"] == anscombe
    assert result["pvalue"] == pytest.approx(anscombe / 0.855)  # its share of the level


@pytest.mark.parametrize(
    ("arguments", "statistic", "pvalue"),
    [
        ("horse_kicks.csv", 304.0, 0.145),
        ("horse_kicks.csv --where fisher=yes", 199.3, 0.48),
        ("rutherford_geiger.csv", 2488.9, 0.951),
        ("rutherford_geiger.csv --frequency counts", 2488.9, 0.951),
    ],
)
def test_the_classic_counts(arguments, statistic, pvalue, outside_data, answer):
    name, *options = arguments.split()
    result = answer("counts", outside_data / "classic" / name, *options)
    test = result["tests"]["dispersion"]
    assert (round(test["statistic"], 1), round(test["pvalue"], 3)) == (statistic, pvalue)
    assert "cannot be trusted" in result["notes"][-1]


@pytest.mark.parametrize("mean", [0.5, 2.18, 20])
def test_the_headline_holds_its_level(mean):
    counts = np.random.default_rng(1).poisson(mean, (20_000, 40))
    # The promised range; the standard error is 0.0015.
    assert 0.04 <= np.mean(count_test(counts, method=HEADLINE.name, rng=1).pvalue <= 0.05) <= 0.06


def test_a_frequency_table_equals_its_counts(save, answer):
    table = answer("counts", save("calls,frequency\n0,9\n1,14\n2,6\n5,2\nTotal,31\n"))
    column = answer("counts", save("\n".join("0" * 9 + "1" * 14 + "2" * 6 + "5" * 2)))
    assert table["tests"] == column["tests"] and table["n"] == 31


def test_durations_are_not_taken_for_counts_in_silence():
    assert "check_fit" in check_counts({"talk_seconds": [140, 35, 610, 98]}).caveats[0]


def test_hours_are_not_taken_for_a_frequency_table(save, answer, refusal):
    rows = "".join(f"{hour},{20 + hour % 7}\n" for hour in range(24))
    assert answer("counts", save("hour,calls\n" + rows))["n"] == 24
    assert "--frequency weeks" in refusal("counts", save("calls,weeks\n" + rows))


def test_counts_that_are_too_regular_say_so_first(save, run):
    printed = run("counts", save("n\n" + "\n".join(["20", "20", "19", "21"] * 15))).stdout
    assert printed.startswith("Rejected") and "The counts are too regular" in printed


@pytest.mark.parametrize("counts", [[5, 5], [40, 40, 40], [0, 0, 1]])
def test_a_few_equal_counts_are_not_too_regular(counts):
    assert not check_counts(counts, column=1).rejected


@pytest.mark.parametrize("name", ["wrong_shape_right_variance", "overdispersed_at_098"])
def test_a_wrong_shape_with_the_right_variance_is_rejected_as_such(name, root):
    result = check_counts(root / "tests" / "data" / "logs" / f"{name}.csv.gz")
    assert result.rejected and "wrong shape" in result.diagnosis[0] and " are 4," in str(result)
    assert "overdispersed" not in result.to_text()


def test_the_shape_is_tested_across_groups_with_different_means():
    rng, roots = np.random.default_rng(4), np.repeat(np.arange(3, 33), 12)
    counts = roots**2 + roots * rng.choice([-1, 1], len(roots))  # the variance equals the mean
    result = check_counts({"site": roots.astype(str), "n": counts}, by="site", column="n")
    assert result.rejected and "wrong shape" in result.diagnosis[0]


@pytest.mark.slow
@pytest.mark.parametrize(("mean", "n", "groups"), [(0.5, 200, 1), (20, 40, 1), (5, 3, 30)])
def test_the_joined_verdict_holds_its_level(mean, n, groups):
    rng, samples = np.random.default_rng(5), 300
    pvalues = [pvalues_of(rng.poisson(mean, (groups, n)))[0] for _ in range(samples)]
    assert np.sum(np.array(pvalues) <= 0.05) <= stats.binom.isf(0.001, samples, 0.05)


def test_it_keeps_the_power_of_anscombe_s_test():
    rng = np.random.default_rng(6)
    drawn = (rng.negative_binomial(12, 0.75, (1, 50)) for _ in range(400))
    joined, alone = np.mean(np.array([pvalues_of(counts) for counts in drawn]) <= 0.05, axis=0)
    assert 0.3 < alone < 0.7 and joined >= alone - 0.05  # where a smaller level costs most


def test_groups_in_a_batch_get_the_library_s_pvalues(save, answer):
    counts = np.random.default_rng(3).poisson([[2], [2], [2], [0.3], [900]] * 4, (20, 6)) + np.eye(
        20, 6, dtype=int
    )
    rows = "".join(f"g{group},{count}\n" for group, own in enumerate(counts) for count in own)
    for group in answer("counts", save("site,n\n" + rows), "--by", "site")["groups"]:
        for method, test in group["tests"].items():
            alone = count_test(counts[int(group["group"][1:])], method=method, rng=0)
            assert test["calibrated_pvalue"] == alone.pvalue


def test_each_group_has_its_own_mean(save, answer):
    rng = np.random.default_rng(2)
    rows = [f"{site},{rng.poisson(mean)}" for site, mean in [("A", 5), ("a ", 5), ("B", 40)] * 20]
    path = save("site,calls\n" + "\n".join([*rows, "C,3"]))
    grouped = answer("counts", path, "--by", "site")
    assert [(group["group"], group["n"]) for group in grouped["groups"]] == [("A", 40), ("B", 20)]
    assert grouped["verdict"] == "consistent" and "'C'" in grouped["notes"][0]
    assert answer("counts", path)["verdict"] == "rejected"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n\n3\n-1\n2\n", "line 3, column 'n': '-1' is not a count"),
        ("n\n3\n2.5\n2\n", "line 3, column 'n': '2.5' is not a count"),
        ("n\n0\n0\n0\n", "every count"),
        ("n\n4\n", "too few"),
        ("a,b\n3,9\n7,2\n1,1\n", "choose one with --column"),
        ("k,freq\n1,1000000000\n2,5\n", "limit"),
    ],
)
def test_bad_counts_get_their_cause(text, cause, save, refusal):
    assert cause in refusal("counts", save(text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("draw", "least", "most"),
    [
        # At most the level, plus four standard errors. The total is discrete, so it may be less.
        (lambda rng: rng.poisson(4.5, 50), 0.0, 0.05 + 4 * np.sqrt(0.05 * 0.95 / 200)),
        # Each of these is some five standard errors from the null.
        (lambda rng: rng.poisson(6.2, 50), 0.9, 1),
        (lambda rng: rng.poisson(3.1, 50), 0.9, 1),
        (lambda rng: rng.negative_binomial(3, 0.4, 50), 0.9, 1),
    ],
    ids=["true", "higher", "lower", "overdispersed"],
)
def test_a_stated_mean_holds_its_level_and_has_power(draw, least, most):
    rng = np.random.default_rng(8)
    assert (
        least <= np.mean([check_counts(draw(rng), mean=4.5).rejected for _ in range(200)]) <= most
    )


def test_a_wrong_mean_is_named_as_the_cause(save, answer):
    counts = [4, 7, 5, 3, 6, 2, 5, 4]
    result = answer("counts", save("n\n" + "\n".join(map(str, counts))), "--mean", 9)
    assert result["stated_mean"]["pvalue"] == pytest.approx(2 * stats.poisson.cdf(36, 72))
    assert result["stated_mean"]["mean_interval"] == pytest.approx(
        stats.chi2.ppf([0.025, 0.975], [72, 74]) / 16
    )
    assert "below the stated 9" in result["diagnosis"][0]
    assert "overdispersed" not in " ".join(result["diagnosis"])


def test_every_group_must_have_the_stated_mean():
    counts = {"site": np.repeat(["a", "b"], 8), "n": [2, 3, 1, 2] * 2 + [8, 6, 10, 8] * 2}
    assert check_counts(counts, by="site", mean=5).rejected
    assert not check_counts(counts, by="site").rejected


def test_zeros_alone_can_be_held_against_a_stated_mean():
    result = check_counts([0] * 20, mean=0.5)
    assert result.rejected and "stated mean of 0.5" in result.to_html()
    assert not check_counts([0] * 20, mean=0.01).rejected


@pytest.mark.parametrize("mean", ["0", "-1", "nan", "inf"])
def test_a_mean_must_be_positive(mean, save, refusal):
    assert "--mean takes a positive" in refusal("counts", save("n\n1\n2\n"), "--mean", mean)
