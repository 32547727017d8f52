"""The arrival models. Each class in this folder is one: names, labels and the schema follow."""

from functools import cache

from poissonness.common.errors import InputError
from poissonness.common.registry import discover
from poissonness.studies.processes.model import NamedModel


@cache
def named_models() -> dict[str, type[NamedModel]]:
    return {kind.model_fields["model"].default: kind for kind in discover(__name__, NamedModel)}


def model_named(name: str) -> NamedModel:
    """The model with a short name such as "e2". One without parameters also has its full name."""
    for full_name, kind in named_models().items():
        numbers = {} if name == full_name else kind.numbers_in(name)
        if numbers is not None:
            return kind.parse(kind.parameters_from(numbers))
    forms = ", ".join(kind.short_name for kind in named_models().values())
    raise InputError(f"{name!r} names no model; the names are {forms}")


def label_of(name: str) -> str | None:
    """How a model's short name is shown to a reader."""
    for kind in named_models().values():
        if (numbers := kind.numbers_in(name)) is not None:
            return kind.label.format(**numbers)
    return None
