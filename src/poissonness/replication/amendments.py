"""Where a printed value comes from another computation than the one that its table names.

A finding says what that computation is. It explains a cell only if the printed value agrees with
its result, by the same test as any other cell. findings/ has the account of each.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from poissonness.replication.compare import Comparison, compare_half_width, compare_value
from poissonness.replication.printed import OurTables, Printed, printed_values, table_path
from poissonness.studies.summary import Estimate

# The tables of the findings that need an experiment of their own.
EXPERIMENTS = _IN_PIECES, _OVERFLOWING = (
    "findings/subinterval-rows.csv",
    "findings/cdf-overflow.csv",
)
_EXCHANGED = {"wait_all": "wait_served", "wait_served": "wait_all"}
_SUBINTERVAL_ROWS = ("h2_1.25", "h2_1.5", "earma_1", "earma_3", "mh2_10", "mh2_20")


@dataclass(frozen=True)
class Amendment:
    """The two things that agree if a finding is right."""

    printed: Printed
    ours: Estimate
    narrower: int = 1  # the printed half-width is that of this many times the replications


# None for a cell that the finding says nothing about.
Amend = Callable[[Printed, Estimate, OurTables], Amendment | None]


@dataclass(frozen=True)
class Explanation:
    finding: str
    value: float  # what the finding's computation gives
    comparison: Comparison
    pvalue: float  # the smaller of the value's and the half-width's


def explanation(printed: Printed, ours: Estimate, tables: OurTables) -> Explanation | None:
    if (printed.paper, printed.table) not in _BY_TABLE:
        return None
    finding, amend = _BY_TABLE[printed.paper, printed.table]
    if not (amended := amend(printed, ours, tables)):
        return None
    comparison = compare_value(amended.printed, amended.ours)
    replications = amended.narrower * printed.replications
    width = compare_half_width(amended.printed, amended.ours, replications)
    return Explanation(finding, amended.ours.value, comparison, min(comparison.pvalue, width))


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


def _too_narrow(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment:
    return Amendment(printed, ours, narrower=10)


def _overflowing(printed: Printed, ours: Estimate, tables: OurTables) -> Amendment | None:
    if printed.key.test != "cu" or printed.key.case not in ("h2_10", "ln_4", "ln_10"):
        return None
    return Amendment(printed, tables.estimate(_OVERFLOWING, printed.key))


def _same_cell(printed: Printed, table: int, quantity: str) -> Printed:
    """A slip has no experiment to match. Ours must match the table that it was copied from."""
    where = (printed.paper, table, printed.key._replace(quantity=quantity))
    return next(cell for cell in printed_values() if (cell.paper, cell.table, cell.key) == where)


_BY_TABLE: dict[tuple[str, int], tuple[str, Amend]] = {
    ("kim_whitt_2014", 1): ("swapped-wait-columns", _exchanged),
    ("kim_whitt_2014", 2): ("log-power-misprint", _power_of_table_3),
    ("kim_whitt_2014", 4): ("half-width-misprint", _width_of_table_9),
    ("kim_whitt_2014", 9): ("subinterval-rows", _in_pieces),
    ("kim_whitt_2014", 12): ("narrow-intervals", _too_narrow),
    ("kim_whitt_2015", 6): ("cdf-overflow", _overflowing),
}
