"""The names by which a study asks for a test of gaps: "lewis", "cu_ad", "log_less"."""

from dataclasses import dataclass
from functools import cache

from poissonness.stats.distances import Distance
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import GapTest, Use

# Each distance's suffix in a name, and in a label.
_SUFFIXES = {
    Distance.ANDERSON_DARLING: ("_ad", " (AD)"),
    Distance.GREATER: ("_greater", " (D+)"),
    Distance.LESS: ("_less", " (D−)"),
}


@dataclass(frozen=True)
class Procedure:
    """A test of gaps, with the distance that it is to use."""

    test: GapTest
    distance: Distance
    label: str


@cache
def procedures(use: Use) -> dict[str, Procedure]:
    tests = gap_tests(use).values()
    known = {test.name: Procedure(test, Distance.TWO_SIDED, test.label) for test in tests}
    for test in (test for test in tests if test.takes_distance):
        for distance, (suffix, shown) in _SUFFIXES.items():
            known[test.name + suffix] = Procedure(test, distance, test.label + shown)
    return known
