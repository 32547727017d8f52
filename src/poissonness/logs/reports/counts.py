"""What `poissonness counts` says."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from poissonness.common.display.table import Column, Table
from poissonness.common.options import command
from poissonness.common.text import counted, listed, printable, quoted
from poissonness.logs.checks.counts import HEADLINE, CountAnalysis, Sample
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.report import Report, p_equals, show_p
from poissonness.logs.reports.result import Json, Verdict, verdict
from poissonness.stats.count_methods import COUNT_METHODS, Dispersion
from poissonness.stats.fitted_counts import joint_pvalue
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

# Below this mean the chi-square curves misplace the Anscombe and likelihood-ratio statistics.
_SMALL_MEAN = 12
_NOTABLE_ERROR = 1.5  # ratio of a nominal p-value to the calibrated one, either way


class CountsResult(Verdict):
    """What `check_counts` found. It also has the methods that all results share.

    Attributes
    ----------
    n : int
        The number of counts.
    pvalue, alpha : float
    verdict : "consistent" or "rejected"
    rejected : bool
    diagnosis : list of str
    tests : mapping from names to TestResult
    tables : dict of DataFrames
        "tests", and "groups" if there are any.
    """

    _subject = "Counts"

    def __init__(self, origin: Origin, notes: Notes, analysis: CountAnalysis, alpha: float) -> None:
        super().__init__(origin, notes, len(analysis.whole.counts), alpha, analysis.pvalue)
        self._analysis = analysis

    @property
    def tests(self) -> Mapping[str, TestResult[float]]:
        """Each test of all the counts together, by its name."""
        return self._analysis.whole.tests

    def _claim(self) -> str:
        analysis = self._analysis
        if analysis.by_slot:
            return "Poisson counts with a mean for each slot"
        mean = f"a mean of {analysis.stated_mean:g}" if analysis.stated_mean else "one mean"
        return f"Poisson counts with {mean}" + " in each group" * bool(analysis.groups)

    def _headline(self) -> str:
        if not _are_too_regular(self._analysis, self.alpha):
            return super()._headline()
        whole = self._analysis.whole
        chance = 1 - _nominal(whole.tests[Dispersion.name])
        return (
            f"Too regular for Poisson counts: the variance is {whole.variance / whole.mean:.2f} "
            f"times the mean ({p_equals(chance)})."
        )

    def _report(self) -> Report:
        alert = self.rejected or _are_too_regular(self._analysis, self.alpha)
        return replace(super()._report(), alert=alert)

    def _findings(self) -> list[str]:
        return _on_the_mean(self._analysis, self.alpha) + _on_the_spread(self._analysis, self.alpha)

    def _assumed(self) -> dict[str, str]:
        counts, whole = self._analysis.counts, self._analysis.whole
        how = f"the {HEADLINE.label} test, calibrated given the total"
        if self._analysis.by_slot:
            how = f"the dispersion test of all slots together, as {command('arrivals')} makes it"
        elif counts.by is not None:
            how += f", in each {quoted(counts.by)}, joined by Simes's rule"
        if self._analysis.stated_mean:
            how += ", and an exact test of the stated mean; the two share the level"
        return {
            "Counts": f"{self.n:,} from {quoted(counts.column)}, "
            f"mean {whole.mean:,.2f}, variance {whole.variance:,.2f}",
            "Verdict": how,
        }

    def _tables(self) -> list[Table]:
        groups = self._analysis.groups
        tests = [{"test": name, **_test_json(test)} for name, test in self.tests.items()]
        if self._analysis.by_slot:  # pooled, the slots would only show that their means differ
            return [_group_table(groups, "Slot", self.alpha), Table.of("tests", tests)]
        pooled = Table.of(
            "tests",
            tests,
            Column("Test, groups pooled" if groups else "Test", "test", _label),
            Column("Statistic", "statistic", ",.4f"),
            Column("Nominal p-value", "pvalue", show_p),
            Column("Calibrated p-value", "calibrated_pvalue", show_p),
        )
        return [_group_table(groups, "Group", self.alpha), pooled]

    def _own_notes(self) -> list[str]:
        analysis, notes = self._analysis, []
        if analysis.by_slot:
            return []
        if untested := analysis.untested:
            notes.append(
                f"Not tested, with one count or only zeros: {counted(len(untested), 'group')}, "
                f"{listed([quoted(name) for name in untested])}."
            )
        return notes + _nominal_warning(analysis.groups or [analysis.whole], self.alpha)

    def _settings(self) -> Json:
        counts, seed = self._analysis.counts, self._analysis.seed
        return {
            "column": counts.column,
            "frequency": counts.frequency,
            "by": counts.by,
            "mean": self._analysis.stated_mean,
            "seed": seed,
        }

    def _details(self) -> Json:
        whole = _as_json(self._analysis.whole, self.alpha)
        details = {key: whole[key] for key in ("tests", "mean", "variance")}
        if self._analysis.stated_mean:
            details["stated_mean"] = {
                "value": self._analysis.stated_mean,
                "pvalue": self._analysis.mean_pvalue,
                "spread_pvalue": self._analysis.spread_pvalue,
                "mean_interval": list(self._analysis.whole.mean_interval(self.alpha)),
            }
        if groups := self._analysis.groups:
            details["groups"] = [_as_json(group, self.alpha) for group in groups]
        return details

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.count_plots import count_plots

        return count_plots(self._analysis, self.alpha)


def _label(method: str) -> str:
    return COUNT_METHODS[method].label.replace("–", "-")  # which any terminal can show


def _nominal(test: TestResult[float]) -> float:
    return float(test.details["nominal_pvalue"])


def _test_json(test: TestResult[float]) -> Json:
    return {
        "statistic": float(test.statistic),
        "pvalue": _nominal(test),
        "calibrated_pvalue": float(test.pvalue),
    }


def _as_json(sample: Sample, alpha: float) -> Json:
    tests = {name: _test_json(test) for name, test in sample.tests.items()}
    return {
        "group": sample.name,
        "n": len(sample.counts),
        "mean": sample.mean,
        "variance": sample.variance,
        "pvalue": sample.pvalue,
        "verdict": verdict(sample.pvalue, alpha),
        "tests": tests,
    }


def _group_table(groups: list[Sample], heading: str, alpha: float) -> Table:
    rows = [
        [
            printable(group.name) or "(blank)",
            f"{len(group.counts):,}",
            f"{group.mean:,.2f}",
            f"{group.variance / group.mean:.2f}",
            *(show_p(test.pvalue) for test in group.tests.values()),
        ]
        for group in groups
    ]
    tests = [f"{method.short_label} p" for method in COUNT_METHODS.values()]
    found = (_as_json(group, alpha) for group in groups)
    records = [{key: row[key] for key in row if key != "tests"} for row in found]
    return Table([heading, "n", "Mean", "Var / mean", *tests], rows, name="groups", records=records)


def _is_a_cause(pvalue: float, analysis: CountAnalysis, alpha: float) -> bool:
    """Whether one part of the test would reject at the share of the level that it has."""
    return (joint_pvalue([pvalue, 1.0]) if analysis.stated_mean else pvalue) <= alpha


def _on_the_mean(analysis: CountAnalysis, alpha: float) -> list[str]:
    stated, pvalue, whole = analysis.stated_mean, analysis.mean_pvalue, analysis.whole
    if stated is None or pvalue is None:
        return []
    differs, chance = _is_a_cause(pvalue, analysis, alpha), p_equals(pvalue)
    if analysis.groups:
        means = [part.mean() for part in analysis.counts.groups.values() if len(part)]
        which = "At least one" if differs else "None"
        return [
            f"The groups' means run from {min(means):,.2f} to {max(means):,.2f}. {which} of them "
            f"is clearly different from the stated {stated:g} ({chance})."
        ]
    side = "above" if whole.mean > stated else "below"
    low, high = whole.mean_interval(alpha)
    found = (
        f"The mean of {whole.mean:,.2f} is {side if differs else 'not clearly different from'} "
        f"the stated {stated:g} ({chance})."
    )
    if _is_a_cause(analysis.spread_pvalue, analysis, alpha):
        return [f"{found} That p-value assumes a Poisson spread, so here it is too small."]
    return [f"{found} Its {100 * (1 - alpha):g}% confidence interval is {low:,.2f} to {high:,.2f}."]


def _on_the_spread(analysis: CountAnalysis, alpha: float) -> list[str]:
    whole, groups = analysis.whole, analysis.groups
    if not whole.mean:
        return []
    if slots := analysis.by_slot:
        ratio = (
            f"About each slot's mean, the variance is {slots.variance_to_mean:.2f} times the mean"
        )
        return [f"{ratio}; Poisson gives 1. {command('arrivals')} says more."]
    if groups:
        low = sum(group.pvalue <= alpha for group in groups)
        return [
            f"{low} of {counted(len(groups), 'group')} reject taken singly; "
            f"chance gives about {alpha * len(groups):.1f}."
        ]
    ratio = f"The variance is {whole.variance / whole.mean:.2f} times the mean; Poisson gives 1."
    if _is_a_cause(analysis.spread_pvalue, analysis, alpha):
        return [f"The counts are overdispersed. {ratio}"]
    if _are_too_regular(analysis, alpha):
        return [
            f"The counts are too regular for Poisson, as under a quota or a schedule. {ratio} The "
            "verdict and the tests below look only for counts that vary too much."
        ]
    return [ratio]


def _are_too_regular(analysis: CountAnalysis, alpha: float) -> bool:
    """At a tenth of the level, so that the two sides together hardly exceed it."""
    if analysis.groups or analysis.by_slot or analysis.pvalue <= alpha or not analysis.whole.mean:
        return False
    return _nominal(analysis.whole.tests[Dispersion.name]) > 1 - alpha / 10


def _nominal_warning(samples: list[Sample], alpha: float) -> list[str]:
    def misleads(nominal: float, calibrated: float) -> bool:
        low, high = sorted([nominal, calibrated])
        return low <= alpha < high or (high > _NOTABLE_ERROR * low and high > alpha / 10)

    smallest = min(sample.mean for sample in samples)
    if smallest < _SMALL_MEAN:
        return [
            f"At a mean as small as {smallest:.2f}, the nominal p-values cannot be trusted, least "
            "of all those of Anscombe and the likelihood ratio. Use the calibrated ones."
        ]
    wrong = dict.fromkeys(
        _label(name)
        for sample in samples
        for name, test in sample.tests.items()
        if misleads(_nominal(test), test.pvalue)
    )
    if wrong:
        return [f"The nominal p-value cannot be trusted here for: {', '.join(wrong)}."]
    return []
