"""The claims in the text of the two papers by Kim and Whitt."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats

from poissonness.replication.claims.claim import (
    RISK,
    THRESHOLD,
    Claim,
    all_agree,
    near,
    rate_error,
    verdict,
)
from poissonness.replication.claims.moments import moments
from poissonness.studies.processes.models import model_named
from poissonness.studies.streams import stream
from poissonness.studies.summary import Filter, Summary, distinct

_OF_2014, _OF_2015 = partial(Claim, "kim_whitt_2014"), partial(Claim, "kim_whitt_2015")
_ERLANG = ["e2", "e4", "e6"]
_H2 = ["h2_1.25", "h2_1.5", "h2_2", "h2_4", "h2_10"]
_EARMA = ["earma_0.25", "earma_0.5", "earma_1", "earma_3", "earma_5.25"]
_SERVERS = 28
# The paper calls 5.15% and 4.93% comparable to 3.49%. We take the word to mean under twice as much.
_COMPARABLE = 2


def claims_2014(power: Summary, queues: Summary, limits: Summary, seed: int) -> Iterator[Claim]:
    for case in _EARMA:
        printed = case.removeprefix("earma_")
        total, se = _summed_autocorrelation(case, seed)
        holds = abs(total - float(printed)) <= THRESHOLD * se
        text = "The EARMA process's autocorrelations sum to its name"
        yield _OF_2014(case, "Section 4", text, printed, f"{total:.3f} ({se:.3f})", verdict(holds))
    yield _extra_servers(queues, "earma_5.25", 7)
    yield _extra_servers(queues, "h2_4", 2)
    yield _OF_2014(
        "level-estimated-mean",
        "Section 5",
        "With the mean estimated, this nominal level gives a true level of 0.05",
        *_adjusted_level(power, "n200", "exp", "estimated_mean", "0.18"),
    )
    yield _conjecture(power, "erlang", _ERLANG, -1)
    yield _conjecture(power, "h2", _H2, 1)
    renewal = [*_ERLANG, *_H2, "mixture", "ln_1"]
    text = "Lewis is the most powerful test against non-exponential renewal arrivals"
    yield _OF_2014("rank-lewis", "Section 5", text, *_is_best(power, "t200", "lewis", renewal))
    text = "CU is the most powerful test against dependent exponential (EARMA) gaps"
    yield _OF_2014("rank-cu", "Section 5", text, *_is_best(power, "t200", "cu", _EARMA))
    text = "With subintervals, Lewis is at least as powerful as CU in every case"
    cases = [c for c in distinct(row.case for row in power.all_estimates) if c != "exp"]
    found = _is_best(power, "t200_pieces", "lewis", cases, rivals=["cu"])
    yield _naming("cu-not-dominated", _OF_2014("cu-dominated", "Section 5.5", text, *found))
    yield from _subsamples(power, renewal)
    yield from moments(_OF_2014, "Section 4.3", power, "n200")
    curves = limits.curves(experiment="long", case="exp", name="mean_scaled_d")
    p = min(stats.kstest(curve.values, stats.kstwobign.cdf).pvalue for curve in curves)
    yield _OF_2014(
        "kolmogorov-limit",
        "Section 7",
        "For a Poisson process, √t D has the Kolmogorov distribution in the limit",
        "",
        f"smallest KS p-value of the {len(curves)} tests at t = 200,000: {p:.3f}",
        verdict(p * len(curves) > RISK),
    )


def claims_2015(power: Summary) -> Iterator[Claim]:
    lognormal = ["ln_0.25", "ln_1", "ln_4", "ln_10"]
    text = "Lewis is the most powerful test against i.i.d. non-exponential data"
    cases = [*_ERLANG, *_H2, "mixture", *lognormal]
    rows = [r for r in power.estimates(experiment="exp_200", quantity="power") if r.case in cases]
    means = {
        t: np.mean([r.value for r in rows if r.test == t])
        for t in distinct(row.test for row in rows)
    }
    ours = "mean power: " + ", ".join(f"{test} {mean:.3f}" for test, mean in means.items())
    yield _OF_2015(
        "rank-lewis", "Section 5", text, "", ours, verdict(means["lewis"] == max(means.values()))
    )
    text = "Lewis is the most powerful in every one of those cases"
    found = _is_best(power, "exp_200", "lewis", cases)
    yield _naming("lewis-not-first", _OF_2015("rank-lewis-always", "Section 5", text, *found))
    text = "CU is the most powerful test against dependent exponential (EARMA) data"
    yield _OF_2015("rank-cu", "Section 5", text, *_is_best(power, "exp_200", "cu", _EARMA))
    text = "Durbin is the most powerful test against repeated values (RRI)"
    cases = ["rri_0.1", "rri_0.5", "rri_0.9"]
    yield _OF_2015("rank-durbin", "Section 5", text, *_is_best(power, "exp_200", "durbin", cases))
    zeros = power.curve(experiment="exp_200", case="rri_0.5", test="durbin", name="ecdf")[0]
    holds = near("0.50", zeros, rate_error(0.5, 200 * power.replications))
    text = "Durbin's transformation sends half of the RRI(0.5) values to 0"
    yield _OF_2015("rri-zeros", "Section 5", text, "0.50", f"{zeros:.4f}", verdict(holds))
    powers = {"standard": "0.130", "durbin": "0.055", "cu": "0.130", "lewis": "0.375"}
    for test, printed in powers.items():
        row = power.estimate(experiment="normal_200", case="e2_normal", test=test, quantity="power")
        holds = near(printed, row.value, rate_error(float(printed), 10_000, power.replications))
        text = f"Power of the {test} test against E2 plus normal noise, with n = 200"
        ours = f"{row.value:.3f} ({row.se:.3f})"
        yield _OF_2015(f"power-n200-{test}", "Section 6", text, printed, ours, verdict(holds))
    for test, printed in {"standard": "0.38", "lewis": "0.16"}.items():
        text = f"With a fitted lognormal, this nominal level gives the {test} test a level of 0.05"
        found = _adjusted_level(power, "fitted_null", "ln_1", test, printed)
        yield _OF_2015(f"level-fitted-{test}", "Section 7", text, *found)
    yield from _fitted_normal(power)
    yield from moments(_OF_2015, "Section 4.2", power, "exp_200")


def _naming(finding: str, claim: Claim) -> Claim:
    """A ranking that is false has no amended form, so it differs, and its finding says where."""
    return replace(claim, finding=finding) if claim.verdict == "differs" else claim


def _subsamples(summary: Summary, renewal: list[str]) -> Iterator[Claim]:
    """The paper describes this design and prints no result, so we try its conclusions on it."""
    experiment = "n200_subsamples"
    sizes = summary.estimates(experiment=experiment, case="exp", quantity="power")
    # Rejections are few in a small run, so their root is closer to normal than their number.
    n = summary.replications
    scores = [2 * (math.sqrt(n * row.value) - math.sqrt(n * 0.05)) for row in sizes]
    yield _OF_2014(
        "subsamples-level",
        "Section 4.3",
        "With 10 subsamples of 20 gaps, the CU, Log and Lewis tests keep their level",
        "0.05",
        ", ".join(f"{row.test} {row.value:.3f}" for row in sizes),
        verdict(all_agree(scores)),
    )
    text = "With those subsamples, Lewis is the most powerful against non-exponential renewal gaps"
    found = _is_best(summary, experiment, "lewis", renewal)
    yield _OF_2014("subsamples-lewis", "Section 4.3", text, *found)


def _fitted_normal(summary: Summary) -> Iterator[Claim]:
    cases = ["e2_normal", "e4_normal", "e6_normal"]
    text = "With a fitted normal and n = 200, Lewis is the most powerful against Erlang plus noise"
    found = _is_best(summary, "fitted_normal_200", "lewis", cases)
    yield _OF_2015("fitted-normal-lewis", "Section 7", text, *found)

    def power(experiment: str, case: str) -> float:
        where = Filter(experiment=experiment, case=case, test="lewis", quantity="power")
        return summary.estimate(**where).value

    pairs = [(power("fitted_normal_200", case), power("normal_200", case)) for case in cases]
    noise = THRESHOLD * rate_error(0.5, *[summary.replications] * 2)
    yield _OF_2015(
        "fitted-normal-gain",
        "Section 7",
        "Lewis then has more power than with the parameters known",
        "",
        "; ".join(f"{fitted:.3f} to {known:.3f}" for fitted, known in pairs),
        verdict(all(fitted > known - noise for fitted, known in pairs)),
    )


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
    return _OF_2014(
        f"extra-servers-{case}",
        "Section 4",
        f"With this many servers more than {_SERVERS}, {case} arrivals abandon more than Poisson "
        "ones, but under twice as often",
        str(printed),
        f"{stated.value:.2f}% still abandon, against {poisson.value:.2f}%; "
        f"matching it takes {matching}",
        verdict(poisson.value - noise < stated.value < _COMPARABLE * poisson.value + noise),
    )


def _adjusted_level(
    summary: Summary, experiment: str, case: str, test: str, printed: str
) -> tuple[str, str, str]:
    sizes = summary.curve(experiment=experiment, case=case, test=test, name="pvalue_ecdf")
    levels = np.linspace(0, 1, len(sizes))
    low, high = np.interp([float(printed) - 0.005, float(printed) + 0.005], levels, sizes)
    error = THRESHOLD * rate_error(0.05, 10_000, summary.replications)
    ours = levels[np.searchsorted(sizes, 0.05)]
    return printed, f"{ours:.3f}", verdict(low - error <= 0.05 <= high + error)


def _conjecture(summary: Summary, family: str, cases: list[str], side: int) -> Claim:
    u = summary.ecdf_grid
    curves = [summary.curve(experiment="t200", case=c, test="lewis", name="ecdf") for c in cases]
    crossing = side * (u - np.array(curves))
    # No ecdf with mean u can vary more than this.
    error = np.sqrt(u * (1 - u) / summary.replications) + 1e-6
    return _OF_2014(
        f"conjecture-5.1-{family}",
        "Section 5.2",
        f"Lewis's mean ecdf lies {'above' if side > 0 else 'below'} the uniform cdf for "
        f"{', '.join(cases)}",
        "",
        f"largest step to the wrong side: {abs(crossing.max()):.4f}",
        verdict((crossing <= THRESHOLD * error).all()),
    )


def _is_best(
    summary: Summary, experiment: str, test: str, cases: list[str], rivals: Sequence[str] = ()
) -> tuple[str, str, str]:
    """The rivals are all of the experiment's tests, unless they are named."""
    first, beaten = 0, []
    for case in cases:
        rows = summary.estimates(experiment=experiment, case=case, quantity="power")
        power = {row.test: row.value for row in rows}
        rival = max([test, *rivals] if rivals else power, key=lambda name: power[name])
        first += power[test] == power[rival]
        error = rate_error((power[test] + power[rival]) / 2, *[summary.replications] * 2)
        if power[rival] - power[test] > THRESHOLD * error:
            beaten.append(f"; for {case}, {rival} has {power[rival]:.3f} to its {power[test]:.3f}")
    return (
        "",
        f"first or tied in {first} of {len(cases)} cases{''.join(beaten)}",
        verdict(not beaten),
    )
