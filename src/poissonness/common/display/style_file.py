"""A user's Matplotlib style file, which is read and tried out before any job."""

import io
import logging
import os
import re
from logging.handlers import BufferingHandler
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT

_SHIPPED = PROJECT / "config" / "styles"
_LARGEST_FILE = 100_000  # bytes; Matplotlib's own file of every setting has less than half
_NARROWEST, _WIDEST = 2.0, 20.0  # inches: a panel with its labels, and a poster
_MOST_PIXELS = 20_000  # across; a PNG that is as high as it is wide then takes 1.6 GB to draw


def read_style(name: str) -> str:
    """The text of the style file, or of our style or Matplotlib's of that name."""
    import matplotlib

    folders = _SHIPPED, Path(matplotlib.get_data_path(), "stylelib")
    paths = [Path(name), *(folder / f"{name}.mplstyle" for folder in folders)]
    path = next(filter(os.path.isfile, paths), Path(name))
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError(f"it has more than {_LARGEST_FILE:,} bytes")
        content = path.read_bytes()
        is_utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")  # as Notepad may save it
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
        _try_out(text)
    except OSError as error:
        raise InputError(f"figure_style: cannot read {name}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"figure_style: {name}: {error}") from error
    return text


def _try_out(text: str) -> None:
    """Matplotlib only logs a wrong line or a missing font, and then draws something else."""
    import matplotlib
    from matplotlib import font_manager

    from poissonness.common.display import style

    logger, complaints = logging.getLogger("matplotlib"), BufferingHandler(_LARGEST_FILE)
    logger.addHandler(complaints)
    try:
        settings = style.settings_in(text)
    finally:
        logger.removeHandler(complaints)
    for record in complaints.buffer:
        complaint = record.getMessage().strip().partition("\n")[0]
        if record.levelno >= logging.WARNING and not complaint.startswith("Duplicate key"):
            raise InputError(re.sub(r" in file .*?, line", " in line", complaint))
    if not settings:
        raise InputError("it sets nothing: a line looks like `font.family: serif`")
    with matplotlib.rc_context(), style.trying(text):
        figure = style.new_figure(_NARROWEST, _NARROWEST)
        if not _NARROWEST <= figure.get_figwidth() <= _WIDEST:
            raise InputError(
                f"figure.figsize: the width is in inches, from {_NARROWEST:g} to {_WIDEST:g}"
            )
        dpi = matplotlib.rcParams["savefig.dpi"]
        if not 0 < figure.get_figwidth() * (figure.dpi if dpi == "figure" else dpi) <= _MOST_PIXELS:
            raise InputError(f"savefig.dpi: a figure may be up to {_MOST_PIXELS:,} pixels wide")
        families = settings.get("font.family", ["sans-serif"])
        try:
            font = font_manager.FontProperties(family=families)
            font_manager.findfont(font, fallback_to_default=False)
        except ValueError as error:
            raise InputError(
                f"font.family: no font for {', '.join(families)} is installed"
            ) from error
        try:
            figure.subplots().plot([0, 1], **style.line(0))
            figure.savefig(io.BytesIO(), format="svg")
        except (RuntimeError, ValueError, TypeError, AttributeError) as error:  # as without LaTeX
            raise InputError(f"Matplotlib cannot draw with it: {error}") from error
