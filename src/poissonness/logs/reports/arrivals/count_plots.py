"""The plots of counts: by day and slot, against the window's length, and against a rate table."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.stats import poisson

from poissonness.common.arrays import Floats, ratio
from poissonness.common.display import style
from poissonness.logs.checks.against.comparison import SlotTotal
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.dispersion_index import between_neighbours
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.slot_means import SlotMeans
from poissonness.logs.model.unusual_days import root_residuals
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.reports.arrivals.result import ArrivalsRow
from poissonness.logs.reports.arrivals.section import slot_name
from poissonness.logs.reports.calendar import day_name
from poissonness.logs.reports.model_plots import INDEX_TITLE, draw_index
from poissonness.logs.reports.plots import Plot, clock_axis, clock_ticks
from poissonness.logs.units import DAY, HOUR, WEEKDAYS

_LEAST_RANGE = 4.0  # of the colours, in Poisson sds, so that chance alone looks pale
_MOST_LABELS = 32  # that fit along the page


def neighbours_plot(outcome: Outcome | SlotOutcome, alpha: float) -> list[Plot]:
    """None where opening hours would swamp it, or there are no times."""
    if isinstance(outcome, SlotOutcome) or len(outcome.analysis.cycles.starts) > 1:
        return []
    cycles = outcome.analysis.cycles
    has_clock = cycles.log.has_clock
    points = between_neighbours(cycles.times, cycles.log.resolution, has_clock=has_clock)
    if len(points) < 2:
        return []
    caption = (
        "The variance of a window's count over its mean, from the differences between adjacent "
        "windows. Bursts lift the curve, and regular gaps lower it. A rate that changes from one "
        "window to the next lifts it too."
    )
    draw = partial(draw_index, {"this log": points}, alpha, has_clock=has_clock)
    return [Plot(INDEX_TITLE, caption, {"index": draw}, 3.1)]


def residual_plot(calendar: LogCalendar, model: SlotMeans) -> Plot:
    by_slot = model.slots.width < DAY
    caption = (
        "Each count less what the clock and the calendar predict, in Poisson standard deviations."
    )
    if by_slot:
        caption += (
            " Red is busier and blue quieter; grey is closed. A whole column of one colour is a "
            "busy or quiet day, a short streak a surge, and a pale speckle chance."
        )
    else:
        caption += " Poisson counts stay in the band about 95% of the time."
    if calendar.unusual_days:
        caption += " Triangles mark the days that stand out; the prediction leaves them out."
    panels = {"residuals": partial(_residuals, calendar, model)}
    return Plot(
        "Residuals by day" + " and slot" * by_slot, caption, panels, 4.6 if by_slot else 2.8
    )


def _residuals(calendar: LogCalendar, model: SlotMeans, axes: Axes) -> None:
    slots, means = model.slots, _ordinary_means(calendar, model)
    residuals = np.where(means > 0, root_residuals(model.counts, means), np.nan)
    if slots.width >= DAY:
        axes.axhspan(-2, 2, color=style.FILL, linewidth=0)
        axes.plot(slots.days, residuals[:, 0], ".", color=style.BLUE)
        axes.set_ylabel("Residual")
    else:
        rows = np.round((slots.starts - slots.starts[0]) / slots.width).astype(int)
        grid = np.full((rows[-1] + 1, np.ptp(slots.days) + 1), np.nan)
        grid[np.ix_(rows, slots.days - slots.days[0])] = residuals.T
        reach = max(_LEAST_RANGE, float(np.nanquantile(np.abs(residuals), 0.95)))
        opens, closes = slots.starts[0], slots.starts[-1] + slots.width
        extent = (slots.days[0] - 0.5, slots.days[-1] + 0.5, closes, opens)
        image = axes.imshow(grid, "RdBu_r", aspect="auto", vmin=-reach, vmax=reach, extent=extent)
        image.set_interpolation("nearest")
        axes.set_facecolor("0.8")
        axes.grid(visible=False)
        axes.set_yticks(*clock_ticks(opens, closes))
        axes.figure.colorbar(image, ax=axes, label="Residual", extend="both")
    if len(unusual := calendar.unusual_numbers):
        place = axes.get_xaxis_transform()
        axes.plot(unusual, [1.02] * len(unusual), "kv", transform=place, clip_on=False)
    _label_days(axes, calendar.arrivals, slots)


def _ordinary_means(calendar: LogCalendar, model: SlotMeans) -> Floats:
    """What the ordinary days predict for every day, the unusual ones included."""
    means = model.means.copy()
    if calendar.unusual_days and calendar.ordinary_days:
        unusual = np.isin(model.slots.days, calendar.unusual_numbers)
        levels = np.array([day.level for day in calendar.unusual_days])
        means[unusual] *= (levels / model.levels.values[unusual])[:, None]
        means[~unusual] = calendar.ordinary_days.model.means
    return means


def counts_plot(outcome: SlotOutcome) -> Plot:
    title = f"{slot_name(outcome.model.slots.width).capitalize()} counts"
    return Plot(
        title, "Each point is one count of the file.", {"counts": partial(_counts, outcome)}
    )


def _counts(outcome: SlotOutcome, axes: Axes) -> None:
    model = outcome.model
    slots, counts = model.slots, model.slots.counts
    axes.set_ylabel("Arrivals")
    if slots.width >= DAY:
        axes.plot(slots.days, counts[:, 0], ".", color=style.BLUE, label="counts")
        axes.plot(slots.days, model.means[:, 0], color=style.VERMILION, lw=0.8, label="usual")
        _label_days(axes, outcome.calendar.arrivals, slots)
    else:
        middles = (slots.starts + slots.width / 2) / HOUR
        axes.plot(
            np.tile(middles, len(counts)), counts.ravel(), ".", color=style.SKY, label="counts"
        )
        if len(counts) > 1:
            means = ratio(model.counts.sum(axis=0), model.observed.sum(axis=0).astype(float))
            axes.plot(middles, means, color=style.BLUE, label="mean")
        clock_axis(axes, slots.starts[0], slots.starts[-1] + slots.width)
    axes.set_ylim(bottom=0)


def against_plot(slots: list[SlotTotal], labels: list[str], name: str, alpha: float) -> Plot:
    def draw(axes: Axes) -> None:
        expected = np.array([slot.expected for slot in slots])
        arrivals, at = np.array([slot.arrivals for slot in slots]), np.arange(len(slots))
        low, high = poisson.interval(1 - alpha / len(slots), np.maximum(expected, 1e-9))
        axes.bar(at, high - low, bottom=low - expected, color=style.FILL)
        axes.plot(at, arrivals - expected, "o", color=style.BLUE, markersize=4)
        axes.axhline(0, **style.REFERENCE)
        axes.use_sticky_edges = False
        every = len(slots) // _MOST_LABELS + 1
        axes.set_xticks(at[::every], labels[::every], rotation=60, ha="right")
        axes.set(ylabel="Arrivals less expected", xlim=(-1, len(slots)))

    caption = (
        f"Each slot's total. If {name} is right, all the points stay in their "
        f"shaded ranges at least {1 - alpha:.0%} of the time."
    )
    return Plot(f"Counts against {name}", caption, {"against": draw}, 3.6)


def groups_plot(rows: list[ArrivalsRow]) -> Plot:
    def draw(axes: Axes) -> None:
        # Numbered, since the plot's font lacks many scripts that a group's name may be in.
        numbers = np.arange(1, len(rows) + 1)
        counts = np.array([row.variance_to_mean for row in rows], float)
        gaps = np.array([row.gap_scv for row in rows], float)
        axes.plot(numbers, counts, "o", color=style.BLUE, label="Counts' variance / mean")
        axes.plot(numbers, gaps, "x", color=style.line(1)["color"], label="Gaps' scv")
        axes.axhline(1, **style.REFERENCE)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="Group, in the order of the table", ylabel="Ratio", ylim=(0, None))

    return Plot("Variability by group", "Both are 1 for Poisson arrivals.", {"groups": draw})


def _label_days(axes: Axes, arrivals: Arrivals, slots: SlotCounts) -> None:
    every = int(np.ptp(slots.days)) // _MOST_LABELS + 1
    days = slots.days[np.unique(slots.days // every, return_index=True)[1]]
    labels = [day_name(arrivals, day) for day in days]
    if arrivals.log.first_day is not None and every == 1:
        labels = [
            f"{WEEKDAYS[weekday][:3].title()} {name}"
            for weekday, name in zip(arrivals.weekdays_of(days), labels, strict=True)
        ]
    axes.set_xticks(days, labels, rotation=90, fontsize="small")
