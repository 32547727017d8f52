"""A result as a reader meets it: the same content for the terminal and the page."""

import html
from dataclasses import dataclass, field

from poissonness.common.display.table import Table

_SMALLEST_SHOWN = 1e-4


@dataclass(frozen=True)
class Report:
    """The parts, in the order in which they are shown. A terminal keeps the details back."""

    headline: str
    alert: bool  # whether the headline is bad news
    reasons: list[str]
    caveats: list[str]  # what may change the answer, so it stands beside it
    advice: list[str]  # the next step
    assumed: dict[str, str]  # the first says what was read, and the others are details
    # The details.
    findings: list[str]
    tables: list[Table]
    notes: list[str]
    main_tables: list[Table] = field(default_factory=list)  # those that are the answer


class Command(str):
    """Advice that is to be copied and run, so it is never wrapped."""

    def __html__(self) -> str:
        return f"<code>{html.escape(self)}</code>"


def show_p(pvalue: float, floor: float = 0.0) -> str:
    """`floor` is the least p-value that a simulation could give."""
    if floor and pvalue <= floor:
        return f"≤ {floor:.1g}"
    if pvalue < _SMALLEST_SHOWN:
        return f"< {_SMALLEST_SHOWN}"
    return f"{pvalue:.4f}" if pvalue < 0.01 else f"{pvalue:.3f}"


def p_equals(pvalue: float, floor: float = 0.0) -> str:
    shown = show_p(pvalue, floor)
    return f"p = {shown}" if shown[0].isdigit() else f"p {shown}"
