"""A result as a reader meets it: the same content for the terminal and the page."""

import html
from dataclasses import dataclass

from poissonness.common.display.table import Table

_SMALLEST_SHOWN = 1e-4


@dataclass(frozen=True)
class Report:
    """The parts, in the order in which they are shown."""

    headline: str
    alert: bool  # whether the headline is bad news
    caveats: list[str]  # what may change the answer, so it stands beside it
    findings: list[str]
    assumed: dict[str, str]
    tables: list[Table]
    notes: list[str]


class Command(str):
    """A finding that is to be copied and run, so it is never wrapped."""

    def __html__(self) -> str:
        return f"<code>{html.escape(self)}</code>"


def show_p(pvalue: float) -> str:
    if pvalue < _SMALLEST_SHOWN:
        return f"< {_SMALLEST_SHOWN}"
    return f"{pvalue:.4f}" if pvalue < 0.01 else f"{pvalue:.3f}"


def p_equals(pvalue: float) -> str:
    return f"p {'' if pvalue < _SMALLEST_SHOWN else '= '}{show_p(pvalue)}"
