"""Stage 5: run a figure's notebook through papermill."""

import base64
import json
import os
import shutil
import struct
import sys
import tempfile
from pathlib import Path

import nbformat
import papermill
from traitlets.config import Config

from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.progress import note
from poissonness.studies.exhibits.exhibit import FigureExhibit, FigureLook

_KERNEL_SETTINGS = {
    "MPLBACKEND": "agg",  # no window for a figure
    "MATPLOTLIBRC": os.devnull,  # none of the user's settings for Matplotlib
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # no warning from the kernel's debugger
}
# A socket's whole path must fit in about 100 bytes.
_LONGEST_TEMPORARY_FOLDER = 60
# The figures' font has all of Latin, Greek and Cyrillic, which end here.
_SURELY_IN_FONT = "\u052f"


def run(
    figure: FigureExhibit, look: FigureLook, *, notebook: Path, numbers: Path, output: list[Path]
) -> None:
    """The notebook runs in the folder of its executed copy, so that copy can be run again there."""
    png, pdf, svg, untitled, executed = output
    parameters = {
        "data": os.path.relpath(numbers.resolve(), executed.parent.resolve()),
        "stem": os.path.relpath(png.resolve().with_suffix(""), executed.parent.resolve()),
        "heading": figure.heading,
        "title": figure.title,
        "reading": figure.reading,
        **({"depends": figure.depends} if figure.depends else {}),
        **figure.parameters,
    }
    # Kept outside the job's outputs, which Snakemake deletes after a failure.
    attempt = executed.with_suffix(".failed.ipynb")
    _copy_notebook(notebook, attempt, look, is_own=figure.is_own)
    with _socket_folder() as folder:
        _use_private_kernel(Path(folder))
        try:
            papermill.execute_notebook(
                # Relative, as papermill would take braces in a folder's name for parameters.
                str(attempt),
                str(attempt),
                parameters,
                kernel_name="python3",
                language="python",
                cwd=executed.parent,
                progress_bar=False,
                stdout_file=sys.stdout,
                stderr_file=sys.stderr,
                request_save_on_cell_execute=False,
                # Kernels that start together can race for TCP ports.
                config=Config(KernelManager={"transport": "ipc", "ip": f"{folder}/socket"}),
            )
        except papermill.PapermillExecutionError as error:
            cause = f"{error.ename}: {error.evalue}"
            raise InputError(
                f"notebook {figure.notebook} failed with {cause} (see {attempt})"
            ) from error
        except RuntimeError as error:  # how Jupyter reports a kernel that died or never started
            raise InputError(f"notebook {figure.notebook} lost its kernel: {error}") from error
    if not (png.exists() and pdf.exists()):
        raise InputError(
            f"notebook {figure.notebook} must save the figure as STEM.png and STEM.pdf"
        )
    # A user's notebook need not call `publish`, and then saves only those two.
    if not svg.exists():
        write_text(svg, _as_svg(png.read_bytes()))
    if not untitled.exists():
        shutil.copyfile(pdf, untitled)
    attempt.replace(executed)
    if missing := _not_in_font(figure.title + numbers.read_text(encoding="utf-8")):
        note(f"The figures' font lacks {missing}, so {png} shows boxes in their place.")


def _as_svg(png: bytes) -> str:
    width, height = struct.unpack(">II", png[16:24].rjust(8, b"\0"))  # from the PNG's header
    size, content = f'width="{width}" height="{height}"', base64.b64encode(png).decode()
    image = f'<image {size} href="data:image/png;base64,{content}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>\n'


def _copy_notebook(original: Path, copy: Path, look: FigureLook, *, is_own: bool) -> None:
    """The copy gains first cells: for the look, and to import from beside a user's original."""
    notebook = nbformat.v4.upgrade(nbformat.read(original, as_version=4))
    if look != FigureLook():
        source = "from poissonness.common.display.style import choose\n\n"
        source += f"choose({look.style!r}, titles={look.titles})"
        notebook.cells.insert(0, nbformat.v4.new_code_cell(source))
    if is_own:
        source = "from poissonness.studies.loading import import_beside\n\n"
        source += f"import_beside({str(original)!r})"
        notebook.cells.insert(0, nbformat.v4.new_code_cell(source))
    write_text(copy, json.dumps(notebook))


def _socket_folder() -> tempfile.TemporaryDirectory[str]:
    too_long = len(os.fsencode(tempfile.gettempdir())) > _LONGEST_TEMPORARY_FOLDER
    return tempfile.TemporaryDirectory(dir="/tmp" if too_long else None)


def _use_private_kernel(folder: Path) -> None:
    """This interpreter, whatever kernels and IPython settings the user has."""
    kernel = folder / "kernels" / "python3"
    kernel.mkdir(parents=True)
    # -P keeps the working folder from hiding a module. The kernel would log its own shutdown.
    command = [sys.executable, "-P", "-m", "ipykernel_launcher"]
    command += ["-f", "{connection_file}", "--HistoryManager.enabled=False", "--log-level=CRITICAL"]
    specification = {"argv": command, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(specification))
    os.environ.update(JUPYTER_PATH=str(folder), IPYTHONDIR=str(folder))
    os.environ.update(_KERNEL_SETTINGS)


def _not_in_font(text: str) -> str:
    rare = sorted({character for character in text if character > _SURELY_IN_FONT})
    if not rare:
        return ""
    from matplotlib import font_manager

    glyphs = font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap()
    return " ".join(character for character in rare if ord(character) not in glyphs)
