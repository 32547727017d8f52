"""Given the rate, are the arrivals Poisson? The answer from the gaps between time stamps."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np

from poissonness.common.display.table import Column, Table
from poissonness.common.text import counted, quoted
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.hourly_dispersion import DailyDispersion
from poissonness.logs.reports.arrivals.diagnosis import diagnose
from poissonness.logs.reports.arrivals.gap_notes import gap_notes
from poissonness.logs.reports.arrivals.section import (
    Section,
    length_name,
    open_weekdays,
    span_name,
    test_records,
)
from poissonness.logs.reports.calendar import calendar_lines
from poissonness.logs.reports.report import p_equals, show_p
from poissonness.logs.reports.result import Json
from poissonness.logs.units import DAY, WEEK, show_hours
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.omnibus import Omnibus, Part, parts_of

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_PARTS = {Part.SHAPE: "gap shape", Part.SERIAL: "dependence", Part.TREND: "trend"}


@dataclass(frozen=True)
class GapsSection(Section):
    outcome: Outcome
    is_borderline: bool  # it rejects alone, but not at the level of the whole answer

    @property
    def rejected(self) -> bool:
        analysis = self.outcome.analysis
        return analysis.omnibus.pvalue <= analysis.choices.alpha

    @property
    def matters(self) -> bool:
        return self.rejected and not self.outcome.analysis.deviation.is_small

    def answer(self) -> str:
        analysis = self.outcome.analysis
        steady = np.isinf(analysis.length) and analysis.cycles.period is None
        rate = "a constant rate" if steady else "a rate that may vary"
        gaps, p = (
            f"Given {rate}, the gaps between arrivals",
            f"({p_equals(analysis.omnibus.pvalue)})",
        )
        if self.outcome.hangs_on_noise:
            return f"{gaps} are borderline {p}: their test depends on how the rounding is undone."
        if self.is_borderline:
            return f"{gaps} are borderline {p}: alone, that is too weak to count."
        if not self.rejected:
            return f"{gaps} pass their own test {p}."
        if not self.matters:
            scv = analysis.deviation.gap_scv
            return f"{gaps} differ slightly {p}: they vary {scv:.2f} times as much as Poisson gaps."
        return f"{gaps} are not those of a Poisson process {p}."

    def findings(self) -> list[str]:
        analysis, constant = self.outcome.analysis, self.outcome.constant_rate
        found = diagnose(analysis, shorter_listed=min(self.outcome.by_length) < analysis.length)
        if constant and constant.pvalue <= analysis.choices.alpha:
            found.append(
                "The rate is not constant over the whole log "
                f"(CU without subintervals, {p_equals(constant.pvalue)})."
            )
        return found

    def assumed(self) -> dict[str, str]:
        return _assumed(self.outcome)

    def tables(self) -> list[Table]:
        return _tables(self.outcome)

    def notes(self) -> list[str]:
        return gap_notes(self.outcome)

    def settings(self) -> Json:
        return _settings(self.outcome)

    def plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.gap_plots import gap_plots

        return gap_plots(self.outcome)

    def json(self) -> Json:
        outcome, omnibus = self.outcome, self.outcome.analysis.omnibus
        tests: dict[str, Json] = {
            name: {"statistic": test.statistic, "pvalue": test.pvalue}
            for name, test in outcome.tests.items()
        }
        tests[Omnibus.name] |= {key: omnibus.details[key] for key in ("parts", "fired")}
        size = outcome.analysis.deviation
        return {
            "tests": tests,
            "departure": {
                "gap_scv": size.gap_scv,
                "gap_correlation": size.gap_correlation,
                "late_share": size.late_share,
            },
            "subintervals": [
                {
                    "subinterval": length_name(outcome, length),
                    "pvalues": {name: test.pvalue for name, test in at.items()},
                }
                for length, at in outcome.by_length.items()
            ],
            "overdispersion": outcome.dispersion and _dispersion_json(outcome.dispersion),
            "constant_rate_pvalue": outcome.constant_rate and outcome.constant_rate.pvalue,
        }


def _dispersion_json(dispersion: DailyDispersion) -> Json:
    return asdict(dispersion) | {"slots": _hourly_rows(dispersion)}


def _hourly_rows(dispersion: DailyDispersion) -> list[Json]:
    return [
        {
            "hours": span_name(slot.start, slot.end),
            "days": slot.days,
            "mean": slot.mean,
            "variance_to_mean": slot.variance_to_mean,
            "pvalue": slot.pvalue,
        }
        for slot in dispersion.slots
    ]


def _tables(outcome: Outcome) -> list[Table]:
    analysis, size = outcome.analysis, outcome.analysis.deviation
    tests = [["Omnibus", "", show_p(analysis.omnibus.pvalue)]]
    for kind, part in parts_of(analysis.omnibus).items():
        tests.append([f"  {_PARTS[kind]}", f"{part.statistic:.3f}", show_p(part.adjusted_pvalue)])
    for name, test in outcome.tests.items():
        if name != Omnibus.name:
            tests.append([gap_test(name).label, f"{test.statistic:.4f}", show_p(test.pvalue)])
    sizes = [
        ["Variability of gaps (scv)", f"{size.gap_scv:.2f}", "1"],
        ["Correlation of successive gaps", f"{size.gap_correlation:z.2f}", "0"],
        ["Arrivals in a subinterval's second half", f"{size.late_share:.1%}", "50%"],
    ]
    return [
        Table(
            ["Test of the gaps", "Statistic", "p-value"],
            tests,
            name="tests",
            records=test_records(outcome.tests),
        ),
        Table(["Size of the deviation", "This log", "Poisson"], sizes),
        _by_subinterval(outcome),
        Table.of(
            "hours",
            _hourly_rows(outcome.dispersion) if outcome.dispersion else [],
            Column("Hour, all weekdays together", "hours"),
            Column("Days", "days", ","),
            Column("Mean count", "mean", ",.1f"),
            Column("Variance / mean", "variance_to_mean", ".2f"),
            Column("p-value", "pvalue", show_p),
            page_only=True,
        ),
    ]


def _by_subinterval(outcome: Outcome) -> Table:
    rows, records = [], []
    for length, tests in outcome.by_length.items():
        name, pvalues = length_name(outcome, length), {m: t.pvalue for m, t in tests.items()}
        shown = (show_p(pvalues[method]) if method in tests else "" for method in outcome.tests)
        rows.append([name + " (used)" * (length == outcome.analysis.length), *shown])
        records.append({"subinterval": name, **pvalues})
    headings = ["P-values by subinterval", *(gap_test(method).label for method in outcome.tests)]
    return Table(headings, rows, name="subintervals", records=records)


def _hours(outcome: Outcome) -> str | None:
    cycles = outcome.analysis.cycles
    if cycles.hours is not None:
        return show_hours(cycles.hours + cycles.origin)
    return show_hours(outcome.calendar.ever_open.rows) if cycles.period == DAY else None


def _settings(outcome: Outcome) -> Json:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    return {
        "time": cycles.log.columns,
        "hours": _hours(outcome),
        "weekdays": open_weekdays(outcome.calendar),
        "days": len(cycles.starts) if cycles.period == DAY else None,
        "subinterval": length_name(outcome, analysis.length),
        "pieces": analysis.omnibus.details["subintervals"],
        "resolution": length_name(outcome, cycles.log.resolution),
        "seed": analysis.choices.seed,
    }


def _assumed(outcome: Outcome) -> dict[str, str]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    choices, n = analysis.choices, analysis.omnibus.n
    first, last = (cycles.log.when(time, dates_only=True) for time in cycles.times[[0, -1]])
    days = f" on {counted(len(cycles.starts), 'day')}" if cycles.period == DAY else ""
    dates = first if first == last else f"{first} to {last}"
    assumed = {
        "Arrivals": f"{n:,}{days}, {dates}, from {' and '.join(map(quoted, cycles.log.columns))}"
    }
    if window := cycles.log.window:
        assumed["Window"] = " to ".join(map(cycles.log.when, window))
    assumed |= calendar_lines(outcome.calendar)
    if cycles.period == WEEK:
        assumed["Pattern"] = "weekly, found from the log"
    how = "" if choices.subinterval else ", chosen from the rate"
    if analysis.cutter.steps and len(analysis.cutter.lulls):
        how = ", long enough to take in the silences"
    elif analysis.cutter.steps and np.count_nonzero(cycles.blocks.counts) > 1:
        how += " and cut again where it changes"
    pieces = analysis.omnibus.details["subintervals"]
    assumed["Subinterval"] = (
        f"{length_name(outcome, analysis.length)}{how}: {counted(pieces, 'piece')}, "
        f"{n / pieces:,.1f} arrivals to a piece"
    )
    if analysis.follows_the_usual_rate:
        assumed["Subinterval"] += ". Within a piece, the rate follows the mean of all the days"
    if pieces == 1 and not choices.subinterval:
        assumed["Subinterval"] = "the whole log, as one piece"
    assumed["Resolution"] = length_name(outcome, cycles.log.resolution)
    if cycles.log.resolution:
        assumed["Resolution"] += f", un-rounded with seed {analysis.seed}"
    return assumed
