"""The model of a case: an arrival model, or one that a sampling scheme brings with it."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, SerializeAsAny

from poissonness.common.errors import InputError
from poissonness.studies.processes.catalogue import model_from
from poissonness.studies.processes.model import ArrivalModel, Model
from poissonness.studies.processes.models import label_of, model_named
from poissonness.studies.sampling import schemes


def models_of_schemes() -> dict[str, type[Model]]:
    kinds = (scheme.case_type for scheme in schemes().values())
    return {kind.model_fields["model"].default: kind for kind in kinds if kind is not ArrivalModel}


def case_from(given: object) -> Model:
    return model_from(given, models_of_schemes())


def case_label(name: str) -> str:
    """A name that is a list of numbers, such as "n=20;lambda=5", is written as a formula."""
    if re.fullmatch(r"\w+=[\d.]+(;\w+=[\d.]+)+(±[\d.]+%)?", name):
        spaced = name.replace("=", " = ").replace(";", ", ").replace("±", " ± ")
        return re.sub(r"\balpha\b", "α", re.sub(r"\blambda\b", "λ", spaced))
    return label_of(name) or name


def case_labels(cases: Mapping[str, Model]) -> dict[str, str]:
    """A name is left as typed if its label is that of another model, or another case's name."""
    labels = {}
    for name, model in cases.items():
        try:
            is_own = bool(label_of(name)) and model_named(name) != model
        except InputError:  # such as h2_0, which only looks like a short name
            is_own = True
        labels[name] = name if is_own or case_label(name) in cases else case_label(name)
    return labels


AnyModel = Annotated[SerializeAsAny[Model], BeforeValidator(case_from)]
