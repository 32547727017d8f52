"""Figures of the KS distance's behaviour as the interval grows."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from poissonness.arrays import Floats
from poissonness.display.style import BLUE, FILL, REFERENCE, line, new_figure
from poissonness.study.labels import label
from poissonness.study.power_plots import size_of, with_legend
from poissonness.study.summary import Summary, distinct


def kolmogorov_density(x: Floats) -> Floats:
    k = np.arange(1, 200)[:, None]
    series = 8 * x * np.sum((-1.0) ** (k - 1) * k**2 * np.exp(-2 * k**2 * x**2), axis=0)
    return np.where(x > 0.15, series, 0)


def scaled_distances(summary: Summary, experiment: str, case: str) -> Figure:
    curves = summary.curves(experiment=experiment, case=case, name="mean_scaled_d")
    figure = new_figure(9.6, 3.2)
    panels = figure.subplots(1, len(curves))
    for axes, curve in zip(panels, curves, strict=True):
        values = np.array(curve["values"])
        axes.hist(
            values, 12, density=True, color=FILL, edgecolor=BLUE, linewidth=0.6, label="Simulated"
        )
        near = values.min() < 3
        x = np.linspace(0, max(2.2, values.max() * 1.05), 300) if near else np.array([])
        axes.plot(
            x, kolmogorov_density(x), **REFERENCE, label="Kolmogorov density, the null's limit"
        )
        if not near:
            axes.set_ylim(0, 1.35 * axes.get_ylim()[1])
            note = "The Kolmogorov density lies\nfar to the left, below 2"
            axes.text(0.04, 0.97, note, transform=axes.transAxes, va="top", fontsize=7.5)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.set(xlabel="√t D", title=f"{label('test', curve['test'])}: mean {values.mean():.2f}")
    panels[0].set_ylabel("Density")
    return with_legend(figure)


def scaled_deviations(summary: Summary, experiment: str) -> Figure:
    rows = summary.estimates(experiment=experiment, quantity="mean_scaled_deviation")
    tests = distinct(rows, "test")
    figure = new_figure(9.6, 3.2)
    panels = figure.subplots(1, len(tests), sharey=True)
    for axes, test in zip(panels, tests, strict=True):
        points = [(size_of(r["setting"]), r["value"], r["se"]) for r in rows if r["test"] == test]
        t, mean, se = np.transpose(points)
        q = np.log10(t / 2)
        axes.plot(q, mean, **line(0, marker=True), label="Mean over the replications")
        axes.fill_between(q, mean - 1.96 * se, mean + 1.96 * se, color=FILL, label="95% band")
        axes.set(xticks=np.unique(q.round()), xlabel="q = log₁₀(t / 2)", title=label("test", test))
    panels[0].set(ylabel="√t |ecdf(x) − F(x)|", ylim=0)
    return with_legend(figure)
