"""A plot with its title and caption, and what the plots of several commands share."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from scipy.stats import chi2

from poissonness.display import style

WIDTH = 8.5


@dataclass(frozen=True)
class Plot:
    title: str
    caption: str
    figure: Figure


def new_axes(height: float = 2.8) -> tuple[Figure, Axes]:
    figure = style.new_figure(WIDTH, height)
    return figure, figure.subplots()


def plain_labels(*log_axes: Axis) -> None:
    """Matplotlib labels a log axis with formulas, which the style leaves unparsed."""
    for axis in log_axes:
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def variance_ratios(
    axes: Axes, labels: list[str], ratios: list[float], sizes: list[int], alpha: float
) -> None:
    freedom, at = np.array(sizes) - 1, np.arange(len(labels))
    axes.bar(at, chi2.isf(alpha, freedom) / freedom, color=style.FILL)
    axes.plot(at, ratios, "o", color=style.BLUE)
    axes.axhline(1, **style.REFERENCE)
    every = len(labels) // 40 + 1
    slanted = {"rotation": 45, "ha": "right"} if len(labels) > 8 else {}
    axes.set_xticks(at[::every], labels[::every], **slanted)  # type: ignore[arg-type]
    axes.set(ylabel="Variance / mean", xlim=(-1, len(labels)))
