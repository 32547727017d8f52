"""The sampling schemes. Each subclass of `Experiment` in this folder is one."""

from collections.abc import Container
from functools import cache
from typing import Annotated

from pydantic import BeforeValidator, SerializeAsAny

from poissonness.common.errors import InputError
from poissonness.common.registry import discover
from poissonness.studies.processes.declared import Fault
from poissonness.studies.processes.model import Model
from poissonness.studies.sampling.experiment import Experiment


@cache
def schemes() -> dict[str, type[Experiment]]:
    return {kind.model_fields["sampling"].default: kind for kind in discover(__name__, Experiment)}


def experiment_keys() -> list[str]:
    return list(dict.fromkeys(key for kind in schemes().values() for key in kind.key_names()))


def implied_sampling(keys: Container[str], model: Model, usual: str) -> str:
    """For an experiment that names none: what its first case needs, or what its keys ask for."""
    suited = {name: kind for name, kind in schemes().items() if isinstance(model, kind.case_type)}
    if len(suited) == 1:
        return next(iter(suited))
    asked_for = (name for name, kind in suited.items() if kind.implied_by in keys)
    return next(asked_for, usual)


def experiment_from(given: object) -> Experiment:
    """From a mapping that names its sampling."""
    if isinstance(given, Experiment):
        return given
    if not isinstance(given, dict):
        raise InputError("must be a mapping")
    name = given.get("sampling")
    if not isinstance(name, str) or name not in schemes():
        raise Fault(["sampling"], f"must be one of {', '.join(schemes())}")
    for key in given:
        if key not in schemes()[name].key_names() and key in experiment_keys():
            raise Fault([key], f"has no meaning when sampling is {name}")
    return schemes()[name].parse(given)


AnyExperiment = Annotated[SerializeAsAny[Experiment], BeforeValidator(experiment_from)]
