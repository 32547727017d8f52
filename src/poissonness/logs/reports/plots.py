"""A plot with its title and caption, and what the plots of several commands share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from scipy.special import kolmogi
from scipy.stats import chi2

from poissonness.common.arrays import Floats
from poissonness.common.display import style
from poissonness.logs.units import DAY, HOUR, round_lengths, show_clock

WIDTH = 8.5
_MOST_TICKS = 8  # times of day that fit under half a page


@dataclass(frozen=True)
class Plot:
    """Each panel draws on one Axes, which may be the user's. Its name is a `kind` of `plot`."""

    title: str
    caption: str
    panels: Mapping[str, Callable[[Axes], None]]
    height: float = 2.8  # in inches
    columns: int = 1
    share_y: bool = False
    off_the_page: Mapping[str, Callable[[Axes], None]] = field(default_factory=dict)  # more kinds

    def figure(self) -> Figure:
        figure = style.new_figure(WIDTH, self.height)
        rows = -(-len(self.panels) // self.columns)
        grid = figure.subplots(rows, self.columns, sharey=self.share_y, squeeze=False)
        for axes, draw in zip(grid.flat, self.panels.values(), strict=False):
            draw(axes)
        for axes in grid.flat[len(self.panels) :]:
            axes.remove()
        for axes in grid[:, 1:].flat if self.share_y else ():
            axes.set_ylabel("")
        handles, labels = grid[0, 0].get_legend_handles_labels()
        if handles:
            figure.legend(handles, labels, loc="outside upper right", ncols=len(handles))
        return figure


def clock_ticks(opens: float, closes: float) -> tuple[Floats, list[str]]:
    """Round times of day, in seconds, and their labels."""
    steps = round_lengths(DAY, has_clock=True)
    step = steps[steps >= (closes - opens) / _MOST_TICKS][0]
    ticks = np.arange(np.ceil(opens / step), closes // step + 1) * step
    return ticks, [show_clock(tick) for tick in ticks]


def clock_axis(axes: Axes, opens: float, closes: float) -> None:
    """For a plot whose x is in hours from midnight."""
    ticks, labels = clock_ticks(opens, closes)
    axes.set_xticks(ticks / HOUR, labels)
    axes.set_xlim(opens / HOUR, closes / HOUR)


def plain_labels(*log_axes: Axis) -> None:
    """Matplotlib labels a log axis with formulas, which the style leaves unparsed."""
    for axis in log_axes:
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def distance_from_diagonal(axes: Axes, uniforms: Floats, alpha: float) -> None:
    """The ecdf of ascending values less the uniform cdf, in the Kolmogorov-Smirnov test's band."""
    n = len(uniforms)
    # Up to so many values, each step is drawn, so that the curve reaches the test's statistic.
    grid = np.linspace(0, 1, 2001)
    if n <= len(grid):
        grid = np.sort(np.concatenate([[0, 1], uniforms, np.nextafter(uniforms, -1)]))
    band = kolmogi(alpha) / (np.sqrt(n) + 0.12 + 0.11 / np.sqrt(n))  # Stephens's approximation
    axes.axhspan(-band, band, color=style.FILL, linewidth=0)
    axes.axhline(0, **style.REFERENCE)
    ecdf = np.searchsorted(uniforms, grid, side="right") / n
    axes.plot(grid, ecdf - grid, color=style.BLUE, linewidth=1.2)
    axes.set(xlim=(0, 1), ylabel="Ecdf less the diagonal")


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
