import html
import re
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.text import Text

from poissonness.common.display import html as pages

MARKUP = "<b id=mine>[red]$x$:smile:</b>"


@pytest.fixture(autouse=True)
def no_raw_formula_in_a_figure(monkeypatch):
    draw = pages.figure_uri

    def checked(figure):
        uri = draw(figure)
        assert not [text for text in figure.findobj(Text) if "mathdefault" in text.get_text()]
        return uri

    monkeypatch.setattr(pages, "figure_uri", checked)


@pytest.mark.slow
def test_the_arrival_report_in_a_browser(stamps, save, run, browse, tmp_path):
    page = tmp_path / "report.html"
    log = save(pd.DataFrame({MARKUP: stamps}).to_csv(index=False))
    printed = run("arrivals", log, "--details", "--report", page).stdout
    dom = browse(page)
    assert re.findall(r'<img src="data:image/png[^"]+" alt="([^"]+)"', dom) == [
        "Rate by time of day",
        "Distance from the uniform distribution",
        "P-values against subinterval length",
        "Day-to-day dispersion by slot",
        "Index of dispersion against the window",
        "Residuals by day and slot",
    ]
    assert (
        dom.index("Are the arrivals Poisson?")
        < dom.index("<img")
        < dom.rindex("<img")
        < dom.index("<table")
    )
    assert html.escape(MARKUP) in dom and "<b " not in dom and MARKUP in " ".join(printed.split())
    assert not re.search(r"https?://|<script", dom)


def test_a_group_s_name_stays_text(save, run, tmp_path):
    page = tmp_path / "report.html"
    rows = [
        f"{name},{count}" for name in ("[red]<i>", "bell\x07") for count in [3, 9, 4, 14, 5] * 2
    ]
    counts = save("site,n\n" + "\n".join(rows))
    printed = run("counts", counts, "--by", "site", "--details", "--report", page)
    assert "[red]<i>" in printed.stdout and "bell\\x07" in printed.stdout
    assert "[red]&lt;i&gt;" in page.read_text() and page.read_text().count("<img") == 2


def test_the_fit_report(save, run, tmp_path):
    page = tmp_path / "report.html"
    run("fit", save("3\n9\n14\n2\n400\n7\n"), "--dist", "exponential", "--report", page)
    assert "Sample against the distribution" in page.read_text()


@pytest.mark.parametrize("link", [None, Path.symlink_to, Path.hardlink_to])
def test_a_report_never_replaces_the_input(link, save, refusal, tmp_path):
    data = report = Path(save("1\n2\n3\n", "data.html"))
    if link:
        link(report := tmp_path / "other.html", data)
    assert "is the input file" in refusal("counts", data, "--report", report)
    assert "ends in .html" in refusal("counts", "-", "--report", tmp_path / "data.csv")
    assert data.read_text() == "1\n2\n3\n"
