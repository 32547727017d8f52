"""A fingerprint of the code that a module runs, since Snakemake does not follow imports."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from poissonness.files import PACKAGE


@cache
def code_digest(*modules: str, without: tuple[str, ...] = ()) -> str:
    """Covers the modules, their imports from this package, and data files named after them."""
    seen, waiting = set(without), list(modules)
    files: list[Path] = []
    while waiting:
        module = waiting.pop()
        path = PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
        if module not in seen and module != "poissonness" and path.is_file():
            seen.add(module)
            files += path.parent.glob(f"{path.stem}.*")
            waiting += imported_modules(path.read_text(encoding="utf-8"))
    return files_digest(*sorted(files))


def files_digest(*files: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


@cache
def imported_modules(source: str) -> tuple[str, ...]:
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("poissonness"):
            names += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
    return tuple(names)
