"""How often `poissonness counts` and `poissonness fit` are wrong on samples whose truth is known.

    python tools/value_error_rates.py counts|forecasts|power|fit [--samples 4000] [--seed 1]

Each table is printed as Markdown.
"""

import numpy as np
from scipy import stats
from verdict_error_rates import LEVEL, print_chosen_table

from poissonness import check_fit
from poissonness.logs.checks.counts import analyse_counts
from poissonness.logs.checks.forecasts import ForecastAnalysis
from poissonness.logs.reading.shapes.counts import CountData


def pvalues_of(rows):
    """The verdict's p-value, and that of Anscombe's test alone, with a group in each row."""
    groups = {str(number): row.astype(float) for number, row in enumerate(rows) if len(rows) > 1}
    counts = CountData(rows.ravel().astype(float), "n", groups, by="group" if groups else None)
    analysis = analyse_counts(counts, 0, None)
    return analysis.pvalue, analysis.spread_pvalue


def rejected(drawn):
    return np.mean(np.array([pvalues_of(rows) for rows in drawn]) <= LEVEL, axis=0)


def counts(samples, rng):
    means = 0.5, 3, 20, 1000
    yield ["Poisson counts", *(f"mean {mean:,}" for mean in means)]
    for groups, n in [(1, 20), (1, 100), (1, 2000), (10, 12)]:
        shares = [rejected(rng.poisson(mean, (samples, groups, n)))[0] for mean in means]
        yield [f"{groups} groups of {n}" if groups > 1 else f"{n:,}", *(f"{s:.1%}" for s in shares)]


def forecast_pvalue(counts, means):
    return ForecastAnalysis.of(
        CountData(counts.astype(float), "n", {}, means={"all": means}), 0
    ).pvalue


def forecasts(samples, rng):
    means = 0.05, 0.5, 3, 20, 1000
    yield ["counts", *(f"mean {mean:,}" for mean in means)]
    for n in (20, 100, 2000):
        cells = [f"{n:,}"]
        for mean in means:
            drawn = (mean * rng.lognormal(-1 / 2, 1, n) for _ in range(samples))
            cells.append(
                f"{np.mean([forecast_pvalue(rng.poisson(m), m) <= LEVEL for m in drawn]):.1%}"
            )
        yield cells


def power(samples, rng):
    def negative_binomial(n, mean, ratio):
        name = f"{n} negative binomial, mean {mean}, variance {mean * ratio:g}"
        return name, lambda: rng.negative_binomial(mean / (ratio - 1), 1 / ratio, (1, n))

    yield ["counts", "the verdict", "Anscombe's test alone"]
    for name, draw in [
        *(negative_binomial(*case) for case in [(20, 20, 1.7), (50, 4, 1.4), (50, 20, 1.4)]),
        *(negative_binomial(*case) for case in [(100, 4, 1.5), (200, 1, 1.2), (500, 20, 1.1)]),
        (
            "100 Poisson, mean 100, rounded to fives",
            lambda: (rng.poisson(100, (1, 100)) + 2) // 5 * 5,
        ),
        ("200 uniform from 1 to 7", lambda: rng.integers(1, 8, (1, 200))),
        ("50 binomial, mean 10, variance 5", lambda: rng.binomial(20, 0.5, (1, 50))),
    ]:
        yield [name, *(f"{share:.3f}" for share in rejected(draw() for _ in range(samples)))]


def fit(samples, rng):
    """A verdict with a fit simulates 499 more, so those rows have a tenth as many samples."""
    yield ["100 values", "options", "samples", "rejected"]
    for truth, dist, options in [
        (stats.expon(0, 1), "exponential", {"params": "scale=1"}),
        (stats.gamma(2, 0, 50), "gamma", {"params": "a=2,scale=50"}),
        (stats.norm(10, 2), "normal", {"hold": "scale=2"}),
        (stats.lognorm(0.5, 0, 100), "lognormal", {"hold": "s=0.5,loc=0"}),
        (stats.expon(2, 1), "exponential", {"hold": "none"}),
        (stats.expon(0, 1.5), "exponential", {"params": "scale=1"}),
    ]:
        count = samples // 10 if "hold" in options else samples
        verdicts = [
            check_fit(truth.rvs(100, random_state=rng), dist, rng=rng, **options).rejected
            for _ in range(count)
        ]
        flags = " ".join(f"--{name} {value}" for name, value in options.items())
        yield [
            f"`{truth.dist.name}{truth.args}`",
            f"`--dist {dist} {flags}`",
            f"{count:,}",
            f"{np.mean(verdicts):.1%}",
        ]


if __name__ == "__main__":
    print_chosen_table([counts, forecasts, power, fit], __doc__, "--samples", 4000)
