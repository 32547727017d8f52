"""The names by which a study file asks for a test: "lewis", "cu_ad", "simes:cu+lewis"."""

from typing import NamedTuple

from poissonness.errors import InputError

_OF_ARRIVALS = ("standard", "estimated_mean", "cu", "log", "lewis")
_OF_SAMPLES = (*_OF_ARRIVALS, "sort_log", "durbin", "cu_logf", "log_logf", "lewis_logf")
_OF_COUNTS = (
    *("anscombe", "likelihood_ratio", "dispersion", "neyman_scott"),
    *("anscombe_quarter", "anscombe_normal", "anscombe_plug_in"),
)
_SUFFIXES = {"": "two-sided", "_ad": "ad", "_greater": "greater", "_less": "less"}


class Procedure(NamedTuple):
    method: str
    distance: str = "two-sided"
    parts: tuple[str, ...] = ()


def procedure(name: str, sampling: str) -> Procedure:
    combination, _, listed = name.partition(":")
    if combination in ("bonferroni", "holm", "simes") and listed:
        parts = tuple(listed.split("+"))
        if not any(procedure(part, sampling).parts for part in parts):
            return Procedure(combination, parts=parts)
    if sampling == "counts":
        known = {method: Procedure(method) for method in _OF_COUNTS}
    else:
        methods = _OF_SAMPLES if sampling == "fixed_n" else _OF_ARRIVALS
        known = {m + end: Procedure(m, kind) for m in methods for end, kind in _SUFFIXES.items()}
        known |= {method: Procedure(method) for method in ("lilliefors", "omnibus")}
    if name not in known:
        plain = ", ".join(key for key, found in known.items() if key == found.method)
        raise InputError(f"{name!r} is no test for sampling {sampling}; choose from {plain}")
    return known[name]


def single_tests(names: list[str], sampling: str) -> list[str]:
    """The tests that must be computed, with each composite replaced by its parts."""
    parts = (procedure(name, sampling).parts or (name,) for name in names)
    return list(dict.fromkeys(part for group in parts for part in group))
