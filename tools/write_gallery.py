"""Write docs/gallery.md from the papers' study files."""

from poissonness.common.display.table import markdown_text
from poissonness.common.files import PROJECT
from poissonness.replication.plan import Replication
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name

PAGE = PROJECT / "docs" / "gallery.md"
INTRODUCTION = """<!-- Written by tools/write_gallery.py. Do not edit. -->

# Gallery

These are our versions of the papers' figures and tables. Each link to a CSV file is also a target
that you can [remake on its own](replication.md#remake-one-figure). Appendix B of
[the article](replication.pdf) sets the printed values beside ours. The
[glossary](glossary.md#the-arrival-processes) explains names such as H2 and EARMA.
"""


def of_paper(exhibits, paper):
    """In the paper's order, each with its number and its study's name."""
    numbered = [
        (exhibit_name(paper, each.name), each, study)
        for each, study in exhibits
        if each.folder == paper and exhibit_name(paper, each.name)
    ]
    return sorted(numbered, key=lambda entry: entry[1].name)


def gallery():
    studies = [plan.study for plan in Replication({}).papers]
    figures = [(each, study.name) for study in studies for each in study.figures.values()]
    tables = [(each, study.name) for study in studies for each in study.tables.values()]
    parts = [INTRODUCTION]
    for paper, name in PAPER_NAMES.items():
        parts.append(f"## {name}\n")
        for number, figure, _ in of_paper(figures, paper):
            stem = f"figures/{paper}/{figure.name}"
            parts.append(
                f"![{number} of {name}](../{stem}.png)\n\n"
                f"**{number}. {markdown_text(figure.title)}.** {markdown_text(figure.reading)} "
                "The figure's numbers are in "
                f"[{stem}.csv](../{stem}.csv), and its code is in [a "
                f"notebook](../{figure.notebook}).\n"
            )
        rows = (
            f"| [{number}](../tables/{paper}/{table.name}.md) | {markdown_text(table.title)}. "
            f"| [{table.name}.csv](../tables/{paper}/{table.name}.csv), "
            f"[study](../config/studies/{study}.yaml) |\n"
            for number, table, study in of_paper(tables, paper)
        )
        parts.append("| table | shows | files |\n| --- | --- | --- |\n" + "".join(rows))
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(gallery(), encoding="utf-8")
