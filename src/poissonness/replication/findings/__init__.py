"""Each finding, written once. The article, the report and docs/findings.md all show this text.

A sentence states either what a paper prints, or a number from the run. Whether the run bears a
finding out is said by `Finding.support`, so the text stays true for any seed and size of run.
"""

from poissonness.replication.findings import brown_zhao, kim_whitt_2014, kim_whitt_2015
from poissonness.replication.findings.finding import Finding

FINDINGS: tuple[Finding, ...] = (
    *kim_whitt_2014.FINDINGS,
    *kim_whitt_2015.FINDINGS,
    *brown_zhao.FINDINGS,
)


def numbered(finding: Finding) -> str:
    """As the article and the report call it. A terminal and the manual give its name."""
    return f"Finding {FINDINGS.index(finding) + 1}"
