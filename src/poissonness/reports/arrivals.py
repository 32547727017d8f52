"""What `poissonness arrivals` says."""

from dataclasses import asdict
from typing import Any

import numpy as np

from poissonness.analysis.arrivals import METHODS, Outcome
from poissonness.analysis.deviation import diagnose, tie_note
from poissonness.analysis.subinterval import bias
from poissonness.reading.cells import counted, listed, quoted
from poissonness.reading.schedule import DAY, WEEK, WEEKDAYS, show_hours, show_length
from poissonness.reports.summary import NAMES, Grid, Summary, p_equals, show_p

_PARTS = {"shape": "gap shape", "serial": "dependence", "trend": "trend"}
_FEW_ARRIVALS, _FEW_TO_A_PIECE = 100, 2
_WORRYING_BIAS = 1.0  # standard errors


def summarise(outcome: Outcome, notes: list[str]) -> Summary:
    analysis = outcome.analysis
    omnibus, alpha = analysis.omnibus, analysis.choices.alpha
    parts = omnibus.details["parts"]
    tied = bool((np.diff(analysis.times) == 0).any()) and not analysis.cycles.log.resolution
    findings = diagnose(parts, analysis.departure, omnibus.n, alpha, tied=tied)
    findings += _beside_the_verdict(outcome)
    tests = {
        name: {"statistic": test.statistic, "pvalue": test.pvalue}
        for name, test in outcome.tests.items()
    }
    settings = _settings(outcome)
    data = {
        "tests": tests
        | {"omnibus": tests["omnibus"] | {"parts": parts, "fired": omnibus.details["fired"]}},
        "departure": asdict(analysis.departure),
        "subintervals": [
            {"subinterval": label(outcome, length), "pvalues": {m: t.pvalue for m, t in at.items()}}
            for length, at in outcome.by_length.items()
        ],
        "overdispersion": asdict(outcome.dispersion) if outcome.dispersion else None,
        "constant_rate_pvalue": outcome.constant_rate and outcome.constant_rate.pvalue,
        "settings": settings,
    }
    steady = np.isinf(analysis.length) and analysis.cycles.period is None
    claim = "a Poisson process" + (" of constant rate" if steady else " whose rate may vary")
    return Summary(
        omnibus.n,
        alpha,
        omnibus.pvalue,
        claim,
        findings,
        _grids(outcome),
        _assumed(outcome, settings),
        notes + _cautions(outcome),
        data,
    )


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


def _grids(outcome: Outcome) -> list[Grid]:
    analysis, size = outcome.analysis, outcome.analysis.departure
    tests = [["Omnibus (the verdict)", "", show_p(analysis.omnibus.pvalue)]]
    for name, part in analysis.omnibus.details["parts"].items():
        tests.append(
            [f"  {_PARTS[name]}", f"{part['statistic']:.3f}", show_p(part["adjusted_pvalue"])]
        )
    for name, test in outcome.tests.items():
        if name != "omnibus":
            tests.append([NAMES[name], f"{test.statistic:.4f}", show_p(test.pvalue)])
    sizes = [
        ["Variability of gaps (scv)", f"{size.gap_scv:.2f}", "1"],
        ["Correlation of successive gaps", f"{size.gap_correlation:z.2f}", "0"],
        ["Arrivals in a subinterval's second half", f"{size.late_share:.1%}", "50%"],
    ]
    lengths = [
        [label(outcome, length) + " (used)" * (length == analysis.length)]
        + [show_p(at[method].pvalue) if method in at else "" for method in METHODS]
        for length, at in outcome.by_length.items()
    ]
    grids = [
        Grid(["Test", "Statistic", "p-value"], tests),
        Grid(["Size of the departure", "This log", "Poisson"], sizes),
        Grid(["P-values by subinterval", *(NAMES[method] for method in METHODS)], lengths),
    ]
    if outcome.dispersion:
        slots = [
            [
                s.hours,
                f"{s.days:,}",
                f"{s.mean:,.1f}",
                f"{s.variance_to_mean:.2f}",
                show_p(s.pvalue),
            ]
            for s in outcome.dispersion.slots
        ]
        header = ["Slot", "Days", "Mean count", "Variance / mean", "p-value"]
        grids.append(Grid(header, slots, page_only=True))
    return grids


