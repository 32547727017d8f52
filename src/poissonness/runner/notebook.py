"""Stage 5: run a figure's notebook through papermill."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from poissonness.errors import InputError
from poissonness.files import PROJECT
from poissonness.study.labels import PAPER_NAMES, exhibit_name


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    sys.modules["black"] = None  # type: ignore[assignment]  # papermill would load it, slowly
    import papermill

    png, _, executed = outputs
    source = PROJECT / "notebooks" / f"{job['notebook']}.ipynb"
    number = exhibit_name(png.parent.name, png.stem)
    parameters = {
        "data": str(inputs[0]),
        "stem": str(png.with_suffix("")),
        "heading": f"{PAPER_NAMES[png.parent.name]}, {number}" if number else "",
        "title": job["title"],
        "reading": job["reading"],
        **job["options"],
    }
    # Kept outside the job's outputs, which Snakemake deletes after a failure.
    attempt = executed.with_suffix(".failed.ipynb")
    with tempfile.TemporaryDirectory() as folder:
        _use_private_kernel(Path(folder))
        try:
            papermill.execute_notebook(
                source,
                attempt,
                parameters,
                kernel_name="poissonness",
                progress_bar=False,
                request_save_on_cell_execute=False,
                config=_local_sockets(Path(folder)),
            )
        except papermill.PapermillExecutionError as error:
            cause = f"{error.ename}: {error.evalue}"
            raise InputError(f"notebook {source} failed with {cause} (see {attempt})") from error
    attempt.replace(executed)


def _use_private_kernel(folder: Path) -> None:
    """This interpreter, whatever kernels and IPython settings the user has."""
    kernel = folder / "kernels" / "poissonness"
    kernel.mkdir(parents=True)
    start = "from poissonness.runner.kernel import start; start()"
    command = [sys.executable, "-c", start, "-f", "{connection_file}"]
    specification = {"argv": command, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(specification))
    os.environ.update(JUPYTER_PATH=str(folder), IPYTHONDIR=str(folder), MPLBACKEND="agg")


def _local_sockets(folder: Path) -> Any:
    """Kernels that start together can race for TCP ports."""
    from traitlets.config import Config

    return Config(KernelManager={"transport": "ipc", "ip": str(folder / "socket")})
