"""pyproject.toml leaves room for a user's other packages. `make test-lowest` tries its floors."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from poissonness.common.files import PROJECT

DECLARED = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = DECLARED["optional-dependencies"]
PINS = [Requirement(line) for line in (PROJECT / "requirements.txt").read_text().splitlines()]


@pytest.mark.parametrize("line", [*DECLARED["dependencies"], *EXTRAS["lab"], *EXTRAS["slurm"]])
def test_a_range_has_a_floor_and_admits_the_pins_and_their_later_minor_versions(line):
    requirement = Requirement(line)
    pinned = [
        Version(s.version) for pin in PINS if pin.name == requirement.name for s in pin.specifier
    ]
    assert ">=" in {specifier.operator for specifier in requirement.specifier}
    assert all(version in requirement.specifier for version in pinned)
    assert f"{max(pinned).major}.999" in requirement.specifier
