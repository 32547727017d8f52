"""From the name or description of a model to its gaps.

A description is a mapping: ``{"model": "erlang", "k": 2}``, ``{"scipy": "gamma", "a": 2}``, or
``{"generator": "file.py:function", ...}``. The papers' names, such as "e2", abbreviate them.
"""

import itertools
import re
import runpy
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.processes import renewal

Description = dict[str, Any]

_NUMBER = r"\d+(?:\.\d+)?"
_NAMES = {
    "exp(?:onential)?": "exponential",
    r"e(?P<k>\d+)": "erlang",
    f"h2_(?P<scv>{_NUMBER})": "hyperexponential",
    "mixture": "mixture",
    f"ln_(?P<variance>{_NUMBER})": "lognormal",
    f"rri_(?P<p>{_NUMBER})": "rri",
    f"rrih2_(?P<p>{_NUMBER})": "rrih2",
    r"mh2_(?P<m>\d+)": "mh2",
    "normal": "normal",
    r"e(?P<k>\d+)_normal": "erlang_normal",
}
# The papers name an EARMA process by the sum of its autocorrelations.
_EARMA = {
    "earma_0.25": (0.75, 0.5),
    "earma_0.5": (0.5, 0.5),
    "earma_1": (0.5, 0.75),
    "earma_3": (0.0, 0.75),
    "earma_5.25": (0.25, 0.9),
}
# Gaps are drawn this many to a row at a time, so a longer path begins with the shorter one.
_CHUNK = 256


def describe(name: str) -> Description:
    if name in _EARMA:
        beta, rho = _EARMA[name]
        return {"model": "earma", "beta": beta, "rho": rho}
    for pattern, model in _NAMES.items():
        if match := re.fullmatch(pattern, name):
            found = match.groupdict().items()
            return {"model": model} | {k: int(v) if k in "km" else float(v) for k, v in found}
    raise InputError(f"{name!r} names no model; try exp, e2, h2_4, ln_1, rri_0.5 or earma_1")


def parameters(description: Description) -> dict[str, Any]:
    source_keys = ("model", "scipy", "generator", "checksum")
    return {key: value for key, value in description.items() if key not in source_keys}


def frozen_scipy(description: Description) -> Any:
    """A positive distribution is scaled to mean 1, as in the papers, unless it says otherwise."""
    import scipy.stats

    name, given = description["scipy"], parameters(description)
    family = getattr(scipy.stats, name, None)
    if not isinstance(family, scipy.stats.rv_continuous):
        raise InputError(f"{name!r} is not a continuous distribution of scipy.stats")
    shapes = (family.shapes or "").replace(",", " ").split()
    if wrong := sorted(set(shapes) ^ (set(given) - {"loc", "scale"})):
        takes = ", ".join([*shapes, "loc", "scale"])
        raise InputError(f"{wrong[0]} is missing or unknown: {name} takes {takes}")
    frozen = family(**given)
    if np.isnan(frozen.support()[0]):
        raise InputError(f"{given} are not valid parameters of {name}")
    if "scale" in given or "loc" in given or frozen.support()[0] < 0:
        return frozen
    if not np.isfinite(mean := frozen.mean()):
        raise InputError(f"{name} has no finite mean with {given}, so give its scale")
    return family(**given, scale=1 / mean)


def support_is_positive(description: Description) -> bool:
    if "scipy" in description:
        return bool(frozen_scipy(description).support()[0] >= 0)
    return description.get("model") not in ("normal", "erlang_normal")


def mean(description: Description) -> float:
    if "scipy" in description:
        return float(frozen_scipy(description).mean())
    return float(support_is_positive(description))


@cache
def user_function(reference: str) -> Callable[..., Any]:
    path, _, name = reference.rpartition(":")
    try:
        function = runpy.run_path(path).get(name)
    except Exception as error:
        raise InputError(f"cannot load {path}: {type(error).__name__}: {error}") from error
    if not callable(function):
        raise InputError(f"{path} defines no function {name!r}")
    return function  # type: ignore[no-any-return]


def user_gaps(description: Description, rng: np.random.Generator, size: int) -> Floats:
    reference = description["generator"]
    function = user_function(reference)
    try:
        gaps = np.asarray(function(rng, size, **parameters(description)), float)
    except Exception as error:
        raise InputError(f"{reference} failed: {type(error).__name__}: {error}") from error
    if gaps.shape != (size,) or not np.isfinite(gaps).all() or gaps.min() < 0 or not gaps.any():
        raise InputError(f"{reference}(rng, {size}) must return {size} finite, non-negative gaps")
    return gaps


def chunks(
    description: Description, rng: np.random.Generator, rows: int, expected: int
) -> Iterator[Floats]:
    """The gaps of `rows` independent paths, as an endless sequence of arrays side by side."""
    size, given = (rows, _CHUNK), parameters(description)
    if "generator" in description:  # one call should cover a path, as a second starts afresh
        return (
            np.array([user_gaps(description, rng, 2 * expected) for _ in range(rows)])
            for _ in itertools.count()
        )
    if "scipy" in description:
        frozen = frozen_scipy(description)
        return (frozen.rvs(size=size, random_state=rng) for _ in itertools.count())
    model = description["model"]
    if model in ("rri", "rrih2", "earma", "mh2"):
        from poissonness.processes import dependent  # Numba is slow to import

        if model == "earma":
            return dependent.earma(rng, size, float(given["beta"]), float(given["rho"]))
        if model == "mh2":
            return dependent.superposed(rng, size, **given)
        return dependent.repeated(rng, size, **({"scv": 4} if model == "rrih2" else {}) | given)
    draw: renewal.Draw = getattr(renewal, model)(**given)
    return (draw(rng, size) for _ in itertools.count())
