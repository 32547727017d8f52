"""Checking the cases and the null hypothesis of a study file."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from poissonness.errors import InputError
from poissonness.processes import catalogue
from poissonness.study.documents import check, fault, schema_part

_NULL_MODELS = ("exponential", "erlang", "hyperexponential", "lognormal", "normal")


@contextmanager
def blamed_on(*path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise fault(path, str(error)) from error


def case_model(given: Any, at: list[str], folder: Path) -> dict[str, Any]:
    """The full description of a model that was given by name or as a mapping."""
    with blamed_on(*at):
        model = catalogue.describe(given) if isinstance(given, str) else dict(given)
    sources = [key for key in ("model", "scipy", "generator") if key in model]
    if len(sources) != 1:
        raise fault(at, "give one of the keys model, scipy and generator")
    check(model, "study", f"from_{sources[0]}", at)
    if "model" in model:
        check(model, "study", model["model"], at)
        rules = schema_part("study", model["model"])["properties"].items()
        return {key: rule["default"] for key, rule in rules if "default" in rule} | model
    with blamed_on(*at, sources[0]):
        if "scipy" in model:
            catalogue.frozen_scipy(model)
            return model
        file, _, function = model["generator"].rpartition(":")
        model["generator"] = f"{(folder / file).resolve()}:{function}"
        catalogue.user_gaps(model, np.random.default_rng(0), 100)
        # So that an edit to the user's file reruns its case.
        return model | {"checksum": hashlib.sha256((folder / file).read_bytes()).hexdigest()}


def null_hypothesis(given: Any, at: list[str], folder: Path) -> dict[str, Any]:
    if isinstance(given, dict) and "fit" in given:
        check(given, "study", "fitted", at)
        return given
    model = case_model(given, at, folder)
    if "scipy" not in model and model.get("model") not in _NULL_MODELS:
        raise fault(at, f"must be one of {', '.join(_NULL_MODELS)}, a scipy distribution or a fit")
    return model


def takes_negative_values(hypothesis: dict[str, Any]) -> bool:
    if "fit" in hypothesis:
        return hypothesis["fit"] in ("norm", "normal")
    return not catalogue.support_is_positive(hypothesis)
