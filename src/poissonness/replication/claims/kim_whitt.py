"""The claims in the text of the two papers by Kim and Whitt."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import stats

from poissonness.replication.claims.claim import (
    RISK,
    THRESHOLD,
    Claim,
    furthest,
    near,
    rate_error,
    verdict,
    z_from,
)
from poissonness.replication.claims.moments import moments
from poissonness.replication.claims.powers import EARMA, ERLANG, H2
from poissonness.replication.claims.rankings import OF_2014, OF_2015, rankings_2014, rankings_2015
from poissonness.replication.compare import with_rounding
from poissonness.studies.cases import case_label
from poissonness.studies.processes.models import model_named
from poissonness.studies.streams import stream
from poissonness.studies.summary import Summary

_SERVERS = 28
# The paper calls 5.15% and 4.93% comparable to 3.49%. We take the word to mean under twice as much.
_COMPARABLE = 2


def claims_2014(power: Summary, queues: Summary, limits: Summary, seed: int) -> Iterator[Claim]:
    for case in EARMA:
        printed = case.removeprefix("earma_")
        total, se = _summed_autocorrelation(case, seed)
        score = (total - float(printed)) / se
        text = "The EARMA process's autocorrelations sum to its name"
        found = printed, f"{total:.3f} ({se:.3f})", verdict(abs(score) <= THRESHOLD)
        yield OF_2014(case, "Section 4", text, *found, z=furthest([score]))
    yield _extra_servers(queues, "earma_5.25", 7)
    yield _extra_servers(queues, "h2_4", 2)
    text = "With the mean estimated, this nominal level gives a true level of 0.05"
    claim = partial(OF_2014, "level-estimated-mean", "Section 5", text)
    yield _adjusted_level(claim, power, "n200", "exp", "estimated_mean", "0.18")
    yield _conjecture(power, "erlang", ERLANG, -1)
    yield _conjecture(power, "h2", H2, 1)
    yield from rankings_2014(power, limits)
    yield from moments(OF_2014, "Section 4.3", power, "n200")
    curves = limits.curves(experiment="long", case="exp", name="mean_scaled_d")
    p = min(stats.kstest(curve.values, stats.kstwobign.cdf).pvalue for curve in curves)
    yield OF_2014(
        "kolmogorov-limit",
        "Section 7",
        "For a Poisson process, √t D has the Kolmogorov distribution in the limit",
        "",
        f"smallest KS p-value of the {len(curves)} tests at t = 200,000: {p:.3f}",
        verdict(p * len(curves) > RISK),
    )


def claims_2015(power: Summary) -> Iterator[Claim]:
    yield from rankings_2015(power)
    zeros = power.curve(experiment="exp_200", case="rri_0.5", test="durbin", name="ecdf")[0]
    se = rate_error(0.5, 200 * power.replications)
    text = "Durbin's transformation sends half of the RRI(0.5) values to 0"
    found = "0.50", f"{zeros:.4f}", verdict(near("0.50", zeros, se))
    yield OF_2015("rri-zeros", "Section 5", text, *found, z=z_from("0.50", zeros, se))
    powers = {"standard": "0.130", "durbin": "0.055", "cu": "0.130", "lewis": "0.375"}
    for test, printed in powers.items():
        row = power.estimate(experiment="normal_200", case="e2_normal", test=test, quantity="power")
        se = rate_error(float(printed), 10_000, power.replications)
        text = f"Power of the {test} test against E2 plus normal noise, with n = 200"
        found = printed, f"{row.value:.3f} ({row.se:.3f})", verdict(near(printed, row.value, se))
        z = z_from(printed, row.value, se)
        yield OF_2015(f"power-n200-{test}", "Section 6", text, *found, z=z)
    for test, printed in {"standard": "0.38", "lewis": "0.16"}.items():
        text = f"With a fitted lognormal, this nominal level gives the {test} test a level of 0.05"
        claim = partial(OF_2015, f"level-fitted-{test}", "Section 7", text)
        yield _adjusted_level(claim, power, "fitted_null", "ln_1", test, printed)
    yield from moments(OF_2015, "Section 4.2", power, "exp_200")


def _summed_autocorrelation(case: str, seed: int) -> tuple[float, float]:
    """Over 100 lags, beyond which less than 0.001 remains. Mean and variance are known to be 1."""
    lags = 100
    x = model_named(case).paths(stream(seed, "claims", case), 200, 10_000, 0).fixed_n(10_000)
    sums = np.cumsum(x - 1, axis=1)
    each = np.mean((x[:, :-lags] - 1) * (sums[:, lags:] - sums[:, :-lags]), axis=1)
    return float(each.mean()), float(each.std(ddof=1) / math.sqrt(len(each)))


def _extra_servers(queues: Summary, case: str, printed: int) -> Claim:
    """The paper says that abandonment is then still "higher" than for Poisson, yet "comparable"."""
    poisson = queues.estimate(case="exp", setting=f"s={_SERVERS}", quantity="pct_abandon")
    rows = queues.estimates(case=case, quantity="pct_abandon")
    by_extra = {int(row.setting.removeprefix("s=")) - _SERVERS: row for row in rows}
    stated = by_extra[printed]
    enough = [extra for extra, row in by_extra.items() if row.value <= poisson.value]
    noise = THRESHOLD * math.hypot(poisson.se, stated.se)
    matching = min(enough, default=f"over {max(by_extra)}")
    return OF_2014(
        f"extra-servers-{case}",
        "Section 4",
        f"With this many servers more than {_SERVERS}, {case_label(case)} arrivals abandon more "
        "than Poisson ones, but under twice as often",
        str(printed),
        f"{stated.value:.2f}% still abandon, against {poisson.value:.2f}%; "
        f"matching it takes {matching}",
        verdict(poisson.value - noise < stated.value < _COMPARABLE * poisson.value + noise),
    )


def _adjusted_level(
    claim: Callable[..., Claim],
    summary: Summary,
    experiment: str,
    case: str,
    test: str,
    printed: str,
) -> Claim:
    sizes = summary.curve(experiment=experiment, case=case, test=test, name="pvalue_ecdf")
    levels = np.linspace(0, 1, len(sizes))
    low, high = np.interp([float(printed) - 0.005, float(printed) + 0.005], levels, sizes)
    se = rate_error(0.05, 10_000, summary.replications)
    ours = levels[np.searchsorted(sizes, 0.05)]
    holds = low - THRESHOLD * se <= 0.05 <= high + THRESHOLD * se
    z = (0.05 - (low + high) / 2) / with_rounding(se, high - low)
    return claim(printed, f"{ours:.3f}", verdict(holds), z=furthest([z]))


def _conjecture(summary: Summary, family: str, cases: list[str], side: int) -> Claim:
    u = summary.ecdf_grid
    curves = [summary.curve(experiment="t200", case=c, test="lewis", name="ecdf") for c in cases]
    crossing = side * (u - np.array(curves))
    # No ecdf with mean u can vary more than this.
    error = np.sqrt(u * (1 - u) / summary.replications) + 1e-6
    return OF_2014(
        f"conjecture-5.1-{family}",
        "Section 5.2",
        f"Lewis's mean ecdf lies {'above' if side > 0 else 'below'} the uniform cdf for "
        f"the {len(cases)} {family.capitalize()} cases",
        "",
        f"largest step to the wrong side: {abs(crossing.max()):.4f}",
        verdict((crossing <= THRESHOLD * error).all()),
    )
