"""The names by which a study file asks for a test: "lewis", "cu_ad", "simes:cu+lewis"."""

from typing import NamedTuple

from poissonness.errors import InputError
from poissonness.stats.count_methods import STUDY_COUNT_METHODS
from poissonness.stats.distances import Distance
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import Use

_SUFFIXES = {"_ad": Distance.ANDERSON_DARLING, "_greater": Distance.GREATER, "_less": Distance.LESS}


class Procedure(NamedTuple):
    method: str
    distance: Distance = Distance.TWO_SIDED
    parts: tuple[str, ...] = ()


def procedure(name: str, sampling: str) -> Procedure:
    combination, _, listed = name.partition(":")
    if combination in ("bonferroni", "holm", "simes") and listed:
        parts = tuple(listed.split("+"))
        if not any(procedure(part, sampling).parts for part in parts):
            return Procedure(combination, parts=parts)
    if sampling == "counts":
        known = {method: Procedure(method) for method in STUDY_COUNT_METHODS}
    else:
        tests = gap_tests(Use.SAMPLE_STUDY if sampling == "fixed_n" else Use.ARRIVAL_STUDY)
        known = {method: Procedure(method) for method in tests}
        for method in (test.name for test in tests.values() if test.takes_distance):
            known |= {method + end: Procedure(method, kind) for end, kind in _SUFFIXES.items()}
    if name not in known:
        plain = ", ".join(key for key, found in known.items() if key == found.method)
        raise InputError(f"{name!r} is no test for sampling {sampling}; choose from {plain}")
    return known[name]


def single_tests(names: list[str], sampling: str) -> list[str]:
    """The tests that must be computed, with each composite replaced by its parts."""
    parts = (procedure(name, sampling).parts or (name,) for name in names)
    return list(dict.fromkeys(part for group in parts for part in group))
