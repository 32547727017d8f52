"""A fingerprint of the code that a module runs, since Snakemake does not follow imports."""

import ast
import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from poissonness.errors import InputError
from poissonness.files import PACKAGE

_ROOT, _REGISTRY = PACKAGE.name, f"{PACKAGE.name}.registry"


@cache
def code_digest(*modules: str, without: tuple[str, ...] = ()) -> str:
    return files_digest(code_files(modules, without))


def code_files(modules: Iterable[str], without: Iterable[str] = ()) -> list[Path]:
    """The modules, what they import from this package, and data files named after any of them.

    A package that discovers its modules is covered whole. Imports of `without` are not followed.
    """
    seen, waiting = set(without), list(modules)
    files: list[Path] = []
    while waiting:
        module = waiting.pop()
        if module in seen or not (path := _source_of(module)):
            continue
        seen.add(module)
        files += path.parent.glob(f"{path.stem}.*")
        imported = _imports_of_file(path, module)
        waiting += imported
        # The root's imports are lazy: they run only for code that takes a name from it.
        if (parent := module.rpartition(".")[0]) != _ROOT:
            waiting.append(parent)
        if path.stem == "__init__" and _REGISTRY in imported:
            waiting += [f"{module}.{sibling.stem}" for sibling in path.parent.iterdir()]
    return sorted(files)


def files_digest(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()[:16]


def notebook_digest(notebook: Path) -> str:
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{notebook} is not a Jupyter notebook") from error
    modules: list[str] = []
    for cell in code:
        try:
            modules += imported_modules(re.sub(r"(?m)^\s*[%!].*", "", cell), package="")
        except (SyntaxError, ImportError):  # not plain Python: running it will tell
            continue
    return files_digest([notebook, *code_files(modules)])


def imported_modules(source: str, package: str) -> Iterator[str]:
    for node in _statements(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                submodule = f"{origin}.{alias.name}"
                yield submodule if _source_of(submodule) else origin


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, but far quicker for not entering expressions, which hold no imports."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


@cache
def _imports_of_file(path: Path, module: str) -> tuple[str, ...]:
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    return tuple(imported_modules(path.read_text(encoding="utf-8"), package))


@cache
def _source_of(module: str) -> Path | None:
    root, *parts = module.split(".")
    stem = PACKAGE.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_name(f"{stem.name}.py")) if root == _ROOT else ()
    return next((path for path in candidates if path.is_file()), None)
