# The rules run the installed package, with the studies, notebooks and data that came with it. That
# must be the copy beside this Snakefile, or an identical one. The check is here, and not in the
# package, because the installed package may be one that lacks it.
import re
import shlex
import sys
from pathlib import Path

# Hidden files, editors' backups, caches, and the folder in which a wheel carries the workflow.
NOT_COMPARED = re.compile(r"\..*|.*~|__pycache__|_workflow")


def contents(package, project):
    """The files that the workflow takes from a copy of the project, by their names in a checkout."""
    found = {f"src/poissonness/{path.relative_to(package)}": path for path in package.rglob("*")}
    for pattern in (
        "config/studies/*.yaml",
        "config/studies/extended/*",
        "notebooks/*.ipynb",
        "resources/**/*.csv",
    ):
        found |= {str(path.relative_to(project)): path for path in project.glob(pattern)}
    return {
        name: path.read_bytes()
        for name, path in found.items()
        if path.is_file() and not any(map(NOT_COMPARED.fullmatch, Path(name).parts))
    }


def check_installed_package(here):
    def stop(cause):
        install = shlex.join([sys.executable, "-m", "pip", "install", "--editable", str(here)])
        print(f"Error: {cause} Run `make` in {here}, or install it:\n  {install}", file=sys.stderr)
        sys.exit(2)

    try:
        from poissonness.common.files import PACKAGE, PROJECT
    except ModuleNotFoundError:
        stop("the package poissonness is not installed beside Snakemake.")
    if PROJECT == here:
        return
    ours, installed = contents(here / "src" / "poissonness", here), contents(PACKAGE, PROJECT)
    for name in sorted(ours | installed):
        if ours.get(name) != installed.get(name):
            stop(f"the installed poissonness, in {PACKAGE}, is another copy: its {name} differs.")


check_installed_package(Path(str(workflow.current_basedir)).resolve().parents[1])
