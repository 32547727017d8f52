"""The look of every figure: ours, or that of a user's style file on top of ours.

Ours has colours that suit the colour-blind, and dashes that suit grey.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import rc_params_from_file, rcParams
from matplotlib.colors import to_hex, to_rgb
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


_OUR_STYLE = Path(__file__).with_suffix(".mplstyle")
_OUR_LINE_WIDTH = 1.6
_TINT = 0.275  # the share of the first colour in a fill, as FILL has of BLUE
_LAST_FONT = "DejaVu Sans"  # for the Greek letters and subscripts that another font may lack
# No date or version, so that reruns give the same bytes.
_METADATA = {"png": {"Software": None}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


@dataclass
class Look:
    """What the user chose. A notebook's kernel draws one figure, so there is one of these."""

    settings: dict[str, Any] = field(default_factory=dict)
    titles: bool = True

    @property
    def width(self) -> float | None:
        return self.settings["figure.figsize"][0] if "figure.figsize" in self.settings else None


look = Look()


def settings_in(style: str) -> dict[str, Any]:
    """Those that this text of a style file sets."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "style")).write_text(style, encoding="utf-8")
        return _settings_of(path)


def _settings_of(path: Path) -> dict[str, Any]:
    settings = rc_params_from_file(path, use_default_template=False)
    return {str(key): value for key, value in settings.items()}


def choose(style: str = "", *, titles: bool = True) -> None:
    """Draw all later figures by this text of a style file, those of pyplot too."""
    look.settings, look.titles = settings_in(style), titles
    _apply()


@contextmanager
def trying(style: str) -> Iterator[None]:
    before = look.settings, look.titles
    try:
        choose(style)
        yield
    finally:
        look.settings, look.titles = before


def _apply() -> None:
    """Whatever a matplotlibrc says. Our other sizes of type keep their ratio to `font.size`."""
    ours = _settings_of(_OUR_STYLE)
    factor = look.settings.get("font.size", ours["font.size"]) / ours["font.size"]
    type_sizes = ("labelsize", "titlesize", "fontsize")
    ours |= {key: factor * size for key, size in ours.items() if key.endswith(type_sizes)}
    matplotlib.style.use(["default", ours, look.settings])
    if "font.family" in look.settings:
        rcParams["font.family"] = [*rcParams["font.family"], _LAST_FONT]


def line(index: int, *, marker: bool = False) -> dict[str, Any]:
    """Keyword arguments for the `index`-th series of a plot."""
    ours = [{"color": colour} for colour, _, _ in _LINES]
    cycle = list(look.settings.get("axes.prop_cycle", ours))
    # Once our dashes repeat, they go with other colours.
    _, dashes, shape = _LINES[(index + index // len(_LINES)) % len(_LINES)]
    series: dict[str, Any] = {"color": "black", "linestyle": dashes, "marker": shape} | cycle[
        index % len(cycle)
    ]
    return series if marker else series | {"marker": None}


def colour(index: int) -> Any:
    return line(index)["color"]


def fill() -> str:
    """A pale shade of the first colour, for a band or a bar."""
    if not look.settings:
        return FILL
    ground = rcParams["axes.facecolor"]
    first, behind = np.array([to_rgb(colour(0)), to_rgb("white" if ground == "none" else ground)])
    return to_hex(_TINT * first + (1 - _TINT) * behind)


def bars() -> dict[str, Any]:
    return {"color": fill(), "edgecolor": colour(0), "linewidth": _like_ours(0.6)}


def reference() -> dict[str, Any]:
    """For a line that the data are compared with."""
    return REFERENCE | {"color": rcParams["text.color"], "linewidth": _like_ours(0.9)}


def _like_ours(line_width: float) -> float:
    return float(line_width * (rcParams["lines.linewidth"] / _OUR_LINE_WIDTH))


def new_figure(width: float, height: float) -> Figure:
    """A figure of that many inches, or of that shape if the user's style sets the width."""
    _apply()
    scale = look.width / width if look.width else 1
    return Figure(figsize=(look.width or width, scale * height), layout="constrained")


def save(figure: Figure, stem: str | Path, suffixes: tuple[str, ...] = tuple(_METADATA)) -> None:
    """Write STEM.png, STEM.pdf and STEM.svg."""
    for suffix in suffixes:
        with writing(Path(f"{stem}.{suffix}")) as stream:
            figure.savefig(stream, format=suffix, metadata=_METADATA[suffix])
        figure.set_layout_engine("none")  # laid out once, for all formats
