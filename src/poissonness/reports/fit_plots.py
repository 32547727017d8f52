"""The plot on the page of `fit`."""

import numpy as np

from poissonness.analysis.fit import Fit
from poissonness.display import style
from poissonness.reports.plots import WIDTH, Plot, plain_labels


def fit_plots(fit: Fit) -> list[Plot]:
    figure = style.new_figure(WIDTH, 3.4)
    cdf, quantiles = figure.subplots(1, 2)
    points = min(len(fit.values), 300)
    levels = (np.arange(points) + 0.5) / points
    seen, model = np.quantile(fit.values, levels, method="hazen"), fit.distribution.ppf(levels)
    cdf.step(seen, levels, where="mid", label="sample", **style.line(0))
    cdf.plot(model, levels, label="distribution", **style.line(1))
    cdf.set(xlabel="Value", ylabel="Cumulative probability")
    cdf.legend(loc="lower right")
    quantiles.plot(model, seen, "o", color=style.BLUE, markersize=2.5)
    quantiles.plot(model, model, **style.REFERENCE)
    quantiles.set(xlabel="Quantile of the distribution", ylabel="Quantile of the sample")
    if min(seen[0], model[0]) > 0 and seen[-1] > 50 * seen[0]:
        cdf.set_xscale("log")
        quantiles.set(xscale="log", yscale="log")
        plain_labels(cdf.xaxis, quantiles.xaxis, quantiles.yaxis)
    caption = "Where the fit is good, the curves coincide and the points follow the line."
    return [Plot("Sample against the distribution", caption, figure)]
