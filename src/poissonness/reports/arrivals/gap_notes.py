"""What limits the answer about the gaps."""

import numpy as np
from numpy.typing import NDArray

from poissonness.analysis.arrivals import Analysis, Outcome
from poissonness.analysis.deviation import Ties
from poissonness.analysis.subinterval import bias
from poissonness.options import option
from poissonness.reports.report import p_equals
from poissonness.text import counted

_FEW_ARRIVALS, _FEW_TO_A_PIECE = 100, 2
_WORRYING_BIAS = 1.0  # standard errors
_MUCH_OF_THE_TIME = 0.2
_SILENCES_NAMED = 3


def gap_caveats(outcome: Outcome) -> list[str]:
    cutter = outcome.analysis.cutter
    cut_out = cutter.closed & cutter.unusual & cutter.closures
    if cutter.share_of_time(cut_out) < _MUCH_OF_THE_TIME:
        return []
    return [_silences(outcome.analysis, "Taken as closures", cut_out)]


def gap_notes(outcome: Outcome) -> list[str]:
    """The caveats are among them."""
    analysis, cycles = outcome.analysis, outcome.analysis.cycles
    omnibus, cutter = analysis.omnibus, analysis.cutter
    notes = []
    if cycles.left_out:
        notes.append(left_out_note(cycles.left_out))
    # Within a burst, rounding explains far more ties than the piece's mean rate would.
    if analysis.ties and not (analysis.ties.explained is not None and len(cutter.open_silences)):
        notes.append(_ties(analysis.ties))
    if moved := len(analysis.times) - omnibus.n:
        notes.append(f"Left out {counted(moved, 'arrival')} that un-rounding moved past closing.")
    if cycles.log.resolution:
        notes += _noise(outcome)
    closed = cutter.closed & cutter.closures
    if (cut_out := closed & cutter.unusual).any():
        notes.append(_silences(analysis, "Taken as closures", cut_out))
    if cutter.closures and not closed.all():
        why = "Tested as open time, as they keep no regular time and are not rare"
        notes.append(_silences(analysis, why, ~closed))
    elif not cutter.closures and cutter.unusual.any():
        notes.append(_silences(analysis, "Tested as open time", cutter.unusual))

    if omnibus.pvalue > analysis.choices.alpha:
        if omnibus.n < _FEW_ARRIVALS:
            notes.append("With so few arrivals, only a gross deviation would show.")
        elif omnibus.n < _FEW_TO_A_PIECE * omnibus.details["subintervals"]:
            notes.append("Most pieces hold a single arrival, so the tests have little power.")
    elif not len(cutter.open_silences) and bias(cycles, analysis.length) > _WORRYING_BIAS:
        listed = min(outcome.by_length) < analysis.length
        notes.append(
            "The rate changes enough within these subintervals to reject a Poisson log. "
            + ("Compare the shorter ones." if listed else "Shorter ones would show too little.")
        )
    return notes


def left_out_note(arrivals: int) -> str:
    return f"Left out {counted(arrivals, 'arrival')} outside the chosen hours and weekdays."


def opposite_draws(outcome: Outcome) -> int:
    """How many other seeds' un-rounding noise gives the opposite verdict."""
    alpha = outcome.analysis.choices.alpha
    rejected = outcome.analysis.omnibus.pvalue <= alpha
    return sum((p <= alpha) != rejected for p in outcome.pvalues_by_draw)


def _noise(outcome: Outcome) -> list[str]:
    analysis, pvalues = outcome.analysis, outcome.pvalues_by_draw
    alpha, notes = analysis.choices.alpha, []
    if flips := opposite_draws(outcome):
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


def _silences(analysis: Analysis, treated: str, named: NDArray[np.bool_]) -> str:
    when, silences = analysis.cycles.log.when, analysis.cutter.silences[named]
    spans = [f"{when(start)} to {when(end)}" for start, end in silences[:_SILENCES_NAMED]]
    more = ", ..." if len(silences) > _SILENCES_NAMED else ""
    return (
        f"{treated}: {counted(len(silences), 'silence')} far too long for the rate, "
        f"{analysis.cutter.share_of_time(named):.1%} of the time ({', '.join(spans)}{more})."
    )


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
