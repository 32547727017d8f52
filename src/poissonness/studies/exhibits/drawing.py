"""What the figures' notebooks share: reading the numbers, the legend, and showing and saving."""

import io
import math
import textwrap
from pathlib import Path

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poissonness.common.display.style import new_figure, save
from poissonness.common.display.table import markdown_text
from poissonness.studies.exhibits.tidy import as_typed

# About how many characters go to an inch, in the title and in the legend.
_IN_TITLE, _IN_LEGEND = 12, 14
_LEGEND_HANDLE = 10  # as wide as this many characters
_MOST_ROWS = 12  # of panels, as more are unreadable


def read_numbers(path: str) -> pd.DataFrame:
    """A figure's CSV. A name stays text, even if it is "NA" or "001"."""
    names = dict.fromkeys(["case", "setting", "test", "of", "parameter"], as_typed)
    undefined = {column: [""] for column in ("value", "se", "mean")}
    return pd.read_csv(path, converters=names, keep_default_na=False, na_values=undefined)


def panel_grid(count: int, settings: int = 1, noun: str = "panels") -> tuple[Figure, list[Axes]]:
    """A column for each setting, or else three. If there are too many panels, it says so."""
    columns = min(count, settings if settings > 1 else 3)
    shown = min(count, _MOST_ROWS * columns)
    rows = math.ceil(shown / columns)
    figure = new_figure(max(6.0, 3.3 * columns + 0.4), 2.9 * rows + 0.9)
    panels = list(figure.subplots(rows, columns, squeeze=False, sharey=True).flat)
    for unused in panels[shown:]:
        unused.remove()
    if shown < count:
        note = f"First {shown} of {count} {noun}"
        figure.text(0.995, 0.002, note, ha="right", va="bottom", fontsize=8)
    return figure, panels[:shown]


def legend_below(figure: Figure) -> None:
    """One legend for all panels, from the labels of the first."""
    handles, names = figure.axes[0].get_legend_handles_labels()
    entry = sum(map(len, names)) / len(names) + _LEGEND_HANDLE
    columns = max(1, int(_IN_LEGEND * figure.get_figwidth() // entry))
    figure.legend(handles, names, loc="outside lower center", ncols=columns)


def publish(figure: Figure, stem: str | None, heading: str, title: str, reading: str) -> None:
    """Give the figure its title and show it. Only if there is a `stem`, save it as PNG and PDF."""
    full = f"{heading}. {title}" if heading else title
    figure.suptitle(textwrap.fill(full, int(_IN_TITLE * figure.get_figwidth())))
    if stem:
        save(figure, stem)
        png = Path(f"{stem}.png").read_bytes()
    else:
        figure.savefig(stream := io.BytesIO(), format="png")
        png = stream.getvalue()
    display(Image(png, width=900))  # type: ignore[no-untyped-call]
    if reading:
        display(Markdown(f"**What to see.** {markdown_text(reading)}"))  # type: ignore[no-untyped-call]
