"""What the figures' notebooks share: the numbers, the panels, the legend, showing and saving.

A notebook names no colour and no size. They come from here and from `style`, and so follow a user's
style file.
"""

import io
import math
import textwrap
from collections.abc import Sequence
from enum import Enum
from pathlib import Path

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from poissonness.common.display.style import look, new_figure, save
from poissonness.common.display.table import markdown_text
from poissonness.studies.exhibits.tidy import as_typed

# About how many characters of our own type go to an inch, in the title and in the legend.
_IN_TITLE, _IN_LEGEND = 12, 14
_LEGEND_HANDLE = 10  # as wide as this many characters
_MOST_ROWS = 12  # of panels, as more are unreadable
# In inches.
_LEAST_WIDTH, _SIDE_MARGIN, _TOP_AND_BOTTOM = 6.0, 0.4, 0.9
_OUR_TYPE = 9  # points
_TIGHTEST = 0.6  # of a panel's own width: in less, its tick labels would touch
_LINES_OF_LABELS = 5  # above and below a panel: its title, its ticks and the name of its axis


class Panel(Enum):
    """What a panel shows, with the width and height in inches that it has without a style."""

    ECDF = 2.3, 2.2
    SMALL = 2.3, 2.3
    CURVES = 3.3, 2.9
    POINTS = 3.6, 2.8
    HISTOGRAM = 3.9, 2.8
    BESIDE_A_TABLE = 4.1, 2.8
    ALONE = 5.8, 2.8


def read_numbers(path: str) -> pd.DataFrame:
    """A figure's CSV. A name stays text, even if it is "NA" or "001"."""
    names = dict.fromkeys(["case", "setting", "test", "of", "parameter"], as_typed)
    undefined = {column: [""] for column in ("value", "se", "mean")}
    return pd.read_csv(path, converters=names, keep_default_na=False, na_values=undefined)


def panel_rows(
    rows: int, columns: int, panel: Panel, *, sharey: bool = True, ratios: Sequence[float] = ()
) -> tuple[Figure, list[list[Axes]]]:
    """Rows of panels. A row that is too long for the style's width goes on over several lines."""
    width, height = panel.value
    size = max(_LEAST_WIDTH, width * columns + _SIDE_MARGIN), height * rows + _TOP_AND_BOTTOM
    figure, lines, across = new_figure(round(size[0], 2), round(size[1], 2)), 1, columns
    if look.width:
        least = _TIGHTEST * width * rcParams["font.size"] / _OUR_TYPE
        lines = math.ceil(columns / max(1, (look.width - _SIDE_MARGIN) // least))
        across = math.ceil(columns / lines)
        # A panel that has a line to itself is kept lower than it is wide, lest a page overflow.
        shape = 0.9 * height / width if across > 1 else 0.55
        each = shape * (look.width - _SIDE_MARGIN) / across
        figure.set_figheight(rows * lines * (each + _LINES_OF_LABELS * rcParams["font.size"] / 72))
    widths = ratios if ratios and lines == 1 else None
    grid = figure.subplots(rows * lines, across, squeeze=False, sharey=sharey, width_ratios=widths)
    grid = grid.reshape(rows, lines * across)
    for unused in grid[:, columns:].flat:
        unused.remove()
    return figure, grid[:, :columns].tolist()


def panel_grid(count: int, settings: int = 1, noun: str = "panels") -> tuple[Figure, list[Axes]]:
    """A column for each setting, or else three. If there are too many panels, it says so."""
    columns = min(count, settings if settings > 1 else 3)
    shown = min(count, _MOST_ROWS * columns)
    figure, rows = panel_rows(math.ceil(shown / columns), columns, Panel.CURVES)
    panels = [axes for row in rows for axes in row]
    for unused in panels[shown:]:
        unused.remove()
    if shown < count:
        footnote(figure, f"First {shown} of {count} {noun}")
    return figure, panels[:shown]


def leftmost(panels: Sequence[Axes]) -> list[Axes]:
    """Those that begin a line, and so carry the name of the y axis."""
    return [axes for axes in panels if (at := axes.get_subplotspec()) and at.is_first_col()]


def footnote(figure: Figure, text: str) -> None:
    figure.text(0.995, 0.002, text, ha="right", va="bottom", fontsize=rcParams["legend.fontsize"])


def legend_below(figure: Figure) -> None:
    """One legend for all panels, from the labels of the first."""
    handles, names = figure.axes[0].get_legend_handles_labels()
    entry = sum(map(len, names)) / len(names) + _LEGEND_HANDLE
    for columns in range(max(1, int(_IN_LEGEND * _our_inches(figure) // entry)), 0, -1):
        legend = figure.legend(handles, names, loc="outside lower center", ncols=columns)
        if columns == 1 or _fits(legend, figure):
            break
        legend.remove()
    _make_room(figure, legend)


def publish(figure: Figure, stem: str | None, heading: str, title: str, reading: str) -> None:
    """Give the figure its title and show it. Only if there is a `stem`, save it."""
    text = _give_title(figure, f"{heading}. {title}" if heading else title) if look.titles else None
    if stem:
        save(figure, stem)
        png = Path(f"{stem}.png").read_bytes()
        if text:  # the article gives it a caption
            figure.set_figheight(figure.get_figheight() - _height(text, figure))
            text.set_visible(False)
            text.set_in_layout(False)
            figure.set_layout_engine("constrained")
            save(figure, f"{stem}.untitled", ("pdf",))
    else:
        figure.savefig(stream := io.BytesIO(), format="png")
        png = stream.getvalue()
    display(Image(png, width=900))  # type: ignore[no-untyped-call]
    if reading:
        display(Markdown(f"**What to see.** {markdown_text(reading)}"))  # type: ignore[no-untyped-call]


def _give_title(figure: Figure, title: str) -> Text:
    for characters in range(max(2, int(_IN_TITLE * _our_inches(figure))), 1, -1):
        text = figure.suptitle(textwrap.fill(title, characters))
        if _fits(text, figure):
            break
    _make_room(figure, text)
    return text


def _our_inches(figure: Figure) -> float:
    """The width at which our own type would take as much of the figure as the style's does."""
    return float(figure.get_figwidth() * (_OUR_TYPE / rcParams["font.size"]))


def _fits(artist: Artist, figure: Figure) -> bool:
    return bool(artist.get_window_extent().width <= figure.bbox.width)


def _height(artist: Artist, figure: Figure) -> float:
    return float(artist.get_window_extent().height / figure.dpi)


def _make_room(figure: Figure, artist: Artist) -> None:
    """Our own sizes allow for a title and a legend. At a style's width, those take more lines."""
    if look.width:
        figure.set_figheight(figure.get_figheight() + _height(artist, figure))
