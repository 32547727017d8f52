"""What a finding is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from poissonness.common.text import counted, in_words
from poissonness.replication.blocks import Block, Section
from poissonness.replication.claims.claim import Claim
from poissonness.replication.run import Run
from poissonness.replication.verdicts import Cell, cell_level


class Evidence(StrEnum):
    EXPERIMENT = "an experiment"
    CONTRADICTION = "the paper itself"
    CALCULATION = "a calculation"


@dataclass(frozen=True)
class Finding:
    """A place where a paper disagrees with a correct computation, and what we infer from it."""

    name: str
    paper: str
    where: str
    summary: str
    evidence: Evidence
    files: tuple[str, ...]  # under tables/
    account: Callable[[Run], list[Block]]
    # Whether the audit gives its name to a cell or a claim. Else it rests on the print alone.
    is_audited: bool = True

    @property
    def place(self) -> str:
        return f"{self.paper[-4:]} {self.where}"

    def support(self, cells: Sequence[Cell], claims: Sequence[Claim]) -> str:
        """What it accounts for among these. Empty if nothing."""
        counts = {
            "cell": sum(cell.finding == self.name for cell in cells),
            "claim": sum(claim.finding == self.name for claim in claims),
        }
        return in_words([counted(count, noun) for noun, count in counts.items() if count])

    def section(self, run: Run) -> Section:
        blocks = self.account(run)
        if self.is_audited and not self.support(run.cells, run.claims):
            blocks.append("This run alone does not show the finding beyond its Monte Carlo error.")
        kind, _, number = self.where.partition(" ")
        command = f"poissonness audit {self.paper[-4:]} {number if kind == 'Table' else ''}"
        files = [f"tables/{file}" for file in self.files]
        return Section(self.name, f"{self.summary} ({self.place})", blocks, files, command.strip())


def agreeing(run: Run, name: str) -> str:
    """How many of the cells that a finding amends then agree, as in "all 54 cells"."""
    amended = [c.explanation for c in run.cells if c.explanation and c.explanation.finding == name]
    count = sum(each.pvalue >= cell_level() for each in amended)
    return f"all {count} cells" if count == len(amended) else f"{count} of the {len(amended)} cells"
