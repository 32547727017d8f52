"""Finding the things of one kind, such as tests or file formats, so that each is declared once."""

import inspect
import pkgutil
from importlib import import_module
from typing import Any


def discover(package: str, base: type) -> list[Any]:
    """The concrete subclasses of `base` that the modules of `package` define, module by module."""
    found = []
    for entry in pkgutil.iter_modules(import_module(package).__path__):
        module = import_module(f"{package}.{entry.name}")
        found += [
            member
            for member in vars(module).values()
            if inspect.isclass(member)
            and member.__module__ == module.__name__
            and issubclass(member, base)
            and not inspect.isabstract(member)
        ]
    return found
