"""The earlier names of modules that have moved. Pickles, and users' notebooks, still use them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# An entry also covers the modules inside it.
MOVED = {
    "checks": "logs.checks",
    "display": "common.display",
    "errors": "common.errors",
    "library": "logs.library",
    "loading": "studies.loading",
    "model": "logs.model",
    "options": "common.options",
    "reading": "logs.reading",
    "reports": "logs.reports",
    "runner": "studies.runner",
    "staffing": "logs.staffing",
}


class MovedModules:
    """For the front of `sys.meta_path`. An earlier name gives the very module of today's name."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        top, dot, rest = inner.partition(".")
        if package != "poissonness" or top not in MOVED:
            return None
        today = import_module(f"{package}.{MOVED[top]}{dot}{rest}")
        return ModuleSpec(name, self, loader_state=today)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        assert placeholder.__spec__
        sys.modules[placeholder.__name__] = placeholder.__spec__.loader_state
