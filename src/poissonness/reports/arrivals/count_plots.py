"""The plots of counts: against the window's length, by day and slot, and against a rate table."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import chdtri
from scipy.stats import poisson

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.predictability import windows
from poissonness.analysis.predictability.model import CalendarModel, ratio
from poissonness.analysis.predictability.unusual_days import root_residuals
from poissonness.analysis.predictability.verdict import Predictability
from poissonness.analysis.predictability.windows import WindowIndex
from poissonness.analysis.rates.against import SlotTotal
from poissonness.analysis.slot_arrivals import SlotOutcome
from poissonness.arrays import Floats
from poissonness.display import style
from poissonness.reports.arrivals.section import day_name, slot_name
from poissonness.reports.plots import Plot, new_axes, plain_labels
from poissonness.units import DAY, HOUR, WEEKDAYS, show_clock, show_length

_INDEX_TITLE = "Index of dispersion against the window"
_LEAST_RANGE = 4.0  # of the colours, in Poisson sds, so that chance alone looks pale
_MOST_LABELS = 32


def index_plot(outcome: Outcome | SlotOutcome, found: Predictability, alpha: float) -> Plot:
    slots = found.open_time.slots
    if isinstance(outcome, Outcome):
        cycles = outcome.analysis.cycles
        slots = windows.narrowed(slots, cycles.times, cycles.log.resolution)
    else:
        slots = windows.with_own_slots(outcome.slots, slots)
    curves = {"all days": windows.about_the_calendar(slots, slots.days)}
    if found.ordinary_days:
        days = found.ordinary_days.model.slots.days
        curves["without the days that stand out"] = windows.about_the_calendar(slots, days)
    caption = (
        "The variance of a window's count, about what the clock and the calendar predict, over its "
        "mean. Bursts lift the curve within minutes and then leave it level. Surges lift it over "
        "hours. Busy and quiet days lift it all the way to a whole day."
    )
    return _index_curves(curves, caption, alpha, has_clock=True)


def neighbours_plot(outcome: Outcome | SlotOutcome, alpha: float) -> list[Plot]:
    """None where opening hours would swamp it, or there are no times."""
    if isinstance(outcome, SlotOutcome) or len(outcome.analysis.cycles.starts) > 1:
        return []
    cycles = outcome.analysis.cycles
    has_clock = cycles.log.has_clock
    points = windows.between_neighbours(cycles.times, cycles.log.resolution, has_clock=has_clock)
    caption = (
        "The variance of a window's count over its mean, from the differences between adjacent "
        "windows. Bursts lift the curve, and regular gaps lower it. A rate that changes from one "
        "window to the next lifts it too."
    )
    if len(points) < 2:
        return []
    return [_index_curves({"this log": points}, caption, alpha, has_clock=has_clock)]


def _index_curves(
    curves: dict[str, list[WindowIndex]], caption: str, alpha: float, *, has_clock: bool
) -> Plot:
    figure, axes = new_axes(3.1)
    first = next(iter(curves.values()))
    widths, freedom = [p.width for p in first], np.array([p.freedom for p in first])
    low, high = (chdtri(freedom, tail) / freedom for tail in (1 - alpha / 2, alpha / 2))
    band = f"Poisson, {1 - alpha:.0%} of the time"
    axes.fill_between(widths, low, high, color=style.FILL, linewidth=0, label=band)
    axes.axhline(1, **style.REFERENCE)
    for number, (label, points) in enumerate(curves.items()):
        line = style.line(number, marker=True)
        axes.plot([p.width for p in points], [p.index for p in points], label=label, **line)
    axes.set(xscale="log", xlabel="Window", ylabel="Variance / mean")
    if max((p.index for p in first), default=0) > 5:
        axes.set_yscale("log")
        plain_labels(axes.yaxis)
    plain_labels(axes.xaxis)
    axes.set_xticks(widths, [show_length(width, has_clock=has_clock) for width in widths])
    axes.set_xticks([], minor=True)
    figure.legend(loc="outside upper right", ncols=3)
    return Plot(_INDEX_TITLE, caption, figure)


def residual_plot(found: Predictability) -> Plot:
    model, means = found.all_days.model, found.ordinary_means
    slots = model.slots
    residuals = np.where(means > 0, root_residuals(model.counts, means), np.nan)
    unusual = [day.day for day in found.unusual_days]
    caption = (
        "Each count less what the clock and the calendar predict, in Poisson standard deviations."
    )
    figure, axes = new_axes(2.8 if slots.width >= DAY else 4.6)
    if slots.width >= DAY:
        axes.axhspan(-2, 2, color=style.FILL, linewidth=0)
        axes.plot(slots.days, residuals[:, 0], ".", color=style.BLUE)
        axes.set_ylabel("Residual")
        caption += " Poisson counts stay in the band about 95% of the time."
    else:
        used = np.flatnonzero(model.counts.any(axis=0))
        rows = np.round((slots.starts[used] - slots.starts[used[0]]) / slots.width).astype(int)
        grid = np.full((rows[-1] + 1, np.ptp(slots.days) + 1), np.nan)
        grid[np.ix_(rows, slots.days - slots.days[0])] = residuals[:, used].T
        reach = max(_LEAST_RANGE, float(np.nanquantile(np.abs(residuals), 0.95)))
        opens, closes = slots.starts[used[0]], slots.starts[used[-1]] + slots.width
        extent = (slots.days[0] - 0.5, slots.days[-1] + 0.5, closes, opens)
        image = axes.imshow(grid, "RdBu_r", aspect="auto", vmin=-reach, vmax=reach, extent=extent)
        image.set_interpolation("nearest")
        axes.set_facecolor("0.8")
        axes.grid(visible=False)
        ticks = _clock_ticks(opens, closes, slots.width)
        axes.set_yticks(ticks, [show_clock(tick) for tick in ticks])
        figure.colorbar(image, label="Residual", extend="both")
        caption += (
            " Red is busier and blue quieter; grey is closed. A whole column of one colour is a "
            "busy or quiet day, a short streak a surge, and a pale speckle chance."
        )
    if unusual:
        place = axes.get_xaxis_transform()
        axes.plot(unusual, [1.02] * len(unusual), "kv", transform=place, clip_on=False)
        caption += " Triangles mark the days that stand out; the prediction leaves them out."
    _label_days(axes, model)
    return Plot("Residuals by day" + " and slot" * (slots.width < DAY), caption, figure)


def counts_plot(model: CalendarModel) -> Plot:
    slots, counts = model.slots, model.slots.counts
    figure, axes = new_axes()
    axes.set_ylabel("Arrivals")
    if slots.width >= DAY:
        axes.plot(slots.days, counts[:, 0], ".", color=style.BLUE, label="counts")
        axes.plot(slots.days, model.means[:, 0], color=style.VERMILION, lw=0.8, label="usual")
        _label_days(axes, model)
    else:
        middles = slots.starts + slots.width / 2
        axes.plot(
            np.tile(middles, len(counts)), counts.ravel(), ".", color=style.SKY, label="counts"
        )
        if len(counts) > 1:
            means = ratio(model.counts.sum(axis=0), model.observed.sum(axis=0).astype(float))
            axes.plot(middles, means, color=style.BLUE, label="mean")
        ticks = _clock_ticks(slots.starts[0], slots.starts[-1] + slots.width, slots.width)
        axes.set_xticks(ticks, [show_clock(tick) for tick in ticks])
    axes.set_ylim(bottom=0)
    figure.legend(loc="outside upper right", ncols=2)
    title = f"{slot_name(slots.width).capitalize()} counts"
    return Plot(title, "Each point is one count of the file.", figure)


def against_plot(slots: list[SlotTotal], labels: list[str], alpha: float) -> Plot:
    expected = np.array([slot.expected for slot in slots])
    arrivals, at = np.array([slot.arrivals for slot in slots]), np.arange(len(slots))
    low, high = poisson.interval(1 - alpha / len(slots), np.maximum(expected, 1e-9))
    figure, axes = new_axes(3.6)
    axes.bar(at, high - low, bottom=low - expected, color=style.FILL)
    axes.plot(at, arrivals - expected, "o", color=style.BLUE, markersize=4)
    axes.axhline(0, **style.REFERENCE)
    axes.use_sticky_edges = False
    every = len(slots) // _MOST_LABELS + 1
    axes.set_xticks(at[::every], labels[::every], rotation=60, ha="right")
    axes.set(ylabel="Arrivals less expected", xlim=(-1, len(slots)))
    caption = (
        "Each slot's total over the days. If the table is right, all the points stay in their "
        f"shaded ranges at least {1 - alpha:.0%} of the time."
    )
    return Plot("Counts against the rate table", caption, figure)


def _clock_ticks(opens: float, closes: float, width: float) -> Floats:
    step = next((s for s in (width, HOUR, 2 * HOUR) if closes - opens <= 12 * s), 3 * HOUR)
    return np.arange(np.ceil(opens / step), closes // step + 1) * step


def _label_days(axes: Axes, model: CalendarModel) -> None:
    slots = model.slots
    every = int(np.ptp(slots.days)) // _MOST_LABELS + 1
    rows = np.unique(slots.days // every, return_index=True)[1]
    labels = [day_name(slots, day) for day in slots.days[rows]]
    if slots.weekdays is not None and every == 1:
        labels = [
            f"{WEEKDAYS[w][:3].title()} {name}"
            for w, name in zip(slots.weekdays, labels, strict=True)
        ]
    axes.set_xticks(slots.days[rows], labels, rotation=90, fontsize="small")
