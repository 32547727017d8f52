"""A style file through the real workflow."""

import re

import nbformat
import pytest
from running import poissonness, rules_in, snakemake

pytestmark = pytest.mark.slow

FIGURE = "figures/brown_zhao_2002/figure_3.svg"
SMALL = ("--config", "replications=100")


def test_a_new_style_redraws_without_simulating(tmp_path):
    snakemake(tmp_path / "run", FIGURE, *SMALL)
    svg = tmp_path / "run" / FIGURE
    assert 'width="590.4pt"' in svg.read_text() and "Figure 3" in svg.read_text()
    output = snakemake(
        tmp_path / "run", FIGURE, *SMALL, "figure_style=one_column", "figure_titles=false"
    )
    assert "plot" in rules_in(output) and not {"simulate", "aggregate"} & rules_in(output)
    assert 'width="244.8pt"' in svg.read_text() and "Figure 3" not in svg.read_text()


def test_a_bad_style_is_refused_before_any_job(tmp_path):
    (tmp_path / "bad.mplstyle").write_text("font.size: 8\nlines.colour: red\n")
    output = poissonness(
        "replicate", "--style", "bad.mplstyle", "-d", "out", cwd=tmp_path, status=2
    )
    assert "lines.colour" in output and "line 2" in output
    assert not list(tmp_path.glob("out/results/*/*/recipe.json"))


def test_a_style_reaches_a_study_and_a_notebook_that_knows_only_pyplot(tmp_path):
    source = (
        "import matplotlib.pyplot as plt\nplt.plot([1, 2])\n"
        "for suffix in ('png', 'pdf', 'svg'):\n    plt.savefig(f'{stem}.{suffix}')"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    (tmp_path / "s.yaml").write_text(
        "{cases: [e2], sizes: [20, 40], replications: 10, figures: "
        "{own: {title: x, notebook: mine.ipynb}, ours: {title: y, notebook: power_curve}}}"
    )
    (tmp_path / "my style").write_text(
        "figure.figsize: 5, 3\naxes.prop_cycle: cycler(color=['123456'])"
    )
    poissonness("power", "s.yaml", "-c", 1, "-d", "out", "--style", "my style", cwd=tmp_path)
    for name in ("own", "ours"):
        svg = (tmp_path / f"out/figures/s/{name}.svg").read_text()
        assert 'width="360pt"' in svg and "#123456" in svg and not re.search("#0072b2|#1f77b4", svg)
