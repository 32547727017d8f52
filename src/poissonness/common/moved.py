"""The earlier names of modules that have moved. Pickles, and users' notebooks, still use them."""

import sys
from collections.abc import MutableSequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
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
    "runner.figures": "studies.exhibits.drawing",
    "staffing": "logs.staffing",
    "text": "common.text",
}


class _Importer:
    """An earlier name gives an empty module, which looks up each attribute in today's."""

    def find_spec(self, name: str, target: object = None) -> ModuleSpec | None:
        inner = name.partition(".")[2]
        top, dot, rest = (inner, "", "") if inner in MOVED else inner.partition(".")
        if top not in MOVED or not find_spec(today := f"poissonness.{MOVED[top]}{dot}{rest}"):
            return None
        spec = ModuleSpec(name, self, loader_state=today)  # type: ignore[arg-type]
        spec.submodule_search_locations = [__file__]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        vars(module)["__getattr__"] = partial(getattr, import_module(module.__spec__.loader_state))


def keep_earlier_names(package_path: MutableSequence[str]) -> None:
    """As one more place on the package's own path, so that no other import is affected."""
    sys.path_importer_cache[__file__] = _Importer()
    package_path.append(__file__)
