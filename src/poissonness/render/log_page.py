"""The report on a user's own data: one HTML page that needs no network."""

from poissonness.logs.cells import printable
from poissonness.render.html import figure_uri, render_page
from poissonness.render.log_plots import Exhibit
from poissonness.render.log_summary import Summary


def report_page(title: str, summary: Summary, exhibits: list[Exhibit]) -> str:
    figures = [(exhibit, figure_uri(exhibit.figure)) for exhibit in exhibits]
    return render_page("log_report.html", title=printable(title), summary=summary, figures=figures)
