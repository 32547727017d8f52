"""The plot on the page of `fit`."""

import numpy as np
from matplotlib.axes import Axes

from poissonness.common.display import style
from poissonness.logs.checks.fit import Fit
from poissonness.logs.reports.plots import Plot, plain_labels


def fit_plots(fit: Fit) -> list[Plot]:
    points = min(len(fit.values), 300)
    levels = (np.arange(points) + 0.5) / points
    seen, model = np.quantile(fit.values, levels, method="hazen"), fit.quantiles(levels)
    long_tailed = min(seen[0], model[0]) > 0 and seen[-1] > 50 * seen[0]

    def cdf(axes: Axes) -> None:
        axes.step(seen, levels, where="mid", label="sample", **style.line(0))
        axes.plot(model, levels, label="distribution", **style.line(1))
        axes.set(xlabel="Value", ylabel="Cumulative probability")
        if long_tailed:
            axes.set_xscale("log")
            plain_labels(axes.xaxis)

    def quantiles(axes: Axes) -> None:
        axes.plot(model, seen, "o", color=style.BLUE, markersize=2.5)
        axes.plot(model, model, **style.REFERENCE)
        axes.set(xlabel="Quantile of the distribution", ylabel="Quantile of the sample")
        if long_tailed:
            axes.set(xscale="log", yscale="log")
            plain_labels(axes.xaxis, axes.yaxis)

    caption = "Where the fit is good, the curves coincide and the points follow the line."
    panels = {"cdf": cdf, "quantiles": quantiles}
    return [Plot("Sample against the distribution", caption, panels, 3.4, columns=2)]
