"""What `poissonness fit` says."""

import numpy as np

from poissonness.analysis.fit import HEADLINE, Fit
from poissonness.reading.cells import quoted
from poissonness.reports.summary import NAMES, Grid, Summary, show_p
from poissonness.stats.result import TestResult

_LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95, 0.99]
_FINEST_LEVEL = 0.002  # that every family's calibration can reach
_WIDE_CELL = 0.1  # of all probability


def summarise(
    fit: Fit, tests: dict[str, TestResult[float]], name: str, alpha: float, notes: list[str]
) -> Summary:
    parameters = ", ".join(f"{key}={value:.5g}" for key, value in fit.parameters.items())
    assumed = {
        "Values": f"{len(fit.values):,} from {quoted(fit.column)}",
        "Null": f"scipy.stats.{fit.family.name}({parameters})"
        + (", fitted by maximum likelihood" if fit.fitted else ""),
        "Verdict": f"the {NAMES[HEADLINE]} test" + ", calibrated for the fitting" * fit.fitted,
        "Resolution": "none",
    }
    if fit.resolution:
        way = {"nearest": "to the nearest"}.get(fit.rounding or "", fit.rounding)
        assumed["Resolution"] = (
            f"{fit.resolution:g}, taken as rounded {way}, un-rounded with seed {fit.seed}"
        )
        below = fit.distribution.cdf(
            np.quantile(fit.values, _LEVELS)[:, None] + [0, fit.resolution]
        )
        if np.diff(below).max() > _WIDE_CELL:
            notes = [*notes, "The rounding is coarse: the tests lose power, and depend on --seed."]
    if fit.fitted and alpha < _FINEST_LEVEL:
        notes = [*notes, "A simulated p-value has a floor, which may lie above this level."]
    distance = float(tests["standard"].statistic)
    findings = [f"The sample's cdf is at most {distance:.3f} from the distribution's."]
    if tests["cu"].pvalue <= alpha:
        findings.append(
            "CU rejects: in the file's order, the values drift or depend on each other."
        )
    if tests[HEADLINE].pvalue > alpha >= tests["standard"].pvalue:
        findings.append("The standard test rejects, though Lewis does not: compare the quantiles.")
    quantiles = zip(
        _LEVELS, np.quantile(fit.values, _LEVELS), fit.distribution.ppf(_LEVELS), strict=True
    )
    grids = [
        Grid(
            ["Test", "Statistic", "p-value"],
            [[NAMES[m], f"{test.statistic:.4f}", show_p(test.pvalue)] for m, test in tests.items()],
        ),
        Grid(
            ["Quantile", "Sample", "Distribution"],
            [[f"{level:.0%}", f"{seen:,.5g}", f"{model:,.5g}"] for level, seen, model in quantiles],
        ),
    ]
    data = {
        "tests": {
            method: {
                "statistic": float(test.statistic),
                "pvalue": float(test.pvalue),
                "nominal_pvalue": float(test.details.get("nominal_pvalue", test.pvalue)),
            }
            for method, test in tests.items()
        },
        "parameters": fit.parameters,
        "settings": {
            "column": fit.column,
            "dist": fit.family.name,
            "fitted": fit.fitted,
            "resolution": fit.resolution,
            "rounding": fit.rounding,
            "seed": fit.seed,
        },
    }
    claim = f"independent {name} values"
    pvalue = float(tests[HEADLINE].pvalue)
    return Summary(len(fit.values), alpha, pvalue, claim, findings, grids, assumed, notes, data)
