import pytest

from poissonness.common.files import PACKAGE
from poissonness.studies.runner.digest import code_files, imported_modules, script_files


def covered(*modules, without=()):
    return {str(path.relative_to(PACKAGE)) for path in code_files(modules, without)}


@pytest.mark.parametrize(
    "statement",
    [
        "import poissonness.stats.serial",
        "import numpy, poissonness.stats.serial as s",
        "from poissonness.stats import serial",
        "from poissonness.stats.serial import serial_scores",
        "from ..stats import serial",
        "from ..stats.serial import *",
        "def f():\n    from poissonness.stats import serial",
    ],
)
def test_every_form_of_import_is_followed(statement):
    assert "stats/serial.py" in covered(*imported_modules(statement, "poissonness.studies"))


def test_a_name_from_the_library_is_followed():
    assert "stats/anscombe.py" in covered(*imported_modules("from poissonness import xi", ""))


@pytest.mark.parametrize(
    "package", ["studies/processes/models", "studies/sampling", "stats/gap_tests"]
)
def test_a_package_that_discovers_its_modules_is_covered_whole(package):
    whole = {f"{package}/{path.name}" for path in (PACKAGE / package).glob("*.py")}
    assert whole <= covered("poissonness.studies.stages.transform")


def test_data_files_are_covered_and_unused_code_is_not():
    files = covered("poissonness.studies.stages.testing")
    assert "stats/lilliefors.csv" in files
    assert not any(file.startswith(("logs", "replication")) for file in files)


def test_a_script_is_followed_into_the_modules_beside_it(tmp_path):
    sources = {
        "my-script.py": "import numpy\nfrom lib import tools",
        "lib/__init__.py": "",
        "lib/tools.py": "from . import more\nfrom poissonness.stats import serial",
        "lib/more.py": "this is not Python",
    }
    (tmp_path / "lib").mkdir()
    for name, source in (sources | {"unused.py": "", "lib/tools.csv": ""}).items():
        (tmp_path / name).write_text(source)
    files = set(script_files(tmp_path / "my-script.py"))
    assert {f for f in files if f.is_relative_to(tmp_path)} == {tmp_path / n for n in sources}
    assert PACKAGE / "stats/serial.py" in files
