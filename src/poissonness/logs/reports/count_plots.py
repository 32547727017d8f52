"""The plots on the page of `counts`."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.stats import poisson

from poissonness.common.display import style
from poissonness.logs.checks.counts import CountAnalysis, Sample
from poissonness.logs.checks.forecasts import Forecasts
from poissonness.logs.reports.plots import Plot, variance_ratios


def count_plots(analysis: CountAnalysis, alpha: float) -> list[Plot]:
    samples = analysis.samples
    mean = "each group's own mean" if analysis.groups else "the same mean"
    if analysis.stated_mean:
        mean = f"the stated mean of {analysis.stated_mean:g}"
    caption = f"The curve is what Poisson counts with {mean} give."
    frequencies = partial(_frequencies, samples, analysis.stated_mean)
    plots = [Plot("Frequencies", caption, {"frequencies": frequencies})]
    if analysis.groups:
        caption = f"Poisson counts stay in the shaded range about {1 - alpha:.0%} of the time."
        panels = {"groups": partial(_dispersion, samples, alpha)}
        plots.append(Plot("Dispersion by group", caption, panels))
    return plots


def forecasts_plot(forecasts: Forecasts, alpha: float) -> Plot:
    def draw(axes: Axes) -> None:
        means = np.linspace(forecasts.means.min(), forecasts.means.max(), 500)
        low, high = np.nan_to_num(poisson.interval(1 - alpha, means))
        axes.fill_between(means, low, high, color=style.FILL, linewidth=0)
        axes.plot(means, means, **style.REFERENCE)
        axes.plot(forecasts.means, forecasts.counts, ".", color=style.BLUE, rasterized=True)
        axes.set(xlabel="Forecast", ylabel="Count")

    caption = f"Poisson counts stay in the shaded range at least {1 - alpha:.0%} of the time."
    return Plot("Counts against their forecasts", caption, {"forecasts": draw}, 3.4)


def _frequencies(samples: list[Sample], stated_mean: float | None, axes: Axes) -> None:
    counts = np.concatenate([sample.counts for sample in samples])
    means = np.array([stated_mean or sample.mean for sample in samples])
    low = max(0, min(counts.min(), np.floor(np.min(means - 3 * np.sqrt(means)))))
    high = max(counts.max(), np.ceil(np.max(means + 3 * np.sqrt(means))))
    width = (high - low) // 60 + 1
    edges = np.arange(low, high + width + 1, width) - 0.5
    expected = sum(
        len(sample.counts) * np.diff(poisson.cdf(edges, mean))
        for sample, mean in zip(samples, means, strict=True)
    )
    centres = edges[:-1] + width / 2
    axes.bar(
        centres, np.histogram(counts, edges)[0], 0.9 * width, color=style.FILL, label="observed"
    )
    axes.plot(centres, expected, label="Poisson", **style.line(0, marker=True))
    axes.set(xlabel="Count", ylabel="Frequency")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _dispersion(samples: list[Sample], alpha: float, axes: Axes) -> None:
    # Numbered, since the plot's font lacks many scripts that a group's name may be in.
    numbers = [str(number + 1) for number in range(len(samples))]
    ratios, sizes = [s.variance / s.mean for s in samples], [len(s.counts) for s in samples]
    variance_ratios(axes, numbers, ratios, sizes, alpha)
    axes.set_xlabel("Group, in the order of the table")
