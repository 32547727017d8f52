"""Every notebook runs as it stands, with only what a fresh clone has."""

import shutil

import nbformat
import pytest
from running import jupyter_execute

from poissonness.common.files import PROJECT

NOTEBOOKS = sorted((PROJECT / "notebooks").glob("*.ipynb"))
TUTORIALS = sorted((PROJECT / "notebooks/tutorials").glob("*.ipynb"))


@pytest.mark.slow
@pytest.mark.parametrize("notebook", NOTEBOOKS + TUTORIALS, ids=lambda path: path.stem)
def test_it_runs_and_writes_over_nothing(notebook, tmp_path):
    for name in ("figures", "notebooks", "resources", "tables"):
        shutil.copytree(PROJECT / name, tmp_path / name)
    before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.*")}
    jupyter_execute(tmp_path / notebook.relative_to(PROJECT))
    assert {path: path.stat().st_mtime_ns for path in before} == before


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_is_stored_with_its_outputs_and_uses_the_public_library(tutorial):
    code = [cell for cell in nbformat.read(tutorial, 4).cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert any("image/png" in output.get("data", {}) for cell in code for output in cell.outputs)
    assert not any(
        "from poissonness." in c.source or "import poissonness." in c.source for c in code
    )
