"""The plots of the tests of gaps."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from poissonness.common.display import style
from poissonness.logs.checks.arrivals import Analysis, Outcome
from poissonness.logs.checks.gaps.cycles import Cycles
from poissonness.logs.checks.hourly_dispersion import DailyDispersion
from poissonness.logs.reports.arrivals.section import length_name, span_name
from poissonness.logs.reports.plots import (
    Plot,
    distance_from_diagonal,
    plain_labels,
    variance_ratios,
)
from poissonness.logs.units import DAY, WEEK, round_lengths
from poissonness.stats.gap_tests import gap_test, gap_tests
from poissonness.stats.gap_tests.base import UniformityTest, Use

_SMALLEST_P = 1e-6  # that is drawn, lest one curve flatten the others


def gap_plots(outcome: Outcome) -> list[Plot]:
    analysis, alpha = outcome.analysis, outcome.analysis.choices.alpha
    plots = [_ecdfs(analysis)]
    if analysis.cycles.period != DAY:  # else the model's rates show it
        caption = "The blocks are found from counts alone, and guide the choice of subintervals."
        plots.insert(
            0, Plot("Rate over time", caption, {"blocks": partial(_rate, analysis.cycles)})
        )
    caption = (
        "Rejection at every length points to the gaps themselves. Rejection at long ones alone "
        "points to a changing rate, unless the short ones hold too few arrivals to show anything. "
        f"Values below {_SMALLEST_P:f} are drawn at that value."
    )
    panels = {"subintervals": partial(_pvalues, outcome)}
    plots.append(Plot("P-values against subinterval length", caption, panels))
    if outcome.dispersion:
        caption = (
            "Each slot's counts over the days. Poisson counts with one mean stay in the shaded "
            f"range about {1 - alpha:.0%} of the time. "
            "Weekday patterns and trends, which are harmless, also raise this ratio."
        )
        panels = {"hours": partial(_dispersion, outcome.dispersion, alpha)}
        plots.append(Plot("Day-to-day dispersion by slot", caption, panels, 3.1))
    return plots


def _rate(cycles: Cycles, axes: Axes) -> None:
    blocks, log = cycles.blocks, cycles.log
    unit, per = (DAY, "day") if log.has_clock else (1, "unit")
    span = float(np.ptp(blocks.edges))
    widths = round_lengths(span, has_clock=log.has_clock)
    bins = np.clip(len(cycles.times) / 8, 8, 150)
    width = widths[widths >= max(span / bins, log.resolution or 0)][0]
    edges = np.append(
        np.arange(blocks.edges[0], blocks.edges[-1] - width / 2, width), blocks.edges[-1]
    )
    counts = np.histogram(cycles.phases, edges)[0]
    scale = unit / len(cycles.starts)
    shift = 0 if cycles.period == WEEK else cycles.origin
    rates = counts / np.diff(edges) * scale
    axes.stairs(rates, (edges + shift) / unit, fill=True, color=style.FILL, label="observed")
    steps = (blocks.edges + shift) / unit
    axes.stairs(
        blocks.rates * scale,
        steps,
        baseline=None,
        color=style.BLUE,
        linewidth=1.6,
        label="blocks of constant rate",
    )
    since = "Monday 00:00" if cycles.period == WEEK else log.first_date or "the start"
    across = f"Days from {since}" if log.has_clock else "Time"
    axes.set(xlabel=across, ylabel=f"Arrivals per {per}", xlim=steps[[0, -1]])


def _ecdfs(analysis: Analysis) -> Plot:
    tests = [test for test in gap_tests(Use.ARRIVALS).values() if isinstance(test, UniformityTest)]
    panels = {test.name: partial(_ecdf, analysis, test) for test in tests}
    caption = (
        "Each curve is the ecdf of the transformed arrivals, less the diagonal that Poisson "
        f"arrivals follow. A test rejects at level {analysis.choices.alpha:g} when its curve "
        "leaves the band. For Lewis, above the band means bursty gaps, and below it regular ones. "
        "For CU, above means that arrivals come early in their subinterval."
    )
    aliases = {f"{name} less uniform": draw for name, draw in panels.items()}
    title = "Distance from the uniform distribution"
    return Plot(title, caption, panels, 2.8, len(tests), True, aliases)


def _ecdf(analysis: Analysis, test: UniformityTest, axes: Axes) -> None:
    uniforms = test.uniforms(analysis.samples)
    distance_from_diagonal(axes, uniforms.values[0, : uniforms.n[0]], analysis.choices.alpha)
    axes.set(title=test.label, xlabel="Transformed value")


def _pvalues(outcome: Outcome, axes: Axes) -> None:
    analysis, lengths = outcome.analysis, list(outcome.by_length)
    for index, method in enumerate(outcome.tests):
        shown = [
            max(tests[method].pvalue, _SMALLEST_P) if method in tests else np.nan
            for tests in outcome.by_length.values()
        ]
        axes.plot(
            shown, label=gap_test(method).label, clip_on=False, **style.line(index, marker=True)
        )
    axes.axhline(analysis.choices.alpha, label="level", **style.REFERENCE)
    names = [length_name(outcome, at) + " (used)" * (at == analysis.length) for at in lengths]
    axes.set_xticks(range(len(lengths)), names)
    axes.set(yscale="log", xlabel="Subinterval", ylabel="p-value")
    plain_labels(axes.yaxis)
    axes.set_ylim(min(axes.get_ylim()[0], 0.009), 1.2)


def _dispersion(dispersion: DailyDispersion, alpha: float, axes: Axes) -> None:
    slots = dispersion.slots
    labels = [span_name(slot.start, slot.end) for slot in slots]
    variance_ratios(
        axes, labels, [s.variance_to_mean for s in slots], [s.days for s in slots], alpha
    )
    axes.set_xlabel("Slot")
