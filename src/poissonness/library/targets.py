"""The targets of a plan, as they are typed: 80/20, 95/4h, 3%."""

import re

from poissonness.analysis.staffing.terms import Target
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.times.schedule import parse_length
from poissonness.text import folded, quoted

_NUMBER = r"\d*\.?\d+"


class _Default(str):
    """Told apart from the same text given by the caller, which must hold beside `abandon`."""


USUAL_TARGET: str = _Default("80/20")


def parse_targets(
    target: str, abandon: str | float | None, *, callers_hang_up: bool
) -> tuple[tuple[Target, ...], float]:
    """The targets, and the wait in seconds that counts as answered in time."""
    level, within = _service_level(str(target))
    if abandon is None:
        return (level,), within
    if not callers_hang_up:
        raise InputError(
            f"{option('abandon')} needs the callers' mean patience, "
            f"as in {option('patience', '3min')}"
        )
    most = _abandonment(str(abandon))
    return ((most,) if isinstance(target, _Default) else (level, most)), within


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


def _abandonment(text: str) -> Target:
    name = option("abandon")
    found = re.fullmatch(rf"({_NUMBER}) ?(%?)", folded(text))
    # Without the sign, 0.03 can only be a share, but 0.5 and 3 may be percentages.
    if not found or float(found[1]) >= (100 if found[2] else 0.5):
        raise InputError(f"{name} takes a percentage under 100, such as 3%, not {quoted(text)}")
    if not float(found[1]):
        raise InputError(
            f"{name} {quoted(text)} is impossible: with any number of agents, some callers may "
            "wait and hang up. Allow more than 0%"
        )
    return Target("abandoned", float(found[1]) / (100 if found[2] else 1))
