"""What limits the answer about the gaps."""

import numpy as np

from poissonness.common.options import option
from poissonness.common.text import counted
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.gaps.deviation import Ties
from poissonness.logs.checks.gaps.subinterval import bias
from poissonness.logs.model.spans import Spans
from poissonness.logs.reports.report import p_equals

_FEW_ARRIVALS, _FEW_TO_A_PIECE = 100, 2  # with fewer, even gaps with an scv of 2 often pass
_WORRYING_BIAS = 1.0  # standard errors, which turn a level of 5% into 17%


def gap_notes(outcome: Outcome) -> list[str]:
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    omnibus, cutter = analysis.omnibus, analysis.cutter
    notes = []
    # Within a burst, rounding explains far more ties than the piece's mean rate would.
    if analysis.ties and not (analysis.ties.explained is not None and len(cutter.lulls)):
        notes.append(_ties(analysis.ties))
    if moved := len(analysis.times) - omnibus.n:
        notes.append(f"Left out {counted(moved, 'arrival')} that un-rounding moved past closing.")
    if cycles.log.resolution:
        notes += _noise(outcome)
    calendar = outcome.calendar
    if len(cutter.lulls):
        why = "they are too many or too short to be closures"
        if not calendar.arrivals.selection.find_closures:
            why = f"you gave {option('closed', 'none')}"
        notes.append(
            f"Tested as open time, as {why}: {counted(len(cutter.lulls), 'silence')} far too long "
            f"for the rate, {calendar.share_of_time(Spans.of(cutter.lulls)):.1%} of the time."
        )
    elif not cutter.closures and len(calendar.found_closures):
        notes.append(
            f"The test of the gaps keeps to your {option('subinterval')}, and so takes the "
            "closures that were found as open time."
        )

    if omnibus.pvalue > analysis.choices.alpha:
        if omnibus.n < _FEW_ARRIVALS:
            notes.append("With so few arrivals, only a gross deviation would show.")
        elif omnibus.n < _FEW_TO_A_PIECE * omnibus.details["subintervals"]:
            notes.append("Most pieces hold a single arrival, so the tests have little power.")
    elif not len(cutter.lulls) and bias(cycles, analysis.length) > _WORRYING_BIAS:
        listed = min(outcome.by_length) < analysis.length
        notes.append(
            "The rate changes so much within these subintervals that a Poisson log might fail. "
            + ("Compare the shorter ones." if listed else "Shorter ones would show too little.")
        )
    return notes


def _noise(outcome: Outcome) -> list[str]:
    analysis, pvalues = outcome.analysis, outcome.pvalues_by_draw
    alpha, notes = analysis.choices.alpha, []
    if flips := outcome.opposite_draws:
        notes.append(
            f"The verdict depends on the un-rounding noise: {flips} of "
            f"{counted(len(pvalues) - 1, 'other seed')} {'gives' if flips == 1 else 'give'} the "
            "opposite one."
        )
    elif len(pvalues) == 1 and alpha / 100 < analysis.omnibus.pvalue < 10 * alpha:
        notes.append(
            f"The verdict may depend on the un-rounding noise: try another {option('seed')}."
        )
    if analysis.draw:
        notes.append(
            f"Seed {analysis.choices.seed} is in the minority ({p_equals(pvalues[0])}), so the "
            f"tests use seed {analysis.seed}, whose p-value is the middle one."
        )
    if np.mean(np.diff(analysis.cycles.times) == 0) > 1 / 2:
        notes.append(
            "Most arrivals share their time with another, so short gaps are mostly un-rounding "
            "noise, and the tests have little power against regular gaps."
        )
    return notes


def _ties(ties: Ties) -> str:
    repeat = "1 arrival repeats" if ties.repeats == 1 else f"{ties.repeats:,} arrivals repeat"
    if ties.explained is None:
        return (
            f"{repeat} an earlier time, and the times were not un-rounded. "
            f"Ties push Lewis, Log and the omnibus test to reject: see {option('resolution')}."
        )
    return (
        f"{repeat} an earlier time, where rounding explains about "
        f"{ties.explained:,.0f}. Look for duplicate rows, batch arrivals, or a coarser "
        f"{option('resolution')}."
    )
