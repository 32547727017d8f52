"""Which files and libraries a job's code consists of, since Snakemake does not follow imports."""

import ast
import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from importlib.util import resolve_name
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import PACKAGE, PROJECT

_ROOT, _REGISTRY = PACKAGE.name, f"{PACKAGE.name}.common.registry"
_PACKAGE_IN_CHECKOUT = Path("src", _ROOT)
# The libraries whose versions may change a number, and those that may change a figure.
NUMERICAL = ("numpy", "scipy", "numba")
DRAWING = (*NUMERICAL, "matplotlib", "pandas")
installed_version = cache(version)


def checksum(file: Path) -> str | None:
    """Its SHA-256, or None if it cannot be read."""
    try:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


@cache
def digest(files: tuple[Path, ...]) -> dict[str, str | None]:
    """The checksums by name. Our own files are named as in a checkout, wherever they are."""
    return dict(map(_named_checksum, files))


@cache
def _named_checksum(file: Path) -> tuple[str, str | None]:
    name = file
    if file.is_relative_to(PROJECT):
        name = file.relative_to(PROJECT)
    elif file.is_relative_to(PACKAGE):  # installed from a wheel
        name = _PACKAGE_IN_CHECKOUT / file.relative_to(PACKAGE)
    return str(name), checksum(file)


def file_named(name: str) -> Path:
    """The file behind a name in a digest."""
    if Path(name).is_relative_to(_PACKAGE_IN_CHECKOUT):
        return PACKAGE / Path(name).relative_to(_PACKAGE_IN_CHECKOUT)
    return PROJECT / name


@cache
def module_files(module: str, without: tuple[str, ...] = ()) -> tuple[Path, ...]:
    return tuple(code_files([module], without))


@cache
def script_files(script: Path) -> tuple[Path, ...]:
    """A Python file or a notebook, with what it imports from beside it and from this package."""
    cells = _code_cells(script) if script.suffix == ".ipynb" else [script.read_bytes()]
    modules = (name for cell in cells for name in imported_modules(cell, "", script.parent))
    return (script, *code_files(modules, beside=script.parent))


def code_files(
    modules: Iterable[str], without: Iterable[str] = (), beside: Path | None = None
) -> list[Path]:
    """The modules, and what they import from this package or from the folder `beside`.

    Our data files count with the module that they are named after. A package that discovers its
    modules is covered whole. Imports of `without` are not followed.
    """
    seen, waiting = set(without), list(modules)
    files: list[Path] = []
    while waiting:
        module = waiting.pop()
        if module in seen or not (path := _source_of(module, beside)):
            continue
        seen.add(module)
        is_ours = module.partition(".")[0] == _ROOT
        files += path.parent.glob(f"{path.stem}.*") if is_ours else [path]
        imported = _imports_of_file(path, module, None if is_ours else beside)
        waiting += imported
        # The root's imports are lazy: they run only for code that takes a name from it.
        if (parent := module.rpartition(".")[0]) not in ("", _ROOT):
            waiting.append(parent)
        if path.stem == "__init__" and _REGISTRY in imported:
            waiting += [f"{module}.{sibling.stem}" for sibling in path.parent.iterdir()]
    return sorted(files)


def imported_modules(source: str | bytes, package: str, beside: Path | None = None) -> list[str]:
    modules: list[str] = []
    try:
        for node in _statements(ast.parse(source)):
            if isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                origin = resolve_name("." * node.level + (node.module or ""), package)
                for alias in node.names:
                    submodule = f"{origin}.{alias.name}"
                    modules.append(submodule if _source_of(submodule, beside) else origin)
    except (SyntaxError, ValueError, ImportError):  # not plain Python: running it will tell
        pass
    return modules


def _code_cells(notebook: Path) -> list[str]:
    """Without their lines of IPython's own syntax."""
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{notebook} is not a Jupyter notebook") from error
    return [re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", cell) for cell in code]


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, but far quicker for not entering expressions, which hold no imports."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


@cache
def _imports_of_file(path: Path, module: str, beside: Path | None) -> list[str]:
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    return imported_modules(path.read_bytes(), package, beside)


@cache
def _source_of(module: str, beside: Path | None) -> Path | None:
    parts = module.split(".")
    folder = PACKAGE.parent if parts[0] == _ROOT else beside
    if folder is None:
        return None
    stem = folder.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_name(f"{stem.name}.py"))
    return next((path for path in candidates if path.is_file()), None)
