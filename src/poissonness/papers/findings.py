"""Where a printed value comes from another computation than the one that its table names.

A finding says what that computation is. It explains a cell only if the printed value agrees with
its result, by the same test as any other cell. docs/findings.md has the evidence.
"""

from dataclasses import dataclass, replace

from poissonness.papers.compare import Comparison, compare_half_width, compare_value
from poissonness.papers.printed import (
    EVIDENCE,
    Estimate,
    Printed,
    Tables,
    printed_values,
    table_path,
)

SUMMARIES = {
    "swapped-wait-columns": "The columns for all customers and for served customers are exchanged.",
    "log-power-misprint": "The Log test's power contradicts the paper's own Table 3.",
    "half-width-misprint": "A half-width contradicts the paper's own Table 9, for the same cell.",
    "subinterval-rows": "Six rows match an experiment with 10 subintervals, and not one interval.",
    "narrow-intervals": "The half-widths match 1,000 replications, and not the stated 100.",
    "cdf-overflow": "Three counts match a computation in which 1 − exp(−x) rounds to 1.",
}
_SLIP_IN_TABLE_4 = ("earma_1", "standard", "0.005")
_EXCHANGED = {"wait_all": "wait_served", "wait_served": "wait_all"}
_SUBINTERVAL_ROWS = ("h2_1.25", "h2_1.5", "earma_1", "earma_3", "mh2_10", "mh2_20")
# In Table 11 our Lewis test rejects more often than the paper's in these four places, under every
# reading tried. The printed mean p-value and count of each are near the audit's threshold.
_OPEN = {
    ("r=0.2;alpha=0.3", "L=14"): ("0.27", "47"),
    ("r=0.2;alpha=0.01", "L=14"): ("0.52", "47"),
    ("r=0.6;alpha=0.3", "L=2"): ("0.12", "16"),
    ("r=0.6;alpha=0.01", "L=2"): ("0.02", "6"),
}


@dataclass(frozen=True)
class Explanation:
    finding: str
    value: float  # what the finding's experiment gives
    comparison: Comparison
    pvalue: float  # the smaller of the value's and the half-width's


def explanation(printed: Printed, ours: Estimate, tables: Tables) -> Explanation | None:
    case, setting, test, quantity = printed.key

    def held_against(
        finding: str, other: Estimate, amended: Printed = printed, replications: int = 0
    ) -> Explanation:
        comparison = compare_value(amended, other)
        width = compare_half_width(amended, other, replications or printed.replications)
        return Explanation(finding, other.value, comparison, min(comparison.pvalue, width))

    match printed.paper, printed.table:
        case "kim_whitt_2014", 1 if quantity in _EXCHANGED:
            key = (case, setting, test, _EXCHANGED[quantity])
            return held_against(
                "swapped-wait-columns", tables.estimate(table_path(printed.paper, 1), key)
            )
        case "kim_whitt_2014", 2 if (test, quantity, printed.value) == ("log", "power", "0.51"):
            count = _same_cell(printed, 3, "passed")
            power = f"{1 - int(count.value) / count.replications:.4f}"
            return held_against("log-power-misprint", ours, replace(printed, value=power))
        case "kim_whitt_2014", 4 if (case, test, printed.half_width) == _SLIP_IN_TABLE_4:
            twin = _same_cell(printed, 9, quantity)
            amended = replace(printed, half_width=twin.half_width)
            return held_against("half-width-misprint", ours, amended)
        case "kim_whitt_2014", 9 if case in _SUBINTERVAL_ROWS and test != "standard":
            return held_against("subinterval-rows", tables.estimate(EVIDENCE[0], printed.key))
        case "kim_whitt_2014", 12:
            return held_against("narrow-intervals", ours, replications=1000)
        case "kim_whitt_2015", 6 if test == "cu" and case in ("h2_10", "ln_4", "ln_10"):
            return held_against("cdf-overflow", tables.estimate(EVIDENCE[1], printed.key))
    return None


def _same_cell(printed: Printed, table: int, quantity: str) -> Printed:
    """A slip has no experiment to match. Ours must match the table that it was copied from."""
    where = (printed.paper, table, (*printed.key[:3], quantity))
    return next(cell for cell in printed_values() if (cell.paper, cell.table, cell.key) == where)


def is_on_record(printed: Printed, z: float) -> bool:
    """An edited value, or a much larger difference, is a new one."""
    case, setting, test, _ = printed.key
    known = (printed.paper, printed.table, test) == ("kim_whitt_2014", 11, "lewis")
    return known and printed.value in _OPEN.get((case, setting), ()) and -8 < z < 0
