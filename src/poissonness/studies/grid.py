"""The key `vary`, which makes a case for each combination of some parameters' values."""

import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pydantic import JsonValue

from poissonness.common.errors import InputError
from poissonness.studies.cases import case_from
from poissonness.studies.keys import no_repeats
from poissonness.studies.processes.declared import Declared, Fault, under, with_example
from poissonness.studies.processes.model import Model
from poissonness.studies.summary import Varied

_EXAMPLE = "gamma: {scipy: gamma, vary: {a: [0.7, 0.85, 1.2]}}"
# Each case is checked, and takes a panel of a figure.
_LARGEST_GRID = 1000


class _Grid(Declared):
    vary: dict[str, list[JsonValue]]


def grid_cases(
    family: str, given: Mapping[str, object], folder: Path
) -> Iterator[tuple[str, Model, Varied]]:
    """A case's name, such as "gamma(a=0.7)", depends on its own values alone, as its samples do."""
    fixed = {key: value for key, value in given.items() if key != "vary"}
    with with_example(_EXAMPLE):
        grid = _Grid.parse({"vary": given["vary"]}).vary
        _check(grid, fixed)
        for values in itertools.product(*grid.values()):
            parameters = dict(zip(grid, values, strict=True))
            shown = ", ".join(f"{key}={_shown(parameters[key])}" for key in sorted(grid))
            try:
                model = case_from(fixed | parameters).checked(folder)
            except InputError as error:
                raise Fault(["vary"], f"with {shown}, {error}") from error
            yield f"{family}({shown})", model, Varied(family, parameters)


def with_members(names: Sequence[str], varied: Mapping[str, Varied]) -> list[str]:
    """In a list of cases, a grid's name stands for all of its cases."""
    members = ([c for c, v in varied.items() if v.family == name] or [name] for name in names)
    return [case for cases in members for case in cases]


def _check(grid: dict[str, list[JsonValue]], fixed: Mapping[str, object]) -> None:
    if not grid:
        raise Fault(["vary"], "must name a parameter")
    for key, values in grid.items():
        with under("vary", key):
            if key in fixed:
                raise InputError("also has a fixed value")
            if not no_repeats(tuple(map(_shown, values))):
                raise InputError("must have at least one value")
    if (cases := math.prod(map(len, grid.values()))) > _LARGEST_GRID:
        raise Fault(["vary"], f"gives {cases:,} cases, and the most is {_LARGEST_GRID:,}")


def _shown(value: JsonValue) -> str:
    """Twelve digits, so that 2.0 is 2, and 0.1 + 0.2 is 0.3."""
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
