"""What the two papers by Kim and Whitt say of their tests' levels and powers."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from poissonness.replication.claims.claim import (
    THRESHOLD,
    Claim,
    all_agree,
    furthest,
    rate_error,
    verdict,
)
from poissonness.replication.claims.powers import (
    ALIKE,
    EARMA,
    ERLANG,
    H2,
    INDEPENDENT,
    RENEWAL,
    RRI,
    Powers,
)
from poissonness.studies.cases import case_label
from poissonness.studies.summary import Summary

OF_2014, OF_2015 = partial(Claim, "kim_whitt_2014"), partial(Claim, "kim_whitt_2015")
_WITHIN = f"to within {100 * ALIKE:.0f} points"
_NULLS = {"e2_200": "e2", "h2_200": "h2_2", "lognormal_200": "ln_4"}
_LEWIS_FIRST = "lewis > standard", "lewis > durbin", "lewis > cu"
_NOISY_ERLANG = ["e2_normal", "e4_normal", "e6_normal"]


def rankings_2014(summary: Summary, limits: Summary) -> Iterator[Claim]:
    powers = Powers(summary, "t200")
    text = "On [0, 200], the four tests keep their level"
    yield _keep_their_level(partial(OF_2014, "level", "Section 5.1", text), (powers, "exp"))
    text = "Lewis is the most powerful test against non-exponential renewal arrivals"
    yield OF_2014("rank-lewis", "Section 5", text, *powers.is_best("lewis", RENEWAL))
    text = "CU is the most powerful test against dependent exponential (EARMA) gaps"
    yield OF_2014("rank-cu", "Section 5", text, *powers.is_best("cu", EARMA))
    text = "Against all H2 renewal arrivals, the order of power is Lewis, standard, Log, CU"
    found = powers.in_order(H2, "lewis > standard > log > cu")
    yield OF_2014("order-h2", "Section 5.1", text, *found)
    text = "Against EARMA(3) and EARMA(5.25), the order of power is CU, standard, Log, Lewis"
    found = powers.in_order(EARMA[-2:], "cu > standard > log > lewis")
    yield OF_2014("order-earma", "Section 5.1", text, *found)
    text = "Against repeated gaps (RRI), the Lewis and standard tests beat the other two"
    found = powers.in_order(RRI, "lewis > cu|log", "standard > cu|log")
    yield OF_2014("order-rri", "Section 5.1", text, *found)
    text = "CU is the most powerful test against 10 or 20 merged H2 streams"
    yield OF_2014(
        "rank-cu-merged", "Section 5.1", text, *powers.is_best("cu", ["mh2_10", "mh2_20"])
    )
    yield from _other_distances(Powers(summary, "t200", "t200_variants"))
    yield _at_every_level(summary)
    yield _estimated_mean_is_conservative(summary)
    text = "Lewis beats Lilliefors's test against non-exponential renewal arrivals"
    found = Powers(summary, "t200", "t200_estimated").is_best("lewis", RENEWAL, ["lilliefors"])
    yield _naming("lilliefors-ahead", OF_2014("rank-lilliefors", "Section 5.3", text, *found))
    yield from _in_parts(summary)
    yield _largest_distance(limits)


def rankings_2015(summary: Summary) -> Iterator[Claim]:
    powers = Powers(summary, "exp_200")
    nulls = {"exp_200": "exp", **_NULLS, "normal_50": "normal"}
    yield _keep_their_level(
        partial(OF_2015, "level", "Sections 5, 6", "Under five nulls, the tests keep their level"),
        *((Powers(summary, experiment), null) for experiment, null in nulls.items()),
    )
    yield from _untabulated(Powers(summary, "exp_200", "variants_200"))
    text = "Lewis is the most powerful test against i.i.d. non-exponential data"
    found = powers.in_order_on_average(INDEPENDENT, *_LEWIS_FIRST)
    yield OF_2015("rank-lewis", "Section 5", text, *found)
    text = "Lewis is the most powerful in every one of those cases"
    found = powers.is_best("lewis", INDEPENDENT)
    yield _naming("lewis-not-first", OF_2015("rank-lewis-always", "Section 5", text, *found))
    text = "CU is the most powerful test against dependent exponential (EARMA) data"
    yield OF_2015("rank-cu", "Section 5", text, *powers.is_best("cu", EARMA))
    text = "Durbin is the most powerful test against repeated values (RRI)"
    yield OF_2015("rank-durbin", "Section 5", text, *powers.is_best("durbin", RRI))
    for experiment, null in _NULLS.items():
        text = f"Under the null {case_label(null)}, Lewis is on average best against i.i.d. data"
        cases = [case for case in ["exp", *INDEPENDENT] if case != null]
        found = Powers(summary, experiment).in_order_on_average(cases, *_LEWIS_FIRST)
        claim = OF_2015(f"rank-lewis-{null}", "Section 5.3", text, *found)
        yield _naming("standard-ahead", claim) if null == "ln_4" else claim
    larger = Powers(summary, "exp_2000")
    for test, against, cases in [
        ("Lewis", "i.i.d. non-exponential data", INDEPENDENT),
        ("Durbin", "RRI data", RRI),
        ("CU", "EARMA data", EARMA),
    ]:
        text = f"With n = 2,000, {test} is still the most powerful test against {against}"
        found = larger.is_best(test.lower(), cases)
        yield OF_2015(f"rank-{test.lower()}-2000", "Section 5.4", text, *found)
    text = "Under a normal null, Durbin and Lewis on average beat the standard and CU tests"
    alternatives = list(powers.by_case)
    orders = [f"{a} > {b}" for a in ("durbin", "lewis") for b in ("standard", "cu")]
    found = Powers(summary, "normal_50").in_order_on_average(alternatives, *orders)
    yield OF_2015("order-normal", "Section 6", text, *found)
    text = "With a fitted lognormal, Lewis is on average the best, and the standard test second"
    cases = [case for case in alternatives if not case.startswith("ln_")]
    orders = ["lewis > standard > durbin", "standard > cu"]
    found = Powers(summary, "fitted_lognormal_200").in_order_on_average(cases, *orders)
    yield OF_2015("order-fitted", "Section 7", text, *found)
    yield _naming("cu-loses-least", _loss_by_fitting(summary))
    for n, suffix in ((50, "-50"), (200, "")):
        yield from _fitted_normal(summary, n, suffix)


def _naming(finding: str, claim: Claim) -> Claim:
    """A ranking that is false has no amended form, so it differs, and its finding says where."""
    return replace(claim, finding=finding) if claim.verdict == "differs" else claim


def _keep_their_level(claim: Callable[..., Claim], *nulls: tuple[Powers, str]) -> Claim:
    sizes = [size for powers, null in nulls for size in powers.by_case[null].values()]
    scores = [z for powers, null in nulls for z in powers.level_scores(null)]
    ours = f"{len(sizes)} sizes, from {min(sizes):.3f} to {max(sizes):.3f}"
    return claim("0.05", ours, verdict(all_agree(scores)), z=furthest(scores))


def _other_distances(powers: Powers) -> Iterator[Claim]:
    """The paper gives these results in words alone."""
    text = "Anderson-Darling's distance (ad) strengthens all tests but CU against renewal arrivals"
    found = powers.in_order(RENEWAL, *(f"{t}_ad > {t}" for t in ("standard", "log", "lewis")))
    yield OF_2014("ad-stronger", "Section 5.1", text, *found)
    text = "That distance weakens the CU test against EARMA gaps"
    yield OF_2014("ad-cu-weaker", "Section 5.1", text, *powers.in_order(EARMA, "cu > cu_ad"))
    text = f"With that distance, Log is as powerful as Lewis against renewal arrivals, {_WITHIN}"
    found = powers.are_alike(RENEWAL, ("lewis_ad", "log_ad"))
    yield _naming("log-ad-weaker", OF_2014("ad-log-alike", "Section 5.1", text, *found))

    sides = [(case, "greater", "less") for case in H2] + [(c, "less", "greater") for c in ERLANG]
    gains, wrong, holds = [], [], True
    for case, right_side, wrong_side in sides:
        power = powers.by_case[case]
        right, both = power[f"lewis_{right_side}"], power["lewis"]
        gains.append(right - both)
        wrong.append(power[f"lewis_{wrong_side}"])
        holds &= both - right <= powers.noise(both, right)
    yield OF_2014(
        "one-sided",
        "Section 2.3",
        "Against Erlang and H2 gaps, a one-sided Lewis test gains power on the right side, and has "
        "less than its level on the wrong one",
        "",
        f"gains of {min(gains):.3f} to {max(gains):.3f}; wrong side: at most {max(wrong):.3f}",
        verdict(holds and max(wrong) < 0.05 + powers.noise(0.05, 0.05)),
    )


def _at_every_level(summary: Summary) -> Claim:
    leads = []
    for case in ("h2_2", "e2"):
        curves = summary.curves(experiment="t200", case=case, name="pvalue_ecdf")
        by_test = {curve.test: np.array(curve.values) for curve in curves}
        leads.append(max((rival - by_test["lewis"]).max() for rival in by_test.values()))
    return OF_2014(
        "rank-lewis-any-level",
        "Section 5.2",
        "Against the arrivals of Figure 3, Lewis is the most powerful test at every level",
        "",
        f"the largest lead of another test is {max(leads):.3f}",
        verdict(max(leads) <= THRESHOLD * rate_error(0.5, *[summary.replications] * 2)),
    )


def _estimated_mean_is_conservative(summary: Summary) -> Claim:
    experiments = "t200_estimated", "t200_pieces", "n200"
    sizes = [Powers(summary, each).by_case["exp"]["estimated_mean"] for each in experiments]
    return OF_2014(
        "estimated-mean-passes",
        "Section 5",
        "In Tables 4, 8 and 10, over 99% of Poisson samples pass the test with an estimated mean",
        "",
        ", ".join(f"{1 - size:.2%}" for size in sizes),
        verdict(max(sizes) < 0.01 + THRESHOLD * rate_error(0.01, summary.replications)),
    )


def _in_parts(summary: Summary) -> Iterator[Claim]:
    whole, pieces = Powers(summary, "t200"), Powers(summary, "t200_pieces")
    text = "With subintervals, Lewis is at least as powerful as CU in every case"
    found = pieces.is_best("lewis", [case for case in pieces.by_case if case != "exp"], ["cu"])
    yield _naming("cu-not-dominated", OF_2014("cu-dominated", "Section 5.5", text, *found))
    before, after = whole.by_case["earma_5.25"], pieces.by_case["earma_5.25"]
    yield OF_2014(
        "subintervals-earma",
        "Section 5.5",
        "Against EARMA(5.25), subintervals raise the power of Lewis, and lower that of CU",
        "",
        "; ".join(f"{t} from {before[t]:.3f} to {after[t]:.3f}" for t in ("lewis", "cu")),
        verdict(after["lewis"] > before["lewis"] and after["cu"] < before["cu"]),
    )
    # The paper describes this design and prints no result, so we try its conclusions on it.
    subsamples = Powers(summary, "n200_subsamples")
    text = "With 10 subsamples of 20 gaps, the CU, Log and Lewis tests keep their level"
    claim = partial(OF_2014, "subsamples-level", "Section 4.3", text)
    yield _keep_their_level(claim, (subsamples, "exp"))
    text = "With those subsamples, Lewis is the most powerful against non-exponential renewal gaps"
    yield OF_2014("subsamples-lewis", "Section 4.3", text, *subsamples.is_best("lewis", RENEWAL))


def _largest_distance(limits: Summary) -> Claim:
    ours, holds = [], True
    for case, test in {"h2_2": "lewis", "earma_5.25": "cu"}.items():
        rows = limits.estimates(experiment="long", case=case, quantity="mean_scaled_d")
        (named,) = (row for row in rows if row.test == test)
        rival = max((row for row in rows if row is not named), key=lambda row: row.value)
        holds &= rival.value - named.value <= THRESHOLD * math.hypot(named.se, rival.se)
        ours.append(f"{test} {named.value:.2f} to {rival.test} {rival.value:.2f}")
    text = "At t = 200,000, Lewis has the largest distance for H2 gaps, and CU for EARMA(5.25)"
    return OF_2014("rank-distances", "Section 7", text, "", "; ".join(ours), verdict(holds))


def _untabulated(powers: Powers) -> Iterator[Claim]:
    """The two reasons that the paper gives for leaving tests out of its tables."""
    cases = [case for case in powers.by_case if case != "exp"]
    text = "In every case, Durbin or Lewis is at least as powerful as Sort-Log and Log"
    found = powers.in_order(cases, "durbin|lewis > sort_log|log")
    yield _naming("log-not-dominated", OF_2015("log-dominated", "Section 5", text, *found))
    text = (
        f"CU, Log and Lewis have the same power from −log F (logf) as from −log(1 − F), {_WITHIN}"
    )
    found = powers.are_alike(cases, *((test, f"{test}_logf") for test in ("cu", "log", "lewis")))
    yield _naming("log-f-matters", OF_2015("log-f-alike", "Section 5", text, *found))


def _loss_by_fitting(summary: Summary) -> Claim:
    known, fitted = Powers(summary, "normal_50"), Powers(summary, "fitted_normal_50")
    losses = {
        test: max(power[test] - fitted.by_case[case][test] for case, power in known.by_case.items())
        for test in known.by_case["normal"]
    }
    noise = THRESHOLD * rate_error(0.5, *[summary.replications] * 4)
    return OF_2015(
        "fitted-normal-loss",
        "Section 7",
        "Where fitting a normal costs power, it costs Lewis the least",
        "",
        "largest loss: " + ", ".join(f"{test} {loss:.3f}" for test, loss in losses.items()),
        verdict(losses["lewis"] <= min(losses.values()) + noise),
    )


def _fitted_normal(summary: Summary, n: int, suffix: str) -> Iterator[Claim]:
    fitted, known = Powers(summary, f"fitted_normal_{n}"), Powers(summary, f"normal_{n}")
    text = f"With a fitted normal and n = {n}, Lewis is the most powerful against Erlang plus noise"
    found = fitted.is_best("lewis", _NOISY_ERLANG)
    yield OF_2015(f"fitted-normal-lewis{suffix}", "Section 7", text, *found)
    pairs = [(fitted.by_case[c]["lewis"], known.by_case[c]["lewis"]) for c in _NOISY_ERLANG]
    yield OF_2015(
        f"fitted-normal-gain{suffix}",
        "Section 7",
        "Lewis then has more power than with the parameters known",
        "",
        "; ".join(f"{a:.3f} to {b:.3f}" for a, b in pairs),
        verdict(all(a > b - fitted.noise(0.5, 0.5) for a, b in pairs)),
    )
