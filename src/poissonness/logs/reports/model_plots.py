"""The plots of a model: its rates, and its index of dispersion beside the log's."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator
from scipy.special import chdtri

from poissonness.common.arrays import ratio
from poissonness.common.display import style
from poissonness.logs.checks import dispersion_index
from poissonness.logs.checks.dispersion_index import WindowIndex
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.model.process import Steps
from poissonness.logs.reading.shapes.rate_table import RateTable
from poissonness.logs.reports.calendar import group_name, weekdays_name
from poissonness.logs.reports.plots import Plot, clock_axis, plain_labels
from poissonness.logs.units import DAY, HOUR, show_length

INDEX_TITLE = "Index of dispersion against the window"
_RATES_TITLE = "Rate by time of day"
_LOG_SCALE_FROM = 5  # a larger index would flatten the short windows, where curves differ most


def model_plots(model: FittedModel) -> list[Plot]:
    variation = model.calendar.all_days
    index = [index_plot(model, 0.05)] if variation and variation.within_days else []
    return [rates_plot(model), *index]


def rates_plot(model: FittedModel) -> Plot:
    caption = (
        "The lines are the usual rates, which the rate table, the staffing plan and the simulation "
        "all use. The dots are the means of the ordinary days that they were fitted to."
    )
    return Plot(_RATES_TITLE, caption, {"rates": partial(_draw_rates, model)})


def _draw_rates(model: FittedModel, axes: Axes) -> None:
    calendar, cells = model.calendar, model.cells
    for number, group in enumerate(model.rates.groups):
        colour = _draw_steps(
            model.steps[group[0]], group_name(calendar.arrivals, group), number, axes
        )
        own = cells.only(np.isin(cells.weekdays, group))
        # Each dot stands in the middle of the part of its cell that is open.
        hours = model.rates.hours[group[0]]
        moments = np.diff(hours.amount_before(cells.edges, lambda time: time**2 / 2))
        middles, seen = ratio(moments, own.opened[0]), own.exposure.any(axis=0)
        means = own.pooled_rates * HOUR
        axes.plot(middles[seen] / HOUR, means[seen], ".", color=colour, alpha=0.5)
    clock_axis(axes, *calendar.ever_open.edges[[0, -1]])
    axes.set_ylim(bottom=0)


def saved_rates_plot(table: RateTable) -> Plot:
    def draw(axes: Axes) -> None:
        for number, part in enumerate(table.parts):
            steps = Steps([*part.starts, DAY], (part.per_hour / HOUR).tolist())
            _draw_steps(steps, weekdays_name(part.weekdays), number, axes)
        clock_axis(axes, 0, DAY)
        axes.set_ylim(bottom=0)

    return Plot(_RATES_TITLE, "The usual rates, around which arrivals are drawn.", {"rates": draw})


def _draw_steps(steps: Steps, label: str, number: int, axes: Axes) -> str:
    """Returns the line's colour."""
    look = {key: style.line(number)[key] for key in ("color", "linestyle")}
    rates, edges = np.multiply(steps.per_second, HOUR), np.divide(steps.edges, HOUR)
    axes.stairs(rates, edges, baseline=None, label=label, linewidth=1.6, **look)
    axes.set(xlabel="Time of day", ylabel="Arrivals per hour")
    return str(look["color"])


def index_plot(model: FittedModel, alpha: float) -> Plot:
    caption = (
        "The variance of a window's count, about what the clock and the calendar predict, over its "
        "mean. Bursts lift the curve within minutes and then leave it level. Surges lift it over "
        "hours. Busy and quiet days lift it all the way to a whole day. The model fits if its "
        "curve follows that of the ordinary days. If the log has a trend, the model's lies higher."
    )
    return Plot(INDEX_TITLE, caption, {"index": partial(_draw_model_index, model, alpha)}, 3.1)


def _draw_model_index(model: FittedModel, alpha: float, axes: Axes) -> None:
    calendar = model.calendar
    measured = partial(dispersion_index.about_the_calendar, calendar.open_time, calendar.month_days)
    curves = {"all days": measured()}
    if calendar.unusual_days:
        curves["ordinary days"] = measured(calendar.unusual_numbers)
    draw_index(curves, alpha, axes, has_clock=True, model=dispersion_index.of_the_model(model))


def draw_index(
    curves: dict[str, list[WindowIndex]],
    alpha: float,
    axes: Axes,
    *,
    has_clock: bool,
    model: dict[float, float] | None = None,
) -> None:
    first = next(iter(curves.values()))
    widths, freedom = [p.width for p in first], np.array([p.freedom for p in first])
    low, high = (chdtri(freedom, tail) / freedom for tail in (1 - alpha / 2, alpha / 2))
    band = f"Poisson, {1 - alpha:.0%} of the time"
    axes.fill_between(widths, low, high, color=style.FILL, linewidth=0, label=band)
    axes.axhline(1, **style.REFERENCE)
    for number, (label, points) in enumerate(curves.items()):
        line = style.line(2 * number, marker=True)
        axes.plot([p.width for p in points], [p.index for p in points], label=label, **line)
    if model:
        shown = [model.get(width, np.nan) for width in widths]
        axes.plot(widths, shown, label="the model", **style.line(1))
    axes.set(xscale="log", xlabel="Window", ylabel="Variance / mean")
    if max((p.index for p in first), default=0) > _LOG_SCALE_FROM:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        plain_labels(axes.yaxis)
    plain_labels(axes.xaxis)
    axes.set_xticks(widths, [show_length(width, has_clock=has_clock) for width in widths])
    axes.set_xticks([], minor=True)
