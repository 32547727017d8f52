"""A result as a reader meets it: the same content for the terminal, JSON and the HTML page."""

from dataclasses import dataclass, field
from typing import Any

NAMES = {
    "omnibus": "Omnibus",
    "cu": "CU",
    "log": "Log",
    "lewis": "Lewis",
    "standard": "Standard",
    "sort_log": "Sort-Log",
    "durbin": "Durbin",
    "anscombe": "Anscombe",
    "likelihood_ratio": "Likelihood ratio",
    "dispersion": "Dispersion",
    "neyman_scott": "Neyman-Scott",
}


@dataclass(frozen=True)
class Grid:
    """A table of text, whose first column holds labels and the others numbers."""

    header: list[str]
    rows: list[list[str]]
    page_only: bool = False  # too long for a terminal


@dataclass(frozen=True)
class Summary:
    n: int
    alpha: float
    pvalue: float
    claim: str  # what the test could reject, as in "a Poisson process"
    findings: list[str]
    grids: list[Grid]
    assumed: dict[str, str]
    notes: list[str]
    data: dict[str, Any] = field(default_factory=dict)

    @property
    def rejected(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def headline(self) -> str:
        verdict = "Rejected: not consistent with" if self.rejected else "Consistent with"
        return f"{verdict} {self.claim} ({p_equals(self.pvalue)}, level {self.alpha:g})."

    def as_json(self) -> dict[str, Any]:
        return {
            "n": self.n,
            "alpha": self.alpha,
            "pvalue": self.pvalue,
            "verdict": verdict(self.pvalue, self.alpha),
            "diagnosis": self.findings,
            **self.data,
            "notes": self.notes,
        }


def verdict(pvalue: float, alpha: float) -> str:
    return "rejected" if pvalue <= alpha else "consistent"


def show_p(pvalue: float) -> str:
    if pvalue < 1e-4:
        return "< 0.0001"
    return f"{pvalue:.4f}" if pvalue < 0.01 else f"{pvalue:.3f}"


def p_equals(pvalue: float) -> str:
    return f"p {'' if pvalue < 1e-4 else '= '}{show_p(pvalue)}"
