"""The sentences of `poissonness fit` about one distribution."""

from collections import defaultdict

import numpy as np

from poissonness.common.options import command, option
from poissonness.common.text import in_words
from poissonness.logs.checks.fit import ROUNDINGS, Fit, TestedFit
from poissonness.logs.reports.report import p_equals
from poissonness.stats.gap_tests.conditional import ConditionalUniform
from poissonness.stats.gap_tests.direct import Standard

QUANTILE_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95, 0.99])
_NOTABLE_SHIFT = 0.05  # of the mean
_LATE_START = 0.1  # of the median: a smallest value below it leaves no room for another location
_WIDE_CELL = 0.1  # of all probability: so wide a cell is mostly un-rounding noise


def number(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"


def rounded(way: str | None) -> str:
    return f"rounded {'to the nearest' if way == 'nearest' else way}"


def reasons(tested: TestedFit) -> list[str]:
    mean = (
        "has no finite mean"
        if tested.fit.mean is None
        else f"has a mean of {number(tested.fit.mean)}"
    )
    return [
        f"The distribution {mean}, and the values have {number(tested.fit.sample.values.mean())}. "
        f"Their cdfs differ by at most {tested.distance:.3f}.",
        *_parameters(tested.fit),
    ]


def _parameters(fit: Fit) -> list[str]:
    """Which of them were fitted, which held, and which assumed."""
    hypothesis, kinds = fit.hypothesis, defaultdict(list)
    defaults = {"loc": 0, "scale": 1}
    for name, value in (fit.parameters | {n: defaults[n] for n in hypothesis.assumed}).items():
        how = "Held, as you stated"
        if name in hypothesis.fitted_parameters:
            how = "Fitted"
        elif name in hypothesis.assumed:
            how = "Held, by default" if hypothesis.family else "Assumed"
        kinds[how].append(f"{name}={value:.5g}")
    return [" ".join(f"{how}: {', '.join(named)}." for how, named in kinds.items())] * bool(kinds)


def on_the_order(tested: TestedFit, alpha: float) -> list[str]:
    if tested.fit.is_sorted:
        return [
            "The values are sorted, so their independence cannot be judged, and the CU and Log "
            "tests, which depend on the order, mean nothing here. If the values are the times "
            f"of arrivals, run {command('arrivals')}."
        ]
    if max(tested.pvalue, tested.tests[ConditionalUniform.name].pvalue) <= alpha:
        return [
            "CU rejects too. A wrong distribution can cause that, and so can the values' order."
        ]
    return []


def caveats(tested: TestedFit, alpha: float) -> list[str]:
    rejected = tested.pvalue <= alpha
    return [
        *_of_the_parameters(tested.fit, rejected),
        *([] if rejected else _of_a_pass(tested, alpha)),
        *_of_the_rounding(tested.fit),
    ]


def _of_the_parameters(fit: Fit, rejected: bool) -> list[str]:
    hypothesis, family = fit.hypothesis, fit.hypothesis.family
    if not family:
        taken = ["the scale was taken as 1"] * ("scale" in hypothesis.assumed)
        # Only for a family on the positive numbers is a location of 0 the usual choice.
        if "loc" in hypothesis.assumed and hypothesis.support[0] != 0:
            taken.append("the location was taken as 0")
        if not taken:
            return []
        return [
            f"{option('params')} fits nothing, so {in_words(taken)}. To fit the parameters that "
            f"you do not know, give the others as {option('hold')}."
        ]
    starts_late = fit.values.min() >= _LATE_START * np.median(fit.values)
    if rejected and hypothesis.assumed and starts_late:
        return [
            "The location, loc, was held at 0. If the values start elsewhere, "
            f"{option('hold', 'none')} fits it too."
        ]
    if family.stated and family.is_positive and "loc" not in family.stated:
        return [f"The location was fitted too. To start at 0, add loc=0 to {option('hold')}."]
    return []


def _of_a_pass(tested: TestedFit, alpha: float) -> list[str]:
    found = []
    if tested.pvalue <= tested.floor:
        found.append(
            "The p-value is the least that the simulation can give, so nothing could be rejected "
            f"at this level. Choose a larger {option('alpha')}."
        )
    if (standard := tested.tests[Standard.name].pvalue) <= alpha:
        found.append(
            "The standard Kolmogorov-Smirnov test, which is not part of the verdict, rejects "
            f"({p_equals(standard, tested.floor)}). Compare the quantiles."
        )
    order = tested.tests[ConditionalUniform.name].pvalue
    if order <= alpha and not tested.fit.is_sorted:
        found.append(
            "In the file's order, the values drift or depend on each other "
            f"({p_equals(order, tested.floor)}). The verdict takes them as independent."
        )
    return found


def _of_the_rounding(fit: Fit) -> list[str]:
    read, tested = fit.sample.values.mean(), fit.values.mean()
    if not fit.guessed_rounding or abs(tested - read) <= _NOTABLE_SHIFT * abs(read):
        return []
    others = " or ".join(option("rounding", way) for way in ROUNDINGS if way != fit.rounding)
    return [
        f"The values were taken as {rounded(fit.rounding)}, which moves their mean from "
        f"{read:,.4g} to {tested:,.4g}, and the fit with it. That is a guess: "
        f"{others} overrules it."
    ]


def notes(fit: Fit) -> list[str]:
    found = []
    if fit.repeats:
        repeat = "1 value repeats" if fit.repeats == 1 else f"{fit.repeats:,} values repeat"
        found.append(
            f"{repeat} another, and the values were not un-rounded. "
            f"Ties push the tests to reject: see {option('resolution')}."
        )
    if step := fit.sample.resolution:
        cells = fit.distribution.cdf(np.quantile(fit.values, QUANTILE_LEVELS)[:, None] + [0, step])
        if np.diff(cells).max() > _WIDE_CELL:
            found.append(
                f"The rounding is coarse: the tests lose power, and depend on {option('seed')}."
            )
    return found
