"""The figures of Brown and Zhao (2002)."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from poissonness.arrays import Floats
from poissonness.display.style import BLUE, FILL, REFERENCE, VERMILION, line, new_figure
from poissonness.stats.anscombe import likely_counts
from poissonness.stats.count_methods import COUNT_METHODS
from poissonness.stats.count_test import count_test
from poissonness.study.labels import label


def daily_counts(sample: dict[str, Any], days_in_paper: int) -> Figure:
    counts = np.array(sample["counts"])
    figure = new_figure(8.6, 3.7)
    axes, side = figure.subplots(1, 2, width_ratios=[3, 2.2])
    values, days = np.unique(counts, return_counts=True)
    axes.bar(values, days, 0.9, color=FILL, edgecolor=BLUE, linewidth=0.6, label="Observed")
    k, probabilities = likely_counts(counts.mean())
    shown = (probabilities > 5e-4) | ((k >= values[0]) & (k <= values[-1]))
    expected = len(counts) * probabilities[shown]
    axes.plot(k[shown], expected, **line(1, marker=True), label="Fitted Poisson")
    axes.set(
        xlabel="Calls from 16:30 to 16:45",
        ylabel="Days",
        ylim=(0, 1.25 * max(days.max(), expected.max())),
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="upper center", ncols=2)

    side.set_axis_off()
    if len(counts) > 1:
        moments = f"n = {len(counts)}, mean {counts.mean():.2f}, variance {counts.var(ddof=1):.2f}"
        side.text(0, 0.97, moments, va="top")
        _test_table(side, counts)
    if len(counts) != days_in_paper:
        missing = ", ".join(sample["missing_months"]) or "no whole month"
        warning = f"Only {len(counts)} of the paper's {days_in_paper} days. Missing: {missing}."
        side.text(0, 0.24, textwrap.fill(warning, 42), va="top", weight="bold", color=VERMILION)
    side.text(0, -0.1, "Data: Ilan Guedj and Avi Mandelbaum, Technion", fontsize=7.5, color="0.3")
    return figure


def _test_table(axes: Any, counts: Floats) -> None:
    rows = [["Test", "Statistic", "Nominal\np", "p given\nthe total"]]
    for method in COUNT_METHODS:
        result = count_test(counts, method=method, rng=0)
        p = f"{result.details['nominal_pvalue']:.3f}", f"{result.pvalue:.3f}"
        rows.append([label("test", method), f"{result.statistic:.2f}", *p])
    for index, row in enumerate(rows):
        for x, text in zip((0, 0.58, 0.79, 1), row, strict=True):
            style = {"ha": "right" if x else "left", "va": "bottom", "fontsize": 8.5}
            axes.text(x, 0.74 - 0.095 * index, text, **style)
    axes.plot([0, 1], [0.725, 0.725], color="0.4", linewidth=0.6)
    axes.set(xlim=(0, 1), ylim=(0, 1))


def against_normal(values: Floats, name: str) -> Figure:
    figure = new_figure(8.2, 3.7)
    histogram, quantiles = figure.subplots(1, 2)
    mean, sd = values.mean(), values.std(ddof=1)
    histogram.hist(
        values, 40, density=True, color=FILL, edgecolor=BLUE, linewidth=0.5, label="Simulated"
    )
    x = np.linspace(mean - 3.5 * sd, values.max(), 300)
    density = np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    histogram.plot(x, density, **REFERENCE, label=f"Normal: mean {mean:.2f},\nsd {sd:.2f}")
    histogram.set(xlabel=name, ylabel="Density", title="Histogram")
    z = ndtri((np.arange(len(values)) + 0.5) / len(values))
    quantiles.plot(
        z, np.sort(values), ".", color=BLUE, markersize=3, rasterized=True, label="Simulated"
    )
    quantiles.plot(z[[0, -1]], mean + sd * z[[0, -1]], **REFERENCE, label="Fitted normal")
    quantiles.set(xlabel="Standard normal quantile", ylabel=name, title="Normal quantile plot")
    histogram.legend()
    quantiles.legend()
    return figure


def moment_curve(
    function: Callable[[Floats], Floats], name: str, low: float, high: float
) -> Figure:
    means = np.linspace(low, high, 800)
    values = function(means)
    figure = new_figure(6.2, 3.7)
    axes = figure.subplots()
    axes.plot(means, values, **line(0), label=name)
    axes.axhline(1, **REFERENCE, label="Its limit, 1")
    top = values.argmax()
    peak = f"Maximum {values[top]:.5f} at λ = {means[top]:.1f}"
    axes.plot(means[top], values[top], "s", color=VERMILION, label=peak)
    axes.set(xlabel="Poisson mean λ", ylabel=name, xlim=(low, high))
    axes.ticklabel_format(useOffset=False)
    axes.legend(loc="lower right")
    return figure
