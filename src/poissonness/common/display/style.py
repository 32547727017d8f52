"""One look for every figure: colours that suit the colour-blind, and dashes that suit grey."""

from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from poissonness.common.files import writing

# Okabe and Ito's palette.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
FILL = "#B9D7EA"
REFERENCE: dict[str, Any] = {"color": "black", "linestyle": (0, (4, 3)), "linewidth": 0.9}

_LINES = [
    (BLUE, "-", "o"),
    (VERMILION, (0, (5, 1.5)), "s"),
    (GREEN, (0, (1, 1.2)), "^"),
    (ORANGE, (0, (5, 1.5, 1, 1.5)), "D"),
    (PURPLE, (0, (3, 1, 1, 1, 1, 1)), "v"),
    (SKY, (0, (9, 2)), "P"),
]


def line(index: int, *, marker: bool = False) -> dict[str, Any]:
    """Keyword arguments for the `index`-th series of a plot."""
    turn, place = divmod(index, len(_LINES))
    # Once the colours repeat, they take other dashes.
    colour, (_, dashes, shape) = _LINES[place][0], _LINES[(place + turn) % len(_LINES)]
    return {"color": colour, "linestyle": dashes, "marker": shape if marker else None}


def new_figure(width: float, height: float) -> Figure:
    """A figure of that many inches, in the project's style, whatever a matplotlibrc says."""
    matplotlib.style.use(["default", Path(__file__).with_suffix(".mplstyle")])
    return Figure(figsize=(width, height), layout="constrained")


def save(figure: Figure, stem: str | Path) -> None:
    """Write STEM.png and STEM.pdf, with no date in them so that reruns give the same bytes."""
    for suffix, metadata in [("png", {"Software": None}), ("pdf", {"CreationDate": None})]:
        with writing(Path(f"{stem}.{suffix}")) as stream:
            figure.savefig(stream, format=suffix, metadata=metadata)
        figure.set_layout_engine("none")  # laid out once, for both formats
