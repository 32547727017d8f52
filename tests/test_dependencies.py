"""pyproject.toml allows no newer version than has been run. `make test-lowest` tries the oldest."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from poissonness.common.files import PROJECT

DECLARED = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = DECLARED["optional-dependencies"]
PINS = [Requirement(line) for line in (PROJECT / "requirements.txt").read_text().splitlines()]


@pytest.mark.parametrize("line", [*DECLARED["dependencies"], *EXTRAS["lab"], *EXTRAS["slurm"]])
def test_a_range_has_a_lower_end_and_stops_at_the_pinned_minor_version(line):
    requirement = Requirement(line)
    pinned = [
        Version(s.version) for pin in PINS if pin.name == requirement.name for s in pin.specifier
    ]
    assert {specifier.operator for specifier in requirement.specifier} == {">=", "<"}
    assert all(version in requirement.specifier for version in pinned)
    newest = max(pinned)
    is_data = requirement.name == "tzdata"  # whose version is a year, and its releases in that year
    later = f"{newest.major + 1}" if is_data else f"{newest.major}.{newest.minor + 1}"
    assert later not in requirement.specifier
