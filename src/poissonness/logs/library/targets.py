"""What a plan is asked for, as it is typed: 80/20, 95/4h, 3%."""

import numbers
import re

import numpy as np

from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, quoted
from poissonness.logs.library.keywords import Length, length_of
from poissonness.logs.reading.times.schedule import parse_length
from poissonness.logs.staffing.terms import Target

_NUMBER = r"\d*\.?\d+"
_USUAL_TARGET = "80/20"


def parse_targets(
    target: str | None,
    abandon: str | float | None,
    mean_wait: Length | None,
    *,
    callers_hang_up: bool,
) -> tuple[tuple[Target, ...], float]:
    """The targets, and the wait in seconds that counts as answered in time."""
    level, within = _service_level(_USUAL_TARGET if target is None else str(target))
    others = []
    if abandon is not None:
        others.append(_abandonment(abandon, callers_hang_up=callers_hang_up))
    if mean_wait is not None:
        others.append(_mean_wait(mean_wait))
    return ((*others,) if others and target is None else (level, *others)), within


def parse_max_occupancy(given: str | float | None) -> float | None:
    if given is None:
        return None
    if not 0 < (share := _share(given)) <= 1:
        raise InputError(
            f"{option('max_occupancy')} takes a percentage above 0 and up to 100, such as 85%, "
            f"not {given!r}"
        )
    return share


def parse_shrinkage(given: str | float | None) -> float:
    share = 0.0 if given is None else _share(given)
    if share == 1:
        raise InputError(f"{option('shrinkage')} {given!r} is impossible: nobody would take calls")
    if not 0 <= share < 1:
        raise InputError(
            f"{option('shrinkage')} takes a percentage under 100, such as 30%, not {given!r}"
        )
    return share


def _share(given: str | float) -> float:
    """From 85% or 0.85. NaN for anything else."""
    if isinstance(given, numbers.Real) and not isinstance(given, bool):
        return float(given)
    found = re.fullmatch(rf"({_NUMBER}) ?(%?)", folded(str(given)))
    return float(found[1]) / (100 if found[2] else 1) if found else np.nan


def _service_level(text: str) -> tuple[Target, float]:
    name = option("target")
    found = re.fullmatch(rf"({_NUMBER}) ?%? ?/ ?({_NUMBER}) ?([a-z]*)", folded(text))
    if not found or float(found[1]) <= 1:
        raise InputError(
            f"{name} takes a percentage and a wait, as in 80/20 for 80% within 20 seconds "
            f"or 95/4h, not {quoted(text)}"
        )
    if float(found[1]) >= 100:
        raise InputError(
            f"{name} {quoted(text)} is impossible: calls come at random, so with any number of "
            "agents some may wait. Ask for less than 100%"
        )
    wait = found[2] + (found[3] or "s")
    within = parse_length(wait, name, has_clock=True) if float(found[2]) else 0.0
    return Target("service_level", float(found[1]) / 100), within


def _mean_wait(given: Length) -> Target:
    seconds = length_of("mean_wait", given, has_clock=True)
    if not seconds or seconds == np.inf:
        raise InputError(f"{option('mean_wait')} takes a length such as 30s, not {given!r}")
    return Target("mean_wait", seconds)


def _abandonment(given: str | float, *, callers_hang_up: bool) -> Target:
    name, share = option("abandon"), _share(given)
    if not callers_hang_up:
        raise InputError(
            f"{name} needs the callers' mean patience, as in {option('patience', '3min')}"
        )
    # Without the sign, 0.03 can only be a share, but 0.5 and 3 may be percentages.
    if not 0 <= share < (1 if "%" in str(given) else 0.5):
        raise InputError(f"{name} takes a percentage under 100, such as 3%, not {given!r}")
    if not share:
        raise InputError(
            f"{name} {given!r} is impossible: with any number of agents, some callers may "
            "wait and hang up. Allow more than 0%"
        )
    return Target("abandoned", share)
