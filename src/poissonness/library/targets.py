"""The targets of a plan, as they are typed: 80/20, 95/4h, 3%."""

import numbers
import re

import numpy as np

from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.times.schedule import parse_length
from poissonness.staffing.terms import Target
from poissonness.text import folded, quoted

_NUMBER = r"\d*\.?\d+"
_USUAL_TARGET = "80/20"


def parse_targets(
    target: str | None, abandon: str | float | None, *, callers_hang_up: bool
) -> tuple[tuple[Target, ...], float]:
    """The targets, and the wait in seconds that counts as answered in time."""
    level, within = _service_level(_USUAL_TARGET if target is None else str(target))
    if abandon is None:
        return (level,), within
    if not callers_hang_up:
        raise InputError(
            f"{option('abandon')} needs the callers' mean patience, "
            f"as in {option('patience', '3min')}"
        )
    most = _abandonment(abandon)
    return ((most,) if target is None else (level, most)), within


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


def _abandonment(given: str | float) -> Target:
    name, share, most = option("abandon"), np.nan, 0.5
    if isinstance(given, numbers.Real):
        share = float(given)
    elif found := re.fullmatch(rf"({_NUMBER}) ?(%?)", folded(str(given))):
        share, most = (float(found[1]) / 100, 1) if found[2] else (float(found[1]), most)
    # Without the sign, 0.03 can only be a share, but 0.5 and 3 may be percentages.
    if not 0 <= share < most:
        raise InputError(f"{name} takes a percentage under 100, such as 3%, not {given!r}")
    if not share:
        raise InputError(
            f"{name} {given!r} is impossible: with any number of agents, some callers may "
            "wait and hang up. Allow more than 0%"
        )
    return Target("abandoned", share)
