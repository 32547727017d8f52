"""A plot with its title and caption, and what the plots of several commands share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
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
    share_y: bool | Literal["row"] = False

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
