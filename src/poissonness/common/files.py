"""Where the workflow's own files are, and how any file is written safely or compared."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from poissonness.common.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
# The folder that holds the Snakefile: inside the package in a wheel, else the checkout.
PROJECT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Write under a unique name and rename at the end, so `path` is whole or untouched."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as stream:
            yield stream
        partial.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        if partial.exists():
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with writing(path) as stream:
        stream.write(text.encode())


def checksum(file: Path) -> str | None:
    """Its SHA-256, or None if it cannot be read."""
    try:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def same_content(one: Path, other: Path) -> bool:
    return one.exists() and checksum(one) == checksum(other)


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is truncated or damaged: delete it, and run again to remake it")
