"""What every notebook does with its figure."""

import textwrap
from pathlib import Path

from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from poissonness.display.style import save
from poissonness.study.layout import markdown_text


def publish(figure: Figure, stem: str, heading: str, title: str, reading: str) -> None:
    """Put the title on the figure, save it as PNG and PDF, and show it with what to see in it."""
    full = f"{heading}. {title}" if heading else title
    figure.suptitle(textwrap.fill(full, int(12 * figure.get_figwidth())))
    save(figure, stem)
    display(Image(Path(f"{stem}.png").read_bytes(), width=900))  # type: ignore[no-untyped-call]
    if reading:
        display(Markdown(f"**What to see.** {markdown_text(reading)}"))  # type: ignore[no-untyped-call]
