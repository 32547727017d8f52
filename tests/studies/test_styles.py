"""The figures' notebooks in a user's style, run in this process on the committed numbers."""

import itertools
import re

import matplotlib
import nbformat
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

from poissonness.common.display import style
from poissonness.common.display.style_file import read_style
from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT
from poissonness.replication.plan import Replication

FIGURES = [figure for study in Replication({}).papers for figure in study.figures.values()]


def code_of(notebook):
    return [cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]


def labels_in(figure):
    """The boxes of all the text that is drawn."""
    hidden = set()
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            ticks = [*axis.majorTicks, *axis.minorTicks]
            drawn = [*axis.get_major_ticks(), *axis.get_minor_ticks()] * axes.axison
            unseen = [t for t in ticks if t not in drawn or not low <= t.get_loc() <= high]
            hidden |= {tick.label1 for tick in unseen}
    texts = [t for t in set(figure.findobj(Text)) - hidden if t.get_visible() and t.get_text()]
    return [(text.get_text(), text.get_window_extent()) for text in texts]


@pytest.mark.slow
@pytest.mark.parametrize("exhibit", FIGURES, ids=lambda figure: figure.place)
def test_in_one_column_it_is_grey_serif_and_legible(exhibit, tmp_path):
    defaults, *cells = code_of(PROJECT / exhibit.notebook)
    names = {}
    exec(defaults, names)
    names |= {"data": PROJECT / f"figures/{exhibit.place}.csv", "stem": None}
    names |= {"heading": exhibit.heading, "title": exhibit.title, **exhibit.parameters}
    with matplotlib.rc_context(), style.trying(read_style("one_column")):
        exec("\n".join(cells), names)
        style.save(figure := names["figure"], tmp_path / "f")
        figure.draw_without_rendering()
        labels = labels_in(figure)
    svg = (tmp_path / "f.svg").read_text()
    assert 'width="244.8pt"' in svg and "DejaVuSerif" in svg and "DejaVuSans" not in svg
    pixels = np.array(Image.open(tmp_path / "f.png").convert("RGB"))
    assert not np.ptp(pixels, axis=2).any()
    page = figure.bbox.padded(1)
    assert [
        t for t, box in labels if not (page.contains(*box.min) and page.contains(*box.max))
    ] == []
    pairs = itertools.combinations(labels, 2)
    assert [(a, b) for (a, one), (b, other) in pairs if one.padded(-0.5).overlaps(other)] == []


@pytest.mark.parametrize(
    "notebook", sorted(PROJECT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem
)
def test_no_notebook_names_a_colour_or_a_size(notebook):
    named = r"color=[\"'\d]|#[0-9A-Fa-f]{6}|(size|width|lw)=\d|new_figure|BLUE|VERMILION|FILL"
    assert not re.search(named, "\n".join(code_of(notebook)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("font.size: 8\nlines.colour: red", "Bad key lines.colour in line 2"),
        ("font.size: large-ish", "Bad value in line 1"),
        ("font.size 8", "Missing colon"),
        ("# nothing", "sets nothing"),
        ("font.family: No Such Font", "no font for No Such Font"),
        ("figure.figsize: 86, 60", "in inches"),
        ("savefig.dpi: 100000", "pixels wide"),
        ("font.size: 8\n" * 20_000, "bytes"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_style_gets_its_cause(text, cause, save):
    with pytest.raises(InputError, match=cause):
        read_style(save(text, "bad.mplstyle"))


@pytest.mark.parametrize("name", ["ggplot", "grayscale", "dark_background", "seaborn-v0_8-paper"])
def test_matplotlib_s_own_styles_are_taken_by_name(name):
    assert style.settings_in(read_style(name)).keys() == matplotlib.style.library[name].keys()


def test_a_missing_style_is_named():
    with pytest.raises(InputError, match=r"cannot read absent\.mplstyle"):
        read_style("absent.mplstyle")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_style_is_read_as_an_editor_saves_it(encoding, save):
    text = read_style(save("font.size: 6  # é\r\nfont.family: serif\r\n".encode(encoding), "s"))
    with matplotlib.rc_context(), style.trying(text):
        assert matplotlib.rcParams["xtick.labelsize"] == pytest.approx(8 * 6 / 9)
        assert matplotlib.rcParams["font.family"][0] == "serif"
    assert style.look == style.Look()