def _settings(outcome: Outcome) -> dict[str, Any]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    hours = cycles.hours
    if hours is None and cycles.period == DAY:
        hours = cycles.profile.open_ranges()
    weekdays = None
    if cycles.log.first_day is not None:
        days = cycles.starts if cycles.period == DAY else cycles.times
        weekdays = ",".join(WEEKDAYS[day][:3] for day in np.unique(cycles.weekday(days)))
    return {
        "time": cycles.log.columns,
        "hours": None if hours is None else show_hours(hours + cycles.origin),
        "weekdays": weekdays,
        "days": len(cycles.starts) if cycles.period == DAY else None,
        "subinterval": label(outcome, analysis.length),
        "pieces": analysis.omnibus.details["subintervals"],
        "resolution": label(outcome, cycles.log.resolution),
        "seed": analysis.choices.seed,
    }


def _assumed(outcome: Outcome, settings: dict[str, Any]) -> dict[str, str]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    choices, n = analysis.choices, analysis.omnibus.n
    first, last = (_when(outcome, time, dates_only=True) for time in cycles.times[[0, -1]])
    days = f" on {counted(settings['days'], 'day')}" if settings["days"] else ""
    assumed = {
        "Arrivals": f"{n:,}{days}, " + (first if first == last else f"{first} to {last}"),
        "Times": "from " + " and ".join(map(quoted, settings["time"])),
    }
    if settings["hours"]:
        ranges = listed(settings["hours"].split(","), most=4)
        assumed["Hours"] = ranges + ("" if choices.hours else ", found from the log")
    if cycles.period == WEEK:
        assumed["Pattern"] = "weekly, found from the log"
    how = "" if choices.subinterval else ", chosen from the rate"
    if analysis.cutter.steps and np.count_nonzero(cycles.profile.counts) > 1:
        how += " and cut again where it changes"
    pieces = settings["pieces"]
    assumed["Subinterval"] = (
        f"{settings['subinterval']}{how}: {counted(pieces, 'piece')}, "
        f"{n / pieces:,.1f} arrivals to a piece"
    )
    assumed["Resolution"] = settings["resolution"]
    if cycles.log.resolution:
        assumed["Resolution"] += f", un-rounded with seed {choices.seed}"
    return assumed


def _when(outcome: Outcome, time: float, *, dates_only: bool = False) -> str:
    log = outcome.analysis.cycles.log
    if not log.has_clock:
        return f"{time:.10g}"
    stamp = str((log.first_day or np.datetime64(0, "D")) + np.timedelta64(int(time), "s"))
    if log.first_day is None:
        return stamp[11:]
    return stamp[:10] if dates_only else stamp[:16].replace("T", " ")


def _cautions(outcome: Outcome) -> list[str]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    omnibus, alpha, tick = analysis.omnibus, analysis.choices.alpha, cycles.log.resolution
    rejected = omnibus.pvalue <= alpha
    notes = [note] if (note := tie_note(cycles.times, analysis.pieces, tick)) else []
    if outside := len(outcome.analysis.times) - omnibus.n:
        notes.append(f"Left out {counted(outside, 'arrival')} that un-rounding moved past closing.")
    if flips := sum((p <= alpha) != rejected for p in outcome.redrawn):
        notes.append(
            f"The verdict depends on the un-rounding noise: {flips} of {len(outcome.redrawn)} "
            "other seeds give the opposite one."
        )
    elif tick and not outcome.redrawn and alpha / 100 < omnibus.pvalue < 10 * alpha:
        notes.append("The verdict may depend on the un-rounding noise: try another --seed.")
    if tick and np.mean(np.diff(cycles.times) == 0) > 0.5:
        notes.append(
            "Most arrivals share their time with another, so short gaps are mostly un-rounding "
            "noise, and the tests have little power against regular gaps."
        )
    if len(silences := analysis.cutter.unusual_silences):
        spans = [f"{_when(outcome, start)} to {_when(outcome, end)}" for start, end in silences[:3]]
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
