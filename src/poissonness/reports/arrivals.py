"""What `poissonness arrivals` says."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.dispersion import Dispersion, Slot
from poissonness.analysis.subinterval import bias
from poissonness.options import option
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source
from poissonness.reports.diagnosis import diagnose, tie_note
from poissonness.reports.report import TextTable, p_equals, show_p
from poissonness.reports.result import Json, Verdict
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.omnibus import Omnibus, Part, parts_of
from poissonness.stats.result import TestResult
from poissonness.text import counted, listed, quoted
from poissonness.units import DAY, WEEK, WEEKDAYS, show_hours, show_length

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot

_PARTS = {Part.SHAPE: "gap shape", Part.SERIAL: "dependence", Part.TREND: "trend"}
_FEW_ARRIVALS, _FEW_TO_A_PIECE = 100, 2
_WORRYING_BIAS = 1.0  # standard errors


class ArrivalsResult(Verdict):
    _subject = "Arrivals"

    def __init__(self, source: Source, notes: Notes, outcome: Outcome) -> None:
        analysis = outcome.analysis
        omnibus = analysis.omnibus
        super().__init__(source, notes, omnibus.n, analysis.choices.alpha, omnibus.pvalue)
        self._outcome = outcome

    @property
    def tests(self) -> Mapping[str, TestResult[float]]:
        """Each test of the gaps, by its name."""
        return self._outcome.tests

    def _claim(self) -> str:
        analysis = self._outcome.analysis
        steady = np.isinf(analysis.length) and analysis.cycles.period is None
        return "a Poisson process" + (" of constant rate" if steady else " whose rate may vary")

    def _findings(self) -> list[str]:
        analysis = self._outcome.analysis
        tied = analysis.ties is not None and analysis.ties.explained is None
        parts = parts_of(analysis.omnibus)
        found = diagnose(parts, analysis.deviation, self.n, self.alpha, tied=tied)
        return found + _beside_the_verdict(self._outcome)

    def _assumed(self) -> dict[str, str]:
        return _assumed(self._outcome)

    def _tables(self) -> list[TextTable]:
        return _tables(self._outcome)

    def _cautions(self) -> list[str]:
        return _cautions(self._outcome)

    def _settings(self) -> Json:
        return _settings(self._outcome)

    def _plots(self) -> list["Plot"]:
        from poissonness.reports.arrival_plots import arrival_plots

        return arrival_plots(self._outcome)

    def _details(self) -> Json:
        outcome, omnibus = self._outcome, self._outcome.analysis.omnibus
        tests: dict[str, Json] = {
            name: {"statistic": test.statistic, "pvalue": test.pvalue}
            for name, test in outcome.tests.items()
        }
        tests[Omnibus.name] |= {key: omnibus.details[key] for key in ("parts", "fired")}
        return {
            "tests": tests,
            "departure": asdict(outcome.analysis.deviation),
            "subintervals": [
                {
                    "subinterval": label(outcome, length),
                    "pvalues": {name: test.pvalue for name, test in at.items()},
                }
                for length, at in outcome.by_length.items()
            ],
            "overdispersion": outcome.dispersion and _dispersion_json(outcome.dispersion),
            "constant_rate_pvalue": outcome.constant_rate and outcome.constant_rate.pvalue,
        }


def _dispersion_json(dispersion: Dispersion) -> Json:
    slots = [
        {
            "hours": slot_hours(slot),
            "days": slot.days,
            "mean": slot.mean,
            "variance_to_mean": slot.variance_to_mean,
            "pvalue": slot.pvalue,
        }
        for slot in dispersion.slots
    ]
    return asdict(dispersion) | {"slots": slots}


def slot_hours(slot: Slot) -> str:
    return show_hours(np.array([[slot.start, slot.end]]))


def label(outcome: Outcome, length: float | None) -> str:
    if length is None or np.isinf(length):
        return "none"
    return show_length(length, has_clock=outcome.analysis.cycles.log.has_clock)


def _beside_the_verdict(outcome: Outcome) -> list[str]:
    alpha, spread = outcome.analysis.choices.alpha, outcome.dispersion
    found = []
    if spread and spread.pvalue <= alpha:
        alike = spread.same_weekday_variance_to_mean
        found.append(
            "Apart from the verdict: counts vary from day to day more than Poisson counts do. "
            f"Their variance is {spread.variance_to_mean:.2f} times their mean "
            f"({p_equals(spread.pvalue)})"
            + (f", and {alike:.2f} times among like weekdays." if alike is not None else ".")
        )
    elif spread:
        found.append(
            "Counts vary from day to day as chance allows "
            f"(variance {spread.variance_to_mean:.2f} times the mean, {p_equals(spread.pvalue)})."
        )
    if outcome.constant_rate and outcome.constant_rate.pvalue <= alpha:
        found.append(
            "Apart from the verdict: the rate is not constant over the whole log "
            f"(CU without subintervals, {p_equals(outcome.constant_rate.pvalue)})."
        )
    return found


def _tables(outcome: Outcome) -> list[TextTable]:
    analysis, size = outcome.analysis, outcome.analysis.deviation
    tests = [["Omnibus (the verdict)", "", show_p(analysis.omnibus.pvalue)]]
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
    lengths = [
        [label(outcome, length) + " (used)" * (length == analysis.length)]
        + [show_p(at[method].pvalue) if method in at else "" for method in outcome.tests]
        for length, at in outcome.by_length.items()
    ]
    tables = [
        TextTable(["Test", "Statistic", "p-value"], tests),
        TextTable(["Size of the departure", "This log", "Poisson"], sizes),
        TextTable(
            ["P-values by subinterval", *(gap_test(method).label for method in outcome.tests)],
            lengths,
        ),
    ]
    if outcome.dispersion:
        slots = [
            [
                slot_hours(s),
                f"{s.days:,}",
                f"{s.mean:,.1f}",
                f"{s.variance_to_mean:.2f}",
                show_p(s.pvalue),
            ]
            for s in outcome.dispersion.slots
        ]
        header = ["Slot", "Days", "Mean count", "Variance / mean", "p-value"]
        tables.append(TextTable(header, slots, page_only=True))
    return tables


def _hours(outcome: Outcome) -> str | None:
    cycles = outcome.analysis.cycles
    hours = cycles.hours
    if hours is None and cycles.period == DAY:
        hours = cycles.profile.open_ranges()
    return None if hours is None else show_hours(hours + cycles.origin)


def _settings(outcome: Outcome) -> Json:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    weekdays = None
    if cycles.log.first_day is not None:
        days = cycles.starts if cycles.period == DAY else cycles.times
        weekdays = ",".join(WEEKDAYS[day][:3] for day in np.unique(cycles.weekday(days)))
    return {
        "time": cycles.log.columns,
        "hours": _hours(outcome),
        "weekdays": weekdays,
        "days": len(cycles.starts) if cycles.period == DAY else None,
        "subinterval": label(outcome, analysis.length),
        "pieces": analysis.omnibus.details["subintervals"],
        "resolution": label(outcome, cycles.log.resolution),
        "seed": analysis.choices.seed,
    }


def _assumed(outcome: Outcome) -> dict[str, str]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    choices, n = analysis.choices, analysis.omnibus.n
    first, last = (cycles.log.when(time, dates_only=True) for time in cycles.times[[0, -1]])
    days = f" on {counted(len(cycles.starts), 'day')}" if cycles.period == DAY else ""
    assumed = {
        "Arrivals": f"{n:,}{days}, " + (first if first == last else f"{first} to {last}"),
        "Times": "from " + " and ".join(map(quoted, cycles.log.columns)),
    }
    if hours := _hours(outcome):
        found = ", found from the log" if choices.hours is None else ""
        assumed["Hours"] = listed(hours.split(","), most=4) + found
    if cycles.period == WEEK:
        assumed["Pattern"] = "weekly, found from the log"
    how = "" if choices.subinterval else ", chosen from the rate"
    if analysis.cutter.steps and np.count_nonzero(cycles.profile.counts) > 1:
        how += " and cut again where it changes"
    pieces = analysis.omnibus.details["subintervals"]
    assumed["Subinterval"] = (
        f"{label(outcome, analysis.length)}{how}: {counted(pieces, 'piece')}, "
        f"{n / pieces:,.1f} arrivals to a piece"
    )
    assumed["Resolution"] = label(outcome, cycles.log.resolution)
    if cycles.log.resolution:
        assumed["Resolution"] += f", un-rounded with seed {choices.seed}"
    return assumed


def _cautions(outcome: Outcome) -> list[str]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    omnibus, alpha, tick = analysis.omnibus, analysis.choices.alpha, cycles.log.resolution
    rejected = omnibus.pvalue <= alpha
    notes = []
    if cycles.left_out:
        outside = counted(cycles.left_out, "arrival")
        notes.append(f"Left out {outside} outside the chosen hours and weekdays.")
    if analysis.ties:
        notes.append(tie_note(analysis.ties))
    if moved := len(outcome.analysis.times) - omnibus.n:
        notes.append(f"Left out {counted(moved, 'arrival')} that un-rounding moved past closing.")
    if flips := sum((p <= alpha) != rejected for p in outcome.redrawn):
        notes.append(
            f"The verdict depends on the un-rounding noise: {flips} of {len(outcome.redrawn)} "
            "other seeds give the opposite one."
        )
    elif tick and not outcome.redrawn and alpha / 100 < omnibus.pvalue < 10 * alpha:
        notes.append(
            f"The verdict may depend on the un-rounding noise: try another {option('seed')}."
        )
    if tick and np.mean(np.diff(cycles.times) == 0) > 0.5:
        notes.append(
            "Most arrivals share their time with another, so short gaps are mostly un-rounding "
            "noise, and the tests have little power against regular gaps."
        )
    if len(silences := analysis.cutter.unusual_silences):
        spans = [
            f"{cycles.log.when(start)} to {cycles.log.when(end)}" for start, end in silences[:3]
        ]
        treated = "Taken as closures" if analysis.cutter.closures else "Tested as open time"
        more = ", ..." if len(silences) > 3 else ""
        notes.append(
            f"{treated}: {counted(len(silences), 'silence')} far too long for the rate "
            f"({', '.join(spans)}{more})."
        )
    if rejected and bias(cycles, analysis.length) > _WORRYING_BIAS:
        notes.append(
            "The rate changes enough within these subintervals to reject a Poisson log. "
            "Compare the shorter ones."
        )
    if not rejected and omnibus.n < _FEW_ARRIVALS:
        notes.append("With so few arrivals, only a gross departure would show.")
    elif not rejected and omnibus.n < _FEW_TO_A_PIECE * omnibus.details["subintervals"]:
        notes.append("Most pieces hold a single arrival, so the tests have little power.")
    return notes
