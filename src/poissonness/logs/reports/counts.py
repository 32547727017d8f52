"""What `poissonness counts` says."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.display.table import Column, Table
from poissonness.common.options import command
from poissonness.common.text import counted, listed, printable, quoted
from poissonness.logs.checks.counts import HEADLINE, CountAnalysis, Fault, Sample
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.report import p_equals, show_p
from poissonness.logs.reports.result import Json, Verdict, verdict
from poissonness.stats.count_methods import COUNT_METHODS
from poissonness.stats.count_shape import ShapeTest
from poissonness.stats.fitted_counts import joint_pvalue
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

# Below this mean the chi-square curves misplace the Anscombe and likelihood-ratio statistics.
_SMALL_MEAN = 12
_NOTABLE_ERROR = 1.5  # ratio of a nominal p-value to the calibrated one, either way
_WHAT_TO_DO = {
    Fault.OVERDISPERSED: "Look for times or groups that have different means, and test them apart. "
    "If there are none, use a negative binomial distribution.",
    Fault.REGULAR: "Look for a quota, a schedule or a limit on the counts.",
    Fault.SHAPE: "Check whether the counts were capped, rounded or filled in with zeros.",
}


class CountsResult(Verdict):
    """What `check_counts` found. It also has the methods that all results share.

    Attributes
    ----------
    n : int
        The number of counts.
    pvalue, alpha : float
        Of the tests of the spread, the shape and any stated mean together.
    verdict : "consistent" or "rejected"
    rejected : bool
    diagnosis, advice : list of str
    tests : mapping from names to TestResult
        Brown and Zhao's four, each of which asks whether the counts vary too much. Counts that
        each have their own `mean` get only "dispersion".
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

    def _headline(self) -> str:
        analysis = self._analysis
        mean = f"a mean of {analysis.stated_mean:g}" if analysis.stated_mean else "one mean"
        mean += " in each group" * bool(analysis.groups)
        if analysis.by_slot:
            mean = "a mean for each slot"
        return self._verdict_on(f"Poisson counts with {mean}")

    def _reasons(self) -> list[str]:
        """A stated mean comes first, unless the form is wrong."""
        analysis = self._analysis
        mean, form = _on_the_mean(analysis, self.alpha), _on_the_form(analysis, self.alpha)
        return form + mean if analysis.fault(self.alpha) else mean + form

    def _findings(self) -> list[str]:
        analysis = self._analysis
        found = [f"The test for too much spread gives {p_equals(analysis.spread_pvalue)}."]
        if analysis.shape:
            found[0] += f" The test of the shape gives {p_equals(analysis.shape.pvalue)}."
        if analysis.groups and not analysis.by_slot:
            low = sum(group.pvalue <= self.alpha for group in analysis.groups)
            found.append(
                f"Taken singly, {low} of {counted(len(analysis.groups), 'group')} vary too much, "
                f"where chance gives about {self.alpha * len(analysis.groups):.1f}."
            )
        return found

    def _next_steps(self) -> list[str]:
        if self._analysis.by_slot:
            return [f"For the causes and a model of these arrivals, run {command('arrivals')}."]
        if fault := self._analysis.fault(self.alpha):
            return [_WHAT_TO_DO[fault]]
        if self.rejected:
            return ["Revise the stated mean."]
        return ["A Poisson model will do for these counts."]

    def _assumed(self) -> dict[str, str]:
        counts, whole = self._analysis.counts, self._analysis.whole
        how = f"the {HEADLINE.label} test, calibrated given the total"
        if self._analysis.by_slot:
            how = f"the dispersion test of all slots together, as {command('arrivals')} makes it"
        elif counts.by is not None:
            how += f", in each {quoted(counts.by)}, joined by Simes's rule"
        how += "; a test for too little spread"
        how += "; a chi-square test of the shape" * bool(self._analysis.shape)
        how += "; an exact test of the stated mean" * bool(self._analysis.stated_mean)
        how += ". They share the level."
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
        return notes + _nominal_warning(analysis.samples, self.alpha)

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
        whole = self._analysis.whole
        tests = {name: _test_json(test) for name, test in whole.tests.items()}
        details: Json = {"tests": tests, "mean": whole.mean, "variance": whole.variance}
        shape = self._analysis.shape
        details["parts"] = {
            "spread": self._analysis.spread_pvalue,
            "regular": self._analysis.regular_pvalue,
            "shape": shape and shape.pvalue,
        }
        if self._analysis.stated_mean:
            details["stated_mean"] = {
                "value": self._analysis.stated_mean,
                "pvalue": self._analysis.mean_pvalue,
                "spread_pvalue": self._analysis.spread_pvalue,
                "mean_interval": list(whole.mean_interval(self.alpha)),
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


def _on_the_mean(analysis: CountAnalysis, alpha: float) -> list[str]:
    stated, pvalue, whole = analysis.stated_mean, analysis.mean_pvalue, analysis.whole
    if stated is None or pvalue is None:
        return []
    differs, chance = joint_pvalue([pvalue, 1.0]) <= alpha, p_equals(pvalue)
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
    if analysis.fault(alpha) is Fault.OVERDISPERSED:
        return [f"{found} That p-value assumes a Poisson spread, so here it is too small."]
    return [f"{found} Its {100 * (1 - alpha):g}% confidence interval is {low:,.2f} to {high:,.2f}."]


def _on_the_form(analysis: CountAnalysis, alpha: float) -> list[str]:
    if not analysis.whole.mean:
        return []
    fault, shape = analysis.fault(alpha), analysis.shape
    part = "slot" if analysis.by_slot else "group"
    variance = f"variance within each {part}" if analysis.by_slot or analysis.groups else "variance"
    ratio = (
        f"Their {variance} is {analysis.variance_to_mean:.2f} times their mean, where Poisson "
        "counts give 1."
    )
    if fault is Fault.OVERDISPERSED and analysis.groups and not analysis.by_slot:
        worst = min(analysis.groups, key=lambda group: group.pvalue)
        return [
            f"The counts are overdispersed, most clearly in the group {quoted(worst.name)}. Its "
            f"variance is {worst.variance / worst.mean:.2f} times its mean, where Poisson counts "
            "give 1."
        ]
    if fault is Fault.OVERDISPERSED:
        return [f"The counts are overdispersed. {ratio}"]
    if fault is Fault.REGULAR:
        return [f"The counts are too regular. {ratio}"]
    if fault is Fault.SHAPE:
        one_mean = not analysis.groups and not analysis.by_slot
        example = f": {_furthest_class(shape)}" if shape and one_mean else ""
        return [f"The counts have the wrong shape{example}. {ratio}"]
    if shape:
        return [f"Neither the spread nor the shape of the counts speaks against it. {ratio}"]
    return [f"The counts are too few or too sparse to test more than their spread. {ratio}"]


def _furthest_class(shape: ShapeTest) -> str:
    at = int(np.argmax(np.abs(shape.residuals)))
    lowest = shape.highest[at - 1] + 1 if at else 0
    values = f"{lowest:,.0f} or more"
    if at < len(shape.highest):
        values = " to ".join(dict.fromkeys(f"{end:,.0f}" for end in (lowest, shape.highest[at])))
    return (
        f"{shape.observed[at]:,.0f} of them are {values}, where a Poisson distribution gives "
        f"about {shape.expected[at]:,.0f}"
    )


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
