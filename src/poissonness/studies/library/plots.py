"""The plots of a study's result, each on one Axes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from poissonness.common.display import style
from poissonness.common.errors import InputError
from poissonness.studies.grid import with_members
from poissonness.studies.records import Where
from poissonness.studies.stages.calibrate import Z_95
from poissonness.studies.stages.compare import Cell, rejected_at_size
from poissonness.studies.summary import Estimate, Varied, distinct

Cells = Iterable[dict[Where, Cell]]
# Closer together near 0, where a powerful test's curve is steep.
_LEVELS = np.linspace(0, 1, 101) ** 2
# Tests are run at levels below this.
_LARGEST_SIZE = 0.2


class _Dot(NamedTuple):
    x: float
    y: float
    se: float = 0


@dataclass
class Chart:
    """A line's colour tells its test, and its dashes tell the rest of its `Where`."""

    xlabel: str
    ylabel: str = "Power"
    is_of_levels: bool = False
    is_logarithmic: bool = False
    lines: dict[Where, list[_Dot]] = field(default_factory=lambda: defaultdict(list))

    def draw(self, axes: Axes | None) -> Axes:
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.subplots(layout="constrained")[1]
        tests = distinct(where.test for where in self.lines)
        differing = [i for i in (0, 2, 1) if len({where[i] for where in self.lines}) > 1]
        names = {where: ", ".join(where[i] for i in differing) for where in self.lines}
        others = distinct(names.values())
        for where, dots in self.lines.items():
            x, y, se = np.array(sorted(dots)).T
            look = style.line(others.index(names[where]), marker=not self.is_of_levels)
            look["color"] = f"C{tests.index(where.test)}"
            axes.plot(x, y, **look, label=", ".join(filter(None, [where.test, names[where]])))
            if not self.is_of_levels:
                axes.vlines(x, y - Z_95 * se, y + Z_95 * se, color=look["color"])
        xs = sorted({dot.x for dots in self.lines.values() for dot in dots})
        if self.is_of_levels:
            axes.plot([0, xs[-1]], [0, xs[-1]], color="grey", linewidth=0.8)
        if self.is_logarithmic:
            axes.set_xscale("log")
            axes.set_xticks(xs, [f"{x:,.10g}" for x in xs])
            axes.set_xticks([], minor=True)
        axes.set(xlabel=self.xlabel, ylabel=self.ylabel, ylim=(0, 1.03))
        keys = [Line2D([], [], color=f"C{index}") for index in range(len(tests))]
        for index in range(len(others) if differing else 0):
            look = style.line(index, marker=not self.is_of_levels) | {"color": "black"}
            keys.append(Line2D([], [], **look))
        texts = [*tests, *others][: len(keys)]
        axes.legend(keys, [text.replace("$", r"\$") for text in texts], fontsize="small")
        return axes


def chosen(
    rows: list[Estimate],
    varied: Mapping[str, Varied],
    case: str | Sequence[str] | None,
    test: str | Sequence[str] | None,
    size: float | Sequence[float] | None,
    experiment: str | None,
) -> list[Estimate]:
    if not rows:
        raise InputError("this study runs no test, so it has no power to plot")
    for key, given in {"experiment": experiment, "case": case, "test": test, "size": size}.items():
        if given is not None:
            wanted = with_members(np.atleast_1d(given).tolist(), varied if key == "case" else {})
            known = distinct(getattr(row, key) for row in rows)
            if not wanted or any(each not in known for each in wanted):
                raise InputError(f"{key} must be among {', '.join(map(str, known))}; got {given!r}")
            rows = [row for row in rows if getattr(row, key) in wanted]
    return rows


def by_size(rows: list[Estimate]) -> Chart:
    if not (rows := [row for row in rows if row.setting]):
        raise InputError('counts have no sizes: vary n or the mean, and use kind="parameter"')
    chart = Chart("Size", is_logarithmic=True)
    for row in rows:
        chart.lines[row.where._replace(setting="")].append(_Dot(row.size, row.value, row.se))
    return chart


def by_parameter(rows: list[Estimate], varied: Mapping[str, Varied], name: str | None) -> Chart:
    chart = Chart("")
    for row in (row for row in rows if row.case in varied):
        if point := varied[row.case].along(name):
            chart.xlabel = name = point.parameter
            dot = _Dot(point.value, row.value, row.se)
            chart.lines[row.where._replace(case=point.line)].append(dot)
    if not chart.lines:
        raise InputError(f"no case has the key vary for {name or 'a number'}")
    return chart


def pvalue_ecdfs(cases: Cells) -> Chart:
    chart = Chart("p-value", "Share of samples at or below", is_of_levels=True)
    for where, cell in (item for cells in cases for item in cells.items()):
        shares = np.searchsorted(p := np.sort(cell.defined), _LEVELS, "right") / len(p)
        chart.lines[where] = list(map(_Dot, _LEVELS, shares))
    return chart


def by_actual_size(cases: Cells, null_cases: Cells) -> Chart:
    chart = Chart("Actual size: the share of the null case that is rejected", is_of_levels=True)
    nulls = {w._replace(case=""): c.defined for cells in null_cases for w, c in cells.items()}
    for where, cell in (item for cells in cases for item in cells.items()):
        if where._replace(case="") in nulls:
            p, null = cell.defined, np.sort(nulls[where._replace(case="")])
            sizes = _LARGEST_SIZE * _LEVELS[1:]
            chart.lines[where] = [_Dot(x, rejected_at_size(p, null, x).mean()) for x in sizes]
    if not chart.lines:
        raise InputError('this plot needs a null case and another, as with null_case="exp"')
    return chart
