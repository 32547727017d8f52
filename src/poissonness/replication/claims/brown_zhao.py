"""The claims in the text of Brown and Zhao (2002)."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

from poissonness.replication.bank import BankSample
from poissonness.replication.claims.claim import (
    RISK,
    THRESHOLD,
    Claim,
    explained,
    furthest,
    near,
    rate_error,
    verdict,
)
from poissonness.replication.claims.count_power import approximations, plug_in_power
from poissonness.stats.anscombe import likely_counts, rho, xi
from poissonness.studies.summary import Summary, distinct

_claim = partial(Claim, "brown_zhao_2002")
# Each sample's figure, and the n, mean and variance in its caption.
_CAPTIONS = {"internet": (1, 107, "2.18", "2.47"), "standard": (2, 44, "18.66", "25.95")}
_SMALL_MEAN, _MANY = 2.18, 1000
_TWO_ERRORS = 0.014  # twice the paper's "effective standard error" of a KS distance
_POOR_RATIO = "likelihood_ratio", "n=20;lambda=5"


def claims_2002(counts: Summary, bank: dict[str, BankSample]) -> Iterator[Claim]:
    for sample in _CAPTIONS:
        yield _caption(sample, bank[sample])
    standard = float(np.mean(bank["standard"].counts))
    yield _claim(
        "figure-order",
        "Section 2",
        "Figure 1 shows the standard calls, so they have the mean in its caption",
        _CAPTIONS["internet"][2],
        f"{standard:.2f}; the caption of Figure 2 has {_CAPTIONS['standard'][2]}",
        *explained(near("2.18", standard), near("18.66", standard), "swapped-figures"),
    )
    yield from _rankings(counts)
    yield _offsets(counts)
    yield _distances(counts)
    yield from _maxima()
    yield from _large_samples(counts)
    yield from approximations(counts)


def _caption(sample: str, days: BankSample) -> Claim:
    figure, n, mean, variance = _CAPTIONS[sample]
    counts = np.array(days.counts)
    spread = counts.var(ddof=1) if len(counts) > 1 else 0.0
    ours = f"{len(counts)}, {counts.mean():.2f}, {spread:.2f}"
    found = verdict(len(counts) == n and near(mean, counts.mean()) and near(variance, spread))
    if days.missing_months:
        ours += f": only {len(counts)} of {n} days, without {', '.join(days.missing_months)}"
        found = "untested"
    text = f"The n, mean and variance of the {sample} service counts"
    return _claim(
        f"caption-{figure}", f"Figure {figure}", text, f"{n}, {mean}, {variance}", ours, found
    )


def _rankings(summary: Summary) -> Iterator[Claim]:
    rows = summary.estimates(experiment="sizes", quantity="size_0.01")
    cases = distinct(row.case for row in rows)
    excess = {
        test: float(np.mean([abs(row.value - 0.01) for row in rows if row.test == test]))
        for test in distinct(row.test for row in rows)
    }
    # Our noise in the difference of two such means. The true sizes are about 0.01 to 0.03.
    noise = THRESHOLD * rate_error(0.02, *[summary.replications * len(cases)] * 2)
    ours = "mean error in size at 0.01: " + ", ".join(f"{t} {e:.4f}" for t, e in excess.items())
    holds = excess["neyman_scott"] >= max(excess.values()) - noise
    text = "The Neyman-Scott test keeps its level worst"
    yield _claim("rank-neyman-scott", "Section 4", text, "", ours, verdict(holds))
    # The abstract calls it "competitive with the two best" of the others: no worse than the second.
    second_best = sorted(error for test, error in excess.items() if test != "anscombe")[1]
    holds = excess["anscombe"] <= second_best + noise
    text = "The Anscombe test keeps its level at least as well as one of the two best others"
    yield _claim("rank-anscombe", "Abstract", text, "", ours, verdict(holds))


def _offsets(summary: Summary) -> Claim:
    def error(experiment: str, test: str) -> float:
        rows = summary.estimates(experiment=experiment, test=test, quantity="power")
        return float(np.mean([abs(row.value - 0.05) for row in rows]))

    own, other = error("sizes", "anscombe"), error("other_offset", "anscombe_quarter")
    # The sizes of three cases are averaged, and are about 0.06.
    noise = THRESHOLD * rate_error(0.06, *[3 * summary.replications] * 2)
    text = "In the cases of Table 1, √(N + 3/8) keeps the level better than √(N + 1/4)"
    ours = f"mean error in size at 0.05: {own:.4f} and {other:.4f}"
    return _claim("root-offset", "Section 3.1", text, "", ours, verdict(own <= other + noise))


def _distances(summary: Summary) -> Claim:
    rows = summary.estimates(experiment="sizes", quantity="ks_distance")
    far = [row for row in rows if row.test == "neyman_scott" or (row.test, row.case) == _POOR_RATIO]
    close = [row for row in rows if row not in far]
    largest = max(close, key=lambda row: row.value)
    return _claim(
        "nominal-distances",
        "Section 4",
        "The KS distance from the nominal law is below this, except for Neyman-Scott, and for the "
        "likelihood ratio at λ = 5",
        str(_TWO_ERRORS),
        f"at most {largest.value:.4f} ({largest.se:.4f}), and at least "
        f"{min(row.value for row in far):.4f} for the exceptions",
        verdict(
            all(row.value < _TWO_ERRORS + THRESHOLD * row.se for row in close)
            and all(row.value > _TWO_ERRORS - THRESHOLD * row.se for row in far)
        ),
    )


def _maxima() -> Iterator[Claim]:
    means = np.arange(3, 30, 0.02)
    spread, ratio = xi(means), rho(means)
    ours = f"{spread.max():.5f} at {means[spread.argmax()]:.1f}"
    holds = near("1.0025", spread.max())
    yield _claim("xi-maximum", "Section 5", "The maximum of ξ", "1.0025", ours, verdict(holds))
    top = means[ratio.argmax()]
    holds = near("1.054", ratio.max()) and near("5.4", top)
    ours = f"{ratio.max():.4f} at {top:.1f}"
    yield _claim(
        "rho-maximum", "Section 5", "The maximum of ρ", "1.054 at 5.4", ours, verdict(holds)
    )

    k, weights = likely_counts(5.4)
    squares = (np.sqrt(k + 3 / 8) - weights @ np.sqrt(k + 3 / 8)) ** 2
    literal = math.sqrt(weights @ (squares - weights @ squares) ** 2 / 2)
    yield _claim(
        "rho-formula",
        "Equation (11)",
        "The printed formula gives that maximum",
        "1.054",
        f"{literal:.4f} by the printed formula, and {4 * literal:.4f} with a factor 16 under the "
        "root",
        *explained(near("1.054", literal), near("1.054", 4 * literal), "rho-scale"),
    )


def _large_samples(summary: Summary) -> Iterator[Claim]:
    experiment, case = "small_mean", f"n={_MANY};lambda={_SMALL_MEAN}"
    statistic = summary.curve(experiment=experiment, case=case, test="anscombe", name="statistic")
    z = math.sqrt((_MANY - 1) / 2) * (statistic / (_MANY - 1) - xi(_SMALL_MEAN)) / rho(_SMALL_MEAN)
    p = stats.kstest(z, stats.norm.cdf).pvalue
    yield _claim(
        "theorem-5.1",
        "Theorem 5.1",
        "The standardised Anscombe statistic is normal for large n",
        "",
        f"n = {_MANY}, λ = {_SMALL_MEAN}: mean {z.mean():.3f}, sd {z.std():.3f}, KS p {p:.3f}",
        verdict(p > RISK),
    )

    def size(test: str) -> float:
        return summary.estimate(experiment=experiment, case=case, test=test, quantity="power").value

    error = THRESHOLD * rate_error(0.05, summary.replications) + 1 / summary.replications
    undefined = np.mean((z < 0) | (z > 1))
    yield _claim(
        "formula-13",
        "Equation (13)",
        "The printed formula is a p-value",
        "",
        f"with the inverse of Φ it is undefined for {undefined:.0%} of Poisson samples; "
        f"with Φ its size at 0.05 is {size('anscombe_normal'):.3f}",
        *explained(undefined == 0, size("anscombe_normal") < 0.05 + error, "inverse-phi"),
    )
    predicted = plug_in_power(np.full(_MANY, _SMALL_MEAN))
    found = size("anscombe_plug_in")
    yield _claim(
        "plug-in-test",
        "Equations (17)-(19)",
        "Test (18) is very similar to test (13), and so has its nominal level for large n",
        "0.05",
        f"{found:.3f} for n = {_MANY}, λ = {_SMALL_MEAN}; the bias of its centre predicts "
        f"{predicted:.3f}",
        # The prediction ignores the noise in the centre, so it is good to a few points only.
        *explained(found < 0.05 + error, abs(found - predicted) < 0.05 + error, "plug-in-size"),
        z=furthest([(found - 0.05) / rate_error(0.05, summary.replications)]),
    )
