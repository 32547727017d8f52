"""Figures of a power study: average ecdfs, the p-values' ecdfs, and power against sample size."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poissonness.display.style import REFERENCE, line, new_figure
from poissonness.study.labels import label
from poissonness.study.summary import Summary, distinct

_LONGEST_GAP_SHOWN = 5
# A figure with more rows of panels than this is unreadable. The table has every case.
_MOST_ROWS = 12


def average_ecdfs(
    summary: Summary, experiment: str, cases: Sequence[str], exponential_scale: Sequence[str]
) -> Figure:
    """A panel for each case and test, and a line for each sample size."""
    curves = summary.curves(experiment=experiment, name="ecdf")
    cases, tests = cases or distinct(curves, "case"), distinct(curves, "test")
    figure, panels = _panels(len(cases), len(tests), 2.3, 2.2)
    u = summary.ecdf_grid[:-1]
    for case, row in zip(cases, panels, strict=False):
        for test, axes in zip(tests, row, strict=True):
            stretched = test in exponential_scale
            x = -np.log1p(-u) if stretched else u
            chosen = [c for c in curves if (c["case"], c["test"]) == (case, test)]
            for index, curve in enumerate(chosen):
                name = label("setting", curve["setting"]) if len(chosen) > 1 else "Average ecdf"
                axes.plot(x, curve["values"][:-1], **line(index), label=name)
            axes.plot(x, u, **REFERENCE, label="Null cdf")
            axes.set(xlim=(0, _LONGEST_GAP_SHOWN if stretched else 1), ylim=(0, 1))
            axes.set_xlabel("x, exponential scale" if stretched else "u, uniform scale")
            axes.set_title(label("test", test))
        of_case = f"{label('case', case)}\n" if len(cases) > 1 else ""
        row[0].set_ylabel(f"{of_case}Cumulative probability")
    return with_legend(figure)


def pvalue_ecdfs(summary: Summary, experiment: str, cases: Sequence[str]) -> Figure:
    """A panel for each case and sample size, and a line for each test."""
    curves = summary.curves(experiment=experiment, name="pvalue_ecdf")
    cases, settings = cases or distinct(curves, "case"), distinct(curves, "setting")
    wanted = [(case, setting) for case in cases for setting in settings]
    figure, panels = _wrapped(len(wanted), len(settings) if len(settings) > 1 else 3)
    for (case, setting), axes in zip(wanted, panels, strict=False):
        chosen = (c for c in curves if (c["case"], c["setting"]) == (case, setting))
        for index, curve in enumerate(chosen):
            levels = np.linspace(0, 1, len(curve["values"]))
            axes.plot(levels, curve["values"], **line(index), label=label("test", curve["test"]))
        axes.plot([0, 1], [0, 1], **REFERENCE, label="Uniform, as under the null")
        axes.set(xlim=(-0.015, 1), ylim=(0, 1.015), xlabel="p-value")
        axes.set_title(", ".join(filter(None, [label("case", case), label("setting", setting)])))
    figure.supylabel("Share of samples at or below")
    return with_legend(figure)


def power_curves(summary: Summary, experiment: str) -> Figure:
    """A panel for each case, with 95% Monte Carlo intervals."""
    rows = summary.estimates(experiment=experiment, quantity="power")
    cases = distinct(rows, "case")
    figure, panels = _wrapped(len(cases), 3)
    for case, axes in zip(cases, panels, strict=False):
        for index, test in enumerate(distinct(rows, "test")):
            chosen = (row for row in rows if (row["case"], row["test"]) == (case, test))
            points = sorted((size_of(r["setting"]), r["value"], 1.96 * r["se"]) for r in chosen)
            sizes, power, error = zip(*points, strict=True)
            axes.errorbar(
                sizes, power, error, **line(index, marker=True), label=label("test", test)
            )
        axes.axhline(0.8, **REFERENCE, label="Power 0.8")
        axes.set(xscale="log", ylim=(0, 1.03), title=label("case", case))
        axes.set_xticks(sizes, [f"{size:,.10g}" for size in sizes])
        axes.set_xticks([], minor=True)
        axes.set_xlabel(f"Size {rows[0]['setting'].partition('=')[0]}")
    figure.supylabel("Power")
    return with_legend(figure)


def size_of(setting: str) -> float:
    return float(setting.partition("=")[2])


def with_legend(figure: Figure) -> Figure:
    handles, names = figure.axes[0].get_legend_handles_labels()
    fitting = int(14 * figure.get_figwidth() // (sum(map(len, names)) / len(names) + 10))
    figure.legend(handles, names, loc="outside lower center", ncols=max(1, fitting))
    return figure


def _panels(rows: int, columns: int, width: float, height: float) -> tuple[Figure, Any]:
    shown = min(rows, _MOST_ROWS)
    figure = new_figure(max(6.0, width * columns + 0.4), height * shown + 0.9)
    if shown < rows:
        note = f"First {shown} of {rows} rows of panels"
        figure.text(0.995, 0.002, note, ha="right", va="bottom", fontsize=8)
    return figure, figure.subplots(shown, columns, squeeze=False, sharey=True)


def _wrapped(count: int, across: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, across)
    figure, panels = _panels(math.ceil(count / columns), columns, 3.3, 2.9)
    for unused in panels.flat[count:]:
        unused.remove()
    return figure, list(panels.flat[:count])
