"""Where a printed value comes from another computation than the one that its table names.

A finding says what that computation is. It explains a cell only if the printed value agrees with
its result, by the same test as any other cell. docs/findings.md has the evidence.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from poissonness.papers.compare import Comparison, compare_half_width, compare_value
from poissonness.papers.printed import OurTables, Printed, printed_values, table_path
from poissonness.study.summary import Estimate

# The tables of the findings that need an experiment of their own.
EXPERIMENTS = _IN_PIECES, _OVERFLOWING = (
    "findings/subinterval-rows.csv",
    "findings/cdf-overflow.csv",
)
_EXCHANGED = {"wait_all": "wait_served", "wait_served": "wait_all"}
_SUBINTERVAL_ROWS = ("h2_1.25", "h2_1.5", "earma_1", "earma_3", "mh2_10", "mh2_20")


class Evidence(StrEnum):
    EXPERIMENT = "an experiment"
    CONTRADICTION = "the paper's other table"
    CALCULATION = "a calculation"


@dataclass(frozen=True)
class Amendment:
    """The two things that agree if a finding is right."""

    printed: Printed
    ours: Estimate
    replications: int | None = None  # behind the printed half-width, if not as stated


@dataclass(frozen=True)
class Finding:
    name: str
    paper: str
    table: int
    summary: str
    evidence: Evidence
    # None for a cell that the finding says nothing about.
    amend: Callable[[Printed, Estimate, OurTables], Amendment | None]


@dataclass(frozen=True)
class Explanation:
    finding: Finding
    value: float  # what the finding's computation gives
    comparison: Comparison
    pvalue: float  # the smaller of the value's and the half-width's


def explanation(printed: Printed, ours: Estimate, tables: OurTables) -> Explanation | None:
    for finding in FINDINGS:
        in_table = (finding.paper, finding.table) == (printed.paper, printed.table)
        if in_table and (amended := finding.amend(printed, ours, tables)):
            comparison = compare_value(amended.printed, amended.ours)
            replications = amended.replications or printed.replications
            width = compare_half_width(amended.printed, amended.ours, replications)
            return Explanation(
                finding, amended.ours.value, comparison, min(comparison.pvalue, width)
            )
    return None


def _exchanged(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment | None:
    if printed.key.quantity not in _EXCHANGED:
        return None
    other = printed.key._replace(quantity=_EXCHANGED[printed.key.quantity])
    return Amendment(printed, tables.estimate(table_path(printed.paper, printed.table), other))


def _power_of_table_3(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment | None:
    if (printed.key.test, printed.key.quantity, printed.value) != ("log", "power", "0.51"):
        return None
    count = _same_cell(printed, 3, "passed")
    return Amendment(replace(printed, value=f"{1 - int(count.value) / count.out_of:.4f}"), ours)


def _width_of_table_9(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment | None:
    if (printed.key.case, printed.key.test, printed.half_width) != ("earma_1", "standard", "0.005"):
        return None
    twin = _same_cell(printed, 9, printed.key.quantity)
    return Amendment(replace(printed, half_width=twin.half_width), ours)


def _in_pieces(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment | None:
    if printed.key.case not in _SUBINTERVAL_ROWS or printed.key.test == "standard":
        return None
    return Amendment(printed, tables.estimate(_IN_PIECES, printed.key))


def _more_replications(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment:
    return Amendment(printed, ours, replications=1000)


def _overflowing(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment | None:
    if printed.key.test != "cu" or printed.key.case not in ("h2_10", "ln_4", "ln_10"):
        return None
    return Amendment(printed, tables.estimate(_OVERFLOWING, printed.key))


def _same_cell(printed: Printed, table: int, quantity: str) -> Printed:
    """A slip has no experiment to match. Ours must match the table that it was copied from."""
    where = (printed.paper, table, printed.key._replace(quantity=quantity))
    return next(cell for cell in printed_values() if (cell.paper, cell.table, cell.key) == where)


FINDINGS = (
    Finding(
        "swapped-wait-columns",
        "kim_whitt_2014",
        1,
        "The columns for all customers and for served customers are exchanged.",
        Evidence.EXPERIMENT,
        _exchanged,
    ),
    Finding(
        "log-power-misprint",
        "kim_whitt_2014",
        2,
        "The Log test's power contradicts the paper's own Table 3.",
        Evidence.CONTRADICTION,
        _power_of_table_3,
    ),
    Finding(
        "half-width-misprint",
        "kim_whitt_2014",
        4,
        "A half-width contradicts the paper's own Table 9, for the same cell.",
        Evidence.CONTRADICTION,
        _width_of_table_9,
    ),
    Finding(
        "subinterval-rows",
        "kim_whitt_2014",
        9,
        "Six rows match an experiment with 10 subintervals, and not one interval.",
        Evidence.EXPERIMENT,
        _in_pieces,
    ),
    Finding(
        "narrow-intervals",
        "kim_whitt_2014",
        12,
        "The half-widths match 1,000 replications, and not the stated 100.",
        Evidence.CALCULATION,
        _more_replications,
    ),
    Finding(
        "cdf-overflow",
        "kim_whitt_2015",
        6,
        "Three counts match a computation in which 1 − exp(−x) rounds to 1.",
        Evidence.EXPERIMENT,
        _overflowing,
    ),
)
