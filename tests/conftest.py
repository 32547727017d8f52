import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["commands"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def outside_data():
    """Real data that the project may not redistribute: bank/ and classic/."""
    folder = Path(os.environ.get("POISSONNESS_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("needs data that is not redistributed: set POISSONNESS_TEST_DATA")
    return folder


@pytest.fixture
def browse(tmp_path):
    """Open a page in headless Chromium, and return the DOM that it built."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("needs chromium on the PATH")

    def dom_of(page):
        flags = [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--dump-dom",
            "--disable-background-networking",
            "--disable-component-update",
        ]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        command = [chromium, *flags, f"--user-data-dir={tmp_path / 'chromium'}", page.as_uri()]
        return subprocess.run(
            command, capture_output=True, text=True, timeout=120, check=True
        ).stdout

    return dom_of
