"""The audit's outcome in a few sentences, the same in the README, the report and a terminal."""

import math
from collections import Counter
from collections.abc import Sequence

from scipy.special import ndtri

from poissonness.replication.claims.claim import THRESHOLD, Claim
from poissonness.replication.verdicts import STANDINGS, VERDICTS, Cell, JudgedTable, cell_level

# The workflow's audit reads nothing else.
COMPUTED_HERE = "Every table was computed here by this code."
ABOUT_THE_WHOLES = (
    "A table as a whole gets several checks, for bias and for scatter. Its p is the smallest of "
    "their p-values, times the number of checks, and at most 1. So p = 1 says that no check found "
    "anything, or that every cell is rounded too coarsely for one. It does not say that the "
    "agreement is unusually close."
)
ABOUT_THE_CLAIMS = (
    "Where we simulate a printed number, z is ours less that number, in standard errors. For "
    "several numbers it is the furthest. Rankings, bounds and exact calculations have no z. "
    f"A claim may be off by {THRESHOLD} standard errors, beyond its rounding and any margin that "
    "it names. A number in brackets after one of ours is its standard error."
)
# Of one, and of any other number.
_SAID = {
    "agrees": ("agrees", "agree"),
    "explained": ("is explained by a finding", "are explained by a finding"),
    "on record": ("is on record as unmatched", "are on record as unmatched"),
    "differs": ("differs", "differ"),
    "untested": ("could not be tested", "could not be tested"),
}


def headline(tables: Sequence[JudgedTable]) -> str:
    counts = sum((table.counts for table in tables), Counter[str]())
    shown = [s for s in STANDINGS if s != "on record" or counts[s]]
    return f"Of {counts.total():,} printed values, {_tally(counts, shown)}."


def reproduced(tables: Sequence[JudgedTable]) -> str:
    missed = [table.name for table in tables if not table.is_reproduced]
    if len(tables) == 1:
        return f"{tables[0].name} is {'not fully ' if missed else ''}reproduced."
    if not missed:
        return f"All {len(tables)} tables are reproduced."
    return (
        f"{len(tables) - len(missed)} of the {len(tables)} tables are reproduced; "
        f"{' and '.join(missed)} {'is' if len(missed) == 1 else 'are'} not fully reproduced."
    )


def of_claims(claims: Sequence[Claim]) -> str:
    theirs = Counter(claim.verdict for claim in claims if not claim.is_our_own)
    said = f"Of {theirs.total()} claims, {_tally(theirs, [*VERDICTS, 'untested'])}."
    if own := [claim.verdict == "agrees" for claim in claims if claim.is_our_own]:
        held = f"{sum(own)} {_SAID['agrees'][sum(own) != 1]}"
        said += f" Those are the papers' claims: we add {len(own)} of our own, of which {held}."
    return said


def strength(tables: Sequence[JudgedTable]) -> str:
    cells = [cell for table in tables for cell in table.cells]
    most = max(cells, key=lambda cell: cell.ours.replications)
    n, m = most.printed.replications, most.ours.replications
    threshold = -ndtri(cell_level() / 2)
    weak = "This audit is weak: it has fewer replications than the papers. " if m < n else ""
    return (
        f"{weak}With {m:,} replications, a cell must be off by {threshold:.1f} combined standard "
        f"errors to differ: {100 * threshold * math.sqrt((1 / n + 1 / m) / 4):.1f} points for a "
        "rate near 50%. Correct code fails on at most 1 seed in 100."
    )


def failures(tables: Sequence[JudgedTable]) -> list[str]:
    """The differences that are not on record."""
    lines = [_failure(cell) for table in tables for cell in table.cells if cell.fails]
    return lines + [
        f"{table.name} as a whole: {table.weakest}, p = {table.pvalue:.1g}"
        for table in tables
        if table.fails
    ]


def _tally(counts: Counter[str], standings: Sequence[str]) -> str:
    *first, last = (f"{counts[s]:,} {_SAID[s][counts[s] != 1]}" for s in standings)
    return f"{', '.join(first)}, and {last}"


def _failure(cell: Cell) -> str:
    line = f"{cell.name}: printed {cell.printed.value}, ours {cell.ours.value:.5g}"
    if cell.on_record:
        return f"{line}, where we recorded {cell.on_record.value}"
    if cell.half_width_pvalue < cell_level():
        return f"{line} (half-width: printed {cell.printed.half_width}, ours {cell.half_width:.2g})"
    return line
