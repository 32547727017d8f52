"""What `poissonness fit` says."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.display.table import Column, Table
from poissonness.common.options import command, option
from poissonness.common.text import printable, quoted
from poissonness.logs.checks.fit import HEADLINE, ROUNDINGS, Fit
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.report import show_p
from poissonness.logs.reports.result import Json, Verdict
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.conditional import ConditionalUniform
from poissonness.stats.gap_tests.direct import Standard
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95, 0.99])
_FINEST_LEVEL = 0.002  # that every family's calibration can reach
_NOTABLE_SHIFT = 0.05  # of the mean
_WIDE_CELL = 0.1  # of all probability: so wide a cell is mostly un-rounding noise


class FitResult(Verdict):
    """What `check_fit` found. It also has the methods that all results share.

    Attributes
    ----------
    n : int
        The number of values.
    pvalue, alpha : float
    verdict : "consistent" or "rejected"
    rejected : bool
    diagnosis : list of str
    tests : mapping from names to TestResult
    distribution : SciPy distribution
        The one that was tested, as fitted or as given.
    parameters : dict
        Its parameters by SciPy's names, where it has any.
    tables : dict of DataFrames
        "tests" and "quantiles".
    """

    _subject = "Values"

    def __init__(
        self,
        origin: Origin,
        notes: Notes,
        fit: Fit,
        tests: Mapping[str, TestResult[float]],
        name: str,
        alpha: float,
    ) -> None:
        super().__init__(origin, notes, len(fit.values), alpha, tests[HEADLINE.name].pvalue)
        self.tests, self.parameters, self.distribution = tests, fit.parameters, fit.distribution
        self._fit, self._name = fit, name

    def _claim(self) -> str:
        return "independent " * (not self._fit.is_sorted) + f"{printable(self._name)} values"

    def _findings(self) -> list[str]:
        standard = self.tests[Standard.name]
        found = [f"The sample's cdf is at most {standard.statistic:.3f} from the distribution's."]
        if self._fit.is_sorted:
            found.append(
                "The values are sorted, so their independence cannot be judged, and the CU and Log "
                "tests, which depend on the order, mean nothing here. If the values are the times "
                f"of arrivals, run {command('arrivals')}."
            )
        elif self.tests[ConditionalUniform.name].pvalue <= self.alpha:
            found.append(
                "CU rejects too. A wrong distribution can cause that, and so can the values' order."
                if self.rejected
                else "CU rejects: in the file's order, the values drift or depend on each other."
            )
        if self.pvalue > self.alpha >= standard.pvalue:
            found.append("The standard test rejects, though Lewis does not: compare the quantiles.")
        return found

    def _assumed(self) -> dict[str, str]:
        fit, sample = self._fit, self._fit.sample
        parameters = ", ".join(f"{key}={value:.5g}" for key, value in self.parameters.items())
        name = "scipy.stats." * fit.hypothesis.is_in_scipy + printable(fit.hypothesis.name)
        resolution = "none"
        if sample.resolution:
            way = _rounded(fit.rounding)
            resolution = f"{sample.resolution:g}, taken as {way}, un-rounded with seed {fit.seed}"
        return {
            "Values": f"{self.n:,} from {quoted(sample.column)}, mean {sample.values.mean():,.4g}, "
            f"sd {sample.values.std(ddof=1):,.4g}",
            "Null": f"{name}({parameters})"
            + (", fitted by maximum likelihood" if fit.fitted else ""),
            "Verdict": f"the {HEADLINE.label} test" + ", calibrated for the fitting" * fit.fitted,
            "Resolution": resolution,
        }

    def _tables(self) -> list[Table]:
        seen, model = np.quantile(self._fit.values, _LEVELS), self._fit.quantiles(_LEVELS)
        quantiles = [
            {"level": level, "sample": ours, "distribution": theirs}
            for level, ours, theirs in zip(_LEVELS, seen, model, strict=True)
        ]
        return [
            Table.of(
                "tests",
                [{"test": name, **test} for name, test in self._tests_json().items()],
                Column("Test", "test", lambda name: gap_test(name).label),
                Column("Statistic", "statistic", ".4f"),
                Column("p-value", "pvalue", show_p),
            ),
            Table.of(
                "quantiles",
                quantiles,
                Column("Quantile", "level", ".0%"),
                Column("Sample", "sample", ",.5g"),
                Column("Distribution", "distribution", ",.5g"),
            ),
        ]

    def _own_caveats(self) -> list[str]:
        fit = self._fit
        read, tested = fit.sample.values.mean(), fit.values.mean()
        if not fit.guessed_rounding or abs(tested - read) <= _NOTABLE_SHIFT * abs(read):
            return []
        others = " or ".join(option("rounding", way) for way in ROUNDINGS if way != fit.rounding)
        return [
            f"The values were taken as {_rounded(fit.rounding)}, which moves their mean from "
            f"{read:,.4g} to {tested:,.4g}, and the fit with it. That is a guess: "
            f"{others} overrules it."
        ]

    def _own_notes(self) -> list[str]:
        fit, step, notes = self._fit, self._fit.sample.resolution, []
        if fit.repeats:
            repeat = "1 value repeats" if fit.repeats == 1 else f"{fit.repeats:,} values repeat"
            notes.append(
                f"{repeat} another, and the values were not un-rounded. "
                f"Ties push the tests to reject: see {option('resolution')}."
            )
        if step:
            cells = self.distribution.cdf(np.quantile(fit.values, _LEVELS)[:, None] + [0, step])
            if np.diff(cells).max() > _WIDE_CELL:
                notes.append(
                    f"The rounding is coarse: the tests lose power, and depend on {option('seed')}."
                )
        if fit.fitted and self.alpha < _FINEST_LEVEL:
            notes.append("A simulated p-value has a floor, which may lie above this level.")
        return notes

    def _settings(self) -> Json:
        fit = self._fit
        return {
            "column": fit.sample.column,
            "dist": fit.hypothesis.name,
            "fitted": fit.fitted,
            "resolution": fit.sample.resolution,
            "rounding": fit.rounding,
            "seed": fit.seed,
        }

    def _tests_json(self) -> dict[str, Json]:
        return {
            method: {
                "statistic": test.statistic,
                "pvalue": test.pvalue,
                "nominal_pvalue": test.details.get("nominal_pvalue", test.pvalue),
            }
            for method, test in self.tests.items()
        }

    def _details(self) -> Json:
        read = self._fit.sample.values
        moments = {"mean": float(read.mean()), "sd": float(read.std(ddof=1))}
        return {"tests": self._tests_json(), "parameters": self.parameters, **moments}

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.fit_plots import fit_plots

        return fit_plots(self._fit)


def _rounded(way: str | None) -> str:
    return f"rounded {'to the nearest' if way == 'nearest' else way}"
