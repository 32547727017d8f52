"""Redraw the pictures in docs/images/. It needs Chromium and Graphviz."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from poissonness import check_arrivals, load_example, plan_staff
from poissonness.common.display.style import new_figure
from poissonness.common.files import PROJECT

FOLDER = PROJECT / "docs" / "images"


def draw(result, kind, name, height=3.0):
    figure = new_figure(8, height)
    result.plot(figure.subplots(), kind=kind)
    figure.savefig(FOLDER / f"{name}.png", dpi=120, metadata={"Software": None})


def photograph(page, name):
    flags = ["--headless", "--hide-scrollbars", "--window-size=1000,1015"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = ["chromium", *flags, f"--screenshot={FOLDER / name}.png", page.as_uri()]
    subprocess.run(command, check=True, capture_output=True)


def draw_rules(folder):
    targets = ["tables/kim_whitt_2015/table_01.csv", "figures/kim_whitt_2015/figure_1.png"]
    command = [sys.executable, "-m", "snakemake", *targets, "--rulegraph", "--directory", folder]
    graph = subprocess.run(command, cwd=PROJECT, check=True, capture_output=True).stdout
    dot = ["dot", "-Tpng", "-Gdpi=80", "-o", FOLDER / "rules.png"]
    subprocess.run(dot, input=graph, check=True)


def main():
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        draw_rules(folder)
        os.chdir(folder)  # so that the report names the file as the manual does
        load_example("simulated_calls").to_csv("calls.csv", index=False)
        command = [Path(sys.executable).with_name("poissonness"), "arrivals", "calls.csv"]
        subprocess.run([*command, "--report", "report.html"], check=True, capture_output=True)
        photograph(Path(folder, "report.html"), "report")
        result = check_arrivals("calls.csv")
        draw(result, "rates", "rates")
        draw(result, "index", "index")
        draw(result, "residuals", "residuals", height=4.2)
        draw(result, "subintervals", "subintervals")
        draw(plan_staff("calls.csv", service="handle_seconds"), "hours", "hours")
        draw(check_arrivals(load_example("bank")), "residuals", "bank")


if __name__ == "__main__":
    main()
