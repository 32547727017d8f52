"""The findings as Markdown, for a folder beside tables/ and figures/."""

from poissonness.common.display.table import Table, markdown_text
from poissonness.replication.blocks import Block, Formula, Picture, Section
from poissonness.replication.documents.text import Text


def findings_page(text: Text) -> str:
    parts = [
        "<!-- Written by the workflow, from the package replication.findings. Do not edit. -->",
        "# Findings",
        *map(_block, [" ".join(text.outcome), text.about_the_run, *text.failures]),
        _block(text.introduction),
        "Section 2 of [the article](replication.pdf) defines the tests and the arrival processes.",
        _block(text.overview),
        "## The findings in turn",
        *(_section(finding, "###", finding.name) for finding in text.findings),
        *(_section(each, "##", each.title) for each in (text.table_11, text.cu_limit)),
        "## Limits",
        "\n".join(f"- {limit}" for limit in text.limits),
        "## References",
        "\n".join(f"- {reference}" for reference in text.references),
        "We did not consult these, and cite them as Kim and Whitt do:",
        "\n".join(f"- {reference}" for reference in text.second_hand),
    ]
    return "\n\n".join(parts) + "\n"


def _section(section: Section, level: str, heading: str) -> str:
    links = ", ".join(f"[{file}](../{file})" for file in section.files)
    command = f" In a terminal: `{section.command}`." if section.command else ""
    title = [] if heading == section.title else [f"**{markdown_text(section.title)}.**"]
    blocks = map(_block, section.blocks)
    return "\n\n".join([f"{level} {heading}", *title, *blocks, f"Our numbers: {links}.{command}"])


def _block(block: Block) -> str:
    match block:
        case Table(title=title):
            return f"*{markdown_text(title)}*\n\n{block.markdown().strip()}"
        case Formula(text):
            return f"> {text}"
        case Picture(stem, caption):
            return f"![{caption}](../figures/{stem}.png)"
    return markdown_text(block)
