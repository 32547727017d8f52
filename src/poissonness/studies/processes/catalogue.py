"""From what a study file says of a case to its model."""

import inspect
from collections.abc import Mapping

from poissonness.common.errors import InputError
from poissonness.studies.processes.declared import Fault
from poissonness.studies.processes.model import Model
from poissonness.studies.processes.models import model_named, named_models
from poissonness.studies.processes.supplied import GeneratedGaps, ScipyGaps

# The keys that stand in place of `model`.
SUPPLIED: dict[str, type[Model]] = {"scipy": ScipyGaps, "generator": GeneratedGaps}


def model_from(given: object, others: Mapping[str, type[Model]] | None = None) -> Model:
    """From a short name or a mapping. `others` are further values of the key `model`."""
    if isinstance(given, Model):
        return given
    if isinstance(given, str):
        return model_named(given)
    if inspect.isfunction(given):
        given = {"generator": given}
    if not isinstance(given, dict):
        raise InputError("must be a model's name, or a mapping")
    keys = [key for key in ("model", *SUPPLIED) if key in given]
    if len(keys) != 1:
        raise InputError("give one of the keys model, scipy and generator")
    if keys[0] in SUPPLIED:
        return SUPPLIED[keys[0]].parse(given)
    known: dict[str, type[Model]] = {**named_models(), **(others or {})}
    if not isinstance(given["model"], str) or given["model"] not in known:
        raise Fault(["model"], f"must be one of {', '.join(known)}")
    return known[given["model"]].parse(given)
