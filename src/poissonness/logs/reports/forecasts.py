"""What `poissonness counts` says of counts that each have a forecast."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from poissonness.common.display.table import Column, Table
from poissonness.common.text import counted, printable, quoted
from poissonness.logs.checks.counts import Fault
from poissonness.logs.checks.forecasts import ForecastAnalysis
from poissonness.logs.reports.counts import CountsResult
from poissonness.logs.reports.report import p_equals, show_p
from poissonness.logs.reports.result import Json, verdict
from poissonness.stats.count_methods import Dispersion
from poissonness.stats.fitted_counts import joint_pvalue
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_FAULTS = {
    Fault.OVERDISPERSED: "The counts stray too far from their forecasts.",
    Fault.REGULAR: "The counts keep too close to their forecasts.",
    Fault.SHAPE: "The counts have the wrong shape about their forecasts.",
}
_WHAT_TO_DO = {
    Fault.OVERDISPERSED: "Look for a cause that the forecasts leave out. If there is none, use a "
    "negative binomial distribution with these means.",
    Fault.REGULAR: "Check whether the forecasts were fitted to these very counts.",
}


class ForecastsResult(CountsResult):
    _analysis: ForecastAnalysis

    @property
    def tests(self) -> Mapping[str, TestResult[float]]:
        """Only the dispersion test lets each count have a mean of its own."""
        test = self._analysis.dispersion
        return {Dispersion.name: TestResult(test.statistic, test.pvalue, self.n)} if test else {}

    def _headline(self) -> str:
        return self._verdict_on("Poisson counts that each have their forecast as mean")

    def _reasons(self) -> list[str]:
        analysis, fault = self._analysis, self._analysis.fault(self.alpha)
        if not analysis.dispersion:
            return [self._on_the_total()]
        form = (
            f"About the forecasts, their variance is {analysis.variance_to_mean:.2f} times their "
            "mean, where Poisson counts give 1."
        )
        if fault:
            return [f"{_FAULTS[fault]} {form}", self._on_the_total()]
        return [self._on_the_total(), form]

    def _on_the_total(self) -> str:
        analysis = self._analysis
        if analysis.impossible:
            return f"Where the forecast is 0, {counted(analysis.impossible, 'count')} came above 0."
        name, part = min(analysis.parts.items(), key=lambda named: named[1].total_pvalue)
        total, expected = part.counts.sum(), part.means.sum()
        how = "not clearly different from"
        if expected and joint_pvalue([analysis.mean_pvalue, 1.0]) <= self.alpha:
            how = f"{abs(total / expected - 1):.0%} {'above' if total > expected else 'below'}"
        whose = f"In the furthest group, {quoted(name)}, the" if analysis.counts.by else "The"
        return (
            f"{whose} counts add up to {total:,.0f}, which is {how} the forecasts' "
            f"{expected:,.1f} ({p_equals(analysis.mean_pvalue)})."
        )

    def _next_steps(self) -> list[str]:
        fault = self._analysis.fault(self.alpha)
        if fault in _WHAT_TO_DO:
            return [_WHAT_TO_DO[fault]]
        return ["Revise the forecasts."] if self.rejected and not fault else super()._next_steps()

    def _assumed(self) -> dict[str, str]:
        counts, shape = self._analysis.counts, self._analysis.shape
        return {
            "Counts": f"{self.n:,} from {quoted(counts.column)}, with their forecasts from "
            + quoted(counts.mean_column or ""),
            "Verdict": "an exact test of the total; given the total, the dispersion test in both "
            f"directions{'; a chi-square test of the shape' * bool(shape)}. They share the level.",
        }

    def _groups(self) -> list[Json]:
        return [
            {
                "group": name,
                "n": len(part.counts),
                "total": float(part.counts.sum()),
                "expected": float(part.means.sum()),
                "pvalue": part.total_pvalue,
                "verdict": verdict(part.total_pvalue, self.alpha),
            }
            for name, part in self._analysis.parts.items()
        ]

    def _tables(self) -> list[Table]:
        tests = [{"test": name, **test} for name, test in self._tests_json().items()]
        groups = Table.of(
            "groups",
            self._groups(),
            Column("Group", "group", lambda name: printable(name) or "(blank)"),
            Column("n", "n", ","),
            Column("Total", "total", ",.0f"),
            Column("Forecast", "expected", ",.1f"),
            Column("p-value", "pvalue", show_p),
        )
        return [groups] * bool(self._analysis.counts.by or not tests) + [Table.of("tests", tests)]

    def _tests_json(self) -> dict[str, Json]:
        return {
            name: {"statistic": t.statistic, "pvalue": t.pvalue, "calibrated_pvalue": t.pvalue}
            for name, t in self.tests.items()
        }

    def _own_notes(self) -> list[str]:
        return [
            "The forecasts are taken as exact. If fitted to these counts, they pass too easily."
        ]

    def _settings(self) -> Json:
        return super()._settings() | {"mean": self._analysis.counts.mean_column}

    def _details(self) -> Json:
        analysis = self._analysis
        details = super()._details() | {"tests": self._tests_json()}
        details["forecasts"] = {
            "total": float(analysis.pooled.counts.sum()),
            "expected": float(analysis.pooled.means.sum()),
            "pvalue": analysis.mean_pvalue,
            "variance_to_mean": analysis.variance_to_mean,
        }
        return details | ({"groups": self._groups()} if analysis.counts.by else {})

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.count_plots import forecasts_plot

        return [forecasts_plot(self._analysis.pooled, self.alpha)]
