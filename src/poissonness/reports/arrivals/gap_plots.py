"""The plots of the rate and of the tests of gaps."""

import numpy as np
from scipy.special import kolmogi

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.dispersion import DailyDispersion
from poissonness.display import style
from poissonness.reports.arrivals.gaps import label
from poissonness.reports.arrivals.section import span_name
from poissonness.reports.plots import WIDTH, Plot, new_axes, plain_labels, variance_ratios
from poissonness.stats.gap_tests import gap_test, gap_tests
from poissonness.stats.gap_tests.base import UniformityTest, Use
from poissonness.units import DAY, HOUR, WEEK, round_lengths, show_clock

_SMALLEST_P = 1e-6


def gap_plots(outcome: Outcome) -> list[Plot]:
    plots = [_rate(outcome), _ecdfs(outcome), _pvalues(outcome)]
    if outcome.dispersion:
        plots.append(_dispersion(outcome.dispersion, outcome.analysis.choices.alpha))
    return plots


def _rate(outcome: Outcome) -> Plot:
    cycles = outcome.analysis.cycles
    profile, log = cycles.profile, cycles.log
    daily = cycles.period == DAY
    unit, per = (
        (HOUR, " per hour") if daily else (DAY, " per day") if log.has_clock else (1, " per unit")
    )
    span = float(np.ptp(profile.edges))
    widths = round_lengths(span, has_clock=log.has_clock)
    bins = np.clip(len(cycles.times) / 8, 8, 150)
    width = widths[widths >= max(span / bins, log.resolution or 0)][0]
    edges = np.append(
        np.arange(profile.edges[0], profile.edges[-1] - width / 2, width), profile.edges[-1]
    )
    counts = np.histogram(cycles.phases, edges)[0]
    scale = unit / len(cycles.starts)
    shift = 0 if cycles.period == WEEK else cycles.origin
    figure, axes = new_axes()
    rates = counts / np.diff(edges) * scale
    axes.stairs(rates, (edges + shift) / unit, fill=True, color=style.FILL, label="observed")
    blocks = (profile.edges + shift) / unit
    axes.stairs(
        profile.rates * scale,
        blocks,
        baseline=None,
        color=style.BLUE,
        linewidth=1.6,
        label="blocks of constant rate",
    )
    if daily:
        step = widths[widths >= span / 12][0]
        ticks = (
            np.arange(np.ceil((edges[0] + shift) / step), (edges[-1] + shift) // step + 1) * step
        )
        axes.set_xticks(ticks / unit, [show_clock(tick) for tick in ticks])
    since = "Monday 00:00" if cycles.period == WEEK else log.first_day
    across = "Time of day" if daily else f"Days from {since}" if log.has_clock else "Time"
    axes.set(xlabel=across, ylabel=f"Arrivals{per}", xlim=blocks[[0, -1]])
    figure.legend(loc="outside upper right", ncols=2)
    mean = " The rate is the mean over the days with arrivals." if daily else ""
    caption = f"The blocks are found from counts alone, and guide the choice of subintervals.{mean}"
    return Plot("Rate by time of day" if daily else "Rate over time", caption, figure)


def _ecdfs(outcome: Outcome) -> Plot:
    analysis = outcome.analysis
    figure = style.new_figure(WIDTH, 4.6)
    grid = np.linspace(0, 1, 501)
    tests = [test for test in gap_tests(Use.ARRIVALS).values() if isinstance(test, UniformityTest)]
    panels = figure.subplots(2, len(tests), sharex=True, sharey="row")
    for (top, bottom), test in zip(panels.T, tests, strict=True):
        uniforms = test.uniforms(analysis.samples)
        n = int(uniforms.n[0])
        ecdf = np.searchsorted(uniforms.values[0, :n], grid, side="right") / n
        band = kolmogi(analysis.choices.alpha) / (np.sqrt(n) + 0.12 + 0.11 / np.sqrt(n))  # Stephens
        for axes, base in ((top, grid), (bottom, 0 * grid)):
            axes.fill_between(grid, base - band, base + band, color=style.FILL, linewidth=0)
            axes.plot(grid, base, **style.REFERENCE)
            axes.plot(grid, ecdf - grid + base, color=style.BLUE, linewidth=1.2)
        top.set(title=test.label, xlim=(0, 1), ylim=(0, 1))
    panels[0, 0].set_ylabel("Empirical cdf")
    panels[1, 0].set_ylabel("Less the uniform cdf")
    figure.supxlabel("Transformed value")
    caption = (
        f"A test rejects at level {analysis.choices.alpha:g} when its curve leaves the band. "
        "For Lewis, above the band means bursty gaps, and below it regular ones. "
        "For CU, above means that arrivals come early in their subinterval."
    )
    return Plot("Transformed arrivals against the uniform", caption, figure)


def _pvalues(outcome: Outcome) -> Plot:
    analysis, lengths = outcome.analysis, list(outcome.by_length)
    figure, axes = new_axes()
    for index, method in enumerate(outcome.tests):
        shown = [
            max(tests[method].pvalue, _SMALLEST_P) if method in tests else np.nan
            for tests in outcome.by_length.values()
        ]
        axes.plot(
            shown, label=gap_test(method).label, clip_on=False, **style.line(index, marker=True)
        )
    axes.axhline(analysis.choices.alpha, label="level", **style.REFERENCE)
    names = [label(outcome, length) + " (used)" * (length == analysis.length) for length in lengths]
    axes.set_xticks(range(len(lengths)), names)
    axes.set(yscale="log", xlabel="Subinterval", ylabel="p-value")
    plain_labels(axes.yaxis)
    axes.set_ylim(min(axes.get_ylim()[0], 0.009), 1.2)
    figure.legend(loc="outside upper right", ncols=len(outcome.tests) + 1)
    caption = (
        "Rejection at every length points to the gaps themselves. Rejection at long ones alone "
        "points to a changing rate, unless the short ones hold too few arrivals to show anything. "
        f"Values below {_SMALLEST_P:f} are drawn at that value."
    )
    return Plot("P-values against subinterval length", caption, figure)


def _dispersion(dispersion: DailyDispersion, alpha: float) -> Plot:
    slots = dispersion.slots
    figure, axes = new_axes(3.1)
    labels = [span_name(slot.start, slot.end) for slot in slots]
    variance_ratios(
        axes, labels, [s.variance_to_mean for s in slots], [s.days for s in slots], alpha
    )
    axes.set_xlabel("Slot")
    caption = (
        "Each slot's counts over the days. Poisson counts with one mean stay in the shaded range "
        f"about {1 - alpha:.0%} of the time. "
        "Weekday patterns and trends, which are harmless, also raise this ratio."
    )
    return Plot("Day-to-day dispersion by slot", caption, figure)
