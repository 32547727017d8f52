"""The report on a user's own data: one HTML page that needs no network."""

from poissonness.display.html import figure_uri, render_page
from poissonness.reading.cells import printable
from poissonness.reports.plots import Exhibit
from poissonness.reports.summary import Summary


def report_page(title: str, summary: Summary, exhibits: list[Exhibit]) -> str:
    figures = [(exhibit, figure_uri(exhibit.figure)) for exhibit in exhibits]
    return render_page("log_report.html", title=printable(title), summary=summary, figures=figures)
