"""The figures in the reports on a user's own data, each with its title and caption."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import kolmogi
from scipy.stats import chi2, poisson

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.counts import CountAnalysis
from poissonness.analysis.dispersion import Dispersion
from poissonness.analysis.fit import Fit
from poissonness.display import style
from poissonness.reading.schedule import DAY, HOUR, WEEK, round_lengths, show_clock
from poissonness.reports.arrivals import label
from poissonness.reports.summary import NAMES
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import UniformityTest, Use

_WIDTH = 8.5
_SMALLEST_P = 1e-6


@dataclass(frozen=True)
class Exhibit:
    title: str
    caption: str
    figure: Figure


def arrival_exhibits(outcome: Outcome) -> list[Exhibit]:
    exhibits = [_rate(outcome), _ecdfs(outcome), _pvalues(outcome)]
    if outcome.dispersion:
        exhibits.append(_dispersion(outcome.dispersion, outcome.analysis.choices.alpha))
    return exhibits


def _axes(height: float = 2.8) -> tuple[Figure, Axes]:
    figure = style.new_figure(_WIDTH, height)
    return figure, figure.subplots()


def _plain_labels(*log_axes: Axis) -> None:
    """Matplotlib labels a log axis with formulas, which the style leaves unparsed."""
    for axis in log_axes:
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def _rate(outcome: Outcome) -> Exhibit:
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
    figure, axes = _axes()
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
    return Exhibit("Rate by time of day" if daily else "Rate over time", caption, figure)


def _ecdfs(outcome: Outcome) -> Exhibit:
    analysis = outcome.analysis
    figure = style.new_figure(_WIDTH, 4.6)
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
    return Exhibit("Transformed arrivals against the uniform", caption, figure)


def _pvalues(outcome: Outcome) -> Exhibit:
    analysis, lengths = outcome.analysis, list(outcome.by_length)
    figure, axes = _axes()
    for index, method in enumerate(outcome.tests):
        shown = [max(tests[method].pvalue, _SMALLEST_P) for tests in outcome.by_length.values()]
        axes.plot(shown, label=NAMES[method], clip_on=False, **style.line(index, marker=True))
    axes.axhline(analysis.choices.alpha, label="level", **style.REFERENCE)
    names = [label(outcome, length) + " (used)" * (length == analysis.length) for length in lengths]
    axes.set_xticks(range(len(lengths)), names)
    axes.set(yscale="log", xlabel="Subinterval", ylabel="p-value")
    _plain_labels(axes.yaxis)
    axes.set_ylim(min(axes.get_ylim()[0], 0.009), 1.2)
    figure.legend(loc="outside upper right", ncols=5)
    caption = (
        "Rejection at every length points to the gaps themselves. Rejection at long ones alone "
        "points to a changing rate, unless the short ones hold too few arrivals to show anything. "
        f"Values below {_SMALLEST_P:f} are drawn at that value."
    )
    return Exhibit("P-values against subinterval length", caption, figure)


def _dispersion(dispersion: Dispersion, alpha: float) -> Exhibit:
    slots = dispersion.slots
    figure, axes = _axes(3.1)
    labels = [slot.hours for slot in slots]
    _ratios(axes, labels, [s.variance_to_mean for s in slots], [s.days for s in slots], alpha)
    axes.set_xlabel("Slot")
    caption = (
        "Each slot's counts over the days. Poisson counts with one mean stay in the shaded range "
        f"about {1 - alpha:.0%} of the time. Weekday patterns and trends also raise the ratio."
    )
    return Exhibit("Day-to-day dispersion by slot", caption, figure)


def _ratios(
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


def count_exhibits(analysis: CountAnalysis, alpha: float) -> list[Exhibit]:
    samples = analysis.groups or [analysis.whole]
    counts = np.concatenate([sample.counts for sample in samples])
    means = np.array([sample.mean for sample in samples])
    low = max(0, min(counts.min(), np.floor(np.min(means - 3 * np.sqrt(means)))))
    high = max(counts.max(), np.ceil(np.max(means + 3 * np.sqrt(means))))
    width = (high - low) // 60 + 1
    edges = np.arange(low, high + width + 1, width) - 0.5
    expected = sum(len(s.counts) * np.diff(poisson.cdf(edges, s.mean)) for s in samples)
    figure, axes = _axes()
    centres = edges[:-1] + width / 2
    axes.bar(
        centres, np.histogram(counts, edges)[0], 0.9 * width, color=style.FILL, label="observed"
    )
    axes.plot(centres, expected, label="Poisson", **style.line(0, marker=True))
    axes.set(xlabel="Count", ylabel="Frequency")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper right", ncols=2)
    mean = "each group's own mean" if analysis.groups else "the same mean"
    exhibits = [
        Exhibit("Frequencies", f"The curve is what Poisson counts with {mean} give.", figure)
    ]
    if analysis.groups:
        figure, axes = _axes()
        # Numbered, since the plot's font lacks many scripts that a group's name may be in.
        numbers = [str(number + 1) for number in range(len(samples))]
        ratios, sizes = [s.variance / s.mean for s in samples], [len(s.counts) for s in samples]
        _ratios(axes, numbers, ratios, sizes, alpha)
        axes.set_xlabel("Group, in the order of the table")
        caption = f"Poisson counts stay in the shaded range about {1 - alpha:.0%} of the time."
        exhibits.append(Exhibit("Dispersion by group", caption, figure))
    return exhibits


def fit_exhibits(fit: Fit) -> list[Exhibit]:
    figure = style.new_figure(_WIDTH, 3.4)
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
        _plain_labels(cdf.xaxis, quantiles.xaxis, quantiles.yaxis)
    caption = "Where the fit is good, the curves coincide and the points follow the line."
    return [Exhibit("Sample against the distribution", caption, figure)]
