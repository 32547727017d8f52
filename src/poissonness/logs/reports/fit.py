"""What `poissonness fit` says."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.display.table import Column, Table
from poissonness.common.text import in_words, printable, quoted
from poissonness.logs.checks.fit import HEADLINE, Fit, MeanScore, TestedFit
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports import fit_words
from poissonness.logs.reports.fit_words import QUANTILE_LEVELS, number
from poissonness.logs.reports.report import Report, show_p
from poissonness.logs.reports.result import Json, Verdict
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot


class FitResult(Verdict):
    """What `check_fit` found. It also has the methods that all results share.

    Attributes
    ----------
    n : int
        The number of values.
    pvalue, alpha : float
        Of the Lewis test, joined with the test "mean_score" if any parameter was stated.
    verdict : "consistent" or "rejected"
    rejected : bool
    diagnosis, advice : list of str
    tests : mapping from names to TestResult
    distribution : SciPy distribution
        The one that was tested, as fitted or as given.
    parameters : dict
        Its parameters by SciPy's names, where it has any.
    tables : dict of DataFrames
        "tests", "quantiles", and "fits", which is what `compare_fits` gives.
    """

    _subject = "Values"
    _others: Sequence[TestedFit] = ()  # the distributions that fit less well

    def __init__(
        self,
        origin: Origin,
        notes: Notes,
        fit: Fit,
        tests: Mapping[str, TestResult[float]],
        name: str,
        alpha: float,
        pvalue: float | None = None,
        others: Sequence[TestedFit] = (),
    ) -> None:
        pvalue = tests[HEADLINE.name].pvalue if pvalue is None else pvalue
        super().__init__(origin, notes, len(fit.values), alpha, pvalue)
        self.tests, self.parameters, self.distribution = tests, fit.parameters, fit.distribution
        self._fit, self._name, self._others = fit, name, others

    @property
    def _best(self) -> TestedFit:
        return TestedFit(self._fit, self._name, self.tests, self.pvalue)

    def _headline(self) -> str:
        """The verdict takes the values in any order, so it claims nothing about independence."""
        hypothesis, name = self._fit.hypothesis, printable(self._name)
        claim = f"the {'' if hypothesis.family else 'stated '}{name} distribution"
        if hypothesis.family and (held := hypothesis.family.stated):
            claim += " with " + in_words([f"{key}={value:g}" for key, value in held.items()])
        verdict = self._verdict_on(claim, self._best.floor)
        return verdict + f" It fits best of these {len(self._others) + 1}." * bool(self._others)

    def _reasons(self) -> list[str]:
        return fit_words.reasons(self._best)

    def _findings(self) -> list[str]:
        return fit_words.on_the_order(self._best, self.alpha)

    def _next_steps(self) -> list[str]:
        if passing := [e.name for e in (self._best, *self._others) if e.pvalue > self.alpha]:
            return [f"The {printable(passing[0])} distribution will do for these values."]
        if self._others:
            return ["None of them fits. In a simulation, resample the values themselves."]
        if self._fit.hypothesis.has_stated_parameters:
            return ["To see whether other parameters would fit, state none of them."]
        return ["Compare other distributions, or resample the values themselves in a simulation."]

    def _report(self) -> Report:
        if not self._others:
            return super()._report()
        rows = [
            [
                printable(each.name),
                f"{each.fit.aic:,.1f}",
                f"{each.distance:.3f}",
                "infinite" if each.fit.mean is None else number(each.fit.mean),
                show_p(each.pvalue, each.floor),
            ]
            for each in (self._best, *self._others)
        ]
        rows.append(["(the values)", "", "", number(self._fit.sample.values.mean()), ""])
        headings = ["Distribution", "AIC", "Distance", "Mean", "p-value"]
        return replace(super()._report(), main_tables=[Table(headings, rows)])

    def _assumed(self) -> dict[str, str]:
        fit, sample = self._fit, self._fit.sample
        parameters = ", ".join(f"{key}={value:.5g}" for key, value in self.parameters.items())
        name = "scipy.stats." * fit.hypothesis.is_in_scipy + printable(fit.hypothesis.name)
        tests = f"the {HEADLINE.label} test"
        if MeanScore.name in self.tests:
            tests += " and the mean score, which share the level"
        resolution = "none"
        if sample.resolution:
            way = fit_words.rounded(fit.rounding)
            resolution = f"{sample.resolution:g}, taken as {way}, un-rounded with seed {fit.seed}"
        return {
            "Values": f"{self.n:,} from {quoted(sample.column)}, "
            f"mean {number(sample.values.mean())}, sd {number(sample.values.std(ddof=1))}",
            "Null": f"{name}({parameters})",
            "Verdict": tests + ", calibrated for fitting by maximum likelihood" * fit.fitted,
            "Resolution": resolution,
        }

    def _tables(self) -> list[Table]:
        levels = QUANTILE_LEVELS
        seen, model = np.quantile(self._fit.values, levels), self._fit.quantiles(levels)
        quantiles = [
            {"level": level, "sample": ours, "distribution": theirs}
            for level, ours, theirs in zip(levels, seen, model, strict=True)
        ]
        return [
            Table.of(
                "tests",
                [{"test": name, **test} for name, test in self._tests_json().items()],
                Column("Test", "test", _label),
                Column("Statistic", "statistic", ".4f"),
                Column("p-value", "pvalue", partial(show_p, floor=self._best.floor)),
            ),
            Table.of(
                "quantiles",
                quantiles,
                Column("Quantile", "level", ".0%"),
                Column("Sample", "sample", ",.5g"),
                Column("Distribution", "distribution", ",.5g"),
            ),
            Table.of("fits", self._fit_records()),
        ]

    def _fit_records(self) -> list[Json]:
        return [
            {
                "distribution": each.name,
                "aic": each.fit.aic if np.isfinite(each.fit.aic) else None,
                "distance": each.distance,
                "mean": each.fit.mean,
                "pvalue": each.pvalue,
            }
            for each in (self._best, *self._others)
        ]

    def _own_caveats(self) -> list[str]:
        return fit_words.caveats(self._best, self.alpha)

    def _own_notes(self) -> list[str]:
        return fit_words.notes(self._fit)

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
        details: Json = {"tests": self._tests_json(), "parameters": self.parameters, **moments}
        details["fitted_parameters"] = self._fit.hypothesis.fitted_parameters
        return details | ({"fits": self._fit_records()} if self._others else {})

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.fit_plots import fit_plots

        return fit_plots(self._fit)


def _label(method: str) -> str:
    return MeanScore.label if method == MeanScore.name else gap_test(method).label
