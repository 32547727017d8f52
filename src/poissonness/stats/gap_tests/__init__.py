"""The tests of gaps. Each class in this folder is one: the lists of names follow from them."""

from functools import cache

from poissonness.common.errors import InputError
from poissonness.common.registry import discover
from poissonness.stats.gap_tests.base import GapTest, Use


@cache
def gap_tests(use: Use = Use.EVERYWHERE) -> dict[str, GapTest]:
    """The tests that have any of these uses, by name, in the order in which reports show them."""
    tests: list[GapTest] = [kind() for kind in discover(__name__, GapTest)]
    tests.sort(key=lambda test: test.position)
    return {test.name: test for test in tests if test.uses & use}


def gap_test(name: object, use: Use = Use.EVERYWHERE) -> GapTest:
    offered = gap_tests(use)
    if not isinstance(name, str) or name not in offered:
        raise InputError(f"method must be one of {', '.join(offered)}; got {name!r}")
    return offered[name]
