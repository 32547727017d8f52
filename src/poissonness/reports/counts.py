"""What `poissonness counts` says."""

from typing import Any

from poissonness.analysis.counts import HEADLINE, CountAnalysis, Sample
from poissonness.reading.cells import counted, printable, quoted
from poissonness.reports.summary import NAMES, Grid, Summary, show_p, verdict

# Below this mean the chi-square curves misplace the Anscombe and likelihood-ratio statistics.
_SMALL_MEAN = 12
_NOTABLE_ERROR = 1.5  # ratio of a nominal p-value to the calibrated one, either way


def summarise(analysis: CountAnalysis, alpha: float, seed: int, notes: list[str]) -> Summary:
    whole, groups = analysis.whole, analysis.groups
    settings = {"column": analysis.column, "frequency": analysis.frequency, "by": analysis.by}
    data = {key: _as_json(whole, alpha)[key] for key in ("tests", "mean", "variance")}
    assumed = {
        "Counts": f"{len(whole.counts):,} from {quoted(analysis.column)}, "
        f"mean {whole.mean:,.2f}, variance {whole.variance:,.2f}",
        "Verdict": f"the {NAMES[HEADLINE]} test, calibrated given the total",
    }
    rows = [
        [NAMES[name], f"{t.statistic:,.4f}", show_p(t.details["nominal_pvalue"]), show_p(t.pvalue)]
        for name, t in whole.tests.items()
    ]
    first = "Test, groups pooled" if groups else "Test"
    grids = [Grid([first, "Statistic", "Nominal p-value", "Calibrated p-value"], rows)]
    if groups:
        data["groups"] = [_as_json(group, alpha) for group in groups]
        assumed["Verdict"] += f", in each {quoted(analysis.by or '')}, joined by Simes's rule"
        grids.insert(0, _group_grid(groups))
    return Summary(
        len(whole.counts),
        alpha,
        analysis.pvalue,
        "Poisson counts with one mean" + " in each group" * bool(groups),
        _findings(analysis, alpha),
        grids,
        assumed,
        notes + _cautions(groups or [whole], alpha),
        data | {"settings": settings | {"seed": seed}},
    )


def _as_json(sample: Sample, alpha: float) -> dict[str, Any]:
    tests = {
        name: {
            "statistic": float(test.statistic),
            "pvalue": float(test.details["nominal_pvalue"]),
            "calibrated_pvalue": float(test.pvalue),
        }
        for name, test in sample.tests.items()
    }
    return {
        "group": sample.name,
        "n": len(sample.counts),
        "mean": sample.mean,
        "variance": sample.variance,
        "pvalue": sample.pvalue,
        "verdict": verdict(sample.pvalue, alpha),
        "tests": tests,
    }


def _group_grid(groups: list[Sample]) -> Grid:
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
    tests = [f"{name} p" for name in ("Anscombe", "LR", "Disp.", "N-S")]
    return Grid(["Group", "n", "Mean", "Var / mean", *tests], rows)


def _findings(analysis: CountAnalysis, alpha: float) -> list[str]:
    whole, groups = analysis.whole, analysis.groups
    if groups:
        low = sum(group.pvalue <= alpha for group in groups)
        return [
            f"{low} of {counted(len(groups), 'group')} reject taken singly; "
            f"chance gives about {alpha * len(groups):.1f}."
        ]
    ratio = f"The variance is {whole.variance / whole.mean:.2f} times the mean; Poisson gives 1."
    if analysis.pvalue <= alpha:
        return [f"The counts are overdispersed. {ratio}"]
    if whole.tests["dispersion"].details["nominal_pvalue"] > 1 - alpha / 10:
        return [f"{ratio} That is suspiciously even, which these tests do not look for."]
    return [ratio]


def _cautions(samples: list[Sample], alpha: float) -> list[str]:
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
        NAMES[name]
        for sample in samples
        for name, test in sample.tests.items()
        if misleads(test.details["nominal_pvalue"], test.pvalue)
    )
    if wrong:
        return [f"The nominal p-value cannot be trusted here for: {', '.join(wrong)}."]
    return []
